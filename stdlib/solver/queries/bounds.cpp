#include <fmt/format.h>

#include <algorithm>
#include <flowrel/errors.hpp>
#include <flowrel/flow.hpp>
#include <numeric>

#include "stdlib/solver/cases/situations.hpp"
#include "stdlib/solver/model/answer_scales.hpp"
#include "stdlib/solver/queries/question_bounds.hpp"
#include "stdlib/solver/queries/traffic_questions.hpp"

namespace flowrel {
namespace {

bool meets(const BoundsGoal& goal, const Question& question, const std::vector<Enclosure>& numbers) {
  return !furthest_from_goal(question, numbers, goal.gap, goal.relative);
}

/// Tightens until that is enough, or until the goal's time or a limit ends the work.
void tighten_until(AnswerBounds& known, const BoundsGoal& goal, const Control& control,
                   const std::function<bool()>& report_and_is_enough) {
  try {
    for (bool can_go_on = true; !report_and_is_enough(); can_go_on = known.tighten(goal.seconds.has_value())) {
      if (can_go_on) continue;
      if (goal.seconds) return;
      // Every engine is out of time or of memory.
      if (control.seconds_left())
        throw LimitError(Limit::kTime, fmt::format("the time limit of {} s leaves too little for tighter bounds",
                                                   control.time_limit()));
      throw LimitError(Limit::kMemory, fmt::format("the memory limit of {} leaves too little for tighter bounds",
                                                   format_bytes(control.memory_limit())));
    }
  } catch (const LimitError& limit) {
    if (limit.limit() != Limit::kTime) throw;
    try {
      report_and_is_enough();
    } catch (const LimitError& again) {
      if (again.limit() != Limit::kTime) throw;  // the last report stands
    }
    // With `seconds`, the caller asked for whatever there is by then. Without, the gap was a promise.
    if (!goal.seconds || control.seconds_left().value_or(1) <= 0) throw;
  }
}

/// Bounds the flows between the two demands that are known so far, and starts afresh whenever those have come much
/// closer.
Enclosure bound_max_demand(const Question& question, const BoundsGoal& goal, Control& control, const Control& setup,
                           Control& inner) {
  constexpr Capacity kShrinkingWorthRestart = 4;
  Capacity met = 0;
  Capacity possible = largest_flow_in_cases(question.network, control);
  for (bool restarts = possible > 0; restarts;) {
    const FlowWindow window{met + 1, possible};
    // A random demand with more than two levels is one task, whose window holds them all.
    Question reliability{question.network};
    const Capacity middle = std::midpoint(window.floor, window.cap);
    for (const Capacity demand : {window.floor, middle, window.cap}) reliability.demand.push_back({demand, {1, 3}});
    const bool is_one_window = window.floor < middle;
    if (!is_one_window) reliability.demand = {{window.floor}};
    QuestionBounds known(reliability, setup, inner);
    tighten_until(known, goal, control, [&] {
      const auto [lower, upper] =
          known.largest_demand(is_one_window ? window : FlowWindow{window.floor, window.floor}, question.target);
      met = lower;
      if (is_one_window || upper < window.floor) possible = upper;
      if (goal.on_bounds) goal.on_bounds({{met, possible}});
      const bool is_enough = meets(goal, question, {{met, possible}});
      restarts =
          !is_enough &&
          (is_one_window ? (possible - met) * kShrinkingWorthRestart <= window.cap - window.floor + 1 : lower == upper);
      return is_enough || restarts;
    });
    known.note(control);
    restarts = restarts && inner.seconds_left().value_or(1) > 0;
  }
  return {met, possible};
}

Enclosure bound_traffic_factor(const Question& question, const BoundsGoal& goal, Control& control, Control& inner) {
  std::optional<Enclosure> known;
  try {
    known = search_traffic_factor(question, inner, [&](const Enclosure& so_far) {
      known = so_far;
      if (goal.on_bounds) goal.on_bounds({so_far});
      return meets(goal, question, {so_far});
    });
  } catch (const LimitError& limit) {
    if (limit.limit() != Limit::kTime || !known || !goal.seconds || control.seconds_left().value_or(1) <= 0) throw;
  }
  return *known;
}

std::vector<Enclosure> tightened(AnswerBounds& known, const Question& question, const BoundsGoal& goal,
                                 Control& control) {
  std::vector<Enclosure> numbers;
  tighten_until(known, goal, control, [&] {
    numbers = known.numbers();
    if (goal.on_bounds) goal.on_bounds(numbers);
    if (control.progress_due() && !numbers.empty()) {
      const auto is_narrower = [](const Enclosure& a, const Enclosure& b) { return a.gap() < b.gap(); };
      const Enclosure& widest = *std::max_element(numbers.begin(), numbers.end(), is_narrower);
      const std::int64_t places =
          widest.is_exact() ? 10 : std::clamp<std::int64_t>(1 - widest.gap().decimal_exponent(), 0, 20);
      control.progress(fmt::format("bounds: {} to {}, a gap of {:.1e}",
                                   widest.lower.to_decimal(places, Rounding::kDown),
                                   widest.upper.to_decimal(places, Rounding::kUp), widest.gap().to_double()));
    }
    return meets(goal, question, numbers);
  });
  known.note(control);
  return numbers;
}

}  // namespace

std::vector<Enclosure> bounds_with_kept_diagrams(const Question& question, const BoundsGoal& goal, Control& control) {
  constexpr double kSecondsToFinish = 0.5;  // beyond the time, for the reductions and for putting the numbers together
  question.check();
  if (asks_about_event(question) && !question.is_monotone) {
    throw InputError("only a monotone event has bounds",
                     "if raising a level never makes it false, say so with monotone: true");
  }
  Control inner = control;
  if (goal.seconds && *goal.seconds < control.seconds_left().value_or(*goal.seconds + 1))
    inner.set_time_limit(goal.seconds);
  Control setup = control;
  if (inner.seconds_left()) setup.set_time_limit(*inner.seconds_left() + kSecondsToFinish);
  if (question.measure == Measure::kMaxDemand && question.network.traffic())
    return {bound_traffic_factor(question, goal, control, inner)};
  if (question.measure == Measure::kMaxDemand) return {bound_max_demand(question, goal, control, setup, inner)};

  std::vector<Enclosure> numbers = tightened(*bounds_of_answer(question, setup, inner), question, goal, control);
  if (question.network.traffic()) control.take_notes_of(inner);
  return numbers;
}

std::vector<Enclosure> bounds(const Question& question, const BoundsGoal& goal, Control& control) {
  if (goal.seconds) return bounds_with_kept_diagrams(question, goal, control);
  Control afresh = control.without_diagrams();
  std::vector<Enclosure> numbers = bounds_with_kept_diagrams(question, goal, afresh);
  control.take_notes_of(afresh);
  return numbers;
}

}  // namespace flowrel
