#pragma once

#include <cstdint>
#include <flowrel/control.hpp>
#include <functional>
#include <vector>

#include "stdlib/solver/model/flow_graph.hpp"

namespace flowrel {

/// One direction of a link.
struct Way {
  std::size_t link = 0;
  NodeId tail = 0;
  NodeId head = 0;
};
using Ways = std::vector<Way>;
using WaysVisitor = std::function<void(const Ways&)>;

/// The ways along which a graph's links can be travelled, by vertex.
class Digraph {
 public:
  /// Holds the ways that `keep` accepts, or all of them.
  explicit Digraph(const FlowGraph& graph, const std::function<bool(const Way&)>& keep = {});

  [[nodiscard]] int vertex_count() const { return static_cast<int>(out_.size()); }
  [[nodiscard]] NodeId source() const { return source_; }
  [[nodiscard]] NodeId sink() const { return sink_; }
  /// In link order.
  [[nodiscard]] const Ways& out(NodeId vertex) const { return out_[vertex]; }
  [[nodiscard]] const Ways& in(NodeId vertex) const { return in_[vertex]; }
  /// How many searches of the graph may pass between two looks at the clock.
  [[nodiscard]] unsigned searches_per_check() const { return 1 + (1U << 16U) / (way_count_ + out_.size()); }

  /// Flags the vertices that reach the sink without touching a `blocked` one.
  void mark_reaching_sink(const std::vector<std::uint8_t>& blocked, std::vector<std::uint8_t>& reaching) const;

 private:
  NodeId source_;
  NodeId sink_;
  std::vector<Ways> out_;
  std::vector<Ways> in_;
  std::size_t way_count_ = 0;
  mutable std::vector<NodeId> queue_;
};

/// The link's one or two ways.
Ways ways_of(const FlowGraph& graph, std::size_t link);
/// Whether the link joins one of several sinks to the super sink.
inline bool is_outlet(const FlowGraph& graph, std::size_t link) {
  return link >= graph.component_count && graph.links[link].head == graph.sink;
}
/// Whether the link is an endless supply, or the outlet of a sink that takes everything.
inline bool is_unlimited(const FlowGraph& graph, std::size_t link) {
  return graph.links[link].capacity.max() == kUnlimited;
}

/// Visits each minimal cut, as its ways in link order. Only a link at the source or the sink may be not `cuttable`.
void for_each_cut(const Digraph& graph, const std::function<bool(std::size_t link)>& cuttable, const WaysVisitor& visit,
                  const Control& control);
/// Visits each path from the source to the sink that repeats no vertex and is no detour through an endless supply.
/// `worth_following`, if given, sees each path's beginning as it grows by a way, and can give it up.
void for_each_path(const FlowGraph& graph, const std::function<bool(const Ways&)>& worth_following,
                   const WaysVisitor& visit, const Control& control);

}  // namespace flowrel
