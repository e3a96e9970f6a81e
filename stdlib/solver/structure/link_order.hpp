#pragma once

#include "stdlib/solver/structure/digraph.hpp"

namespace flowrel {

/// Flags every vertex that lies on a cycle or between two cycles.
std::vector<std::uint8_t> cyclic_core(const Digraph& graph);

/// The graph's links, quickly put in an order that keeps few vertices half done: downstream if there is no cycle, and
/// otherwise outward from the source. Further attempts search harder, from the two ends in turn.
std::vector<std::size_t> narrow_link_order(const Digraph& graph, const Control& control, unsigned attempt = 0);

}  // namespace flowrel
