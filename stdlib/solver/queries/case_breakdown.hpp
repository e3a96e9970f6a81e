#pragma once

#include <flowrel/cases.hpp>
#include <set>

#include "stdlib/solver/queries/breakdown.hpp"

namespace flowrel {

/// The tasks and formulas of a question over all the cases of its network: the Breakdown of each, weighted by its
/// probability. Cases that differ only in their demands are one network with a random demand.
class CaseBreakdown {
 public:
  /// Not for kMaxDemand or kService.
  CaseBreakdown(const Question& question, Method method, const Control& control);
  CaseBreakdown(const CaseBreakdown&) = delete;  // the tasks point into this object
  CaseBreakdown& operator=(const CaseBreakdown&) = delete;

  [[nodiscard]] const std::vector<Task>& tasks() const { return tasks_; }
  /// One for each number of the answer. For an importance there is just the reliability or the shortfall.
  [[nodiscard]] const std::vector<Formula>& numbers() const { return numbers_; }

  /// For an importance: what one component or risk gains beyond what the tasks' conditionals tell.
  struct Gain {
    Formula birnbaum;
    Formula improvement;
  };
  /// By the component's place, or the risk's after those.
  [[nodiscard]] const std::map<std::size_t, Gain>& gains() const { return gains_; }

  /// The task's capacities, each with the levels that it has in the other tasks too, at a probability of 0. One
  /// decision diagram then serves them all. Nothing if they are too unlike for that to pay.
  [[nodiscard]] std::optional<frontier::CapacityPool> shared_pool(std::size_t task) const;

 private:
  using Levels = std::vector<std::set<Capacity>>;  // of each component
  struct Group {
    const Case* in;
    Rational probability;
    std::vector<DemandCase> demand;
  };

  [[nodiscard]] std::vector<Group> group_alike_cases() const;
  void add_group(const Group& group, const Network& network);
  /// Adds the tasks of one network, and gives its formulas, weighted.
  std::vector<Formula> add_part(const Group& group, const Network& network, Measure measure);
  /// The network with one component at that level, or with one risk sure to strike (at level 0) or not to.
  Formula add_variant(const Group& group, const Network& network, Measure measure, std::size_t input, Capacity level);
  void add_shortfall_gains(const Group& group, const Network& network, const Formula& shortfall);
  void add_gain(std::size_t input, const Formula& more, const Formula& less, const Rational& share_to_improve);
  void share_levels(std::size_t first_task);

  const Question& question_;
  Method method_;
  const Control& control_;
  std::deque<Network> networks_;
  std::deque<Question> questions_;
  std::deque<Breakdown> parts_;
  std::vector<Task> tasks_;
  std::vector<Formula> numbers_;
  std::map<std::size_t, Gain> gains_;
  std::deque<Levels> levels_;
  std::vector<const Levels*> levels_of_tasks_;  // null for a task that shares none
};

}  // namespace flowrel
