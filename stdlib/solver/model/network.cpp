#include <flowrel/network.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/cases.hpp>
#include <flowrel/errors.hpp>
#include <flowrel/stores.hpp>
#include <flowrel/traffic.hpp>
#include <flowrel/units.hpp>

#include "stdlib/solver/model/display_names.hpp"

namespace flowrel {
namespace {

/// Only for errors, since it looks at every node.
std::string shown_node(const Network& network, NodeId node) { return DisplayNames(network).node(node); }

InputError both_source_and_sink(const std::string& name) {
  return InputError(fmt::format("'{}' is both a source and a sink", name),
                    "give the supply or the demand a node of its own, joined to this one by an arc; for amounts "
                    "between pairs of nodes, use `traffic`");
}

InputError both_risk_and_component(const std::string& name) {
  return InputError(fmt::format("'{}' names both a risk and a component", name), "give the risk a name of its own");
}

InputError both_traffic_and_terminals() {
  return InputError("a network has traffic, or sources and sinks, but not both",
                    "Network::with_sources and with_sinks replace the traffic");
}

InputError directed_duplex(const std::string& name) {
  return InputError(fmt::format("'{}' cannot be duplex, since it has only one direction", name),
                    "write `--` for an arc that is used both ways");
}

/// `twin` gives the other network's number for each node of this one.
bool same_traffic(const Traffic* mine, const Traffic* theirs, const std::vector<NodeId>& twin) {
  if (mine == nullptr || theirs == nullptr) return mine == theirs;
  Traffic renumbered = *mine;
  for (TrafficLine& line : renumbered.lines) {
    line.from = twin[line.from];
    line.to = twin[line.to];
  }
  for (NodeId& zone : renumbered.zones) zone = twin[zone];
  std::sort(renumbered.zones.begin(), renumbered.zones.end());
  return renumbered == *theirs;
}

}  // namespace

Capacity Risk::left_of(Capacity level) const {
  if (leaves.is_zero()) return 0;
  return level == kUnlimited ? level : (leaves * level).floor().to_int64().value_or(level);
}

NodeId Network::node(const std::string& name) {
  const auto [place, is_new] = node_index_.try_emplace(name, static_cast<NodeId>(nodes_.size()));
  if (is_new) {
    nodes_.push_back({name, {}});
    roles_.emplace_back();
  }
  return place->second;
}

std::string Network::next_arc_name() const { return fmt::format("a{}", components_.size() + 1); }

std::size_t Network::add_arc(Arc arc) {
  if (std::min(arc.from, arc.to) < 0 || std::max(arc.from, arc.to) >= std::ssize(nodes_)) {
    throw InputError("the arc joins a node that is not in the network", "create its ends with Network::node");
  }
  if (arc.name.empty()) {
    arc.name = next_arc_name();
    if (component_index_.contains(arc.name)) {
      throw InputError(fmt::format("this arc would be named '{}' by its place, but that name is taken", arc.name),
                       "give the arc a name of its own");
    }
  }
  if (arc.is_duplex && arc.direction == Direction::kDirected) throw directed_duplex(arc.name);
  return add_component({Component::Kind::kArc, std::move(arc.name), arc.from, arc.to, arc.direction,
                        std::move(arc.capacity), std::move(arc.cost), std::move(arc.lead), arc.is_duplex});
}

std::size_t Network::add_node_capacity(NodeId node, Distribution capacity, Rational cost, Rational lead) {
  const std::string& name = nodes_.at(node).name;
  if (roles_[node].has_capacity) {
    throw InputError(fmt::format("the node '{}' already has a capacity", shown_node(*this, node)),
                     "keep one of the two");
  }
  // If an arc or the node's supply has the node's name already, this component says which it is.
  const std::size_t index =
      add_component({Component::Kind::kNode, roles_[node].has_supply || find_component(name) ? name + " node" : name,
                     node, node, Direction::kDirected, std::move(capacity), std::move(cost), std::move(lead)});
  roles_[node].has_capacity = true;
  return index;
}

std::size_t Network::add_source(NodeId node, Distribution supply, Rational cost, Rational lead) {
  add_source(node);
  return add_supply(node, std::move(supply), std::move(cost), std::move(lead));
}

std::size_t Network::add_supply(NodeId node, Distribution supply, Rational cost, Rational lead) {
  const std::string& name = nodes_.at(node).name;
  if (!is_source(node)) throw InputError(fmt::format("'{}' is not a source", shown_node(*this, node)));
  if (roles_[node].has_supply)
    throw InputError(fmt::format("the source '{}' already has a supply", shown_node(*this, node)));
  roles_[node].has_supply = true;
  return add_component({Component::Kind::kSource,
                        roles_[node].has_capacity || find_component(name) ? name + " supply" : name, node, node,
                        Direction::kDirected, std::move(supply), std::move(cost), std::move(lead)});
}

void Network::add_source(NodeId node) {
  if (traffic_) throw both_traffic_and_terminals();
  if (is_sink(node)) throw both_source_and_sink(shown_node(*this, node));
  if (is_source(node))
    throw InputError(fmt::format("'{}' is already a source", shown_node(*this, node)), "declare each source once");
  roles_[node].source = true;
  sources_.push_back(node);
}

void Network::add_sink(NodeId node, std::optional<Capacity> demand) {
  if (traffic_) throw both_traffic_and_terminals();
  if (is_source(node)) throw both_source_and_sink(shown_node(*this, node));
  if (is_sink(node))
    throw InputError(fmt::format("'{}' is already a sink", shown_node(*this, node)), "declare each sink once");
  if (demand) check_amount(*demand, "demand");
  roles_[node].sink = true;
  sinks_.push_back({node, demand});
}

std::size_t Network::add_component(Component component) {
  if (components_.size() == kMaxComponents) {
    throw LimitError(fmt::format("the network passes the limit of {} components", kMaxComponents));
  }
  if (component.cost.sign() < 0 || component.lead.sign() < 0) {
    throw InputError(
        fmt::format("the {} of '{}' is negative", component.cost.sign() < 0 ? "cost" : "lead time", component.name),
        "use 0 or more");
  }
  if (component_index_.contains(component.name)) {
    throw InputError(fmt::format("the name '{}' is used twice in this network", component.name),
                     "give each arc a name of its own; a node or source with a capacity takes its node's name");
  }
  if (risk_index_.contains(component.name)) throw both_risk_and_component(component.name);
  count_capacity(component.capacity);
  component_index_.emplace(component.name, components_.size());
  components_.push_back(std::move(component));
  return components_.size() - 1;
}

void Network::set_capacity(std::size_t component, Distribution capacity) {
  count_capacity(capacity, &components_.at(component).capacity);
  components_[component].capacity = std::move(capacity);
}

void Network::set_duplex(std::size_t arc, bool is_duplex) {
  Component& component = components_.at(arc);
  if (is_duplex && !component.is_undirected()) throw directed_duplex(component.name);
  component.is_duplex = is_duplex;
}

void Network::count_capacity(const Distribution& added, const Distribution* removed) {
  const Capacity total = total_capacity_ + added.finite_max() - (removed != nullptr ? removed->finite_max() : 0);
  if (total > kMaxCapacity) {
    throw LimitError("the network's capacities together pass the limit of 10^18" +
                         std::string(unit_ == 1 ? "" : " times their common unit"),
                     unit_ == 1 ? "use a larger unit" : "round them to the digits that matter, as in round(x, 6)");
  }
  total_capacity_ = total;
  if (added.is_unlimited()) ++unlimited_count_;
  if (removed != nullptr && removed->is_unlimited()) --unlimited_count_;
}

void Network::add_risk(Risk risk) {
  if (risk.name.empty()) throw InputError("the risk has no name", "give each risk a name of its own");
  if (risk_index_.contains(risk.name)) {
    throw InputError(fmt::format("the risk '{}' is declared twice", risk.name), "give each risk a name of its own");
  }
  if (component_index_.contains(risk.name)) throw both_risk_and_component(risk.name);
  if (risk.probability.sign() < 0 || risk.probability > 1) {
    throw InputError(
        fmt::format("the probability of the risk '{}' is {}", risk.name, risk.probability > 1 ? "above 1" : "negative"),
        "a probability lies between 0 and 1");
  }
  if (risk.leaves.sign() < 0 || risk.leaves > 1) {
    throw InputError(
        fmt::format("the share that the risk '{}' leaves is {}", risk.name, risk.leaves > 1 ? "above 1" : "negative"),
        "a share lies between 0 and 1: 1/2 leaves half of each level");
  }
  std::sort(risk.hits.begin(), risk.hits.end());
  if (!risk.hits.empty() && risk.hits.back() >= components_.size()) {
    throw InputError(fmt::format("the risk '{}' hits a component that is not in the network", risk.name),
                     "add the components before the risk");
  }
  if (const auto twice = std::adjacent_find(risk.hits.begin(), risk.hits.end()); twice != risk.hits.end()) {
    throw InputError(fmt::format("the risk '{}' hits '{}' twice", risk.name, DisplayNames(*this).component(*twice)),
                     "name each component once");
  }
  risk_index_.emplace(risk.name, risks_.size());
  risks_.push_back(std::move(risk));
}

void Network::check_terminals() const {
  if (traffic_) {
    throw InputError("this needs sources and sinks, and cannot take a network with traffic",
                     R"(to ask it of one pair of nodes, use with(g, source: "a", sink: "c"))");
  }
  if (sources_.empty()) throw InputError("the network has no source", "add a line such as: source s");
  if (sinks_.empty()) throw InputError("the network has no sink", "add a line such as: sink t");
}

void Network::check_complete() const {
  check_terminals();
  if (has_unlimited()) check_flow_is_finite();
}

void Network::check_flow_is_finite() const {
  std::vector<std::vector<NodeId>> onward(nodes_.size());
  std::vector<bool> limits_passage(nodes_.size(), false);
  std::vector<bool> limits_supply(nodes_.size(), false);
  for (const Component& component : components_) {
    const bool unlimited = component.capacity.is_unlimited();
    if (component.kind == Component::Kind::kNode) limits_passage[component.from] = !unlimited;
    if (component.kind == Component::Kind::kSource) limits_supply[component.from] = !unlimited;
    if (component.kind != Component::Kind::kArc || !unlimited) continue;
    onward[component.from].push_back(component.to);
    if (component.is_undirected()) onward[component.to].push_back(component.from);
  }
  std::vector<std::optional<NodeId>> fed_by(nodes_.size());
  std::vector<NodeId> reached;
  const auto reach = [&](NodeId node, NodeId source) {
    if (fed_by[node] || limits_passage[node]) return;
    fed_by[node] = source;
    reached.push_back(node);
  };
  for (const NodeId source : sources_) {
    if (!limits_supply[source]) reach(source, source);
  }
  while (!reached.empty()) {
    const NodeId node = reached.back();
    reached.pop_back();
    for (const NodeId next : onward[node]) reach(next, fed_by[node].value_or(node));
  }
  for (const Sink& sink : sinks_) {
    const std::optional<NodeId> source = fed_by[sink.node];
    if (!source || (sinks_.size() > 1 && sink.demand)) continue;
    throw InputError(fmt::format("a way of unlimited capacity leads from the source '{}' to the sink '{}'",
                                 shown_node(*this, *source), shown_node(*this, sink.node)),
                     "give the source, or one arc or node of that way, a finite capacity");
  }
}

std::optional<std::size_t> Network::find_risk(const std::string& name) const {
  const auto place = risk_index_.find(name);
  return place == risk_index_.end() ? std::nullopt : std::optional(place->second);
}

std::optional<NodeId> Network::find_node(const std::string& name) const {
  const auto place = node_index_.find(name);
  return place == node_index_.end() ? std::nullopt : std::optional(place->second);
}

std::optional<std::size_t> Network::find_component(const std::string& name) const {
  const auto place = component_index_.find(name);
  return place == component_index_.end() ? std::nullopt : std::optional(place->second);
}

State Network::max_state() const {
  State state;
  state.reserve(components_.size());
  for (const Component& component : components_) state.push_back(component.capacity.max());
  return state;
}

void Network::check_state(const State& state) const {
  if (state.size() != components_.size()) {
    throw InputError(fmt::format("the state vector has {} level{}, but the network has {} component{}", state.size(),
                                 state.size() == 1 ? "" : "s", components_.size(), components_.size() == 1 ? "" : "s"),
                     "give one level for each name in components(...), in that order");
  }
  for (std::size_t i = 0; i < state.size(); ++i) {
    const Capacity top = components_[i].capacity.max();
    if (state[i] < 0 || state[i] > top || (state[i] > kMaxCapacity && state[i] != kUnlimited)) {
      throw InputError(
          fmt::format("'{}' has no level {}", DisplayNames(*this).component(i), amount_text(*this, state[i])),
          fmt::format("its levels are 0..{}", amount_text(*this, top)));
    }
  }
}

Capacity Network::declared_demand() const {
  check_terminals();
  Capacity total = 0;
  for (const Sink& sink : sinks_) {
    if (!sink.demand) {
      throw InputError(fmt::format("no demand is given, and the sink '{}' declares none", shown_node(*this, sink.node)),
                       "pass a demand, or write `demand 2` after the sink");
    }
    total += *sink.demand;
    check_amount(total, "demand");
  }
  return total;
}

void Network::check_demand(Capacity demand) const {
  check_complete();
  check_amount(demand, "demand");
  const bool all_declared = std::all_of(sinks_.begin(), sinks_.end(), [](const Sink& sink) { return sink.demand; });
  if (sinks_.size() > 1 && all_declared && demand > declared_demand()) {
    throw InputError(fmt::format("the demand {} is more than the {} that the sinks take together",
                                 amount_text(*this, demand), amount_text(*this, declared_demand())),
                     "ask for less, or give a list with one demand for each sink");
  }
}

// Nodes are matched by name: no user sees the order in which they were first mentioned, and files do not keep it.
bool Network::operator==(const Network& other) const {
  if (nodes_.size() != other.nodes_.size() || unit_ != other.unit_ || risks_ != other.risks_) return false;
  std::vector<NodeId> twin;
  for (const Node& node : nodes_) {
    const std::optional<NodeId> found = other.find_node(node.name);
    if (!found || other.nodes_[*found] != node || other.is_source(*found) != roles_[twin.size()].source) return false;
    twin.push_back(*found);
  }
  if (cases_ != other.cases_ && (!cases_ || !other.cases_ || *cases_ != *other.cases_)) return false;
  if (!same_traffic(traffic_.get(), other.traffic_.get(), twin)) return false;
  const auto same_store = [&](Store mine, const Store& theirs) {
    mine.at = twin[mine.at];
    return mine == theirs;
  };
  if (!stores_ || !other.stores_ ? stores_ != other.stores_
                                 : !std::ranges::equal(stores_->listed, other.stores_->listed, same_store)) {
    return false;
  }
  const auto same_component = [&](Component mine, const Component& theirs) {
    mine.from = twin[mine.from];
    mine.to = twin[mine.to];
    return mine == theirs;
  };
  const auto same_sink = [&](const Sink& mine, const Sink& theirs) {
    return Sink{twin[mine.node], mine.demand} == theirs;
  };
  return std::equal(components_.begin(), components_.end(), other.components_.begin(), other.components_.end(),
                    same_component) &&
         std::equal(sinks_.begin(), sinks_.end(), other.sinks_.begin(), other.sinks_.end(), same_sink);
}

}  // namespace flowrel
