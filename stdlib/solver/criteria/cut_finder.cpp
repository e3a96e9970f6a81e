#include "stdlib/solver/criteria/cut_finder.hpp"

#include <algorithm>
#include <cassert>

namespace flowrel {

CutFinder::CutFinder(const FlowGraph& graph)
    : edges_(graph, [&](const Edge& edge) { return graph.links[edge.link].capacity.max() > 0; }) {}

// The search goes back from the target, so a pocket that only the source's side leads out of is not cut off.
Inequality CutFinder::cut_between(const VertexSet& side, NodeId target) {
  assert(side[edges_.source()] != 0 && side[target] == 0);
  far_.assign(edges_.vertex_count(), 0);
  far_[target] = 1;
  links_.clear();
  for (stack_.assign(1, target); !stack_.empty();) {
    const NodeId vertex = stack_.back();
    stack_.pop_back();
    for (const Edge& edge : edges_.in(vertex)) {
      if (side[edge.tail] != 0) {
        links_.push_back(edge.link);
      } else if (far_[edge.tail] == 0) {
        far_[edge.tail] = 1;
        stack_.push_back(edge.tail);
      }
    }
  }
  std::sort(links_.begin(), links_.end());
  Inequality cut{.demand_weight = 1};
  for (std::size_t i = 0; i < links_.size(); ++i) {
    // Where nodes are split, both ways of an undirected link can cross.
    const bool crosses_twice = i + 1 < links_.size() && links_[i + 1] == links_[i];
    cut.terms.push_back({links_[i], crosses_twice ? 2 : 1});
    if (crosses_twice) ++i;
  }
  return cut;
}

}  // namespace flowrel
