#pragma once

#include "stdlib/solver/criteria/judge.hpp"
#include "stdlib/solver/flow/max_flow.hpp"
#include "stdlib/solver/structure/digraph.hpp"

namespace flowrel {

/// Turns sets of vertices into cuts.
class CutFinder {
 public:
  explicit CutFinder(const FlowGraph& graph);

  /// Marks the vertices that the source reaches over the edges that are `open`.
  template <class Open>
  void mark_reached(const Open& open, VertexSet& reached) {
    reached.assign(edges_.vertex_count(), 0);
    reached[edges_.source()] = 1;
    for (stack_.assign(1, edges_.source()); !stack_.empty();) {
      const NodeId vertex = stack_.back();
      stack_.pop_back();
      for (const Edge& edge : edges_.out(vertex)) {
        if (reached[edge.head] != 0 || !open(edge)) continue;
        reached[edge.head] = 1;
        stack_.push_back(edge.head);
      }
    }
  }
  /// The links out of `side` that must be cut to keep the source, which is in it, from `target`, which is not.
  Inequality cut_between(const VertexSet& side, NodeId target);
  [[nodiscard]] const Digraph& edges() const { return edges_; }

 private:
  Digraph edges_;
  VertexSet far_;
  std::vector<NodeId> stack_;
  std::vector<std::size_t> links_;
};

}  // namespace flowrel
