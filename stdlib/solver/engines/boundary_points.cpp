#include <flowrel/flow.hpp>
#include <flowrel/points.hpp>
#include <flowrel/unions.hpp>

#include "stdlib/solver/engines/engine.hpp"

namespace flowrel {

Rational d_mcs_engine(const Question& question, Control& control) {
  if (max_flow(question.network, control) < question.demand) return 0;
  const PointList points = d_mcs({question.network, question.demand - 1}, CutMethod::kAuto, control);
  control.note("d-MCs", std::to_string(points.size()));
  return 1 - pr_below(question.network, points.to_vector(control), {}, control);
}

Rational d_mps_engine(const Question& question, Control& control) {
  const PointList points = d_mps({question.network, question.demand, question.budget}, PathMethod::kAuto, control);
  control.note("d-MPs", std::to_string(points.size()));
  return pr_above(question.network, points.to_vector(control), {}, control);
}

// The states below the (d-1)-MCs are those with less flow, so they are counted in and then taken away.
Rational performance_index_within(const Network& network, Capacity level, const Rational& budget, Control& control) {
  std::vector<State> points = d_mcs({network, level, budget}, CutMethod::kAuto, control).to_vector(control);
  if (points.empty()) return 0;
  std::vector<State> weaker;
  if (level > 0) weaker = d_mcs({network, level - 1}, CutMethod::kAuto, control).to_vector(control);
  points.insert(points.end(), weaker.begin(), weaker.end());
  return pr_below(network, points, {}, control) - pr_below(network, weaker, {}, control);
}

}  // namespace flowrel
