#include "stdlib/solver/frontier/dominance.hpp"

#include <tuple>

namespace flowrel::frontier {
namespace {

/// The variables of `side` that the future joins to `seed` within that side, and whether they are tied to the end
/// (the source or the sink) that holds them there.
std::pair<Pattern, bool> island_of(Pattern seed, Pattern side, bool is_source_side,
                                   const std::vector<Cluster>& clusters) {
  Pattern island = seed;
  bool tied = false;
  for (Pattern before = 0; before != island;) {
    before = island;
    for (const Cluster& cluster : clusters) {
      if ((cluster.members & island) == 0) continue;
      island |= cluster.members & side;
      tied |= is_source_side ? cluster.touches_source : cluster.touches_sink;
    }
  }
  return {island, tied};
}

int count_split_clusters(Pattern pattern, const std::vector<Cluster>& clusters) {
  int count = 0;
  for (const Cluster& cluster : clusters) {
    const bool on_source_side = (cluster.members & pattern) != 0 || cluster.touches_source;
    const bool on_sink_side = (cluster.members & ~pattern) != 0 || cluster.touches_sink;
    count += on_source_side && on_sink_side ? 1 : 0;
  }
  return count;
}

}  // namespace

Dominances find_dominances(const Outlook& outlook, Capacity cap) {
  const Pattern count = Pattern{1} << outlook.scope.size();
  Dominances found{{}, std::vector<bool>(count, false)};
  constexpr Pattern kMostPatternsWorthRules = 1U << 15U;
  if (count > kMostPatternsWorthRules) return found;

  // A variable with little capacity left can pass on no more than that.
  Pattern sealed = 0;
  for (const Cluster& cluster : outlook.clusters)
    sealed |= cluster.touches_source && cluster.touches_sink ? cluster.members : 0;
  for (std::size_t i = 0; i < outlook.scope.size(); ++i) {
    if (outlook.reach[i] >= cap || (sealed >> i & 1U) != 0) continue;
    for (Pattern pattern = 0; pattern < count; ++pattern) {
      found.rules.push_back({pattern, {{pattern ^ (Pattern{1} << i)}}, outlook.reach[i]});
    }
  }

  // A rule goes after those that it reads. A crossing splits fewer clusters, or as many and leaves fewer islands,
  // unless the island is all alone.
  enum Kind { kEitherOr, kCrossing, kAlone };
  std::vector<std::tuple<int, Kind, Pattern, Pattern>> moves;
  for (Pattern pattern = 0; pattern < count; ++pattern) {
    const int split = count_split_clusters(pattern, outlook.clusters);
    for (Pattern left = count - 1; left != 0;) {
      const Pattern seed = left & ~(left - 1);
      const bool is_source_side = (pattern & seed) != 0;
      const auto [island, tied] =
          island_of(seed, is_source_side ? pattern : ~pattern, is_source_side, outlook.clusters);
      left &= ~island;
      if (tied) continue;
      const bool is_alone = split == count_split_clusters(pattern ^ island, outlook.clusters);
      moves.emplace_back(split, is_alone ? kAlone : kCrossing, island, pattern);
      if (is_alone && (pattern ^ island) < pattern) found.is_copy[pattern] = true;
    }
    // In a planar future, say, two nodes on one side can be joined only by enclosing the node between them.
    if (outlook.islands.empty() || outlook.islands[pattern].empty()) continue;
    std::size_t fewest = count;
    for (const Islands& way : outlook.islands[pattern]) fewest = std::min(fewest, way.size());
    if (fewest > 0) moves.emplace_back(split, kEitherOr, fewest, pattern);
  }
  std::sort(moves.begin(), moves.end());
  for (const auto& [split, kind, island, pattern] : moves) {
    if (kind != kEitherOr) {
      found.rules.push_back({pattern, {{pattern ^ island}}, 0});
      continue;
    }
    Dominance& rule = found.rules.emplace_back(Dominance{pattern, {}, 0});
    for (const Islands& way : outlook.islands[pattern]) {
      Islands& crossed = rule.groups.emplace_back(way);
      for (Pattern& other : crossed) other ^= pattern;
    }
  }
  return found;
}

}  // namespace flowrel::frontier
