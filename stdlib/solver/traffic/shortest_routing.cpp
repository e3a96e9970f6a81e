#include "stdlib/solver/traffic/shortest_routing.hpp"

#include <fmt/format.h>

#include <flowrel/errors.hpp>
#include <map>
#include <numeric>

#include "stdlib/solver/model/display_names.hpp"
#include "stdlib/solver/number/whole_amounts.hpp"

namespace flowrel::traffic {
namespace {

Rational exact_part(const Rational& amount, std::int64_t count) { return amount / count; }

Route route_with(const std::map<int, Rational>& shares) {
  Route route;
  for (const auto& [channel, share] : shares) {
    route.channels.push_back(channel);
    route.shares.push_back(share);
  }
  return route;
}

/// Calls `use` with the quickest funnel that is exact.
template <class Use>
void with_funnel(const ShortestRouting& routing, const Use& use) {
  routing.whole_lengths.empty() ? use(Funnel(routing, routing.lengths)) : use(Funnel(routing, routing.whole_lengths));
}

}  // namespace

ShortestRouting::ShortestRouting(const Network& network, const TrafficGraph& graph) : graph(graph) {
  const std::vector<Component>& components = network.components();
  const auto is_arc = [](const Component& each) { return each.kind == Component::Kind::kArc; };
  const bool has_costs = std::any_of(components.begin(), components.end(),
                                     [&](const Component& each) { return is_arc(each) && !each.cost.is_zero(); });
  Rational scale = 1;
  for (const std::size_t component : graph.component_of) {
    widen_scale(scale, lengths.emplace_back(!is_arc(components[component]) ? 0
                                            : has_costs                    ? components[component].cost
                                                                           : 1));
  }
  if (fits_a_word(std::accumulate(lengths.begin(), lengths.end(), Rational()) * scale)) {
    for (const Rational& length : lengths) whole_lengths.push_back(amount_of<std::int64_t>(length * scale));
  }
  rank_vertices(network);
  std::map<int, std::vector<std::size_t>> lines_to;
  for (std::size_t line = 0; line < graph.amounts.size(); ++line) {
    if (!graph.amounts[line].is_zero() && !graph.paths[line]) lines_to[graph.ends[line].second].push_back(line);
  }
  for (auto& [vertex, lines] : lines_to) targets.push_back({vertex, std::move(lines)});
}

void ShortestRouting::rank_vertices(const Network& network) {
  const auto is_free = [&](int edge) { return lengths[graph.edges[edge].channel].is_zero(); };
  std::vector<int> waiting(graph.vertex_count);
  std::vector<int> order;
  for (int vertex = 0; vertex < graph.vertex_count; ++vertex) {
    const auto into = graph.edges_into(vertex);
    waiting[vertex] = static_cast<int>(std::count_if(into.begin(), into.end(), is_free));
    if (waiting[vertex] == 0) order.push_back(vertex);
  }
  ranks.resize(graph.vertex_count);
  for (int rank = 0; rank < std::ssize(order); ++rank) {
    ranks[order[rank]] = rank;
    for (const int edge : graph.edges_from(order[rank])) {
      if (is_free(edge) && --waiting[graph.edges[edge].head] == 0) order.push_back(graph.edges[edge].head);
    }
  }
  if (std::ssize(order) == graph.vertex_count) return;
  // Going back from a vertex that is left over leads into a circle.
  int vertex = static_cast<int>(std::max_element(waiting.begin(), waiting.end()) - waiting.begin());
  std::size_t arc = 0;
  for (int step = 0; step < 2 * graph.vertex_count; ++step) {
    const auto into = graph.edges_into(vertex);
    const Edge& edge = graph.edges[*std::find_if(
        into.begin(), into.end(), [&](int each) { return is_free(each) && waiting[graph.edges[each].tail] > 0; })];
    if (network.components()[graph.component_of[edge.channel]].kind == Component::Kind::kArc)
      arc = graph.component_of[edge.channel];
    vertex = edge.tail;
  }
  throw InputError(
      fmt::format("shortest paths could go round in circles, since the arc '{}' has no cost and other arcs have one",
                  DisplayNames(network).component(arc)),
      "give every arc a cost above 0, or give none a cost, to count hops");
}

std::vector<const Route*> ShortestRouting::shortest_paths(const PinnedLine& pinned,
                                                          const std::vector<char>& is_open) const {
  std::vector<const Route*> shortest;
  Rational least;
  for (const Route& path : pinned.routes) {
    if (!is_usable(path, is_open)) continue;
    const Rational length = whole_lengths.empty() ? length_of(path, lengths) : length_of(path, whole_lengths);
    if (!shortest.empty() && length > least) continue;
    if (length < least) shortest.clear();
    shortest.push_back(&path);
    least = length;
  }
  return shortest;
}

Commodities ShortestRouting::commodities(const State& levels, const Control& control) const {
  const std::vector<char> is_open = graph.open_channels(levels);
  Commodities all;
  with_funnel(*this, [&](auto funnel) {
    std::vector<Rational> held(graph.vertex_count);
    for (const Target& target : targets) {
      control.check();
      funnel.aim_at(target.vertex, is_open);
      for (const std::size_t line : target.lines) {
        if (!funnel.reaches(graph.ends[line].first)) continue;
        held[graph.ends[line].first] = 1;
        std::map<int, Rational> shares;
        funnel.drain(held, exact_part, [&](int channel, const Rational& share) { shares[channel] += share; });
        all.pinned.push_back({line, {route_with(shares)}});
      }
    }
  });
  for (const PinnedLine& pinned : graph.commodities.pinned) {
    const std::vector<const Route*> paths = shortest_paths(pinned, is_open);
    std::map<int, Rational> shares;
    for (const Route* path : paths) {
      for (const int channel : path->channels) shares[channel] += Rational(1, std::ssize(paths));
    }
    if (!paths.empty()) all.pinned.push_back({pinned.line, {route_with(shares)}});
  }
  std::sort(all.pinned.begin(), all.pinned.end(),
            [](const PinnedLine& a, const PinnedLine& b) { return a.line < b.line; });
  return all;
}

std::vector<Rational> ShortestRouting::loads(const State& levels, const Control& control) const {
  const std::vector<char> is_open = graph.open_channels(levels);
  std::vector<Rational> loads(graph.channel_count());
  with_funnel(*this, [&](auto funnel) {
    for (const Target& target : targets) {
      control.check();
      funnel.aim_at(target.vertex, is_open);
      std::vector<Rational> held(graph.vertex_count);
      for (const std::size_t line : target.lines) held[graph.ends[line].first] += graph.amounts[line];
      funnel.drain(held, exact_part, [&](int channel, const Rational& amount) { loads[channel] += amount; });
    }
  });
  for (const PinnedLine& pinned : graph.commodities.pinned) {
    const std::vector<const Route*> paths = shortest_paths(pinned, is_open);
    for (const Route* path : paths) {
      for (const int channel : path->channels) loads[channel] += graph.amounts[pinned.line] / std::ssize(paths);
    }
  }
  return loads;
}

}  // namespace flowrel::traffic
