#include "stdlib/solver/traffic/flows.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <functional>
#include <utility>

namespace flowrel::traffic {
namespace {

/// Whole parts in proportion to the weights, which add up to the amount. Empty if that cannot be.
std::vector<Amount> parts_of(Amount amount, const std::vector<double>& weights) {
  double total = 0;
  for (const double weight : weights) total += weight;
  if (!(total > 0) || !std::isfinite(total)) return {};
  std::vector<Amount> parts;
  Amount left = amount;
  for (const double weight : weights) {
    left -= parts.emplace_back(std::min<Amount>(left, std::llround(static_cast<double>(amount) * (weight / total))));
  }
  parts[std::max_element(weights.begin(), weights.end()) - weights.begin()] += left;
  return parts;
}

/// Takes trees out of an origin's flow, each time along the edges that have most of what is left.
void add_trees(const TrafficGraph& graph, std::size_t index, const Flows& flows, const std::vector<Amount>& amounts,
               std::vector<Plan>& plans) {
  constexpr int kMostTrees = 12;
  constexpr double kNegligible = 1e-4;  // of the flow; the trees only give the exact program a start
  const Origin& origin = graph.commodities.origins[index];
  std::vector<double> left(flows.of_origin(index), flows.of_origin(index) + graph.edges.size());
  double share_left = 1;
  for (int trees = 0; trees < kMostTrees && share_left > kNegligible; ++trees) {
    Plan plan{index};
    std::vector<bool> is_reached(graph.vertex_count);
    std::vector<std::pair<double, int>> heap;
    for (int vertex = origin.vertex; vertex >= 0;) {
      is_reached[vertex] = true;
      for (const int edge : graph.edges_from(vertex)) {
        if (flows.of_origin(index)[edge] == 0) continue;
        heap.emplace_back(left[edge], edge);
        std::push_heap(heap.begin(), heap.end());
      }
      for (vertex = -1; vertex < 0 && !heap.empty(); heap.pop_back()) {
        std::pop_heap(heap.begin(), heap.end());
        const int edge = heap.back().second;
        if (!is_reached[graph.edges[edge].head]) vertex = graph.edges[plan.tree.emplace_back(edge)].head;
      }
    }
    std::vector<double> beyond(graph.vertex_count);
    for (const auto& [vertex, line] : origin.destinations) {
      assert(is_reached[vertex] || amounts[line] == 0);
      beyond[vertex] += static_cast<double>(amounts[line]);
    }
    double share = share_left;
    for (auto edge = plan.tree.rbegin(); edge != plan.tree.rend(); ++edge) {
      const double load = beyond[graph.edges[*edge].head];
      beyond[graph.edges[*edge].tail] += load;
      if (load > 0) share = std::min(share, left[*edge] / load);
    }
    for (const int edge : plan.tree) left[edge] -= share * beyond[graph.edges[edge].head];
    plans.push_back(std::move(plan));
    share_left = share > 1e-12 ? share_left - share : 0;
  }
}

}  // namespace

Flows::Flows(const TrafficGraph& graph)
    : graph_(&graph), on_edges_(origin_count() * graph.edges.size() + 1), loads_(graph.channel_count()) {
  for (const PinnedLine& pinned : graph.commodities.pinned) {
    first_path_.push_back(on_paths_.size());
    on_paths_.resize(on_paths_.size() + pinned.routes.size());
  }
}

bool Flows::fits(const Loads& room) const {
  return std::equal(loads_.begin(), loads_.end(), room.begin(), std::less_equal<>());
}

void Flows::add_on_path(std::size_t pinned, std::size_t path, Amount amount) {
  on_paths_[first_path_[pinned] + path] += amount;
  for (const int channel : graph_->commodities.pinned[pinned].routes[path].channels) loads_[channel] += amount;
}

void Flows::add_on_tree(std::size_t origin, const std::vector<int>& tree, std::vector<Amount>& to_vertices) {
  for (auto index = tree.rbegin(); index != tree.rend(); ++index) {
    const Edge& edge = graph_->edges[*index];
    add_on_edge(origin, *index, to_vertices[edge.head]);
    to_vertices[edge.tail] += std::exchange(to_vertices[edge.head], 0);
  }
  to_vertices[graph_->commodities.origins[origin].vertex] = 0;
  assert(std::all_of(to_vertices.begin(), to_vertices.end(), [](Amount left) { return left == 0; }));
}

std::optional<Flows> flows_of(const TrafficGraph& graph, const Program& program,
                              const std::vector<std::pair<std::size_t, double>>& mix,
                              const std::vector<Amount>& amounts) {
  const Commodities& all = graph.commodities;
  std::vector<std::vector<std::pair<const Plan*, double>>> mixes(all.origins.size() + all.pinned.size());
  for (const auto& [plan, share] : mix) mixes[program.plan(plan).commodity].emplace_back(&program.plan(plan), share);
  const auto parts = [&](std::size_t commodity, std::size_t destination, Amount amount) {
    std::vector<double> weights;
    for (const auto& [plan, share] : mixes[commodity]) weights.push_back(plan->serves(destination) ? share : 0);
    return parts_of(amount, weights);
  };
  Flows flows(graph);
  for (std::size_t origin = 0; origin < all.origins.size(); ++origin) {
    std::vector<std::vector<Amount>> sent(mixes[origin].size(), std::vector<Amount>(graph.vertex_count));
    for (std::size_t i = 0; i < all.origins[origin].destinations.size(); ++i) {
      const auto& [vertex, line] = all.origins[origin].destinations[i];
      if (amounts[line] == 0) continue;
      const std::vector<Amount> divided = parts(origin, i, amounts[line]);
      if (divided.empty()) return std::nullopt;
      for (std::size_t plan = 0; plan < divided.size(); ++plan) sent[plan][vertex] += divided[plan];
    }
    for (std::size_t plan = 0; plan < sent.size(); ++plan)
      flows.add_on_tree(origin, mixes[origin][plan].first->tree, sent[plan]);
  }
  for (std::size_t pinned = 0; pinned < all.pinned.size(); ++pinned) {
    const std::size_t commodity = all.origins.size() + pinned;
    if (amounts[all.pinned[pinned].line] == 0) continue;
    const std::vector<Amount> divided = parts(commodity, 0, amounts[all.pinned[pinned].line]);
    if (divided.empty()) return std::nullopt;
    for (std::size_t plan = 0; plan < divided.size(); ++plan)
      flows.add_on_path(pinned, mixes[commodity][plan].first->route, divided[plan]);
  }
  return flows;
}

std::vector<Plan> plans_of(const TrafficGraph& graph, const Flows& flows, const std::vector<Amount>& amounts) {
  std::vector<Plan> plans;
  for (std::size_t origin = 0; origin < flows.origin_count(); ++origin) add_trees(graph, origin, flows, amounts, plans);
  for (std::size_t pinned = 0; pinned < graph.commodities.pinned.size(); ++pinned) {
    for (std::size_t path = 0; path < graph.commodities.pinned[pinned].routes.size(); ++path) {
      if (flows.of_pinned(pinned)[path] > 0) plans.push_back({flows.origin_count() + pinned, path});
    }
  }
  return plans;
}

}  // namespace flowrel::traffic
