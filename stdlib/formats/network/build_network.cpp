#include "stdlib/formats/network/build_network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/errors.hpp>

#include "stdlib/formats/network/amounts.hpp"
#include "stdlib/formats/network/arcs.hpp"
#include "stdlib/formats/network/cases.hpp"
#include "stdlib/formats/network/doubts.hpp"
#include "stdlib/formats/network/risks.hpp"
#include "stdlib/formats/network/stores.hpp"
#include "stdlib/formats/network/terminals.hpp"
#include "stdlib/formats/network/traffic.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {
namespace {

class NetworkBuilder {
 public:
  NetworkBuilder(const GraphData& graph, const LoadOptions& options, std::vector<std::string>& warnings)
      : graph_(graph), options_(options), warnings_(warnings), is_source_(graph.nodes.size()) {}

  Network build(const Control& control) {
    if (graph_.nodes.empty()) throw InputError(fmt::format("{} holds no nodes and no arcs", graph_.file));
    PeriodicCheck checkpoint(control, 64);
    for (const NodeData& node : graph_.nodes) network_.set_label(network_.node(node.id), node.label());
    has_traffic_ =
        options_.traffic || (options_.sources.empty() && options_.sinks.empty() && has_saved_traffic(graph_));
    std::vector<ChosenTerminal> sources;
    if (!has_traffic_) {
      sources = choose_terminals(graph_, options_.sources, "source", warnings_);
      for (const ChosenTerminal& sink : choose_terminals(graph_, options_.sinks, "sink", warnings_)) add_sink(sink);
    }
    const std::vector<NodeComponent> of_nodes = node_components(sources);
    auto next = of_nodes.begin();
    for (PlacedArc& arc : arcs_of_graph(graph_, options_, control, warnings_)) {
      checkpoint();
      for (; next != of_nodes.end() && next->order <= std::ssize(network_.components()) + 1; ++next) add(*next);
      add_arc(arc);
    }
    for (; next != of_nodes.end(); ++next) add(*next);
    add_remaining_sources(sources);
    add_stated_risks(graph_, network_, warnings_);
    if (has_traffic_) add_traffic(control);
    add_stated_cases(graph_, network_, control);
    add_stated_stores(graph_, network_, control);
    settle_unit(network_);
    warn_of_doubts();
    return std::move(network_);
  }

 private:
  struct NodeComponent {
    Capacity order;
    std::size_t node;
    const attribute::OfComponent* names;
    const StatedCapacity* given = nullptr;  // by the model
  };

  void add_sink(const ChosenTerminal& sink) {
    const NodeData& node = graph_.nodes[sink.node];
    std::optional<Rational> demand = sink.given.demand;
    if (!demand && has_role(node, "sink")) demand = amount_attribute(graph_, node, attribute::kDemand);
    network_.add_sink(static_cast<NodeId>(sink.node), demand ? std::optional(admit(network_, *demand)) : std::nullopt);
  }

  /// The failing nodes and limited sources, in the order in which they stand among the components.
  std::vector<NodeComponent> node_components(const std::vector<ChosenTerminal>& sources) {
    std::vector<NodeComponent> components;
    const auto order = [this](std::size_t node, const attribute::OfComponent& names) {
      return whole_attribute(graph_, graph_.nodes[node], names.order).value_or(kUnlimited);
    };
    for (const auto& [index, given] : sources) {
      const NodeData& node = graph_.nodes[index];
      if (is_source_[index]) throw InputError(fmt::format("{} is given twice as a source", in_quotes(node.id)));
      is_source_[index] = true;
      if (given.supply || (has_role(node, "source") && find_field(node.attributes, attribute::kSupply.capacity))) {
        components.push_back(
            {order(index, attribute::kSupply), index, &attribute::kSupply, given.supply ? &*given.supply : nullptr});
      }
    }
    for (std::size_t index = 0; index < graph_.nodes.size(); ++index) {
      if (find_field(graph_.nodes[index].attributes, attribute::kNodeLimit.capacity) == nullptr) continue;
      components.push_back({order(index, attribute::kNodeLimit), index, &attribute::kNodeLimit});
    }
    std::stable_sort(components.begin(), components.end(),
                     [](const auto& a, const auto& b) { return a.order < b.order; });
    return components;
  }

