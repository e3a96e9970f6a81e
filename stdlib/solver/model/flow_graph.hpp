#pragma once

#include <flowrel/network.hpp>
#include <vector>

namespace flowrel {

inline constexpr NodeId kNoNode = -1;

/// One random capacity, usable from `tail` to `head` and, if undirected, from `back_tail` to `back_head`.
/// The way back is head to tail unless an end is a split node, whose way in and way out are different vertices.
struct Link {
  NodeId tail = 0;
  NodeId head = 0;
  NodeId back_tail = kNoNode;
  NodeId back_head = kNoNode;
  Distribution capacity{};
  Rational cost{};

  [[nodiscard]] bool is_undirected() const { return back_tail != kNoNode; }
};

/// A network in normal form: one source, one sink, and capacities on links alone.
/// Vertex v < network.nodes().size() is node v, or the way into it if it is split.
struct FlowGraph {
  int vertex_count = 0;
  NodeId source = 0;
  NodeId sink = 0;
  /// Link i < component_count is component i. The rest are certain: they join the super source and the super sink.
  std::vector<Link> links;
  std::size_t component_count = 0;
  /// The vertices that the source must reach: the sink, unless the question is of connection.
  std::vector<NodeId> targets;
};

/// Splits the nodes that have a capacity, and adds a super source and a super sink where there are several.
/// One of several sinks takes at most its demand; a single sink takes everything.
FlowGraph normal_form(const Network& network);

}  // namespace flowrel
