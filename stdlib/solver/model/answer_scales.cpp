#include "stdlib/solver/model/answer_scales.hpp"

#include <array>

namespace flowrel {

std::optional<std::size_t> furthest_from_goal(const Question& question, const std::vector<Enclosure>& numbers,
                                              const Rational& gap, const Rational& relative) {
  const Measure measure = question.measure;
  const bool has_kinds = is_importance(measure) || measure == Measure::kService;
  const auto scale_of = [&](std::size_t i) {
    const bool is_success = measure == Measure::kReliability || measure == Measure::kConnectivity ||
                            measure == Measure::kQuickestReliability || measure == Measure::kProbability ||
                            (measure == Measure::kService && i % 3 < 2);
    return is_success ? 1 - numbers[i].upper : std::max(numbers[i].lower, -numbers[i].upper);
  };
  std::array<Rational, 3> largest;
  for (std::size_t i = 0; has_kinds && i < numbers.size(); ++i) largest[i % 3] = std::max(largest[i % 3], scale_of(i));
  // A customer is cut off no more often than it is short, and perhaps never.
  if (measure == Measure::kService) largest[0] = std::max(largest[0], largest[1]);
  std::optional<std::size_t> furthest;
  Rational its_allowance;
  for (std::size_t i = 0; i < numbers.size(); i += is_importance(measure) ? 3 : 1) {
    // The gap of a service is given for its probabilities, and in the user's unit for its shortfalls.
    const Rational own_gap = measure == Measure::kService && i % 3 == 2 ? gap / question.network.unit() : gap;
    const Rational allowed = std::max(own_gap, relative * (has_kinds ? largest[i % 3] : scale_of(i)));
    if (numbers[i].gap() <= allowed) continue;
    if (furthest && numbers[i].gap() * its_allowance <= numbers[*furthest].gap() * allowed) continue;
    furthest = i;
    its_allowance = allowed;
  }
  return furthest;
}

}  // namespace flowrel
