#include <flowrel/traffic.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/cases.hpp>
#include <flowrel/errors.hpp>
#include <unordered_map>
#include <unordered_set>

#include "stdlib/solver/model/display_names.hpp"

namespace flowrel {
namespace {

bool has_node(const Network& network, NodeId node) { return node >= 0 && node < std::ssize(network.nodes()); }

/// Only for errors, since it looks at every node.
std::string line_subject(const Network& network, const TrafficLine& line) {
  if (!line.name.empty()) return fmt::format("the traffic '{}'", line.name);
  return "the traffic " + DisplayNames(network).ends(line.from, line.to, Direction::kDirected);
}

/// The nodes of a path, from the first to the last.
std::vector<NodeId> nodes_along(const Network& network, const TrafficLine& line, std::size_t place) {
  const auto no_path = [&](const std::string& cause) {
    return InputError(fmt::format("path {} of {} is no path: {}", place + 1, line_subject(network, line), cause),
                      "list its arcs in travel order, from the traffic's first node to its last");
  };
  const auto shown = [&](NodeId node) { return DisplayNames(network).node(node); };
  std::vector<NodeId> nodes{line.from};
  std::unordered_set<NodeId> seen{line.from};
  for (const std::size_t index : line.paths.value()[place]) {
    if (index >= network.components().size()) throw no_path("it has an arc that is not in the network");
    const Component& arc = network.components()[index];
    if (arc.kind != Component::Kind::kArc) throw no_path(fmt::format("'{}' is no arc", arc.name));
    const NodeId here = nodes.back();
    if (arc.from != here && (arc.to != here || !arc.is_undirected())) {
      throw no_path(
          fmt::format("'{}' does not lead on from '{}'", DisplayNames(network).component(index), shown(here)));
    }
    nodes.push_back(arc.from == here ? arc.to : arc.from);
    if (!seen.insert(nodes.back()).second) throw no_path(fmt::format("it comes to '{}' twice", shown(nodes.back())));
  }
  if (nodes.back() != line.to) {
    throw no_path(fmt::format("it ends at '{}', not at '{}'", shown(nodes.back()), shown(line.to)));
  }
  return nodes;
}

void check_paths_avoid_zones(const Network& network, const TrafficLine& line, const std::vector<NodeId>& zones) {
  for (std::size_t place = 0; line.paths && place < line.paths->size(); ++place) {
    for (const NodeId node : nodes_along(network, line, place)) {
      if (node == line.from || node == line.to || !std::binary_search(zones.begin(), zones.end(), node)) continue;
      throw InputError(fmt::format("path {} of {} passes through the zone '{}'", place + 1, line_subject(network, line),
                                   DisplayNames(network).node(node)),
                       "traffic may only start or end at a zone");
    }
  }
}

void name_lines(const Network& network, std::vector<TrafficLine>& lines) {
  std::unordered_set<std::string> taken;
  for (const TrafficLine& line : lines) {
    if (line.name.empty() || taken.insert(line.name).second) continue;
    throw InputError(fmt::format("two lines of traffic are named '{}'", line.name), "give each a name of its own");
  }
  std::unordered_map<std::string, int> repeats;
  for (TrafficLine& line : lines) {
    if (!line.name.empty()) continue;
    const std::string plain = default_name(network, line);
    line.name = plain;
    while (!taken.insert(line.name).second) line.name = fmt::format("{} ({})", plain, ++repeats[plain] + 1);
  }
}

}  // namespace

Rational Traffic::total() const {
  Rational sum;
  for (const TrafficLine& line : lines) sum += line.demand;
  return sum;
}

std::string default_name(const Network& network, const TrafficLine& line) {
  return network.nodes().at(line.from).name + " -> " + network.nodes().at(line.to).name;
}

void check_line(const Network& network, const TrafficLine& line) {
  if (!has_node(network, line.from) || !has_node(network, line.to)) {
    throw InputError("the traffic joins a node that is not in the network", "create its ends with Network::node");
  }
  if (line.from == line.to) {
    throw InputError(fmt::format("{} goes from a node to itself", line_subject(network, line)),
                     "leave it out, since it crosses no arc");
  }
  if (line.demand.sign() < 0) {
    throw InputError(fmt::format("{} has a negative amount: {}", line_subject(network, line), line.demand.to_string()),
                     "use 0 or more; traffic the other way takes a line of its own");
  }
  if (line.demand > kMaxCapacity) {
    throw LimitError(line_subject(network, line) + " passes the limit of 10^18", "use a larger unit");
  }
  for (std::size_t place = 0; line.paths && place < line.paths->size(); ++place) nodes_along(network, line, place);
}

Network with_duplex(Network network, bool is_duplex) {
  for (std::size_t i = 0; i < network.components().size(); ++i) {
    if (network.components()[i].is_undirected()) network.set_duplex(i, is_duplex);
  }
  return network;
}

Network Network::with_traffic(const std::shared_ptr<const Traffic>& traffic) const {
  Network copy = *this;
  copy.traffic_ = nullptr;
  copy.cases_ = nullptr;
  if (!traffic) return copy.with_cases(carried_cases(*this, copy));
  Traffic checked = *traffic;
  std::sort(checked.zones.begin(), checked.zones.end());
  checked.zones.erase(std::unique(checked.zones.begin(), checked.zones.end()), checked.zones.end());
  for (const NodeId zone : checked.zones) {
    if (!has_node(*this, zone)) throw InputError("a zone is not in the network");
  }
  for (const TrafficLine& line : checked.lines) {
    check_line(*this, line);
    check_paths_avoid_zones(*this, line, checked.zones);
  }
  name_lines(*this, checked.lines);
  // The traffic goes on first, so that its paths are renumbered if supplies go with the sources.
  copy.traffic_ = std::make_shared<const Traffic>(std::move(checked));
  if (!sources_.empty() || !sinks_.empty()) copy = copy.with_sinks({}).with_sources({});
  copy.cases_ = carried_cases(*this, copy);
  return copy.with_stores(stores_);  // which refuses any
}

}  // namespace flowrel
