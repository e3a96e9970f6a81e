#pragma once

#include <algorithm>
#include <functional>

#include "stdlib/solver/traffic/traffic_graph.hpp"

namespace flowrel::traffic {

/// The shortest paths from one vertex, or to one, by Dijkstra's method. It keeps its memory from tree to tree.
template <class Length>
class ShortestTree {
 public:
  static constexpr int kRoot = -1;
  static constexpr int kUnreached = -2;

  explicit ShortestTree(const TrafficGraph& graph) : distance(graph.vertex_count), graph_(graph) {}

  /// `lengths` and `is_open` have an item for each channel.
  void grow_from(int root, const std::vector<Length>& lengths, const std::vector<char>& is_open) {
    grow(root, [&](int vertex) {
      for (const int edge : graph_.edges_from(vertex)) relax(vertex, edge, graph_.edges[edge].head, lengths, is_open);
    });
  }
  void grow_towards(int root, const std::vector<Length>& lengths, const std::vector<char>& is_open) {
    grow(root, [&](int vertex) {
      for (const int edge : graph_.edges_into(vertex)) relax(vertex, edge, graph_.edges[edge].tail, lengths, is_open);
    });
  }
  [[nodiscard]] bool reaches(int vertex) const { return via[vertex] != kUnreached; }

  std::vector<Length> distance;  // of the vertices that are reached
  std::vector<int> via;          // the edge that joins each vertex to the tree
  std::vector<int> order;        // the vertices that are reached, nearest first

 private:
  struct Entry {
    Length distance;
    int vertex;
    bool operator>(const Entry& other) const { return distance > other.distance; }
  };

  template <class Scan>
  void grow(int root, const Scan& scan) {
    via.assign(graph_.vertex_count, kUnreached);
    order.clear();
    via[root] = kRoot;
    distance[root] = Length();
    heap_.assign(1, {Length(), root});
    // What edges of length 0 reach is settled at once and breadth first, so that ties go to paths of few edges.
    for (std::size_t scanned = 0; !heap_.empty();) {
      std::pop_heap(heap_.begin(), heap_.end(), std::greater<>());
      if (heap_.back().distance == distance[heap_.back().vertex]) order.push_back(heap_.back().vertex);
      heap_.pop_back();
      while (scanned < order.size()) scan(order[scanned++]);
    }
  }

  void relax(int from, int edge, int to, const std::vector<Length>& lengths, const std::vector<char>& is_open) {
    const int channel = graph_.edges[edge].channel;
    if (is_open[channel] == 0) return;
    Length further = distance[from] + lengths[channel];
    if (reaches(to) && further >= distance[to]) return;
    via[to] = edge;
    distance[to] = further;
    if (further == distance[from]) return order.push_back(to);
    heap_.push_back({std::move(further), to});
    std::push_heap(heap_.begin(), heap_.end(), std::greater<>());
  }

  const TrafficGraph& graph_;
  std::vector<Entry> heap_;
};

/// Whether every channel of the route is open.
inline bool is_usable(const Route& route, const std::vector<char>& is_open) {
  return std::all_of(route.channels.begin(), route.channels.end(), [&](int channel) { return is_open[channel] != 0; });
}

/// The length of a route that is a path.
template <class Length>
Length length_of(const Route& path, const std::vector<Length>& lengths) {
  Length sum{};
  for (const int channel : path.channels) sum += lengths[channel];
  return sum;
}

/// For each line, whether open channels lead from its start to its end, along one of its paths if it has any.
std::vector<bool> connected_lines(const TrafficGraph& graph, const std::vector<char>& is_open);

}  // namespace flowrel::traffic