  void add(const NodeComponent& component) {
    const NodeData& node = graph_.nodes[component.node];
    const attribute::OfComponent& names = *component.names;
    const auto describe = [&] {
      return fmt::format("{}: the node {}", place_in_file(graph_.file, node.line), in_quotes(node.id));
    };
    at_place(describe, [&] {
      const Distribution capacity = admit(
          network_, component.given != nullptr
                        ? *component.given
                        : distribution_of(stated_levels(*find_field(node.attributes, names.capacity), names.capacity),
                                          options_.normalize));
      const auto id = static_cast<NodeId>(component.node);
      const Rational cost = stated_amount(node.attributes, names.cost);
      const Rational lead = stated_amount(node.attributes, names.lead);
      if (&names == &attribute::kSupply) {
        network_.add_source(id, capacity, cost, lead);
      } else {
        network_.add_node_capacity(id, capacity, cost, lead);
      }
    });
  }

  /// The sources of unlimited supply, and all in the order asked for.
  void add_remaining_sources(const std::vector<ChosenTerminal>& sources) {
    std::vector<NodeId> order;
    for (const ChosenTerminal& source : sources) {
      order.push_back(static_cast<NodeId>(source.node));
      if (!network_.is_source(order.back())) network_.add_source(order.back());
    }
    if (order != network_.sources()) network_ = network_.with_sources(order);
  }

  void add_traffic(const Control& control) {
    Traffic traffic = traffic_rules_of(graph_, network_);
    if (options_.traffic) {
      traffic.lines = options_.traffic(network_);
    } else {
      traffic.lines = lines_in(traffic_of_graph(graph_, warnings_).value_or(StatedTraffic{graph_.file}), network_,
                               control, warnings_);
    }
    at_place([&] { return graph_.file; },
             [&] { network_ = network_.with_traffic(std::make_shared<const Traffic>(std::move(traffic))); });
  }

  /// Flow may start or end in a zone of a road network, but not pass through it.
  [[nodiscard]] bool passes_a_zone(const Arc& arc) const {
    const bool directed = arc.direction == Direction::kDirected;
    const auto is_barred = [&](NodeId node) {
      return !graph_.nodes[node].allows_transit && !is_source_[node] && (directed || !network_.is_sink(node));
    };
    return is_barred(arc.from) || (!directed && is_barred(arc.to));
  }

  void add_arc(PlacedArc& placed) {
    placed.arc.is_duplex = placed.arc.direction == Direction::kUndirected && is_stated_duplex(*placed.edge);
    if (!has_traffic_ && passes_a_zone(placed.arc)) {
      placed.arc.capacity = 0;
      ++zone_arcs_;
    }
    at_place([&] { return graph_.describe(*placed.edge); },
             [&] {
               placed.arc.capacity = admit(network_, StatedCapacity(placed.arc.capacity, placed.unit));
               network_.add_arc(std::move(placed.arc));
             });
  }

  void warn_of_doubts() {
    const auto warn = [this](const std::string& text) {
      warnings_.push_back(fmt::format("{}: {}", graph_.file, text));
    };
    if (zone_arcs_ > 0) {
      warn(fmt::format("<FIRST THRU NODE> forbids flow through the zones, so {} arcs that leave them have capacity 0",
                       zone_arcs_));
    }
    for (std::string& doubt : doubts_about_names(graph_, network_)) warnings_.push_back(std::move(doubt));
    if (!AvailabilityColumns(graph_, options_.columns).says_how_edges_fail()) {
      if (const auto doubt = doubt_about_failures(graph_, network_, static_cast<bool>(options_.capacity))) warn(*doubt);
    }
    if (options_.capacity) return;
    const auto may_be_probability = [this](const Component& each) {
      return each.capacity.is_certain() && each.capacity.max() * network_.unit() <= 1;
    };
    if (network_.unit() != 1 &&
        std::all_of(network_.components().begin(), network_.components().end(), may_be_probability)) {
      warn(
          "its capacities are certain and all lie between 0 and 1; if they are probabilities of working, pass "
          "capacity: fn(e) = updown(1, e.capacity)");
    }
    for (const std::string& doubt : doubts_about_capacities(graph_)) warn(doubt);
  }

  const GraphData& graph_;
  const LoadOptions& options_;
  std::vector<std::string>& warnings_;
  Network network_;
  std::vector<bool> is_source_;
  bool has_traffic_ = false;
  std::size_t zone_arcs_ = 0;
};

}  // namespace

Network build_network(const GraphData& graph, const LoadOptions& options, const Control& control,
                      std::vector<std::string>& warnings) {
  return NetworkBuilder(graph, options, warnings).build(control);
}

std::string attribute_names(const GraphData& graph, const EdgeData& edge) {
  std::vector<std::string> names;
  for (const Field& field : graph.record_of(edge)) names.push_back(in_quotes(field.name));
  return listed(names, 40);
}

}  // namespace flowrel::formats
