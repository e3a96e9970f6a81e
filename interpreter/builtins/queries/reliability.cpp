#include <flowrel/points.hpp>
#include <flowrel/reliability.hpp>
#include <map>
#include <numeric>

#include "interpreter/builtins/builtin.hpp"

namespace flowrel {
namespace {

Value call_reliability(Call& call) {
  static const std::map<std::string, Method> methods{
      {"auto", Method::kAuto},  {"frontier", Method::kFrontier}, {"decomposition", Method::kDecomposition},
      {"d_mcs", Method::kDMcs}, {"d_mps", Method::kDMps},        {"enumeration", Method::kEnumeration}};
  const std::vector<Demand> demands = call["demand"].random_demand(call["g"]);
  const ReliabilityOptions options{methods.at(call.method()), call["budget"].limit()};
  Control& control = call.solve();
  Rational total;
  for (const Demand& demand : demands) {
    total += demand.probability * reliability(demand.network(), demand.amount, control, options);
  }
  return total;
}

Value call_flow_distribution(Call& call) {
  const Network& network = call["g"].network();
  Map flows(Map::Style::kFlowDistribution);
  for (const auto& [flow, probability] : flow_distribution(network, call.solve())) flows.add(flow, probability);
  return flows;
}

Value call_expected_flow(Call& call) {
  const Network& network = call["g"].network();
  return flow_distribution(network, call.solve()).mean();
}

Value call_performance_index(Call& call) {
  const Demand demand = call["d"].demand(call["g"]);
  const std::optional<Rational> budget = call["budget"].limit();
  Control& control = call.solve();
  if (budget) return performance_index_within(demand.network(), demand.amount, *budget, control);
  return performance_index(demand.network(), demand.amount, control);
}

Value call_connectivity(Call& call) {
  const Network& network = call["g"].network();
  const Argument given = call["terminals"];
  std::vector<NodeId> terminals;
  if (!given.given()) {
    for (const Sink& sink : network.sinks()) terminals.push_back(sink.node);
  } else if (given.value() == Value("all")) {
    terminals.resize(network.nodes().size());
    std::iota(terminals.begin(), terminals.end(), 0);
  } else if (given.value().is_list()) {
    for (const Argument& item : given.items()) terminals.push_back(item.node(network));
  } else {
    given.expected(R"(a list of nodes, or "all")", R"(write one terminal as a list too, such as ["t"])");
  }
  return connectivity(network, terminals, call.solve());
}

Value call_expected_shortfall(Call& call) {
  const std::vector<Demand> demands = call["demand"].random_demand(call["g"]);
  Control& control = call.solve();
  Rational total;
  for (const Demand& demand : demands) {
    total += demand.probability * expected_shortfall(demand.network(), demand.amount, control);
  }
  return total;
}

Value call_max_demand(Call& call) {
  const Network& network = call["g"].network();
  const Rational target = call["target"].probability();
  if (target.is_zero())
    call["target"].fail("every demand meets a target of 0", "give a probability above 0, such as 0.99");
  return max_demand(network, target, call.solve());
}

}  // namespace

BuiltinGroup reliability_builtins() {
  return {
      "Reliability",
      {
          {R"(reliability(g, demand?, budget = inf, method = "auto"))",
           "The probability that the network can carry the demand: Pr(V >= demand), where V is the maximum flow. "
           "Left out, the demand is that every sink gets what it declares. A list gives one demand for each sink, and "
           "a map from numbers or lists to probabilities is a random demand. With a budget, the demand must be sent "
           "at a total cost of at most that. Every method gives the same exact answer; \"frontier\" and \"d_mcs\" take "
           "no budget.",
           "reliability(bridge(updown(1, 0.9)), 1) == 0.97848",
           call_reliability,
           {"auto", "frontier", "decomposition", "d_mcs", "d_mps", "enumeration"}},
          {"flow_distribution(g)", "The map from each possible maximum flow to its probability.",
           "flow_distribution(parallel(2, updown(1, 0.9))) == {0: 0.01, 1: 0.18, 2: 0.81}", call_flow_distribution},
          {"expected_flow(g)", "The mean of the maximum flow.", "expected_flow(parallel(2, updown(1, 0.9))) == 1.8",
           call_expected_flow},
          {"performance_index(g, d?, budget = inf)",
           "The probability that the maximum flow is exactly d. With a budget, only the states at or below some "
           "d-MC of at most that cost count.",
           "performance_index(parallel(2, updown(1, 0.9)), 1) == 0.18", call_performance_index},
          {"connectivity(g, terminals?)",
           "The probability that the source reaches every terminal over components of capacity above 0. The "
           R"(terminals are a list of nodes or "all"; left out, they are the sinks. Of several sources, any will do.)",
           R"(connectivity(grid(2, 2, updown(1, 0.9)), terminals: "all") == 0.9477)", call_connectivity},
          {"expected_shortfall(g, demand?)",
           "The mean of the demand that is not served: E[max(demand - V, 0)]. The demand is given as to reliability.",
           "expected_shortfall(parallel(2, updown(1, 0.9)), 2) == 0.2", call_expected_shortfall},
          {"max_demand(g, target)", "The largest demand whose reliability is at least the target.",
           "max_demand(parallel(3, updown(1, 0.9)), 0.95) == 2", call_max_demand},
      }};
}

}  // namespace flowrel
