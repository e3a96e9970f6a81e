#include "stdlib/solver/traffic/traffic_graph.hpp"

#include <algorithm>
#include <cassert>
#include <map>
#include <numeric>

namespace flowrel::traffic {

/// Where arcs meet a node, and where its own traffic starts and ends. They are all one unless it is split.
struct TrafficGraph::Vertices {
  int in = 0;
  int out = 0;
  int start = 0;
  int end = 0;
  int channel = -1;
};

TrafficGraph::TrafficGraph(const Network& network) {
  assert(network.traffic());
  for (std::size_t i = 0; i < network.components().size(); ++i) {
    first_channel_.push_back(channel_count());
    component_of.insert(component_of.end(), network.components()[i].is_duplex ? 2 : 1, i);
  }
  first_channel_.push_back(channel_count());
  std::vector<Vertices> of_node(network.nodes().size());
  add_edges(network, of_node);
  index_edges();
  for (const TrafficLine& line : network.traffic()->lines) {
    total += amounts.emplace_back(line.demand / network.unit());
    ends.emplace_back(of_node[line.from].start, of_node[line.to].end);
    paths.emplace_back();
    if (!line.paths) continue;
    paths.back().emplace();
    for (const ArcPath& path : *line.paths) paths.back()->push_back(route_of(network, of_node, line.from, path));
  }
  gather_commodities(network, of_node);
}

void TrafficGraph::add_edges(const Network& network, std::vector<Vertices>& of_node) {
  const std::vector<Component>& components = network.components();
  for (std::size_t i = 0; i < components.size(); ++i) {
    if (components[i].kind == Component::Kind::kNode) of_node[components[i].from].channel = first_channel_[i];
  }
  const std::vector<NodeId>& zones = network.traffic()->zones;
  for (NodeId node = 0; node < std::ssize(of_node); ++node) {
    Vertices& at = of_node[node];
    const bool is_zone = std::binary_search(zones.begin(), zones.end(), node);
    at.in = vertex_count++;
    at.out = is_zone || at.channel >= 0 ? vertex_count++ : at.in;
    if (!is_zone) {
      at.start = at.in;
      at.end = at.out;
      if (at.channel >= 0) edges.push_back({at.in, at.out, at.channel, true});
    } else if (at.channel < 0) {
      at.start = at.out;
      at.end = at.in;
    } else {
      at.start = vertex_count++;
      at.end = vertex_count++;
      edges.push_back({at.start, at.out, at.channel, true});
      edges.push_back({at.in, at.end, at.channel, true});
    }
  }
  for (std::size_t i = 0; i < components.size(); ++i) {
    const Component& arc = components[i];
    if (arc.kind != Component::Kind::kArc || arc.from == arc.to) continue;
    const bool is_shared = arc.is_undirected() && !arc.is_duplex;
    is_reversible = is_reversible && is_shared;
    edges.push_back({of_node[arc.from].out, of_node[arc.to].in, first_channel_[i], is_shared});
    if (arc.is_undirected()) {
      edges.push_back({of_node[arc.to].out, of_node[arc.from].in, first_channel_[i + 1] - 1, is_shared});
    }
  }
}

void TrafficGraph::index_edges() {
  std::stable_sort(edges.begin(), edges.end(), [](const Edge& a, const Edge& b) { return a.tail < b.tail; });
  first_out_.assign(vertex_count + 1, 0);
  into_.resize(vertex_count);
  of_channel_.resize(channel_count());
  for (int edge = 0; edge < std::ssize(edges); ++edge) {
    ++first_out_[edges[edge].tail + 1];
    into_[edges[edge].head].push_back(edge);
    of_channel_[edges[edge].channel].push_back(edge);
  }
  std::partial_sum(first_out_.begin(), first_out_.end(), first_out_.begin());
}

Route TrafficGraph::route_of(const Network& network, const std::vector<Vertices>& of_node, NodeId start,
                             const ArcPath& path) const {
  Route route;
  NodeId here = start;
  if (of_node[here].channel >= 0) route.channels.push_back(of_node[here].channel);
  for (const std::size_t index : path) {
    const Component& arc = network.components()[index];
    route.channels.push_back(arc.from == here ? first_channel_[index] : first_channel_[index + 1] - 1);
    here = arc.from == here ? arc.to : arc.from;
    if (of_node[here].channel >= 0) route.channels.push_back(of_node[here].channel);
  }
  return route;
}

void TrafficGraph::gather_commodities(const Network& network, const std::vector<Vertices>& of_node) {
  const std::vector<TrafficLine>& lines = network.traffic()->lines;
  std::vector<int> line_count(of_node.size());
  for (const TrafficLine& line : lines) {
    ++line_count[line.from];
    ++line_count[line.to];
  }
  std::map<int, Origin> origins;
  for (std::size_t line = 0; line < lines.size(); ++line) {
    if (amounts[line].is_zero()) continue;
    if (paths[line]) {
      commodities.pinned.push_back({line, *paths[line]});
      continue;
    }
    NodeId from = lines[line].from;
    NodeId to = lines[line].to;
    if (is_reversible && std::pair(line_count[to], from) > std::pair(line_count[from], to)) std::swap(from, to);
    const int start = of_node[from].start;
    origins.try_emplace(start, Origin{start}).first->second.destinations.push_back({of_node[to].end, line});
  }
  for (auto& [vertex, origin] : origins) commodities.origins.push_back(std::move(origin));
}

std::vector<char> TrafficGraph::open_channels(const State& levels) const {
  std::vector<char> is_open;
  is_open.reserve(component_of.size());
  for (const std::size_t component : component_of) is_open.push_back(levels[component] > 0 ? 1 : 0);
  return is_open;
}

std::vector<Rational> TrafficGraph::amounts_at(const Rational& factor, const std::vector<bool>& marks) const {
  std::vector<Rational> scaled(amounts.size());
  for (std::size_t line = 0; line < amounts.size(); ++line) {
    if (marks.empty() || marks[line]) scaled[line] = amounts[line] * factor;
  }
  return scaled;
}

std::vector<Rational> TrafficGraph::component_loads(const std::vector<Rational>& channel_loads) const {
  std::vector<Rational> loads(first_channel_.size() - 1);
  for (int channel = 0; channel < channel_count(); ++channel) {
    loads[component_of[channel]] = std::max(loads[component_of[channel]], channel_loads[channel]);
  }
  return loads;
}

}  // namespace flowrel::traffic
