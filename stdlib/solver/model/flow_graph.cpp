#include "stdlib/solver/model/flow_graph.hpp"

#include <numeric>

namespace flowrel {

FlowGraph normal_form(const Network& network) {
  network.check_complete();
  FlowGraph graph;
  graph.vertex_count = static_cast<int>(network.nodes().size());
  graph.component_count = network.components().size();

  std::vector<NodeId> way_out(graph.vertex_count);
  std::iota(way_out.begin(), way_out.end(), 0);
  std::vector<bool> has_supply(graph.vertex_count, false);
  for (const Component& component : network.components()) {
    if (component.kind == Component::Kind::kNode) way_out[component.from] = graph.vertex_count++;
    if (component.kind == Component::Kind::kSource) has_supply[component.from] = true;
  }
  const NodeId first_source = network.sources().front();
  const bool plain_source = network.sources().size() == 1 && !has_supply[first_source];
  const bool plain_sink = network.sinks().size() == 1;
  graph.source = plain_source ? first_source : graph.vertex_count++;
  graph.sink = plain_sink ? way_out[network.sinks().front().node] : graph.vertex_count++;
  graph.targets = {graph.sink};

  for (const Component& component : network.components()) {
    Link link{way_out[component.from], component.to, kNoNode, kNoNode, component.capacity, component.cost};
    if (component.kind == Component::Kind::kNode) std::swap(link.tail, link.head);
    if (component.kind == Component::Kind::kSource) link.tail = graph.source;
    if (component.is_undirected()) {
      link.back_tail = way_out[component.to];
      link.back_head = component.from;
    }
    graph.links.push_back(std::move(link));
  }
  for (const NodeId node : network.sources()) {
    if (plain_source || has_supply[node]) continue;
    graph.links.push_back({graph.source, node, kNoNode, kNoNode, Distribution::unlimited()});
  }
  for (const Sink& sink : network.sinks()) {
    if (plain_sink) continue;
    graph.links.push_back({way_out[sink.node], graph.sink, kNoNode, kNoNode,
                           sink.demand ? Distribution(*sink.demand) : Distribution::unlimited()});
  }
  return graph;
}

}  // namespace flowrel
