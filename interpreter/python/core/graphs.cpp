#include "interpreter/python/core/graphs.hpp"

#include <algorithm>

#include "interpreter/builtins/files/file_values.hpp"
#include "interpreter/eval/amounts.hpp"
#include "interpreter/eval/describe.hpp"
#include "stdlib/formats/network/build_network.hpp"

namespace flowrel::python {
namespace {

formats::Data data_of_value(const Argument& given);

formats::Record record_of_value(const Argument& given) {
  formats::Record record;
  for (const auto& [key, value] : given.map()) {
    record.push_back({plain_text(key), data_of_value(given.part(value, "the attribute " + brief_text(key)))});
  }
  return record;
}

formats::Data data_of_value(const Argument& given) {
  const Value& value = given.value();
  switch (value.kind()) {
    case Value::Kind::kNothing:
      return {};
    case Value::Kind::kBoolean:
      return value.truth();
    case Value::Kind::kNumber:
      return formats::number_data(exact_number(given));
    case Value::Kind::kInfinity:
      return formats::infinite_data(value.number().sign());
    case Value::Kind::kString:
      return value.string();
    case Value::Kind::kList: {
      formats::List items;
      for (const Argument& item : given.items()) items.push_back(data_of_value(item));
      return items;
    }
    case Value::Kind::kMap: {
      const auto is_level = [](const Map::Entry& entry) { return entry.first.is_numeric(); };
      if (!value.map().empty() && std::all_of(value.map().begin(), value.map().end(), is_level)) {
        return levels_of_value(given);
      }
      return record_of_value(given);
    }
    default:
      given.expected("a number, a string, a list or a dict");
  }
}

std::vector<formats::Terminal> terminals_in(const Argument& graph, const char* key, bool are_sinks) {
  std::vector<formats::Terminal> terminals;
  const Value* given = graph.map().find(key);
  if (given == nullptr) return terminals;
  const Argument amounts = graph.part(*given, key);
  for (const auto& [node, amount] : amounts.map()) {
    formats::Terminal& terminal = terminals.emplace_back(formats::Terminal{graph.part(node, "a node").name()});
    if (amount.is_nothing()) continue;
    if (are_sinks) {
      terminal.demand = read_amount(graph.part(amount, "a demand").unsampled());
    } else if (amount != Value::infinity()) {
      terminal.supply = read_capacity(graph.part(amount, "a supply").unsampled());
    }
  }
  return terminals;
}

}  // namespace

Value graph_of_network(const Value& network, const Control& control) {
  const formats::GraphData graph = formats::describe_network(network.network());
  PeriodicCheck checkpoint(control);
  std::vector<Value> nodes;
  nodes.reserve(graph.nodes.size());
  for (const formats::NodeData& node : graph.nodes) {
    nodes.emplace_back(std::vector<Value>{node.id, value_of_record(node.attributes, checkpoint, Map())});
  }
  std::vector<Value> edges;
  edges.reserve(graph.edges.size());
  for (const formats::EdgeData& edge : graph.edges) {
    edges.emplace_back(std::vector<Value>{edge.from, edge.to, Value::boolean(*edge.directed),
                                          value_of_record(edge.attributes, checkpoint, Map())});
  }
  return Value::record({{"nodes", nodes},
                        {"edges", edges},
                        {"attributes", value_of_record(graph.attributes, checkpoint, Map())},
                        {"approximate", Value::boolean(network.is_approximate())}});
}

Value network_of_graph(const Map& record, Evaluator& evaluator) {
  const Argument given(record, "the graph");
  const auto field = [&](const char* name) { return given.part(record.at(name), name); };
  const auto flag = [&](const char* name) { return record.find(name) != nullptr && field(name).boolean(); };
  PeriodicCheck checkpoint(evaluator.control(), 64);
  formats::GraphData graph;
  graph.file = record.find("name") != nullptr ? field("name").string() : "the graph";
  graph.declares_nodes = true;
  graph.attributes = record_of_value(field("attributes"));
  for (const Argument& node : field("nodes").items()) {
    checkpoint();
    const std::vector<Argument> parts = node.items();
    const std::size_t place = graph.node(parts.at(0).string());
    graph.nodes[place].attributes = record_of_value(parts.at(1));
  }
  const auto last_node = static_cast<std::int64_t>(graph.nodes.size()) - 1;
  for (const Argument& edge : field("edges").items()) {
    checkpoint();
    const std::vector<Argument> parts = edge.items();
    graph.add_edge({.from = static_cast<std::size_t>(parts.at(0).whole(0, last_node)),
                    .to = static_cast<std::size_t>(parts.at(1).whole(0, last_node)),
                    .directed = edge.part(parts.at(2).value(), "directed").boolean(),
                    .attributes = record_of_value(parts.at(3))});
  }
  formats::LoadOptions options{.sources = terminals_in(given, "sources", false),
                               .sinks = terminals_in(given, "sinks", true),
                               .merge_opposite = flag("merge_opposite"),
                               .normalize = flag("normalize")};
  // The caller adds the lines.
  if (flag("awaits_traffic")) options.traffic = [](const Network& /*network*/) { return std::vector<TrafficLine>(); };
  std::vector<std::string> warnings;
  const Value network = formats::build_network(graph, options, evaluator.control(), warnings);
  if (!flag("quiet")) {
    for (const std::string& warning : warnings) evaluator.warn({}, warning, {});
  }
  return flag("approximate") || given.value().is_approximate() ? network.as_approximate() : network;
}

}  // namespace flowrel::python
