#include <flowrel/points.hpp>
#include <flowrel/reliability.hpp>
#include <map>

#include "interpreter/builtins/queries/out_of_reach.hpp"
#include "interpreter/builtins/queries/questions.hpp"
#include "interpreter/eval/amounts.hpp"

namespace flowrel {
namespace {

Value call_reliability(Call& call) {
  static const std::map<std::string, Method> methods{
      {"auto", Method::kAuto},  {"frontier", Method::kFrontier}, {"decomposition", Method::kDecomposition},
      {"d_mcs", Method::kDMcs}, {"d_mps", Method::kDMps},        {"enumeration", Method::kEnumeration}};
  const Question question = read_question(call, Measure::kReliability);
  return exact_answer(call, question, methods.at(call.method()));
}

template <Measure kMeasure>
Value call_measure(Call& call) {
  return exact_answer(call, read_question(call, kMeasure));
}

Value call_flow_distribution(Call& call) {
  const Network& network = call["g"].network();
  Map flows(Map::Style::kFlowDistribution);
  const auto work = [&](Control& control) {
    for (const auto& [flow, probability] : flow_distribution(network, control))
      flows.add(amount_value(network, flow), probability);
  };
  with_bounds_to_fall_back_on(
      call, {network, Measure::kExpectedFlow}, work,
      "try bounds(g, demand) or estimate(g, demand) at the demands that matter, or either with `of: expected_flow`");
  return flows;
}

Value call_performance_index(Call& call) {
  const Demand demand = call["d"].demand(call["g"]);
  const std::optional<Rational> budget = read_budget(call, call["budget"], demand.network());
  if (const Argument d = call["d"]; d.value().is_number() && d.number() != demand.amount * demand.network().unit())
    return 0;  // no flow is that amount
  if (budget) return performance_index_within(demand.network(), demand.amount, *budget, call.solve());
  Rational index;
  with_bounds_to_fall_back_on(
      call, {demand.network(), Measure::kReliability, {{demand.amount}}},
      [&](Control& control) { index = performance_index(demand.network(), demand.amount, control); },
      "the index is R(d) - R(d + 1), so try bounds(g, d) and bounds(g, d + 1)");
  return index;
}

}  // namespace

BuiltinGroup reliability_builtins() {
  return {
      "Reliability",
      {
          {R"(reliability(g, demand?, budget = inf, method = "auto"))",
           "The probability that the network can carry the demand: Pr(V >= demand), where V is the maximum flow. "
           "Left out, the demand is that every sink gets what it declares. A list gives one demand for each sink, and "
           "a map from numbers or lists to probabilities is a random demand. A number need not be whole. With traffic "
           "the demand is a factor on all its amounts, by default 1. With a "
           "budget, the demand must be sent in whole units, "
           "at a total cost of at most that. Every method gives the same exact answer; \"frontier\" and \"d_mcs\" take "
           "no budget.",
           "reliability(bridge(updown(1, 0.9)), 1) == 0.97848",
           call_reliability,
           {"auto", "frontier", "decomposition", "d_mcs", "d_mps", "enumeration"}},
          {"flow_distribution(g)", "The map from each possible maximum flow to its probability.",
           "flow_distribution(parallel(2, updown(1, 0.9))) == {0: 0.01, 1: 0.18, 2: 0.81}", call_flow_distribution},
          {"expected_flow(g)", "The mean of the maximum flow.", "expected_flow(parallel(2, updown(1, 0.9))) == 1.8",
           call_measure<Measure::kExpectedFlow>},
          {"performance_index(g, d?, budget = inf)",
           "The probability that the maximum flow is exactly d. With a budget, only the states at or below some "
           "d-MC of at most that cost count.",
           "performance_index(parallel(2, updown(1, 0.9)), 1) == 0.18", call_performance_index},
          {"connectivity(g, terminals?)",
           "The probability that the source reaches every terminal over components of capacity above 0. The "
           R"(terminals are a list of nodes or "all"; left out, they are the sinks. Of several sources, any will do.)",
           R"(connectivity(grid(2, 2, updown(1, 0.9)), terminals: "all") == 0.9477)",
           call_measure<Measure::kConnectivity>},
          {"expected_shortfall(g, demand?)",
           "The mean of the demand that is not served: E[max(demand - V, 0)]. The demand is given as to reliability.",
           "expected_shortfall(parallel(2, updown(1, 0.9)), 2) == 0.2", call_measure<Measure::kExpectedShortfall>},
          {"sink_shortfalls(g, demand?, priority?)",
           "The map from each sink, in declared order, to the mean of what it does not get when the sinks are served "
           "as in sink_flows: those in `priority` first, and then the others. The values add up to expected_shortfall.",
           R"(network g { source s; sink a demand 2; sink b demand 1; arc s -> a capacity updown(2, 0.9); arc a -> b capacity 1 }; )"
           R"(sink_shortfalls(g) == {"a": 0.2, "b": 1})",
           call_measure<Measure::kSinkShortfalls>},
          {"max_demand(g, target, step?)",
           "The largest demand whose reliability is at least the target. With traffic it is the largest such factor "
           "that is a multiple of `step`, by default 0.01.",
           "max_demand(parallel(3, updown(1, 0.9)), 0.95) == 2", call_measure<Measure::kMaxDemand>},
      }};
}

}  // namespace flowrel
