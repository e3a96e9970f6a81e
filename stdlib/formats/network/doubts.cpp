#include "stdlib/formats/network/doubts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stdlib/formats/network/failure_columns.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {
namespace {

using Doubts = std::vector<std::string>;

void doubt_stated_capacities(const GraphData& graph, Doubts& doubts) {
  const auto has_capacity = [](const NodeData& node) {
    return find_field(node.attributes, attribute::kCapacity) != nullptr;
  };
  if (std::any_of(graph.nodes.begin(), graph.nodes.end(), has_capacity)) {
    doubts.emplace_back(
        "the nodes' 'capacity' is not used; to limit the flow through a node, name the attribute node_capacity");
  }
  const auto contradicts_its_levels = [](const EdgeData& edge) {
    const Data* stated = edge.levels ? find_field(edge.attributes, attribute::kCapacity) : nullptr;
    const std::optional<Rational> capacity = stated != nullptr ? number_of(*stated) : std::nullopt;
    return capacity && std::none_of(edge.levels->begin(), edge.levels->end(),
                                    [&](const Level& level) { return level.capacity == *capacity; });
  };
  if (std::any_of(graph.edges.begin(), graph.edges.end(), contradicts_its_levels)) {
    doubts.emplace_back(
        "the column 'capacity' is not used, since columns such as p1 give the levels; if p1 is the probability of "
        "working at that capacity, pass capacity: fn(e) = updown(e.capacity, e.p1)");
  }
}

}  // namespace

std::vector<std::string> doubts_about_capacities(const GraphData& graph) {
  Doubts doubts;
  doubt_stated_capacities(graph, doubts);
  return doubts;
}

std::optional<std::string> doubt_about_failures(const GraphData& graph, const Network& network,
                                                bool is_capacity_given) {
  const auto is_certain = [](const Component& component) {
    return component.kind != Component::Kind::kArc || component.capacity.is_certain();
  };
  if (!network.risks().empty() || !std::all_of(network.components().begin(), network.components().end(), is_certain))
    return std::nullopt;
  const FailureColumns found = find_failure_columns(graph);
  if (found.headings.empty() || (is_capacity_given && !found.is_named)) return std::nullopt;
  std::vector<std::string> headings;
  std::transform(found.headings.begin(), found.headings.end(), std::back_inserter(headings), in_quotes);
  return fmt::format("no arc can fail, since {} {} not used; {}", listed(headings), headings.size() == 1 ? "is" : "are",
                     found.advice());
}

}  // namespace flowrel::formats
