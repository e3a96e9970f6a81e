// Copies of a network with something changed.

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/cases.hpp>
#include <flowrel/errors.hpp>
#include <flowrel/traffic.hpp>

namespace flowrel {
namespace {

/// A path goes with any of its arcs.
Traffic with_paths_renumbered(Traffic traffic, const std::vector<bool>& goes,
                              const std::vector<std::size_t>& new_index) {
  for (TrafficLine& line : traffic.lines) {
    if (!line.paths) continue;
    std::erase_if(*line.paths, [&](const ArcPath& path) {
      return std::any_of(path.begin(), path.end(), [&](std::size_t arc) { return goes[arc]; });
    });
    for (ArcPath& path : *line.paths) {
      for (std::size_t& arc : path) arc = new_index[arc];
    }
  }
  return traffic;
}

}  // namespace

Network Network::with_demands(const std::vector<Capacity>& demands) const {
  if (demands.size() != sinks_.size()) {
    throw InputError(fmt::format("the list has {} demand{}, but the network has {} sink{}", demands.size(),
                                 demands.size() == 1 ? "" : "s", sinks_.size(), sinks_.size() == 1 ? "" : "s"),
                     "give one demand for each sink, in the order declared");
  }
  std::vector<Sink> sinks = sinks_;
  for (std::size_t i = 0; i < sinks.size(); ++i) sinks[i].demand = demands[i];
  return with_sinks(sinks);
}

Network Network::with_sinks(const std::vector<Sink>& sinks) const {
  Network copy = *this;
  for (const Sink& sink : sinks_) copy.roles_[sink.node].sink = false;
  copy.sinks_.clear();
  if (!sinks.empty()) copy.traffic_ = nullptr;
  for (const Sink& sink : sinks) copy.add_sink(sink.node, sink.demand);
  copy.cases_ = carried_cases(*this, copy);
  return copy;
}

Network Network::with_sources(const std::vector<NodeId>& sources) const {
  Network copy = *this;
  for (const NodeId node : sources_) copy.roles_[node].source = false;
  copy.sources_.clear();
  if (!sources.empty()) copy.traffic_ = nullptr;
  for (const NodeId node : sources) copy.add_source(node);
  std::vector<std::size_t> lost_supplies;
  for (std::size_t i = 0; i < components_.size(); ++i) {
    const Component& component = components_[i];
    if (component.kind == Component::Kind::kSource && !copy.is_source(component.from)) lost_supplies.push_back(i);
  }
  copy.cases_ = carried_cases(*this, copy);
  if (lost_supplies.empty()) return copy;
  return copy.without(lost_supplies);
}

Network Network::with_risks(std::vector<Risk> risks) const {
  Network copy = *this;
  copy.risks_.clear();
  copy.risk_index_.clear();
  for (Risk& risk : risks) copy.add_risk(std::move(risk));
  copy.cases_ = carried_cases(*this, copy);
  return copy;
}

Network Network::with_unlimited_as(Capacity limit) const {
  Network copy = *this;
  for (std::size_t i = 0; i < components_.size(); ++i) {
    if (components_[i].capacity.is_unlimited()) copy.set_capacity(i, components_[i].capacity.capped(limit));
  }
  return copy;
}

Network Network::without(const std::vector<std::size_t>& components) const {
  std::vector<bool> goes(components_.size(), false);
  for (const std::size_t component : components) {
    if (component >= goes.size()) throw InputError("the component to remove is not in the network");
    goes[component] = true;
  }
  Network copy = *this;
  copy.components_.clear();
  copy.component_index_.clear();
  copy.total_capacity_ = 0;
  copy.unlimited_count_ = 0;
  std::vector<std::size_t> new_index(components_.size());
  for (std::size_t i = 0; i < components_.size(); ++i) {
    const Component& component = components_[i];
    if (!goes[i]) {
      new_index[i] = copy.add_component(component);
    } else if (component.kind == Component::Kind::kSource) {
      copy.roles_[component.from].has_supply = false;
    } else if (component.kind == Component::Kind::kNode) {
      copy.roles_[component.from].has_capacity = false;
    }
  }
  for (Risk& risk : copy.risks_) {
    std::erase_if(risk.hits, [&](std::size_t hit) { return goes[hit]; });
    for (std::size_t& hit : risk.hits) hit = new_index[hit];
  }
  if (traffic_) copy.traffic_ = std::make_shared<const Traffic>(with_paths_renumbered(*traffic_, goes, new_index));
  copy.cases_ = carried_cases(*this, copy);
  return copy;
}

}  // namespace flowrel
