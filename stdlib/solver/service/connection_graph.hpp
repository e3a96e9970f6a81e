#pragma once

#include <flowrel/control.hpp>
#include <flowrel/network.hpp>

namespace flowrel {

/// A network as an undirected graph in which all sources are one *root*, put in an order that keeps few vertices half
/// done. It has only what can matter to whether the root reaches some targets.
struct ConnectionGraph {
  /// Whether a component has a level above 0, in all the cases that will be asked about.
  enum class Presence { kNever, kSometimes, kAlways };
  static constexpr NodeId kRoot = 0;

  /// An edge, or if its ends are the same the failure of that vertex, which comes before its edges.
  struct Step {
    NodeId from;
    NodeId to;
    std::optional<std::size_t> component;  // nothing if it never fails
  };

  /// For each target, whether the direction of some arc can matter to it.
  static std::vector<bool> heed_directions(const Network& network, const std::vector<Presence>& presence,
                                           const std::vector<NodeId>& targets, const Control& control);
  /// For targets that heed no direction.
  static ConnectionGraph of(const Network& network, const std::vector<Presence>& presence,
                            const std::vector<NodeId>& targets, const Control& control);

  int vertex_count = 0;
  std::vector<Step> steps;
  std::vector<NodeId> targets;  // as vertices; one that no step touches is the root, or is never reached
};

}  // namespace flowrel
