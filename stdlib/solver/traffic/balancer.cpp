#include "stdlib/solver/traffic/balancer.hpp"

#include <cassert>
#include <cmath>

namespace flowrel::traffic {
namespace {

/// Of the price of a full channel. It keeps paths short where there is room.
constexpr double kLeastPrice = 1e-5;
/// Paths whose prices differ by less than this share are left alone.
constexpr double kPriceTolerance = 1e-3;
constexpr double kFirstSharpness = 2;

}  // namespace

Balancer::Balancer(const TrafficGraph& graph, const Grid& grid)
    : graph_(graph),
      grid_(grid),
      scale_(std::min(grid.scale().to_double(), 1e100)),
      prices_(graph.channel_count()),
      tree_(graph),
      marks_(graph.vertex_count) {}

void Balancer::set_levels(const State& levels) {
  is_open_ = graph_.open_channels(levels);
  inverse_capacities_.clear();
  for (const std::size_t component : graph_.component_of) {
    inverse_capacities_.push_back(levels[component] > 0 ? 1 / (static_cast<double>(levels[component]) * scale_) : 0);
  }
}

double Balancer::fullest(const Flows& flows) const {
  double most = 0;
  for (int channel = 0; channel < graph_.channel_count(); ++channel) {
    most = std::max(most, static_cast<double>(flows.loads()[channel]) * inverse_capacities_[channel]);
  }
  return most;
}

void Balancer::reprice(const Flows& flows, int channel) {
  constexpr double kLargestExponent = 30;  // keeps the prices finite
  const double share = static_cast<double>(flows.loads()[channel]) * inverse_capacities_[channel];
  const double exponent = std::min(steepness_ * share - sharpness_, kLargestExponent);
  prices_[channel] = (std::exp(exponent) + kLeastPrice) * inverse_capacities_[channel];
}

void Balancer::set_prices(const Flows& flows, double sharpness) {
  const double most = fullest(flows);
  sharpness_ = sharpness;
  steepness_ = most > 0 ? sharpness / most : 0;
  for (int channel = 0; channel < graph_.channel_count(); ++channel) reprice(flows, channel);
}

std::optional<std::size_t> Balancer::cheapest_path(const PinnedLine& pinned) const {
  std::optional<std::size_t> best;
  double least = HUGE_VAL;
  for (std::size_t path = 0; path < pinned.routes.size(); ++path) {
    const double price = length_of(pinned.routes[path], prices_);
    if (price >= least || !is_usable(pinned.routes[path], is_open_)) continue;
    best = path;
    least = price;
  }
  return best;
}

std::optional<Flows> Balancer::start() {
  Flows flows(graph_);
  std::vector<Amount> to_vertices(graph_.vertex_count);
  for (std::size_t index = 0; index < flows.origin_count(); ++index) {
    const Origin& origin = graph_.commodities.origins[index];
    set_prices(flows, kFirstSharpness);
    tree_.grow_from(origin.vertex, prices_, is_open_);
    for (const auto& [vertex, line] : origin.destinations) {
      if (grid_.amounts[line] > 0 && !tree_.reaches(vertex)) return std::nullopt;
      to_vertices[vertex] += grid_.amounts[line];
    }
    std::vector<int> edges;
    for (std::size_t i = 1; i < tree_.order.size(); ++i) edges.push_back(tree_.via[tree_.order[i]]);
    flows.add_on_tree(index, edges, to_vertices);
  }
  set_prices(flows, kFirstSharpness);
  for (std::size_t index = 0; index < graph_.commodities.pinned.size(); ++index) {
    const PinnedLine& pinned = graph_.commodities.pinned[index];
    if (grid_.amounts[pinned.line] == 0) continue;
    const std::optional<std::size_t> path = cheapest_path(pinned);
    if (!path) return std::nullopt;
    flows.add_on_path(index, *path, grid_.amounts[pinned.line]);
  }
  return flows;
}

// Newton's step towards equal prices. It is cut short where a price would grow much faster than its slope says.
Amount Balancer::worth_shifting(Amount most) const {
  double dear_price = 0;
  double cheap_price = 0;
  double slope = 0;
  double thinnest = 0;
  for (const int channel : dear_) {
    if (is_open_[channel] == 0) return most;
    dear_price += prices_[channel];
    slope += prices_[channel] * inverse_capacities_[channel];
  }
  for (const int channel : cheap_) {
    cheap_price += prices_[channel];
    slope += prices_[channel] * inverse_capacities_[channel];
    thinnest = std::max(thinnest, inverse_capacities_[channel]);
  }
  if (cheap_.empty()) return most;
  if (dear_price <= cheap_price * (1 + kPriceTolerance)) return 0;
  const double step = std::min((dear_price - cheap_price) / slope, 2 / thinnest) / steepness_;
  return step < static_cast<double>(most) ? static_cast<Amount>(step) : most;
}

/// Follows the flow back from the edge until it meets the tree's path to the edge's head, and shifts flow from the one
/// stretch to the other. If the flow comes round to itself first, that cycle is taken out. Returns whether an edge was
/// emptied, so that another shift may help.
bool Balancer::shift_off(Flows& flows, std::size_t origin, int edge) {
  const Amount* flow = flows.of_origin(origin);
  const auto before = [&](int vertex) { return graph_.edges[tree_.via[vertex]].tail; };
  const int head = graph_.edges[edge].head;
  stamp_ += 2;
  for (int at = head; tree_.via[at] >= 0;) marks_[at = before(at)] = stamp_;
  marks_[head] = stamp_ + 1;
  dear_edges_.assign(1, edge);
  int fork = graph_.edges[edge].tail;
  while (marks_[fork] < stamp_) {
    marks_[fork] = stamp_ + 1;
    const auto into = graph_.edges_into(fork);
    const auto most = std::max_element(into.begin(), into.end(), [&](int a, int b) { return flow[a] < flow[b]; });
    if (most == into.end() || flow[*most] == 0) return false;  // the origin, where the edge leads back to it
    fork = graph_.edges[dear_edges_.emplace_back(*most)].tail;
  }
  const bool is_cycle = marks_[fork] > stamp_;
  if (is_cycle) {
    dear_edges_.erase(dear_edges_.begin(), std::find_if(dear_edges_.begin(), dear_edges_.end(),
                                                        [&](int each) { return graph_.edges[each].head == fork; }));
  }
  Amount most = flow[dear_edges_.front()];
  dear_.clear();
  cheap_.clear();
  for (const int each : dear_edges_) {
    most = std::min(most, flow[each]);
    dear_.push_back(graph_.edges[each].channel);
  }
  for (int at = head; !is_cycle && at != fork; at = before(at)) cheap_.push_back(graph_.edges[tree_.via[at]].channel);
  const Amount amount = worth_shifting(most);
  if (amount == 0) return false;
  for (const int each : dear_edges_) flows.add_on_edge(origin, each, -amount);
  for (int at = head; !is_cycle && at != fork; at = before(at)) flows.add_on_edge(origin, tree_.via[at], amount);
  for (const int channel : dear_) reprice(flows, channel);
  for (const int channel : cheap_) reprice(flows, channel);
  return amount == most;
}

/// Returns what the origin's traffic would pay on its cheapest paths.
double Balancer::improve_origin(Flows& flows, std::size_t origin) {
  tree_.grow_from(graph_.commodities.origins[origin].vertex, prices_, is_open_);
  const Amount* flow = flows.of_origin(origin);
  const auto distance = [&](int vertex) { return tree_.reaches(vertex) ? tree_.distance[vertex] : 0; };
  double paid = 0;
  for (int index = 0; index < std::ssize(graph_.edges); ++index) {
    const Edge& edge = graph_.edges[index];
    if (flow[index] > 0) paid += static_cast<double>(flow[index]) * (distance(edge.head) - distance(edge.tail));
  }
  for (int index = 0; index < std::ssize(graph_.edges); ++index) {
    const int head = graph_.edges[index].head;
    if (flow[index] == 0 || tree_.via[head] == index || !tree_.reaches(head)) continue;
    for (int left = graph_.vertex_count; left > 0 && flow[index] > 0 && shift_off(flows, origin, index);) --left;
  }
  return paid;
}

double Balancer::improve_pinned(Flows& flows, std::size_t index) {
  const PinnedLine& pinned = graph_.commodities.pinned[index];
  const std::optional<std::size_t> best = cheapest_path(pinned);
  if (!best) return 0;
  const std::vector<int>& cheapest = pinned.routes[*best].channels;
  const double price = length_of(pinned.routes[*best], prices_);
  const auto only_in = [](const std::vector<int>& one, const std::vector<int>& other, std::vector<int>& found) {
    found.clear();
    std::copy_if(one.begin(), one.end(), std::back_inserter(found),
                 [&](int channel) { return std::find(other.begin(), other.end(), channel) == other.end(); });
  };
  for (std::size_t path = 0; path < pinned.routes.size(); ++path) {
    if (path == *best || flows.of_pinned(index)[path] == 0) continue;
    only_in(pinned.routes[path].channels, cheapest, dear_);
    only_in(cheapest, pinned.routes[path].channels, cheap_);
    const Amount amount = worth_shifting(flows.of_pinned(index)[path]);
    flows.add_on_path(index, path, -amount);
    flows.add_on_path(index, *best, amount);
    for (const int channel : dear_) reprice(flows, channel);
    for (const int channel : cheap_) reprice(flows, channel);
  }
  return price * static_cast<double>(grid_.amounts[pinned.line]);
}

Balancer::Progress Balancer::sweep(Flows& flows, double sharpness) {
  set_prices(flows, sharpness);
  double paid = 0;
  for (std::size_t origin = 0; origin < flows.origin_count(); ++origin) paid += improve_origin(flows, origin);
  for (std::size_t pinned = 0; pinned < graph_.commodities.pinned.size(); ++pinned)
    paid += improve_pinned(flows, pinned);
  double offered = 0;
  bool is_stranded = false;
  for (int channel = 0; channel < graph_.channel_count(); ++channel) {
    if (is_open_[channel] != 0) offered += prices_[channel] / inverse_capacities_[channel];
    is_stranded = is_stranded || (is_open_[channel] == 0 && flows.loads()[channel] > 0);
  }
  return {fullest(flows), offered > 0 ? paid / offered : 0, is_stranded};
}

std::optional<Flows> balanced_flows(const TrafficGraph& graph, const Grid& grid, const State& levels,
                                    double final_sharpness, const Control& control) {
  constexpr double kGrowth = 1.2;
  Balancer balancer(graph, grid);
  balancer.set_levels(levels);
  std::optional<Flows> flows = balancer.start();
  for (int sweep = 0; flows && kFirstSharpness * std::pow(kGrowth, sweep) <= final_sharpness; ++sweep) {
    control.check();
    balancer.sweep(*flows, kFirstSharpness * std::pow(kGrowth, sweep));
  }
  return flows;
}

}  // namespace flowrel::traffic
