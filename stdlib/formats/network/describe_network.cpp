#include "stdlib/formats/network/build_network.hpp"
#include "stdlib/formats/network/cases.hpp"
#include "stdlib/formats/network/risks.hpp"
#include "stdlib/formats/network/stores.hpp"
#include "stdlib/formats/network/traffic.hpp"

namespace flowrel::formats {
namespace {

void add_amounts(Record& record, const Component& component, const Rational& unit,
                 const attribute::OfComponent& names) {
  const auto stated_level = [&unit](Capacity level) { return level == kUnlimited ? unlimited_level() : level * unit; };
  if (component.capacity.is_certain()) {
    record.push_back({names.capacity, capacity_data(stated_level(component.capacity.max()))});
  } else {
    Levels levels;
    for (const auto& [level, probability] : component.capacity) levels.push_back({stated_level(level), probability});
    record.push_back({names.capacity, std::move(levels)});
  }
  if (!component.cost.is_zero()) record.push_back({names.cost, number_data(component.cost)});
  if (!component.lead.is_zero()) record.push_back({names.lead, number_data(component.lead)});
}

void add_role(Record& record, const char* role, std::size_t place, std::size_t count) {
  record.push_back({attribute::kRole, std::string(role)});
  if (count > 1) record.push_back({attribute::kRoleOrder, number_data(place + 1)});
}

}  // namespace

GraphData describe_network(const Network& network) {
  GraphData graph;
  graph.declares_nodes = true;
  for (const Node& node : network.nodes()) {
    const std::size_t index = graph.node(node.name);
    if (!node.label.empty()) graph.nodes[index].attributes.push_back({attribute::kLabel, node.label});
  }
  for (std::size_t i = 0; i < network.sources().size(); ++i) {
    add_role(graph.nodes[network.sources()[i]].attributes, "source", i, network.sources().size());
  }
  for (std::size_t i = 0; i < network.sinks().size(); ++i) {
    const Sink& sink = network.sinks()[i];
    add_role(graph.nodes[sink.node].attributes, "sink", i, network.sinks().size());
    if (sink.demand)
      graph.nodes[sink.node].attributes.push_back({attribute::kDemand, number_data(*sink.demand * network.unit())});
  }
  for (std::size_t i = 0; i < network.components().size(); ++i) {
    const Component& component = network.components()[i];
    if (component.kind == Component::Kind::kArc) {
      EdgeData edge{.from = static_cast<std::size_t>(component.from),
                    .to = static_cast<std::size_t>(component.to),
                    .directed = !component.is_undirected(),
                    .attributes = {{attribute::kName, component.name}}};
      add_amounts(edge.attributes, component, network.unit(),
                  {attribute::kCapacity, attribute::kCost, attribute::kLead, nullptr});
      graph.add_edge(std::move(edge));
    } else {
      const auto& names = component.kind == Component::Kind::kNode ? attribute::kNodeLimit : attribute::kSupply;
      Record& record = graph.nodes[component.from].attributes;
      add_amounts(record, component, network.unit(), names);
      record.push_back({names.order, number_data(i + 1)});
    }
  }
  if (!network.risks().empty()) graph.attributes.push_back({attribute::kRisks, describe_risks(network)});
  describe_traffic(network, graph);
  describe_cases(network, graph);
  describe_stores(network, graph);
  return graph;
}

}  // namespace flowrel::formats
