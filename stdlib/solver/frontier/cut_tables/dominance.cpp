#include "stdlib/solver/frontier/cut_tables/dominance.hpp"

#include <cassert>
#include <tuple>

namespace flowrel::frontier {
namespace {

/// The nodes of `side` that the future can join to `seed` without leaving that side, and whether it can also join them
/// to that side's end, the source or the sink.
std::pair<Sides, bool> island_of(Sides seed, Sides side, bool is_source_side, const std::vector<Cluster>& clusters) {
  Sides island = seed;
  bool tied = false;
  for (Sides before = 0; before != island;) {
    before = island;
    for (const Cluster& cluster : clusters) {
      if ((cluster.members & island) == 0) continue;
      island |= cluster.members & side;
      tied |= is_source_side ? cluster.touches_source : cluster.touches_sink;
    }
  }
  return {island, tied};
}

/// How many clusters have something on each side.
int count_split_clusters(Sides sides, const std::vector<Cluster>& clusters) {
  int count = 0;
  for (const Cluster& cluster : clusters) {
    const bool on_source_side = (cluster.members & sides) != 0 || cluster.touches_source;
    const bool on_sink_side = (cluster.members & ~sides) != 0 || cluster.touches_sink;
    count += on_source_side && on_sink_side ? 1 : 0;
  }
  return count;
}

/// A rule that moves islands, and its place in the order: a rule must come after those that lower the entries it reads.
/// When an island crosses, fewer clusters are split, or as many and fewer islands are left, unless the island is a
/// whole cluster that touches neither end.
struct IslandMove {
  enum class Kind { kAlternatives, kCrossing, kWholeCluster };

  int split_clusters;
  Kind kind;
  Sides island;  // for alternatives, the fewest islands in one of them
  Sides sides;

  auto operator<=>(const IslandMove&) const = default;
};

/// The variables of which the future's table may be any function, as one that a branch will be joined to is.
Sides unknown_variables(const Future& future) {
  Sides unknown = 0;
  for (const Cluster& cluster : future.clusters) {
    if (cluster.touches_source && cluster.touches_sink) unknown |= cluster.members;
  }
  return unknown;
}

/// The struck-risk lemma: once the past says whether a risk strikes, counting on it can only lower the future's cut.
void add_struck_risk_rules(const Future& future, std::vector<Dominance>& rules) {
  // A risk is decided at its first hit, and a line comes before its branches, so no pruned table has the risk.
  assert((future.decided_risks & unknown_variables(future)) == 0);
  for (Sides risk = 1; risk <= future.decided_risks; risk <<= 1U) {
    if ((future.decided_risks & risk) == 0) continue;
    for (Sides sides = 0; sides <= all_of(future.scope); ++sides) {
      if ((sides & risk) == 0) rules.push_back({sides, {{sides | risk}}, 0});
    }
  }
}

/// The weak-node lemma: moving a node adds no more to the future's cut than the capacity that the node has left there.
void add_weak_node_rules(const Future& future, Capacity cap, std::vector<Dominance>& rules) {
  const Sides unknown = unknown_variables(future);
  for (std::size_t i = 0; i < future.scope.size(); ++i) {
    const Sides node = Sides{1} << i;
    if (future.capacity_at[i] >= cap || (unknown & node) != 0) continue;
    for (Sides sides = 0; sides <= all_of(future.scope); ++sides)
      rules.push_back({sides, {{sides ^ node}}, future.capacity_at[i]});
  }
}

/// The island lemma, for the islands that the clusters show at one entry: those that every cut of the future has.
void add_island_moves(const Future& future, Sides sides, std::vector<IslandMove>& moves, std::vector<bool>& is_copy) {
  const int split = count_split_clusters(sides, future.clusters);
  for (Sides left = all_of(future.scope) & ~future.risks; left != 0;) {
    const Sides seed = left & ~(left - 1);
    const bool is_source_side = (sides & seed) != 0;
    const auto [island, tied] = island_of(seed, is_source_side ? sides : ~sides, is_source_side, future.clusters);
    left &= ~island;
    if (tied) continue;
    const bool is_whole = split == count_split_clusters(sides ^ island, future.clusters);
    moves.push_back({split, is_whole ? IslandMove::Kind::kWholeCluster : IslandMove::Kind::kCrossing, island, sides});
    if (is_whole && (sides ^ island) < sides) is_copy[sides] = true;
  }
}

/// The alternatives lemma: every cut of the future has some island at this entry, though not always the same one. In a
/// planar future, say, two nodes on one side can be joined only by enclosing the node between them.
void add_alternatives_move(const Future& future, Sides sides, std::vector<IslandMove>& moves) {
  if (future.islands.empty() || future.islands[sides].empty()) return;
  const std::vector<Islands>& alternatives = future.islands[sides];
  const auto by_size = [](const Islands& a, const Islands& b) { return a.size() < b.size(); };
  const auto fewest = static_cast<Sides>(std::min_element(alternatives.begin(), alternatives.end(), by_size)->size());
  if (fewest > 0)
    moves.push_back({count_split_clusters(sides, future.clusters), IslandMove::Kind::kAlternatives, fewest, sides});
}

Dominance rule_for(const IslandMove& move, const Future& future) {
  if (move.kind != IslandMove::Kind::kAlternatives) return {move.sides, {{move.sides ^ move.island}}, 0};
  Dominance rule{move.sides, {}, 0};
  for (const Islands& islands : future.islands[move.sides]) {
    for (Sides& entry : rule.groups.emplace_back(islands)) entry ^= move.sides;
  }
  return rule;
}

}  // namespace

Dominances find_dominances(const Future& future, Capacity cap) {
  // A wider sweep can finish only if it has very few states, and then the rules cost more than they save.
  constexpr std::size_t kMostVariablesWorthRules = 15;
  Dominances found{{}, std::vector<bool>(std::size_t{1} << future.scope.size(), false)};
  if (future.scope.size() > kMostVariablesWorthRules) return found;

  add_struck_risk_rules(future, found.rules);
  add_weak_node_rules(future, cap, found.rules);
  std::vector<IslandMove> moves;
  for (Sides sides = 0; sides <= all_of(future.scope); ++sides) {
    add_island_moves(future, sides, moves, found.is_copy);
    add_alternatives_move(future, sides, moves);
  }
  std::sort(moves.begin(), moves.end());
  for (const IslandMove& move : moves) found.rules.push_back(rule_for(move, future));
  return found;
}

}  // namespace flowrel::frontier
