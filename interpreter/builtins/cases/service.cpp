// What each customer gets, and decisions by loss.

#include <fmt/format.h>

#include <flowrel/service.hpp>
#include <numeric>

#include "interpreter/builtins/queries/out_of_reach.hpp"
#include "interpreter/builtins/queries/questions.hpp"
#include "interpreter/builtins/stores/stores.hpp"

namespace flowrel {
namespace {

template <Measure kMeasure>
Value call_customer_measure(Call& call) {
  return exact_answer(call, read_question(call, kMeasure));
}

Value call_connected(Call& call) {
  const Network& network = call["g"].network();
  std::vector<NodeId> nodes(call["nodes"].given() ? 0 : network.nodes().size());
  std::iota(nodes.begin(), nodes.end(), 0);
  for (const Argument& node : call["nodes"].given() ? call["nodes"].items() : std::vector<Argument>())
    nodes.push_back(node.node(network));
  const std::vector<Rational> connected = connection_of_nodes(network, nodes, call.solve());
  const NameValues names(network);
  Map result;
  for (std::size_t i = 0; i < nodes.size(); ++i) result.add(names.node(nodes[i]), connected[i]);
  return result;
}

std::size_t read_sink(const Argument& given, const Network& network) {
  const NodeId node = given.node(network);
  for (std::size_t sink = 0; sink < network.sinks().size(); ++sink) {
    if (network.sinks()[sink].node == node) return sink;
  }
  given.fail(fmt::format("'{}' is not a sink", DisplayNames(network).node(node)), "sinks(g) lists the sinks");
}

Value call_capacity_credit(Call& call) {
  const Network& network = call["g"].network();
  const Network& better = call["better"].network();
  call["better"].blamed([&] { better.check_terminals(); });
  const std::size_t sink = read_sink(call["sink"], better);
  if (network.stores() || better.stores()) return simulated_credit_of(call, sink);
  const double seconds = call["seconds"].limit().value_or(1'000'000'000).to_double();
  const Enclosure credit = capacity_credit(network, better, sink, seconds, call.solve());
  if (credit.is_exact()) return credit.lower;
  Map interval(Map::Style::kBounds);
  interval.add("lower", credit.lower);
  interval.add("upper", credit.upper);
  return interval;
}

}  // namespace

BuiltinGroup service_builtins() {
  return {
      "Service",
      {{R"(service(g, demand?, share = "fair"))",
        "What each sink or line of traffic gets. For each name: `connected` is the probability that a path of positive "
        "levels reaches it, `served` that it gets all its demand, and `shortfall` is the mean of what it lacks. "
        "\"fair\" "
        "makes the least share of any demand as large as possible, then the next least, and so on. \"priority\" serves "
        "them in declared order.",
        R"(network g { source s; sink a demand 2; sink b demand 2; arc s -> a capacity updown(3, 0.9); arc a -> b capacity 2 }; )"
        R"(service(g).b == {"connected": 0.9, "served": 0, "shortfall": 0.65})",
        call_customer_measure<Measure::kService>},
       {"connected(g, nodes?)",
        "The map from each node, or each of a list, to the probability that a source reaches it over components of "
        "capacity above 0. Where directions do not matter, one sweep serves all nodes.",
        "connected(parallel(2, updown(1, 0.9))) == {\"s\": 1, \"t\": 0.99}", call_connected},
       {"shortfall_importance(g, demand?)",
        "How much the expected shortfall S depends on each component and risk, ranked by the second measure. For each "
        "name: `birnbaum` is S with it at its lowest possible level minus S at its highest, `improvement` is S minus S "
        "at "
        "its highest, and `criticality` is the improvement over S (0 where S is 0).",
        R"(shortfall_importance(series(2, updown(5, 0.9)), 5)["a1"].improvement == 0.45)",
        call_customer_measure<Measure::kShortfallImportance>},
       {"capacity_credit(g, better, sink, repair?, seconds = 60, relative = 0.02, seed = 1)",
        "The largest whole amount that can be added to the sink's demand, in every case of `better`, without its "
        "expected shortfall passing that of g (the ELCC). If bounds on the shortfalls do not decide it within "
        "`seconds`, it is a `lower` and an `upper` bound. If either network has stores, both are simulated with the "
        "same random numbers, and it is an estimate: `repair`, `relative` and `seed` are then as for `simulate`.",
        R"(let g = with(parallel(2, updown(10, 0.9)), demand: 10); )"
        R"(capacity_credit(g, with(g, add: {"from": "s", "to": "t", "capacity": 3}), "t") == 3)",
        call_capacity_credit}}};
}

}  // namespace flowrel
