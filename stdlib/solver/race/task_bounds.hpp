#pragma once

#include <deque>

#include "stdlib/solver/engines/task_blocks.hpp"
#include "stdlib/solver/race/race.hpp"

namespace flowrel {

/// The bounds of some tasks, each with a weight. Their blocks get turns by their part in the weighted gap.
class TaskBounds {
 public:
  /// A task's capacities, written so that one decision diagram serves other tasks too; or nothing.
  using SharedPools = std::function<std::optional<frontier::CapacityPool>(std::size_t task)>;

  /// The reductions are needed for any bounds at all, so they follow `setup`, which may allow more time.
  TaskBounds(const Control& setup, Control& control, SharedPools shared_pools = {})
      : setup_(setup), control_(control), shared_pools_(std::move(shared_pools)) {}

  /// The tasks are numbered in this order, and must outlive this object.
  void add(const Task& task, double weight);

  /// Gives turns until the work has passed `until`. False if no block can gain any more. `may_use_all_time` lets the
  /// last turn of the last open block stretch to the Control's time limit.
  bool tighten(double until, bool may_use_all_time);
  [[nodiscard]] double work() const { return work_; }
  [[nodiscard]] std::size_t turns() const { return turns_; }
  /// The number of the last turn that concerned the task; 0 if nothing is known of it yet.
  [[nodiscard]] std::size_t last_turn_of(std::size_t task) const { return tasks_[task].last_turn; }
  /// The length of the exact answers together, in bits, once every block has one.
  [[nodiscard]] std::optional<std::size_t> exact_bits() const;
  /// The names of the engines that gave the bounds.
  [[nodiscard]] std::set<std::string> sources() const;

  /// One side of a task's bounds, from those of its blocks.
  struct Joined {
    RandomLevel verdict;
    // The rest only if conditionals are wanted, and the task has had a turn.
    std::vector<Rational> of_block{};
    std::vector<Rational> of_other_blocks{};       // the probability that all but this one succeed
    std::vector<TaskBlocks::WithinBlock> given{};  // for each component and then each risk
  };
  /// Its numbers are rounded outward to `bits`, as in Shortening.
  [[nodiscard]] Joined joined(std::size_t task, Side side, std::size_t bits) const;

 private:
  struct Entry {
    const Task& task;
    double weight;
    std::unique_ptr<TaskBlocks> blocks{};  // null until its first turn
    std::vector<std::unique_ptr<Race>> races{};
    std::size_t last_turn = 0;
  };
  /// A task and one of its blocks. A task that has none yet bids as its first.
  using Part = std::pair<std::size_t, std::size_t>;

  void reduce(std::size_t task);
  void solve_by_shared_diagram(const Part& part);
  void take_bid(const Part& part);

  const Control& setup_;
  Control& control_;
  SharedPools shared_pools_;  // empty once the diagram has proved too dear
  std::deque<Entry> tasks_;
  Scheduler<Part> scheduler_;
  double work_ = 0;
  std::size_t turns_ = 0;
};

}  // namespace flowrel
