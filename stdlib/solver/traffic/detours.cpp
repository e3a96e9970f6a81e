#include "stdlib/solver/traffic/detours.hpp"

#include <algorithm>

namespace flowrel::traffic {
namespace {

Amount spare_along(const std::vector<int>& way, const Loads& room, const Loads& loads, Amount most) {
  for (const int channel : way) most = std::min(most, room[channel] - loads[channel]);
  return most;
}

}  // namespace

Detours::Detours(const TrafficGraph& graph)
    : graph_(graph),
      has_pinned_load_(graph.channel_count()),
      usual_ways_(graph.channel_count()),
      via_(graph.vertex_count),
      queue_(graph.vertex_count) {
  for (const PinnedLine& pinned : graph.commodities.pinned) {
    for (const Route& path : pinned.routes) {
      for (const int channel : path.channels) has_pinned_load_[channel] = 1;
    }
  }
}

// The load of a reversible edge may go either way, so its detour must be reversible too.
bool Detours::find_way(const Edge& around, const Loads& room, const Loads& loads, std::vector<int>& way) {
  std::fill(via_.begin(), via_.end(), -1);
  via_[around.tail] = 0;
  queue_[0] = around.tail;
  for (int done = 0, count = 1; done < count && via_[around.head] < 0; ++done) {
    for (const int index : graph_.edges_from(queue_[done])) {
      const Edge& edge = graph_.edges[index];
      if (via_[edge.head] >= 0 || loads[edge.channel] >= room[edge.channel]) continue;
      if (around.is_reversible && !edge.is_reversible) continue;
      via_[edge.head] = index;
      queue_[count++] = edge.head;
    }
  }
  if (via_[around.head] < 0) return false;
  way.clear();
  for (int at = around.head; at != around.tail; at = graph_.edges[via_[at]].tail)
    way.push_back(graph_.edges[via_[at]].channel);
  return true;
}

bool Detours::relieve(int channel, const Loads& room, Loads& loads) {
  if (loads[channel] <= room[channel]) return true;
  if (has_pinned_load_[channel] != 0) return false;
  const auto send = [&](const std::vector<int>& way, Amount amount) {
    for (const int other : way) loads[other] += amount;
    loads[channel] -= amount;
  };
  std::vector<int>& usual = usual_ways_[channel];
  if (const Amount excess = loads[channel] - room[channel];
      !usual.empty() && spare_along(usual, room, loads, excess) == excess) {
    send(usual, excess);
    return true;
  }
  const Edge& around = graph_.edges[graph_.edges_of(channel).front()];
  while (loads[channel] > room[channel]) {
    if (!find_way(around, room, loads, way_)) return false;
    if (usual.empty() || way_.size() <= usual.size()) usual = way_;
    send(way_, spare_along(way_, room, loads, loads[channel] - room[channel]));
  }
  return true;
}

}  // namespace flowrel::traffic
