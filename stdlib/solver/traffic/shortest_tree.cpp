#include "stdlib/solver/traffic/shortest_tree.hpp"

namespace flowrel::traffic {

std::vector<bool> connected_lines(const TrafficGraph& graph, const std::vector<char>& is_open) {
  std::vector<bool> is_connected(graph.amounts.size());
  std::vector<std::vector<std::size_t>> lines_from(graph.vertex_count);
  for (std::size_t line = 0; line < is_connected.size(); ++line) {
    if (const auto& paths = graph.paths[line]) {
      is_connected[line] =
          std::any_of(paths->begin(), paths->end(), [&](const Route& path) { return is_usable(path, is_open); });
    } else {
      lines_from[graph.ends[line].first].push_back(line);
    }
  }
  ShortestTree<int> tree(graph);
  const std::vector<int> lengths(graph.channel_count(), 0);
  for (int start = 0; start < graph.vertex_count; ++start) {
    if (lines_from[start].empty()) continue;
    tree.grow_from(start, lengths, is_open);
    for (const std::size_t line : lines_from[start]) is_connected[line] = tree.reaches(graph.ends[line].second);
  }
  return is_connected;
}

}  // namespace flowrel::traffic
