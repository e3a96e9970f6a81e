#include "stdlib/solver/traffic/rerouter.hpp"

#include <algorithm>

namespace flowrel::traffic {

Rerouter::Rerouter(const TrafficGraph& graph)
    : graph_(graph), paths_over_(graph.channel_count()), via_(graph.vertex_count), queue_(graph.vertex_count) {
  for (std::size_t pinned = 0; pinned < graph.commodities.pinned.size(); ++pinned) {
    const std::vector<Route>& paths = graph.commodities.pinned[pinned].routes;
    for (std::size_t path = 0; path < paths.size(); ++path) {
      for (const int channel : paths[path].channels) paths_over_[channel].emplace_back(pinned, path);
    }
  }
}

bool Rerouter::find_way(const Amount* flow, const Edge& around) {
  std::fill(via_.begin(), via_.end(), Step());
  via_[around.tail].edge = 0;
  queue_[0] = around.tail;
  int count = 1;
  const auto reach = [&](int vertex, Step step) {
    via_[vertex] = step;
    queue_[count++] = vertex;
  };
  for (int done = 0; done < count && via_[around.head].edge < 0; ++done) {
    for (const int edge : graph_.edges_into(queue_[done])) {
      if (flow[edge] > 0 && via_[graph_.edges[edge].tail].edge < 0) reach(graph_.edges[edge].tail, {edge, true});
    }
    for (const int index : graph_.edges_from(queue_[done])) {
      const Edge& edge = graph_.edges[index];
      if (via_[edge.head].edge >= 0) continue;
      if (excess(edge.channel) < 0 || (may_overload(edge.channel) && edge.channel != around.channel))
        reach(edge.head, {index, false});
    }
  }
  return via_[around.head].edge >= 0;
}

void Rerouter::move_origin(std::size_t origin, int edge) {
  const Edge& around = graph_.edges[edge];
  const Amount* flow = flows_->of_origin(origin);
  const auto along_way = [&](const auto& visit) {
    for (int at = around.head; at != around.tail;) {
      const Step step = via_[at];
      visit(step);
      at = step.undoes ? graph_.edges[step.edge].head : graph_.edges[step.edge].tail;
    }
  };
  // Ways can trade the same tiny spare back and forth, so their number is limited.
  for (int left = graph_.vertex_count;
       left > 0 && flow[edge] > 0 && excess(around.channel) > 0 && find_way(flow, around); --left) {
    Amount amount = std::min(flow[edge], excess(around.channel));
    along_way([&](Step step) {
      const Amount spare = -excess(graph_.edges[step.edge].channel);
      if (step.undoes || spare > 0) amount = std::min(amount, step.undoes ? flow[step.edge] : spare);
    });
    along_way([&](Step step) { flows_->add_on_edge(origin, step.edge, step.undoes ? -amount : amount); });
    flows_->add_on_edge(origin, edge, -amount);
  }
}

void Rerouter::move_pinned(std::size_t pinned, std::size_t path, int channel) {
  const std::vector<Route>& paths = graph_.commodities.pinned[pinned].routes;
  Amount moving = std::min(flows_->of_pinned(pinned)[path], excess(channel));
  if (moving <= 0) return;
  flows_->add_on_path(pinned, path, -moving);
  for (std::size_t other = 0; other < paths.size() && moving > 0; ++other) {
    Amount amount = moving;
    for (const int on_way : paths[other].channels) {
      if (on_way == channel || !may_overload(on_way)) amount = std::min(amount, -excess(on_way));
    }
    if (amount <= 0) continue;
    flows_->add_on_path(pinned, other, amount);
    moving -= amount;
  }
  flows_->add_on_path(pinned, path, moving);
}

bool Rerouter::relieve(int channel) {
  const std::size_t origins = flows_->origin_count();
  for (std::size_t turn = 0; turn < origins && excess(channel) > 0; ++turn) {
    const std::size_t origin = (first_origin_ + turn) % origins;
    for (const int edge : graph_.edges_of(channel)) {
      if (flows_->of_origin(origin)[edge] > 0) move_origin(origin, edge);
    }
  }
  for (const auto& [pinned, path] : paths_over_[channel]) move_pinned(pinned, path, channel);
  return excess(channel) <= 0;
}

bool Rerouter::repair(Flows& flows, const Loads& room, int rounds) {
  flows_ = &flows;
  room_ = &room;
  troubles_.assign(graph_.channel_count(), 0);
  for (int round = 0; round <= rounds; ++round) {
    first_origin_ = flows.origin_count() * round / (rounds + 1);
    for (int channel = 0; channel < graph_.channel_count(); ++channel) {
      tolerance_ = 0;
      if (excess(channel) <= 0 || relieve(channel)) continue;
      if (round == rounds) return false;
      ++troubles_[channel];
      do {
        if (++tolerance_ > round + 2) return false;
      } while (!relieve(channel));
    }
    if (flows.fits(room)) return true;
  }
  return false;
}

}  // namespace flowrel::traffic
