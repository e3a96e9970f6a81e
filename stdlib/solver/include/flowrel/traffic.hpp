#pragma once

// A traffic matrix: amounts between pairs of nodes, which must all be carried at once. `Network::with_traffic` puts it
// on a network, and the demand of a question is then a factor on all the amounts.

#include <flowrel/network.hpp>
#include <optional>
#include <string>
#include <vector>

namespace flowrel {

/// Arcs, as components, in travel order.
using ArcPath = std::vector<std::size_t>;

/// One commodity.
struct TrafficLine {
  std::string name{};  // empty: named by its ends, as `a -> c`, and then `a -> c (2)`
  NodeId from = 0;
  NodeId to = 0;
  Rational demand{};                            // in the user's terms, whatever the network's unit
  std::optional<std::vector<ArcPath>> paths{};  // the only ones that it may take, if it may not take any
  bool operator==(const TrafficLine&) const = default;
};

enum class Routing {
  kFree,  // each line may split in any way
  /// Over the components of positive level, by cost, or by hops if no arc has one. At each node a line splits equally
  /// among the arcs that continue a shortest path. One with `paths` splits equally among the shortest of those.
  kShortest,
};

struct Traffic {
  std::vector<TrafficLine> lines{};
  Routing routing = Routing::kFree;
  /// Nodes at which traffic may start or end, but which none may pass through. In a network, increasing and distinct.
  std::vector<NodeId> zones{};

  [[nodiscard]] Rational total() const;
  bool operator==(const Traffic&) const = default;
};

/// Throws InputError for a negative amount, a line from a node to itself, or a path that is none.
/// `Network::with_traffic` checks every line; this serves a caller that can say where one was written.
void check_line(const Network& network, const TrafficLine& line);
/// Such as `a -> c`.
std::string default_name(const Network& network, const TrafficLine& line);
/// A copy in which every undirected arc is duplex, or none is.
Network with_duplex(Network network, bool is_duplex);

}  // namespace flowrel
