#pragma once

#include <boost/range/irange.hpp>
#include <flowrel/traffic.hpp>
#include <span>

namespace flowrel::traffic {

/// One direction of an arc, or the way through a node that has a capacity.
struct Edge {
  int tail = 0;
  int head = 0;
  int channel = 0;
  bool is_reversible = false;  // the same way backward loads the same channel
};

/// Lines that leave one vertex. With free routing they are one commodity, since a flow splits into paths to each.
struct Origin {
  struct Destination {
    int vertex = 0;
    std::size_t line = 0;
  };

  int vertex = 0;
  std::vector<Destination> destinations{};
};

/// One way to carry a line.
struct Route {
  std::vector<int> channels{};
  std::vector<Rational> shares{};  // of the line's amount, on each channel; empty for a path, which has all of it
};

/// A line that may only take the listed routes.
struct PinnedLine {
  std::size_t line = 0;
  std::vector<Route> routes{};
};

/// The lines of positive amount.
struct Commodities {
  std::vector<Origin> origins{};
  std::vector<PinnedLine> pinned{};
};

/// A network with traffic as a directed graph, in which only edges have limits. A node with a capacity, or a zone, is
/// split into a way in and a way out. A *channel* is what the edges load: a component, or one direction of a duplex
/// arc. Its capacity is the component's level.
class TrafficGraph {
 public:
  explicit TrafficGraph(const Network& network);

  [[nodiscard]] int channel_count() const { return static_cast<int>(component_of.size()); }
  [[nodiscard]] auto channels_of(std::size_t component) const {
    return boost::irange(first_channel_[component], first_channel_[component + 1]);
  }
  [[nodiscard]] auto edges_from(int vertex) const { return boost::irange(first_out_[vertex], first_out_[vertex + 1]); }
  [[nodiscard]] std::span<const int> edges_into(int vertex) const { return into_[vertex]; }
  [[nodiscard]] std::span<const int> edges_of(int channel) const { return of_channel_[channel]; }
  /// For each channel, whether its level is positive.
  [[nodiscard]] std::vector<char> open_channels(const State& levels) const;
  /// Each line's amount times the factor, or 0 for one that is not marked. Without marks, all are.
  [[nodiscard]] std::vector<Rational> amounts_at(const Rational& factor, const std::vector<bool>& marks = {}) const;
  /// For each component, the larger of its channels' loads.
  [[nodiscard]] std::vector<Rational> component_loads(const std::vector<Rational>& channel_loads) const;

  int vertex_count = 0;
  std::vector<Edge> edges;
  std::vector<std::size_t> component_of;  // each channel
  bool is_reversible = true;              // every edge is
  /// For each line, its amount in the units of the levels, and the vertices at which it starts and ends.
  std::vector<Rational> amounts;
  std::vector<std::pair<int, int>> ends;
  Rational total;
  /// For each line, its paths, if it has any.
  std::vector<std::optional<std::vector<Route>>> paths;
  /// For free routing. In a reversible graph a line may be turned round, to leave fewer origins.
  Commodities commodities;

 private:
  struct Vertices;

  void add_edges(const Network& network, std::vector<Vertices>& of_node);
  void index_edges();
  [[nodiscard]] Route route_of(const Network& network, const std::vector<Vertices>& of_node, NodeId start,
                               const ArcPath& path) const;
  void gather_commodities(const Network& network, const std::vector<Vertices>& of_node);

  std::vector<int> first_channel_;
  std::vector<int> first_out_;
  std::vector<std::vector<int>> into_;
  std::vector<std::vector<int>> of_channel_;
};

}  // namespace flowrel::traffic
