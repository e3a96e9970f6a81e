#include <algorithm>
#include <array>
#include <flowrel/errors.hpp>
#include <flowrel/points.hpp>
#include <flowrel/unions.hpp>

#include "stdlib/solver/engines/engine.hpp"

namespace flowrel {
namespace {

/// The result of `work`, or nothing if that meets a limit of its own, `seconds`, or half of the free memory.
template <class Work>
auto attempt_for(double seconds, Control& control, const Work& work) -> std::optional<decltype(work(control))> {
  Control limited = control;
  limited.set_memory_limit(control.memory_limit() - control.room() / 2);
  limited.set_time_limit(std::min(seconds, control.seconds_left().value_or(seconds)));
  try {
    return work(limited);
  } catch (const LimitError&) {
    control.check();
    return std::nullopt;
  }
}

std::vector<State> affordable_points(const Question& question, Control& control) {
  constexpr std::uint64_t kMostLevels = 30'000'000;
  const PointList points = d_mps({question.network, question.demand, question.budget}, PathMethod::kAuto, control);
  if (points.size() * question.network.components().size() > kMostLevels) throw LimitError("the d-MPs are too many");
  return points.to_vector(control);
}

}  // namespace

// The points are often a hundred times quicker on sparse networks, and the boxes a few times on dense ones or where
// most levels are impossible. Nothing forecasts which, so they take turns.
Rational budget_engine(const Question& question, Control& control) {
  struct Turn {
    std::uint64_t links_in_boxes;
    double listing_seconds;
    double uniting_seconds;
  };
  constexpr std::array<Turn, 4> kTurns = {
      {{200'000, 0.1, 0.5}, {5'000'000, 3, 10}, {200'000'000, 0, 100}, {2'000'000'000, 0, 1000}}};
  control.note("why", "it can follow a budget");
  std::optional<std::vector<State>> points;
  const auto list = [&](Control& limited) { return affordable_points(question, limited); };
  const auto unite = [&](Control& limited) { return pr_above(question.network, *points, {}, limited); };
  for (const Turn& turn : kTurns) {
    if (!points && turn.listing_seconds == 0) break;
    const std::uint64_t boxes = 1 + turn.links_in_boxes / question.network.components().size();
    if (auto found = decompose_within(question, boxes, control)) return *found;
    if (!points) points = attempt_for(turn.listing_seconds, control, list);
    if (auto found = points ? attempt_for(turn.uniting_seconds, control, unite) : std::nullopt) {
      control.note("engine", "d_mps");
      control.note("why", "few enough d-MPs are within the budget");
      control.note("d-MPs", std::to_string(points->size()));
      return *found;
    }
  }
  points.reset();
  return decomposition_engine(question, control);
}

}  // namespace flowrel
