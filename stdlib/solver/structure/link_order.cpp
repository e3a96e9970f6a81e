#include "stdlib/solver/structure/link_order.hpp"

#include <algorithm>
#include <tuple>

#include "stdlib/solver/order/beam_search.hpp"

namespace flowrel {
namespace {

/// Takes away vertices that nothing leads to (or that lead nowhere) for as long as there are any.
std::vector<NodeId> peel(const Digraph& graph, bool downstream) {
  std::vector<std::size_t> waiting(graph.vertex_count());
  std::vector<NodeId> peeled;
  for (NodeId v = 0; v < graph.vertex_count(); ++v) {
    waiting[v] = (downstream ? graph.in(v) : graph.out(v)).size();
    if (waiting[v] == 0) peeled.push_back(v);
  }
  for (std::size_t i = 0; i < peeled.size(); ++i) {
    for (const Edge& edge : downstream ? graph.out(peeled[i]) : graph.in(peeled[i])) {
      const NodeId other = downstream ? edge.head : edge.tail;
      if (--waiting[other] == 0) peeled.push_back(other);
    }
  }
  return peeled;
}

/// The order in which a sweep would take the links, since that too keeps few vertices half done.
std::vector<std::size_t> in_order_of_a_sweep(const Digraph& graph, const EdgeList& links, unsigned attempt,
                                             const Control& control) {
  using frontier::ReducedNetwork;
  // Most diagrams that follow this order are small ones, so at first a wider search would cost more than it saves.
  const std::size_t beam_width = attempt == 0 ? 4 : 32;
  const unsigned start = attempt % 2 == 0 ? frontier::FactorGraph::kTouchesSource : frontier::FactorGraph::kTouchesSink;
  const auto node_of = [&](NodeId vertex) {
    if (vertex == graph.source()) return ReducedNetwork::kSource;
    return vertex == graph.sink() ? ReducedNetwork::kSink : vertex + ReducedNetwork::kFirstInner;
  };
  frontier::Shape shape;
  shape.reduced.node_count += graph.vertex_count();
  for (const Edge& edge : links) {
    NodeId from = node_of(edge.tail);
    NodeId to = node_of(edge.head);
    if (to == ReducedNetwork::kSource || from == ReducedNetwork::kSink) std::swap(from, to);
    shape.reduced.components.push_back({frontier::ReducedComponent::Kind::kTwoWay, from, to});
  }
  // With many levels to a link, the forecast of a layer depends only on its boundary.
  shape.levels.assign(links.size(), {0, 1, 2, 3, 4, 5, 6, 7});
  shape.exposures.resize(links.size());
  const frontier::FactorGraph factors(shape);
  const frontier::CostModel model(1, frontier::StateKind::kPartition);
  std::vector<std::size_t> order;
  for (const int factor : search_line(factors, model, start, beam_width, attempt / 2, control)) {
    order.push_back(links[factors.factors[factor].component].link);
  }
  return order;
}

}  // namespace

std::vector<std::uint8_t> cyclic_core(const Digraph& graph) {
  std::vector<std::uint8_t> core(graph.vertex_count(), 1);
  for (const bool downstream : {true, false}) {
    for (const NodeId vertex : peel(graph, downstream)) core[vertex] = 0;
  }
  return core;
}

std::vector<std::size_t> narrow_link_order(const Digraph& graph, const Control& control, unsigned attempt) {
  const std::vector<NodeId> downstream = peel(graph, true);
  EdgeList links;  // one edge of each
  for (NodeId vertex = 0; vertex < graph.vertex_count(); ++vertex)
    links.insert(links.end(), graph.out(vertex).begin(), graph.out(vertex).end());
  std::stable_sort(links.begin(), links.end(), [](const Edge& a, const Edge& b) { return a.link < b.link; });
  links.erase(std::unique(links.begin(), links.end(), [](const Edge& a, const Edge& b) { return a.link == b.link; }),
              links.end());
  if (std::ssize(downstream) < graph.vertex_count()) return in_order_of_a_sweep(graph, links, attempt, control);

  std::vector<std::size_t> place(downstream.size());
  for (std::size_t i = 0; i < downstream.size(); ++i) place[downstream[i]] = i;
  std::stable_sort(links.begin(), links.end(), [&](const Edge& a, const Edge& b) {
    return std::pair(place[a.tail], place[a.head]) < std::pair(place[b.tail], place[b.head]);
  });
  std::vector<std::size_t> order;
  order.reserve(links.size());
  for (const Edge& edge : links) order.push_back(edge.link);
  return order;
}

}  // namespace flowrel
