#include <algorithm>
#include <flowrel/flow.hpp>
#include <flowrel/random_network.hpp>
#include <flowrel/structure.hpp>

#include "interpreter/builtins/builtin.hpp"

namespace flowrel {
namespace {

Value max_flow_entry(Call& call) {
  const Network& network = call["g"].network();
  const State state = call["state"].state(network);
  return max_flow(network, state, call.solve());
}

Value sink_flows_entry(Call& call) {
  const Network& network = call["g"].network();
  const State state = call["state"].state(network);
  const Argument order = call["priority"];
  std::vector<NodeId> priority;
  if (order.given()) {
    for (const Argument& name : order.items()) priority.push_back(name.node(network));
  }
  const Control& control = call.solve();
  return Value::list_of(order.blamed([&] { return sink_flows(network, state, priority, control); }));
}

Value supergraph_entry(Call& call) {
  const Argument g = call["g"];
  return g.blamed([&] { return supergraph(g.network()); });
}

template <auto kForEach>
Value component_lists_entry(Call& call) {
  const Network& network = call["g"].network();
  const Control& control = call.solve();
  std::vector<ComponentList> lists;
  const auto keep = [&](const ComponentList& components) {
    check_list_length(lists.size() + 1);
    lists.push_back(components);
  };
  kForEach(network, keep, control);
  std::sort(lists.begin(), lists.end());

  const std::vector<Value> names = Value::list_of(component_names(network)).list().items();
  std::vector<Value> named;
  named.reserve(lists.size());
  Pulse pulse(control);
  for (const ComponentList& components : lists) {
    pulse();
    std::vector<Value> row;
    row.reserve(components.size());
    for (const std::size_t component : components) row.push_back(names[component]);
    named.emplace_back(std::move(row));
  }
  return named;
}

Value random_network_entry(Call& call) {
  const std::int64_t nodes = call["nodes"].whole(2);
  const RandomNetworkShape shape{nodes, call["max_capacity"].whole(1), call["max_arcs"].whole(nodes - 1),
                                 call["p"].probability()};
  Network network = random_network(shape, call["seed"].whole(0), call.control());
  const Argument spread = call["capacity"];
  if (!spread.given()) return network;
  static_cast<void>(spread.function());
  for (std::size_t i = 0; i < network.components().size(); ++i) {
    const Value capacity = call.invoke(spread.value(), {network.components()[i].capacity.max()});
    network.set_capacity(i, spread.part(capacity, "what the capacity function returns").distribution());
  }
  return network;
}

}  // namespace

BuiltinGroup flow_builtins() {
  return {
      "Flows, cuts and paths",
      {
          {"max_flow(g, state?)",
           "The maximum flow V(X) in a state. By default every component is at its largest level.",
           "max_flow(parallel(2, 3), state: [1, 3]) == 4", max_flow_entry},
          {"sink_flows(g, state?, priority?)",
           "What each sink gets, in declared order. The sinks named in `priority` are served first, in that order, and "
           "then the others.",
           R"(network g { source s; sink a demand 2; sink b demand 2; arc s -> a capacity 3; arc a -> b capacity 2 }; )"
           R"(sink_flows(g, priority: ["b"]) == [1, 2])",
           sink_flows_entry},
          {"supergraph(g)",
           "The network with a single sink, joined to each old one by an arc whose certain capacity is that sink's "
           "demand.",
           "network g { source s; sink t demand 2; arc s -> t capacity 3 }; max_flow(supergraph(g)) == 2",
           supergraph_entry},
          {"minimal_cuts(g)",
           "The minimal sets of components whose loss parts every sink from every source. Each is in component order.",
           R"(minimal_cuts(series(2, 1)) == [["a1"], ["a2"]])", component_lists_entry<for_each_minimal_cut>},
          {"minimal_paths(g)", "The minimal sets of components that join a source to a sink. Each is in travel order.",
           "len(minimal_paths(bridge(1))) == 4", component_lists_entry<for_each_minimal_path>},
          {"random_network(nodes, max_capacity, max_arcs, p, seed = 1, capacity?)",
           "A connected, undirected network that is the same for a seed everywhere. It has a random path through all "
           "the nodes, "
           "and each other pair is joined with probability p while there are fewer than `max_arcs` arcs. "
           "Capacities are certain, unless the function `capacity` turns each into a distribution.",
           "len(nodes(random_network(6, 5, 10, 0.5, 1, capacity: fn(m) = uniform(0, m)))) == 6", random_network_entry},
      }};
}

}  // namespace flowrel
