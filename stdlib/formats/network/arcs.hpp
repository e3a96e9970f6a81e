#pragma once

#include "stdlib/formats/network/build_network.hpp"

namespace flowrel::formats {

/// An arc, and the edge of the file that it comes from.
struct PlacedArc {
  Arc arc;
  const EdgeData* edge;
  Rational unit = 1;  // of its capacity
};

/// Each edge's `name` if none repeats, or else its `id` if every edge has its own. An empty one is left to the network.
std::vector<std::string> arc_names(const GraphData& graph);

/// The arcs that a graph's edges stand for, in their order. A node's id is its place in the graph.
std::vector<PlacedArc> arcs_of_graph(const GraphData& graph, const LoadOptions& options, const Control& control,
                                     std::vector<std::string>& warnings);

}  // namespace flowrel::formats
