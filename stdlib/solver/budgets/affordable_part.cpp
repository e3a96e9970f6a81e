#include "stdlib/solver/budgets/affordable_part.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stdlib/solver/structure/distances.hpp"
#include "stdlib/solver/structure/potentials.hpp"

namespace flowrel {
namespace {

/// A price for each link, and the most that one unit's path may cost.
struct PathLimit {
  std::vector<Rational> prices;
  Rational most;
};

/// Where every sink must be served in full, the units for the far ones may cost more than those for the near. A
/// surcharge on each outlet evens that out, and the budget grows by the same sum.
PathLimit path_limit(const FlowGraph& graph, const Digraph& ways, Capacity demand, Rational budget) {
  PathLimit limit;
  for (const Link& link : graph.links) limit.prices.push_back(link.cost);
  const EdgeList& outlets = ways.in(ways.sink());
  Rational wanted;
  for (const Edge& edge : outlets) wanted += is_outlet(graph, edge.link) ? graph.links[edge.link].capacity.max() : 0;
  if (wanted == demand) {
    const auto before =
        distances_from_source<Rational>(ways, [&](const Edge& edge) { return limit.prices[edge.link]; });
    Rational farthest;
    for (const Edge& edge : outlets) farthest = std::max(farthest, before[edge.tail]);
    for (const Edge& edge : outlets) {
      limit.prices[edge.link] = farthest - before[edge.tail];
      budget += limit.prices[edge.link] * graph.links[edge.link].capacity.max();
    }
  }
  limit.most = budget / demand;
  return limit;
}

/// The vertices in the order in which a current would pass them, so that each has a way on to the sink. A link conducts
/// better the more it carries and the more slack its cheapest path leaves. Any order gives a valid part, so floating
/// point may choose it.
std::vector<NodeId> in_order_of_current(const Network& network, const FlowGraph& graph, const Digraph& ways,
                                        const PathLimit& limit, Capacity demand, Resistance resistance,
                                        const Control& control) {
  constexpr double kLeastShare = 1e-3;  // neither a free link nor one with no slack may make the circuit singular
  const auto share = [&](const Edge& edge) {
    const Rational& price = limit.prices[edge.link];
    return price.is_zero() ? 0 : price > limit.most ? 2 : (price / limit.most).to_double();
  };
  const std::vector<double> before = distances_from_source<double>(ways, share);
  const std::vector<double> after = distances_to_sink<double>(ways, share);
  // The two vertices of a split node are one point of the circuit, and its way in has the lower number.
  std::vector<NodeId> point(graph.vertex_count);
  std::iota(point.begin(), point.end(), 0);
  for (std::size_t i = 0; i < graph.component_count; ++i) {
    if (network.components()[i].kind == Component::Kind::kNode) point[graph.links[i].head] = graph.links[i].tail;
  }
  std::vector<Resistor> circuit;
  for (NodeId vertex = 0; vertex < graph.vertex_count; ++vertex) {
    for (const Edge& edge : ways.out(vertex)) {
      const double slack = 1 - before[vertex] - share(edge) - after[edge.head];
      const auto carried = static_cast<double>(std::min(graph.links[edge.link].capacity.max(), demand));
      const double length = resistance == Resistance::kByCost ? std::max(share(edge), kLeastShare) : 1;
      if (slack < -kLeastShare) continue;
      circuit.push_back({point[vertex], point[edge.head],
                         carried / static_cast<double>(demand) * std::max(slack, kLeastShare) / length});
    }
  }
  const std::vector<double> level =
      potentials(circuit, graph.vertex_count, point[graph.source], point[graph.sink], control);
  const auto height = [&](NodeId vertex) {
    if (vertex == graph.source || vertex == graph.sink) return vertex == graph.source ? HUGE_VAL : -HUGE_VAL;
    return std::isfinite(level[point[vertex]]) ? level[point[vertex]] : 0;
  };
  std::vector<NodeId> order(graph.vertex_count);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](NodeId a, NodeId b) { return height(a) > height(b); });
  return order;
}

