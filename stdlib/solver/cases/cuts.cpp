#include "stdlib/solver/cases/cuts.hpp"

#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "stdlib/solver/flow/max_flow.hpp"

namespace flowrel {
namespace {

using LinkSet = std::vector<std::size_t>;

/// The least and the most that each link has in any situation, as far as the largest demand.
struct LevelRanges {
  explicit LevelRanges(const Situations& situations)
      : least(situations.graph().links.size(), situations.largest_demand()), most(least.size(), 0) {
    const auto include = [&](std::size_t link, Capacity level) {
      least[link] = std::min(least[link], level);
      most[link] = std::max(most[link], std::min(level, situations.largest_demand()));
    };
    State levels;
    for (const Situation& situation : situations.all()) {
      situations.set_levels(situation, levels);
      for (std::size_t link = 0; link < levels.size(); ++link) {
        if (!situations.random_place(link)) include(link, levels[link]);
      }
    }
    for (const Profile& profile : situations.profiles()) {
      for (std::size_t place = 0; place < profile.odds.size(); ++place) {
        include(situations.random_components()[place], profile.odds[place]->levels.front());
        include(situations.random_components()[place], profile.odds[place]->levels.back());
      }
    }
  }

  State least;
  State most;
};

/// For each vertex, one that stands for its *region*: some smallest cut of every state leaves each region whole.
std::vector<NodeId> regions_of(const Situations& situations, const Control& control) {
  const FlowGraph& graph = situations.graph();
  const LevelRanges ranges(situations);
  const Capacity enough = situations.largest_demand();
  std::vector<NodeId> region(graph.vertex_count);
  std::iota(region.begin(), region.end(), 0);
  for (bool has_merged = true; has_merged;) {
    control.check();
    has_merged = false;
    State in(graph.vertex_count, 0);
    State out(graph.vertex_count, 0);
    std::vector<int> ways_in(graph.vertex_count, 0);
    std::vector<int> ways_out(graph.vertex_count, 0);
    const auto count = [&](NodeId tail, NodeId head, Capacity level) {
      if (region[tail] == region[head]) return;
      in[region[head]] = std::min(in[region[head]] + level, enough);
      out[region[tail]] = std::min(out[region[tail]] + level, enough);
      ++ways_in[region[head]];
      ++ways_out[region[tail]];
    };
    for (std::size_t i = 0; i < graph.links.size(); ++i) {
      const Link& link = graph.links[i];
      count(link.tail, link.head, ranges.most[i]);
      if (link.is_undirected()) count(link.back_tail, link.back_head, ranges.most[i]);
    }
    // The counts of a region that has grown are stale until the next pass.
    std::vector<bool> has_grown(graph.vertex_count, false);
    std::vector<NodeId> joins(graph.vertex_count);
    std::iota(joins.begin(), joins.end(), 0);
    const auto is_inner = [&](NodeId own) { return own != graph.source && own != graph.sink; };
    for (std::size_t i = 0; i < graph.links.size(); ++i) {
      const Link& link = graph.links[i];
      const NodeId tail = region[link.tail];
      const NodeId head = region[link.head];
      if (tail == head || joins[tail] != tail || joins[head] != head) continue;
      const bool is_plain_two_way = link.back_tail == link.head && link.back_head == link.tail;
      if (link.is_undirected() && !is_plain_two_way) continue;
      const bool joins_both_ways = is_plain_two_way && ranges.least[i] >= enough;
      const auto can_go = [&](NodeId own, const std::vector<int>& ways, const State& through) {
        return is_inner(own) && !has_grown[own] &&
               (joins_both_ways || (ways[own] == 1 && ranges.least[i] >= through[own]));
      };
      if (can_go(tail, ways_out, in)) {
        has_grown[joins[tail] = head] = has_merged = true;
      } else if (can_go(head, ways_in, out)) {
        has_grown[joins[head] = tail] = has_merged = true;
      }
    }
    for (NodeId& own : region) own = joins[own];
  }
  return region;
}

template <class IsFar>
LinkSet links_into(const FlowGraph& graph, const IsFar& is_far) {
  LinkSet links;
  for (std::size_t i = 0; i < graph.links.size(); ++i) {
    const Link& link = graph.links[i];
    if ((!is_far(link.tail) && is_far(link.head)) ||
        (link.is_undirected() && !is_far(link.back_tail) && is_far(link.back_head))) {
      links.push_back(i);
    }
  }
  return links;
}

/// Nothing if there are too many regions.
std::optional<std::vector<LinkSet>> all_cuts(const Situations& situations, const Control& control) {
  constexpr int kMostRegions = 10;
  constexpr std::size_t kMostNeeds = 20'000'000;
  const FlowGraph& graph = situations.graph();
  const std::vector<NodeId> region = regions_of(situations, control);
  std::vector<std::uint32_t> bit(graph.vertex_count, 0);
  int regions = 0;
  for (NodeId vertex = 0; vertex < graph.vertex_count; ++vertex) {
    if (region[vertex] != vertex || vertex == graph.source || vertex == graph.sink) continue;
    if (regions == kMostRegions) return std::nullopt;
    bit[vertex] = 1U << static_cast<unsigned>(regions++);
  }
  if (situations.all().size() > kMostNeeds >> regions) return std::nullopt;
  std::set<LinkSet> cuts;
  for (std::uint32_t far = 0; far < 1U << static_cast<unsigned>(regions); ++far) {
    cuts.insert(links_into(graph, [&](NodeId v) { return region[v] == graph.sink || (far & bit[region[v]]) != 0; }));
  }
  std::vector<LinkSet> minimal;
  std::copy_if(cuts.begin(), cuts.end(), std::back_inserter(minimal), [&](const LinkSet& cut) {
    control.check();
    return std::none_of(cuts.begin(), cuts.end(), [&](const LinkSet& other) {
      return other.size() < cut.size() && std::includes(cut.begin(), cut.end(), other.begin(), other.end());
    });
  });
  return minimal;
}

/// The parts of a smallest cut's far side that are joined without the super sink. Each is short on its own.
std::vector<LinkSet> short_cuts(const FlowGraph& graph, const VertexSet& far) {
  std::vector<NodeId> part(graph.vertex_count);
  std::iota(part.begin(), part.end(), 0);
  const auto find = [&](NodeId vertex) {
    while (part[vertex] != vertex) vertex = part[vertex] = part[part[vertex]];
    return vertex;
  };
  for (const Link& link : graph.links) {
    if (link.head != graph.sink && far[link.tail] != 0 && far[link.head] != 0) part[find(link.tail)] = find(link.head);
  }
  std::vector<LinkSet> cuts;
  for (NodeId own = 0; own < graph.vertex_count; ++own) {
    if (far[own] == 0 || own == graph.sink || part[own] != own) continue;
    cuts.push_back(links_into(graph, [&](NodeId vertex) { return vertex == graph.sink || find(vertex) == own; }));
  }
  return cuts;
}

/// Draws with the odds against every level below the highest multiplied, by more in each round. A cut counts for less
/// the more that took.
std::vector<LinkSet> frequent_cuts(const Situations& situations, const Control& control) {
  constexpr int kRounds = 12;
  constexpr double kLinksInRound = 400'000;  // keeps a round of draws equally long on small and large networks
  constexpr std::size_t kMostNeeds = 1'000'000;
  const FlowGraph& graph = situations.graph();
  const int draws = std::clamp(static_cast<int>(kLinksInRound / static_cast<double>(graph.links.size())), 20, 1000);
  std::map<LinkSet, double> counts;
  Flow flow(graph, control);
  Random random(1);
  State levels;
  VertexSet far;
  double boost = 1;
  for (int round = 0, failures = 0; round < kRounds && 4 * failures < 3 * draws; ++round, boost *= 3) {
    failures = 0;
    for (int draw = 0; draw < draws; ++draw) {
      const Situation& situation = situations.all()[situations.draw_situation(random)];
      const Capacity demand = situations.set_levels(situation, levels);
      const Profile& profile = situations.profiles()[situation.profile];

      for (std::size_t place = 0; place < profile.odds.size(); ++place) {
        const Odds& odds = *profile.odds[place];
        const double below = boost * std::accumulate(odds.probabilities.begin(), odds.probabilities.end() - 1, 0.0);
        double unit = random.unit() * (below + odds.probabilities.back());
        std::size_t rank = 0;
        while (rank + 1 < odds.levels.size() && (unit -= boost * odds.probabilities[rank]) > 0) ++rank;
        levels[situations.random_components()[place]] = odds.levels[rank];
      }
      flow.restart(levels);
      if (flow.augment(demand) == demand) continue;
      ++failures;
      flow.sink_side(far);
      for (LinkSet& cut : short_cuts(graph, far)) {
        const auto is_down = [&](std::size_t link) {
          const std::optional<std::size_t> place = situations.random_place(link);
          return place && levels[link] < profile.odds[*place]->levels.back();
        };
        const double weight = std::pow(boost, -static_cast<double>(std::count_if(cut.begin(), cut.end(), is_down)));
        counts[std::move(cut)] += weight;
      }
    }
  }
  std::vector<LinkSet> cuts;
  cuts.reserve(counts.size());
  for (const auto& [cut, count] : counts) cuts.push_back(cut);
  std::stable_sort(cuts.begin(), cuts.end(), [&](const LinkSet& a, const LinkSet& b) { return counts[a] > counts[b]; });
  cuts.resize(std::min(cuts.size(), std::clamp<std::size_t>(kMostNeeds / situations.all().size(), 8, 400)));
  return cuts;
}

}  // namespace

Cuts::Cuts(const Situations& situations, const Control& control) {
  std::optional<std::vector<LinkSet>> all = all_cuts(situations, control);
  are_complete_ = all.has_value();
  links_ = all ? std::move(*all) : frequent_cuts(situations, control);
  std::vector<LinkSet> set_parts;
  for (const LinkSet& cut : links_) {
    random_.emplace_back();
    set_parts.emplace_back();
    for (const std::size_t link : cut) {
      const std::optional<std::size_t> place = situations.random_place(link);
      (place ? random_ : set_parts).back().push_back(place.value_or(link));
    }
  }
  control.check_room_if_large(situations.all().size() * size() * sizeof(Capacity));
  needs_.reserve(situations.all().size() * size());
  PeriodicCheck checkpoint(control, 64);
  State levels;
  for (const Situation& situation : situations.all()) {
    checkpoint();
    const Capacity demand = situations.set_levels(situation, levels);
    for (const LinkSet& links : set_parts) {
      Capacity need = demand;
      for (const std::size_t link : links) need = std::max<Capacity>(need - levels[link], 0);
      needs_.push_back(need);
    }
  }
}

std::optional<Network> with_few_profiles(const Situations& situations, const Control& control) {
  constexpr std::size_t kFewProfiles = 64;
  constexpr std::size_t kMostCases = 300'000;
  const std::vector<Profile>& profiles = situations.profiles();
  std::vector<std::size_t> varying;
  double cases = static_cast<double>(situations.all().size());
  for (std::size_t place = 0; profiles.size() > kFewProfiles && place < situations.random_components().size();
       ++place) {
    std::size_t outcomes = 0;
    for (const Profile& profile : profiles) {
      if (profile.odds[place] != profiles.front().odds[place])
        outcomes = std::max(outcomes, profile.odds[place]->levels.size());
    }
    if (outcomes == 0) continue;
    varying.push_back(situations.random_components()[place]);
    cases *= static_cast<double>(outcomes);
  }
  const std::size_t risks = situations.can_risks_strike() ? situations.network().risks().size() : 0;
  if ((varying.empty() && risks == 0) || std::exp2(risks) > kFewProfiles || cases * std::exp2(risks) > kMostCases)
    return std::nullopt;
  return with_outcomes_as_cases(situations.network(), varying, kMostCases, control);
}

}  // namespace flowrel
