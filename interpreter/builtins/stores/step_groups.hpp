#pragma once

#include "interpreter/eval/argument.hpp"

namespace flowrel {

/// The steps of a simulation, grouped by the tags that its argument `by` names.
class StepGroups {
 public:
  /// Where no case has such a tag, "hour" is a step's place in its period, and "step" its place among all.
  StepGroups(const Argument& by, const Network& network, std::size_t period);

  [[nodiscard]] const std::vector<std::size_t>& of_steps() const { return of_steps_; }
  /// A map from the values of the first tag, in order of appearance, to the groups' values or to such maps for the
  /// next.
  [[nodiscard]] Value nested(const std::vector<Value>& of_groups) const;

 private:
  [[nodiscard]] Value nested(const std::vector<std::size_t>& groups, std::size_t tag,
                             const std::vector<Value>& of_groups) const;

  std::vector<std::size_t> of_steps_;
  std::vector<std::vector<Value>> keys_;  // of each group, for each tag
};

}  // namespace flowrel
