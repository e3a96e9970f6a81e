#pragma once

#include "stdlib/solver/engines/task.hpp"
#include "stdlib/solver/model/shortening.hpp"

namespace flowrel {

/// A task as independent smaller ones, the least of whose verdicts is its own. One that is not reduced is its only
/// block.
class TaskBlocks {
 public:
  TaskBlocks(const Task& task, bool reduces, const Control& control);
  /// Reduced, from a pool whose probabilities the caller has changed.
  TaskBlocks(const Task& task, frontier::CapacityPool pool, const Control& control);
  TaskBlocks(const TaskBlocks&) = delete;  // the tasks point into this object
  TaskBlocks& operator=(const TaskBlocks&) = delete;

  /// The smallest first, since one that always fails ends the work.
  [[nodiscard]] const std::vector<Task>& tasks() const { return tasks_; }
  [[nodiscard]] std::size_t component_count() const;

  /// The probability that its block succeeds, given each level of one of the network's components or risks.
  struct WithinBlock {
    std::size_t block = 0;
    Conditionals given;  // empty if it has no effect
  };
  /// Takes the conditionals of each block's inputs back through the reductions. Bounds on them stay bounds.
  [[nodiscard]] std::vector<WithinBlock> trace_back(std::vector<std::vector<Conditionals>> of_blocks,
                                                    const Control& control, const Shortening& shortened = {}) const;

  /// For each input of a block, `value` at every level: what is known of the conditionals before any work.
  [[nodiscard]] std::vector<Conditionals> constant_conditionals(std::size_t block, int value) const;

 private:
  void reduce(const Task& task, const Control& control);

  std::size_t coordinates_;
  std::optional<frontier::CapacityPool> pool_;
  std::vector<frontier::ReducedNetwork> blocks_;
  std::vector<Task> tasks_;
};

/// The least of independent verdicts and `cap`.
RandomLevel least_of(std::vector<RandomLevel> verdicts, Capacity cap, const Control& control,
                     const Shortening& shortened = {});

/// The answer of a block that is one component with no risk, which needs no engine.
std::optional<Answer> answer_of_lone_component(const Task& task);

}  // namespace flowrel
