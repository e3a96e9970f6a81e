#include "stdlib/solver/reduce/mesh.hpp"

namespace flowrel::frontier {

std::vector<int> Mesh::node_parts() const {
  std::vector<int> index(node_count, -1);
  for (int i = 0; i < std::ssize(parts); ++i) {
    if (parts[i].is_node()) index[parts[i].from] = i;
  }
  return index;
}

std::vector<std::vector<int>> Mesh::arcs_by_node() const {
  std::vector<std::vector<int>> around(node_count);
  for (int i = 0; i < std::ssize(parts); ++i) {
    if (parts[i].is_node()) continue;
    around[parts[i].from].push_back(i);
    around[parts[i].to].push_back(i);
  }
  return around;
}

std::vector<bool> Mesh::terminal_flags() const {
  std::vector<bool> flags(node_count, false);
  for (const NodeId node : terminals) flags[node] = true;
  return flags;
}

std::vector<bool> Mesh::reached_from(NodeId start, bool backward) const {
  const auto around = arcs_by_node();
  std::vector<bool> reached(node_count, false);
  reached[start] = true;
  for (std::vector<NodeId> open{start}; !open.empty();) {
    const NodeId node = open.back();
    open.pop_back();
    for (const int index : around[node]) {
      const Part& arc = parts[index];
      const NodeId next = arc.other_end(node);
      if (reached[next] || !(backward ? arc.enters(node) : arc.leaves(node))) continue;
      reached[next] = true;
      open.push_back(next);
    }
  }
  return reached;
}

void Mesh::drop_unused_nodes() {
  std::vector<bool> used = terminal_flags();
  used[kSource] = used[kSink] = true;
  for (const Part& part : parts) {
    if (!part.is_node()) used[part.from] = used[part.to] = true;
  }
  std::erase_if(parts, [&](const Part& part) { return !used[part.from]; });
  std::vector<NodeId> number(node_count, kNoNode);
  node_count = 0;
  for (std::size_t node = 0; node < used.size(); ++node) {
    if (used[node]) number[node] = node_count++;
  }
  for (Part& part : parts) {
    part.from = number[part.from];
    part.to = number[part.to];
  }
  for (NodeId& terminal : terminals) terminal = number[terminal];
}

}  // namespace flowrel::frontier
