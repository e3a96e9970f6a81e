#pragma once

#include <optional>
#include <span>

#include "stdlib/solver/points/acyclic_flows.hpp"

namespace flowrel {

/// All the d-MPs as a decision diagram with a layer a link: each path from its root to its end is one point.
/// Its size grows with the network's width, not with the number of points.
struct FlowDiagram {
  struct Edge {
    Capacity load = 0;
    std::uint32_t child = 0;
  };
  struct Layer {
    std::size_t link = 0;
    Cost price = 0;
    std::vector<std::uint32_t> first{0};  // node n has the edges from first[n] to first[n + 1]
    std::vector<Edge> edges{};

    [[nodiscard]] std::size_t node_count() const { return first.size() - 1; }
    [[nodiscard]] std::span<const Edge> edges_of(std::size_t node) const {
      return {edges.data() + first[node], edges.data() + first[node + 1]};
    }
  };

  State maxima;
  std::optional<Cost> budget;
  std::vector<Layer> layers;
};

/// With cycles allowed, a diagram has every d-MP and some states above them, and far fewer nodes.
enum class Cycles { kRefused, kAllowed };

/// Nothing if the diagram would have more than `max_edges` edges. `order` is the attempt of `narrow_link_order`.
std::optional<FlowDiagram> build_flow_diagram(const AcyclicFlows& flows, std::uint64_t max_edges, Control& control,
                                              Cycles cycles = Cycles::kRefused, unsigned order = 0);

/// For each node of each layer, and for the end, the least cost of the rest of a flow.
std::vector<std::vector<Cost>> cheapest_finishes(const FlowDiagram& diagram, const Control& control);

/// The number of points within the budget. With a budget they are visited one by one, and `enough` of them ends that.
Rational count_points(const FlowDiagram& diagram, std::uint64_t enough, const Control& control);
/// Visits the points within the budget in lexicographic order, sorting `buffer_bytes` of them at a time.
void list_points(const FlowDiagram& diagram, std::size_t buffer_bytes, const StateVisitor& visit,
                 const Control& control);

}  // namespace flowrel
