// Looking inside a network, and the checks that the modules make of their arguments.

#include <fmt/format.h>

#include <numeric>

#include "interpreter/builtins/builtin.hpp"
#include "interpreter/eval/amounts.hpp"

namespace flowrel {
namespace {

Value node_names(const Network& network, const std::vector<NodeId>& nodes) {
  const NameValues all(network);
  std::vector<Value> names;
  names.reserve(nodes.size());
  for (const NodeId node : nodes) names.push_back(all.node(node));
  return names;
}

Value list_nodes(Call& call) {
  std::vector<NodeId> nodes(call["g"].network().nodes().size());
  std::iota(nodes.begin(), nodes.end(), 0);
  return node_names(call["g"].network(), nodes);
}

Value list_components(Call& call) { return NameValues(call["g"].network()).listed_components(); }

Value list_sinks(Call& call) {
  const Network& network = call["g"].network();
  std::vector<NodeId> nodes;
  for (const Sink& sink : network.sinks()) nodes.push_back(sink.node);
  return node_names(network, nodes);
}

Value list_arcs(Call& call) {
  const Network& network = call["g"].network();
  PeriodicCheck checkpoint(call.control());
  // One that was left out is 0 exactly, also in an approximate network.
  const auto attribute = [](const Rational& amount) { return amount.is_zero() ? Value(0) : Value(amount); };
  const NameValues names(network);
  std::vector<Value> arcs;
  for (const Component& arc : network.components()) {
    checkpoint();
    if (arc.kind != Component::Kind::kArc) continue;
    arcs.push_back(Value::record({{"name", names.component_shown_as(&arc - network.components().data(), {})},
                                  {"from", names.node(arc.from)},
                                  {"to", names.node(arc.to)},
                                  {"directed", Value::boolean(!arc.is_undirected())},
                                  {"capacity", capacity_value(network, arc.capacity)},
                                  {"cost", attribute(arc.cost)},
                                  {"lead", attribute(arc.lead)}}));
    if (!arc.is_duplex) continue;
    Map record = arcs.back().map();
    record.add("duplex", Value::boolean(true));
    arcs.back() = std::move(record);
  }
  return arcs;
}

Value map_capacities(Call& call) {
  PeriodicCheck checkpoint(call.control());
  const NameValues names(call["g"].network());
  Map capacities;
  for (const Component& component : call["g"].network().components()) {
    checkpoint();
    capacities.add(names.listed_component(capacities.size()), capacity_value(call["g"].network(), component.capacity));
  }
  return capacities;
}

Value map_labels(Call& call) {
  Map labels;
  const Network& network = call["g"].network();
  const NameValues names(network);
  for (const Node& node : network.nodes()) {
    labels.add(names.node(static_cast<NodeId>(labels.size())),
               Value::name({.text = node.label.empty() ? node.name : node.label, .of = Name::Of::kLabel}));
  }
  return labels;
}

/// The value that a module's function is checking, under the name that the user knows it by.
Argument checked_value(const Call& call) { return call["value"].part(call["value"].value(), call["what"].string()); }

Value check_arc_count(Call& call) {
  if (call["arcs"].number() <= Network::kMaxComponents) return {};
  throw LimitError(fmt::format("the network passes the limit of {} components", Network::kMaxComponents),
                   "use a smaller size");
}

/// A binomial distribution has n + 1 fractions, each of about n digits.
Value checked_units(Call& call) {
  constexpr int kMostUnits = 20'000;
  if (call["n"].number() <= kMostUnits) return call["n"].value();
  throw LimitError(fmt::format("the distribution passes the limit of {} units", kMostUnits),
                   "use fewer and larger units, as in binomial(100, p, unit: 1000)");
}

}  // namespace

BuiltinGroup inspection_builtins() {
  return {
      "Parts of a network",
      {
          {"components(g)",
           "The names of the components, in the order of a state vector. They are the arcs, and the nodes and sources "
           "that have a capacity, in the order declared.",
           R"(components(series(2, 1)) == ["a1", "a2"])", list_components},
          {"nodes(g)", "The names of the nodes, in the order first mentioned.",
           R"(nodes(bridge(1)) == ["s", "t", "u", "v"])", list_nodes},
          {"sources(g)", "The names of the sources.", R"(sources(bridge(1)) == ["s"])",
           [](Call& call) { return node_names(call["g"].network(), call["g"].network().sources()); }},
          {"sinks(g)", "The names of the sinks, in the order declared.", R"(sinks(bridge(1)) == ["t"])", list_sinks},
          {"arcs(g)",
           "A record for each arc: name, from, to, directed, capacity, cost and lead, and duplex where it is.",
           R"([a.name for a in arcs(bridge(1)) if a.from == "s"] == ["a1", "a4"])", list_arcs},
          {"capacities(g)", "The map from each component's name to its distribution.",
           "capacities(series(1, updown(2, 0.9))).a1 == {0: 0.1, 2: 0.9}", map_capacities},
          {"risks(g)",
           "The map from each shared risk's name to its `probability`, the share that it `leaves` and the components "
           "that it `hits`.",
           R"(network g { source s; sink t; arc a: s -> t capacity 2; risk dig probability 1% hits a }; )"
           R"(risks(g).dig == {"probability": 0.01, "leaves": 0, "hits": ["a"]})",
           [](Call& call) { return risks_value(call["g"].network()); }},
          {"labels(g)", "The map from each node's name to its label, or to its name where it has none.",
           R"(network g { source 1 label "Oslo"; sink 2 }; labels(g) == {"1": "Oslo", "2": "2"})", map_labels},
          {"_whole(value, what, lowest)", "", "",
           [](Call& call) -> Value { return checked_value(call).whole(call["lowest"].capacity()); }},
          {"_amount(value, what)", "", "", [](Call& call) -> Value { return checked_value(call).capacity(); }},
          {"_level(value, what)", "", "",
           [](Call& call) {
             if (call["value"].value() != Value::infinity()) read_amount(checked_value(call));
             return call["value"].value();
           }},
          {"_number(value, what)", "", "", [](Call& call) -> Value { return checked_value(call).number(); }},
          {"_probability(value, what)", "", "",
           [](Call& call) {
             static_cast<void>(checked_value(call).probability());
             return call["value"].value();
           }},
          {"_room_for(arcs)", "", "", check_arc_count},
          {"_units(n)", "", "", checked_units},
      }};
}

}  // namespace flowrel
