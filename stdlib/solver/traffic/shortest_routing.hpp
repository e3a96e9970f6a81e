#pragma once

#include "stdlib/solver/traffic/carrier.hpp"

namespace flowrel::traffic {

/// Where routers send the traffic: along the shortest paths, in equal parts at each node.
class ShortestRouting {
 public:
  /// The lines of positive amount that end at one vertex, and have no paths of their own.
  struct Target {
    int vertex = 0;
    std::vector<std::size_t> lines{};
  };

  /// Throws InputError if arcs of no cost form a circle, in which traffic would go round. The graph must outlive it.
  ShortestRouting(const Network& network, const TrafficGraph& graph);

  /// Each line that has a way, with its one route.
  [[nodiscard]] Commodities commodities(const State& levels, const Control& control) const;
  /// The exact load of each channel at a factor of 1, without the lines that have no way.
  [[nodiscard]] std::vector<Rational> loads(const State& levels, const Control& control) const;
  /// The shortest of a pinned line's paths that are open.
  [[nodiscard]] std::vector<const Route*> shortest_paths(const PinnedLine& pinned,
                                                         const std::vector<char>& is_open) const;

  const TrafficGraph& graph;
  std::vector<Target> targets;
  std::vector<Rational> lengths;            // of each channel
  std::vector<std::int64_t> whole_lengths;  // in proportion to those; empty if they would not fit a word
  std::vector<int> ranks;                   // of each vertex; an edge of length 0 leads to a higher one

 private:
  void rank_vertices(const Network& network);
};

/// The routing and the Control must outlive it.
std::unique_ptr<Carrier> shortest_carrier(const ShortestRouting& routing, const Rational& factor,
                                          const Control& control);

/// The shortest paths towards one vertex, and flow along them.
template <class Length>
class Funnel {
 public:
  Funnel(const ShortestRouting& routing, const std::vector<Length>& lengths)
      : routing_(routing), lengths_(lengths), tree_(routing.graph) {}

  /// `is_open` must stay as it is while the funnel is used.
  void aim_at(int target, const std::vector<char>& is_open) {
    is_open_ = &is_open;
    tree_.grow_towards(target, lengths_, is_open);
    if (std::find(lengths_.begin(), lengths_.end(), Length()) == lengths_.end()) return;
    std::sort(tree_.order.begin(), tree_.order.end(), [&](int a, int b) {
      return tree_.distance[a] != tree_.distance[b] ? tree_.distance[a] < tree_.distance[b]
                                                    : routing_.ranks[a] > routing_.ranks[b];
    });
  }
  [[nodiscard]] bool reaches(int vertex) const { return tree_.reaches(vertex); }

  /// Sends on what each vertex holds, and leaves all that are reached empty. `part(amount, count)` is one of that many
  /// equal parts, and `load(channel, amount)` hears of each.
  template <class Number, class Part, class Load>
  void drain(std::vector<Number>& held, const Part& part, const Load& load) {
    const TrafficGraph& graph = routing_.graph;
    for (auto vertex = tree_.order.rbegin(); vertex != tree_.order.rend(); ++vertex) {
      const Number amount = std::exchange(held[*vertex], Number());
      if (amount == Number() || tree_.via[*vertex] == tree_.kRoot) continue;
      onward_.clear();
      for (const int index : graph.edges_from(*vertex)) {
        const Edge& edge = graph.edges[index];
        if ((*is_open_)[edge.channel] != 0 && reaches(edge.head) &&
            tree_.distance[edge.head] + lengths_[edge.channel] == tree_.distance[*vertex]) {
          onward_.push_back(&edge);
        }
      }
      const Number each = onward_.size() == 1 ? amount : part(amount, std::ssize(onward_));
      for (const Edge* edge : onward_) {
        held[edge->head] += each;
        load(edge->channel, each);
      }
    }
  }

 private:
  const ShortestRouting& routing_;
  const std::vector<Length>& lengths_;
  const std::vector<char>* is_open_ = nullptr;
  ShortestTree<Length> tree_;
  std::vector<const Edge*> onward_;
};

}  // namespace flowrel::traffic
