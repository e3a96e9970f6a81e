#pragma once

#include <flowrel/question.hpp>

namespace flowrel {

/// Whether the answer has three numbers for each component and risk.
inline bool is_importance(Measure measure) {
  return measure == Measure::kImportance || measure == Measure::kShortfallImportance;
}

/// The number of an answer whose interval is wider, by the largest factor, than both `gap` and `relative` times its
/// scale; nothing if none is. The scale is 1 - upper for a probability of success, and the lower end for a mean. Of an
/// importance only Birnbaum's measure counts. There, and in a service, the scale is the largest of its kind.
std::optional<std::size_t> furthest_from_goal(const Question& question, const std::vector<Enclosure>& numbers,
                                              const Rational& gap, const Rational& relative);

}  // namespace flowrel
