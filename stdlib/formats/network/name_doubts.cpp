// A table or an edge list declares no nodes, so a slip in a name quietly makes a new one.

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "stdlib/formats/network/doubts.hpp"
#include "stdlib/formats/text/encoding.hpp"
#include "stdlib/formats/text/strings.hpp"
#include "stdlib/solver/model/spelling.hpp"

namespace flowrel::formats {
namespace {

/// More would bury the other warnings.
constexpr std::size_t kMostNameDoubts = 5;

/// Names that differ in what a reader does not see or in how they spell a number, as exports from several programs do.
void doubt_invisible_differences(const GraphData& graph, std::vector<std::string>& doubts) {
  std::unordered_map<std::string, const NodeData*> by_outline;
  for (const NodeData& node : graph.nodes) {
    const auto [place, is_new] = by_outline.try_emplace(whole_number_id(node.id).value_or(outline_of(node.id)), &node);
    if (is_new || lowercase(node.id) == lowercase(place->second->id) || doubts.size() == kMostNameDoubts) continue;
    doubts.push_back(fmt::format("{}: {} and {} look like one name, but are spelt differently and read as two nodes",
                                 place_in_file(graph.file, node.line), in_quotes(node.id),
                                 in_quotes(place->second->id)));
  }
}

}  // namespace

std::string outline_of(std::string_view id) {
  if (id.ends_with('.')) id.remove_suffix(1);
  std::string outline = lowercase(unified_spelling(id));
  std::erase(outline, ' ');
  return outline;
}

bool resembles(std::string_view text, std::string_view keyword) {
  const std::string outline = outline_of(text);
  return outline.starts_with(keyword) || !close_names(outline, {keyword}).empty();
}

std::vector<std::string> doubts_about_names(const GraphData& graph, const Network& network) {
  std::vector<std::string> doubts;
  if (!graph.declares_nodes) doubt_invisible_differences(graph, doubts);
  std::vector<std::size_t> ends(graph.nodes.size());
  for (const EdgeData& edge : graph.edges) {
    ++ends[edge.from];
    ++ends[edge.to];
  }
  std::vector<std::string_view> names;
  std::vector<NameUse> uses;
  for (NodeId node = 0; node < std::ssize(graph.nodes); ++node) {
    names.emplace_back(graph.nodes[node].id);
    const bool is_confirmed =
        graph.declares_nodes || !doubts.empty() || network.is_source(node) || network.is_sink(node);
    uses.push_back(ends[node] == 1 && !is_confirmed ? NameUse::kOnce : NameUse::kRepeated);
  }
  for (const DoubtfulName& doubt : doubtful_names(names, uses, kMostNameDoubts)) {
    doubts.push_back(fmt::format("{}: {}", place_in_file(graph.file, graph.nodes[doubt.name].line), doubt.reason));
  }
  return doubts;
}

}  // namespace flowrel::formats
