#include "interpreter/builtins/queries/bounds.hpp"

#include "interpreter/builtins/queries/out_of_reach.hpp"
#include "interpreter/builtins/queries/outages.hpp"
#include "interpreter/builtins/queries/questions.hpp"

namespace flowrel {
namespace {

/// Takes that share of the call's seconds.
std::vector<Enclosure> find_bounds(Call& call, const Question& question, double share) {
  BoundsGoal goal{call["gap"].limit().value_or(call["gap"].given() ? kMaxCapacity : 0)};
  if (const auto seconds = call["seconds"].limit()) goal.seconds = seconds->to_double();
  goal.relative = call["relative"].limit().value_or(call["relative"].given() ? kMaxCapacity : 0);
  if (!call["gap"].given() && !call["seconds"].given() && !call["relative"].given())
    goal = {Rational(1, 1'000'000), 10};
  if (goal.seconds) *goal.seconds *= share;
  goal.gap /= unit_of_answer(question);
  std::vector<Enclosure> known;
  goal.on_bounds = [&](const std::vector<Enclosure>& so_far) { known = so_far; };
  try {
    return bounds(question, goal, call.solve());
  } catch (const LimitError& limit) {
    const std::string so_far = so_far_text(question, known);
    throw LimitError(limit.what() + (so_far.empty() ? "" : "; " + so_far),
                     "ask for a wider gap, or give `seconds` to take the bounds known by then");
  } catch (const Interrupted&) {
    if (known.size() != 1) throw;
    throw Interrupted(so_far_text(question, known));
  }
}

Value bounds_value(const Value& lower, const Value& upper) {
  Map interval(Map::Style::kBounds);
  interval.add("lower", lower);
  interval.add("upper", upper);
  return interval;
}

Value call_bounds(Call& call) {
  const Question question = read_question_of(call);
  if (asks_for_outages(call)) {
    const auto ranges_of = [&](const Question& part) {
      std::vector<Estimate> ranges;
      for (const auto& [lower, upper] : find_bounds(call, part, 0.5)) ranges.push_back({lower, lower, upper});
      return ranges;
    };
    return outages_in_ranges(
        call, question, ranges_of,
        [](const Value& /*value*/, const Value& lower, const Value& upper) { return bounds_value(lower, upper); });
  }
  std::vector<Value> intervals;
  std::vector<Rational> middles;
  for (const Enclosure& number : find_bounds(call, question, 1)) {
    intervals.push_back(bounds_value(number.lower, number.upper));
    middles.push_back(number.lower + number.upper);
  }
  return shaped_answer(question, intervals, middles);
}

}  // namespace

Builtin bounds_builtin() {
  return {
      "bounds(g, demand?, gap?, seconds?, of?, relative?, budget = inf, terminals?, priority?, target?, d?, "
      "time?, rate?, event?, monotone?, step?, share?, repair?)",
      "Guaranteed `lower` and `upper` bounds on a measure, for networks too large to solve. The measure `of` is "
      "reliability unless it is importance, expected_shortfall, expected_flow, sink_shortfalls, max_demand, service, "
      "shortfall_importance, outages, "
      "connectivity, quickest_reliability or a monotone probability. It gets the arguments after `relative`, and "
      "its first may stand in the place of the demand. The result has its shape, with two bounds for each number. "
      "They tighten until they are `gap` apart, `seconds` have passed, or the gap is `relative` times the "
      "probability of failure (or times the mean). With none of the three, the gap is 1e-6 and the time 10 s.",
      "let b = bounds(grid(5, 5, updown(1, 0.9)), 1, gap: 1e-3); b.upper - b.lower <= 1e-3", call_bounds};
}

}  // namespace flowrel
