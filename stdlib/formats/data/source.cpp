#include "stdlib/formats/data/source.hpp"

#include <fmt/core.h>

#include <flowrel/errors.hpp>

#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {

GraphData Source::new_graph() const {
  GraphData graph;
  graph.file = name_;
  return graph;
}

void Source::fail(std::size_t line, std::string_view cause, std::string hint) const {
  throw InputError(fmt::format("{}: {}", place_in_file(name_, line), cause), std::move(hint));
}

void Source::warn(std::size_t line, std::string_view text) {
  constexpr std::size_t kMostWarnings = 10;
  if (warnings_.size() < kMostWarnings) warnings_.push_back(fmt::format("{}: {}", place_in_file(name_, line), text));
}

void Source::check_depth(int depth, std::size_t line) const {
  if (depth <= kMaxDataDepth) return;
  throw LimitError(
      fmt::format("{}: the file passes the limit of {} levels of nesting", place_in_file(name_, line), kMaxDataDepth));
}

NodeData& Source::declare_node(GraphData& graph, const std::string& id, std::size_t line) const {
  if (const auto earlier = graph.find_node(id)) {
    const std::size_t first = graph.nodes[*earlier].line;
    fail(line,
         fmt::format("two nodes have the id {}{}", in_quotes(id),
                     first == 0 ? "" : fmt::format("; the other is in line {}", first)),
         "give each node an id of its own");
  }
  const std::size_t index = graph.node(id, line);
  return graph.nodes[index];
}

std::size_t Source::declared_node(const GraphData& graph, const std::string& id, std::size_t line) const {
  if (const auto index = graph.find_node(id)) return *index;
  fail(line, fmt::format("edge {} ends at {}, but no node has that id", graph.edges.size() + 1, in_quotes(id)),
       "add the node, or correct the edge");
}

}  // namespace flowrel::formats