/// What each vertex holds back for its ways on to the sink, so that the first links do not use up all the slack. A
/// vertex may spend the share of the limit that its cheapest path spends from there on.
std::vector<Rational> reserves(const FlowGraph& graph, const Digraph& forward, const std::vector<NodeId>& order,
                               const PathLimit& limit) {
  const auto price = [&](const Edge& edge) { return limit.prices[edge.link]; };
  const auto before = distances_from_source<Rational>(forward, price);
  const auto after = distances_to_sink<Rational>(forward, price);
  std::vector<Rational> reserve(order.size());
  for (auto vertex = order.rbegin(); vertex != order.rend(); ++vertex) {
    reserve[*vertex] = after[*vertex];
    const Rational path = before[*vertex] + after[*vertex];
    for (const Edge& edge : forward.out(*vertex)) {
      const Rational onward = price(edge) + reserve[edge.head];
      if (is_outlet(graph, edge.link) || onward * path <= limit.most * after[*vertex])
        reserve[*vertex] = std::max(reserve[*vertex], onward);
    }
  }
  return reserve;
}

struct OpenWays {
  bool forward = false;
  bool back = false;
};

Network with_only(const Network& network, const std::vector<OpenWays>& open) {
  Network part;
  for (const Node& node : network.nodes()) part.node(node.name);
  for (std::size_t i = 0; i < network.components().size(); ++i) {
    Component component = network.components()[i];
    if (!open[i].forward && !open[i].back) component.capacity = 0;
    if (!open[i].forward) std::swap(component.from, component.to);
    if (component.kind == Component::Kind::kNode) {
      part.add_node_capacity(component.from, component.capacity, component.cost);
    } else if (component.kind == Component::Kind::kSource) {
      part.add_source(component.from, component.capacity, component.cost);
    } else {
      part.add_arc({component.name, component.from, component.to, component.capacity,
                    open[i].forward && open[i].back ? Direction::kUndirected : Direction::kDirected, component.cost});
    }
  }
  for (const NodeId source : network.sources()) {
    if (!part.is_source(source)) part.add_source(source);
  }
  return part.with_sinks(network.sinks()).with_risks(network.risks());
}

/// The ways that follow the current. They form no cycle.
struct Downstream {
  Downstream(const Network& network, Capacity demand, const Rational& budget, Resistance resistance,
             const Control& control)
      : graph(normal_form(network)), ways(graph, [&](const Edge& edge) { return can_carry(edge); }) {
    limit = path_limit(graph, ways, demand, budget);
    order = in_order_of_current(network, graph, ways, limit, demand, resistance, control);
    std::vector<std::size_t> place(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) place[order[i]] = i;
    ways = Digraph(graph, [&](const Edge& edge) { return can_carry(edge) && place[edge.tail] < place[edge.head]; });
    control.check();
  }
  [[nodiscard]] bool can_carry(const Edge& edge) const { return graph.links[edge.link].capacity.max() > 0; }
  void open(const Edge& edge, std::vector<OpenWays>& open) const {
    (edge.tail == graph.links[edge.link].tail ? open[edge.link].forward : open[edge.link].back) = true;
  }

  FlowGraph graph;
  Digraph ways;
  PathLimit limit;
  std::vector<NodeId> order;
};

}  // namespace

Network one_way_part(const Network& network, Capacity demand, const Rational& budget, const Control& control) {
  const Downstream downstream(network, demand, budget, Resistance::kAlike, control);
  std::vector<OpenWays> open(downstream.graph.links.size());
  for (const NodeId vertex : downstream.order) {
    for (const Edge& edge : downstream.ways.out(vertex)) downstream.open(edge, open);
  }
  return with_only(network, open);
}

std::optional<Network> affordable_part(const Network& network, Capacity demand, const Rational& budget,
                                       Resistance resistance, const Control& control) {
  const Downstream downstream(network, demand, budget, resistance, control);
  const auto& [graph, forward, limit, order] = downstream;
  const std::vector<Rational> reserve = reserves(graph, forward, order, limit);

  // This pass alone makes the part valid: it opens a way only if the dearest path that ends with it is within the
  // limit.
  std::vector<std::optional<Rational>> dearest(order.size());
  dearest[graph.source] = 0;
  std::vector<OpenWays> open(graph.links.size());
  PeriodicCheck checkpoint(control);
  for (const NodeId vertex : order) {
    if (!dearest[vertex]) continue;
    for (const Edge& edge : forward.out(vertex)) {
      checkpoint();
      const Rational spent = *dearest[vertex] + limit.prices[edge.link];
      const bool is_component = edge.link < graph.component_count;
      if (spent + (is_component ? reserve[edge.head] : 0) > limit.most) {
        if (is_component) continue;
        return std::nullopt;  // an endless supply or an outlet cannot be closed
      }
      downstream.open(edge, open);
      dearest[edge.head] = std::max(dearest[edge.head].value_or(spent), spent);
    }
  }
  return with_only(network, open);
}

}  // namespace flowrel
