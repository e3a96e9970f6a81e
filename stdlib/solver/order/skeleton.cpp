#include "stdlib/solver/order/skeleton.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace flowrel::frontier {
namespace {

using ArcsByNode = std::vector<std::vector<int>>;

/// Breadth first from `start`, with the unseen neighbours of each node in the order of their colours.
std::vector<NodeId> visiting_order(const Mesh& mesh, const ArcsByNode& around, NodeId start,
                                   const std::vector<std::uint64_t>& colour, std::vector<int>& distance) {
  distance.assign(mesh.node_count, -1);
  distance[start] = 0;
  std::vector<NodeId> order{start};
  for (std::size_t i = 0; i < order.size(); ++i) {
    const NodeId node = order[i];
    const auto seen = std::ssize(order);
    for (const int index : around[node]) {
      const NodeId next = mesh.parts[index].other_end(node);
      if (distance[next] >= 0) continue;
      distance[next] = distance[node] + 1;
      order.push_back(next);
    }
    std::sort(order.begin() + seen, order.end(),
              [&](NodeId a, NodeId b) { return std::pair(colour[a], a) < std::pair(colour[b], b); });
  }
  return order;
}

void refine_colours(const Mesh& mesh, const std::vector<std::size_t>& level_counts,
                    std::vector<std::uint64_t>& colour) {
  constexpr int kRounds = 6;
  for (int round = 0; round < kRounds; ++round) {
    std::vector<std::uint64_t> next = colour;
    for (std::size_t i = 0; i < mesh.parts.size(); ++i) {
      const Part& part = mesh.parts[i];
      next[part.from] += scramble(colour[part.to] + 2 * level_counts[i]);
      next[part.to] += scramble(colour[part.from] + 2 * level_counts[i] + (part.kind == Part::Kind::kOneWay ? 1 : 0));
    }
    colour = std::move(next);
  }
}

/// The nodes in an order that does not depend on their numbers, except between nodes that look alike from everywhere.
std::vector<NodeId> canonical_nodes(const Mesh& mesh, const std::vector<std::size_t>& level_counts) {
  const ArcsByNode around = mesh.arcs_by_node();
  std::vector<std::uint64_t> colour(mesh.node_count, 0);
  std::vector<int> distance;
  for (const NodeId end : {Mesh::kSource, Mesh::kSink}) {
    visiting_order(mesh, around, end, colour, distance);
    for (NodeId node = 0; node < mesh.node_count; ++node) colour[node] = scramble(colour[node] + distance[node]);
  }
  refine_colours(mesh, level_counts, colour);
  return visiting_order(mesh, around, Mesh::kSource, colour, distance);
}

}  // namespace

Skeleton::Skeleton(const Mesh& mesh, const std::vector<std::size_t>& level_counts) {
  std::vector<int> site_of(mesh.node_count, kNone);
  for (const NodeId node : canonical_nodes(mesh, level_counts)) {
    if (node < Mesh::kFirstInner) continue;
    site_of[node] = static_cast<int>(sites.size());
    sites.emplace_back();
  }
  for (int i = 0; i < std::ssize(mesh.parts); ++i) {
    const Part& part = mesh.parts[i];
    const int a = site_of[part.from];
    const int b = site_of[part.to];
    const unsigned ends =
        (part.from == Mesh::kSource ? kTouchesSource : 0) | (part.to == Mesh::kSink ? kTouchesSink : 0);
    pieces.push_back({i, std::max(a, b), a == b ? kNone : std::min(a, b), ends, part.is_node(),
                      std::log(static_cast<double>(level_counts[i]))});
  }
  const auto rank = [&](const Piece& piece) {
    return std::tuple(piece.first, !piece.is_node, piece.second, piece.ends, piece.richness,
                      site_of[mesh.parts[piece.part].from], piece.part);
  };
  std::sort(pieces.begin(), pieces.end(), [&](const Piece& a, const Piece& b) { return rank(a) < rank(b); });

  for (int i = 0; i < std::ssize(pieces); ++i) {
    const Piece& piece = pieces[i];
    for (const int site : {piece.first, piece.second}) {
      if (site == kNone) continue;
      sites[site].pieces.push_back(i);
      sites[site].fails |= piece.is_node;
      sites[site].ends |= piece.ends;
      if (piece.second != kNone) sites[site].neighbours.push_back(piece.other_site(site));
    }
  }
  for (Site& site : sites) {
    std::sort(site.neighbours.begin(), site.neighbours.end());
    site.neighbours.erase(std::unique(site.neighbours.begin(), site.neighbours.end()), site.neighbours.end());
  }
}

}  // namespace flowrel::frontier
