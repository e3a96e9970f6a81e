// The released functions of one measure each, as questions.

#include <flowrel/decisions.hpp>
#include <flowrel/flow.hpp>
#include <flowrel/points.hpp>
#include <flowrel/quickest.hpp>
#include <flowrel/reliability.hpp>
#include <flowrel/stores.hpp>
#include <flowrel/unions.hpp>

#include "stdlib/solver/queries/case_breakdown.hpp"
#include "stdlib/solver/race/exact_blocks.hpp"

namespace flowrel {

Rational reliability(const Network& network, Capacity demand, Control& control, const ReliabilityOptions& options) {
  return solve({network, Measure::kReliability, {{demand}}, options.budget}, control, options.method).front();
}

Rational reliability(const Network& network) {
  Control control;
  if (network.cases() && network.cases()->set_demands()) return solve({network}, control).front();
  return reliability(network, network.declared_demand(), control);
}

// The tasks of the mean flow tell every flow apart, so they give its whole distribution too.
Distribution flow_distribution(const Network& network, Control& control) {
  const Question question{network, Measure::kExpectedFlow};
  question.check();
  const CaseBreakdown breakdown(question, Method::kAuto, control);
  std::vector<Outcome> outcomes{{0, 1}};  // a case that can carry nothing has no task
  for (const Formula::Term& term : breakdown.numbers().front().terms) {
    const Task& task = breakdown.tasks()[term.task];
    outcomes.front().probability -= term.weight;
    const RandomLevel flow = least_verdict(TaskBlocks(task, true, control), task.window.cap, control);
    for (std::size_t i = 0; i < flow.size(); ++i)
      outcomes.push_back({flow.levels[i], term.weight * ratio(flow.weights[i], flow.denominator)});
  }
  return Distribution::merged(std::move(outcomes));
}

Rational performance_index(const Network& network, Capacity flow, Control& control) {
  refuse_stores(network);
  if (!network.cases() || !network.cases()->set_demands()) network.check_demand(flow);
  if (network.cases())
    return mean_over_cases(network, [&](const Network& given) {
      return given.sinks().size() > 1 && max_flow(given, control) < flow ? 0 : performance_index(given, flow, control);
    });
  const FlowWindow window{std::max<Capacity>(flow, 1), flow + 1};
  const RandomLevel flows =
      least_verdict(TaskBlocks({plain_flow(), network, window}, true, control), window.cap, control);
  return flows.at_least(flow) - flows.at_least(flow + 1);
}

// The states below the (d-1)-MCs are those with less flow, so they are counted in and then taken away.
Rational performance_index_within(const Network& network, Capacity level, const Rational& budget, Control& control) {
  refuse_stores(network);
  if (network.cases())
    return mean_over_cases(
        network, [&](const Network& given) { return performance_index_within(given, level, budget, control); });
  std::vector<State> points = d_mcs({network, level, budget}, CutMethod::kAuto, control).to_vector(control);
  if (points.empty()) return 0;
  std::vector<State> weaker;
  if (level > 0) weaker = d_mcs({network, level - 1}, CutMethod::kAuto, control).to_vector(control);
  points.insert(points.end(), weaker.begin(), weaker.end());
  return pr_below(network, points, {}, control) - pr_below(network, weaker, {}, control);
}

Rational expected_shortfall(const Network& network, Capacity demand, Control& control) {
  return solve({network, Measure::kExpectedShortfall, {{demand}}}, control).front();
}

Capacity max_demand(const Network& network, const Rational& target, Control& control) {
  network.check_terminals();  // a factor on traffic is no whole number
  return *solve({.network = network, .measure = Measure::kMaxDemand, .target = target}, control).front().to_int64();
}

Rational connectivity(const Network& network, const std::vector<NodeId>& terminals, Control& control) {
  return solve({.network = network, .measure = Measure::kConnectivity, .terminals = terminals}, control).front();
}

Rational quickest_reliability(const Transmission& task, Control& control) {
  const Question question{.network = task.network,
                          .measure = Measure::kQuickestReliability,
                          .demand = {{task.amount}},
                          .budget = task.budget,
                          .time = task.time,
                          .rate = task.rate};
  return solve(question, control).front();
}

std::vector<Importance> importance(const Network& network, Capacity demand, Control& control) {
  const std::vector<Rational> numbers = solve({network, Measure::kImportance, {{demand}}}, control);
  std::vector<Importance> all;
  for (std::size_t i = 0; i < numbers.size(); i += 3) all.push_back({numbers[i], numbers[i + 1], numbers[i + 2]});
  return all;
}

Enclosure bounds(const Network& network, Capacity demand, const BoundsGoal& goal, Control& control) {
  return bounds({network, Measure::kReliability, {{demand}}}, goal, control).front();
}

}  // namespace flowrel
