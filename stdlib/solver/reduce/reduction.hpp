#pragma once

#include "stdlib/solver/reduce/terms.hpp"

namespace flowrel::frontier {

/// The mesh of a network's flow, with `terms` made for that network.
Mesh flow_mesh(const Network& network, Terms& terms);

/// Independent blocks, each reduced as far as it goes, such that min(V, cap) is the least of their flows and the cap.
std::vector<Mesh> reduce_flow(Mesh mesh, Terms& terms, const Control& control);

/// As reduce_flow, for terms capped at 1: the source reaches every terminal when every block carries a unit or, if it
/// has terminals of its own, reaches them.
std::vector<Mesh> reduce_connectivity(const Network& network, const std::vector<NodeId>& terminals, Terms& terms,
                                      const Control& control);

/// A block of a flow question, for the engines that work on flows.
FlowGraph flow_graph_of(const Mesh& block, const Terms& terms);

}  // namespace flowrel::frontier
