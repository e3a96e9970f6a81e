#include "stdlib/solver/structure/digraph.hpp"

namespace flowrel {

Ways ways_of(const FlowGraph& graph, std::size_t link) {
  const Link& ends = graph.links[link];
  Ways ways{{link, ends.tail, ends.head}};
  if (ends.is_undirected()) ways.push_back({link, ends.back_tail, ends.back_head});
  return ways;
}

Digraph::Digraph(const FlowGraph& graph, const std::function<bool(const Way&)>& keep)
    : source_(graph.source), sink_(graph.sink), out_(graph.vertex_count), in_(graph.vertex_count) {
  for (std::size_t link = 0; link < graph.links.size(); ++link) {
    for (const Way& way : ways_of(graph, link)) {
      if (way.tail == way.head || (keep && !keep(way))) continue;
      out_[way.tail].push_back(way);
      in_[way.head].push_back(way);
      ++way_count_;
    }
  }
}

void Digraph::mark_reaching_sink(const std::vector<std::uint8_t>& blocked, std::vector<std::uint8_t>& reaching) const {
  reaching.assign(vertex_count(), 0);
  reaching[sink_] = 1;
  for (stack_.assign(1, sink_); !stack_.empty();) {
    const NodeId vertex = stack_.back();
    stack_.pop_back();
    for (const Way& way : in_[vertex]) {
      if (reaching[way.tail] != 0 || blocked[way.tail] != 0) continue;
      reaching[way.tail] = 1;
      stack_.push_back(way.tail);
    }
  }
}

}  // namespace flowrel
