#pragma once

#include <flowrel/control.hpp>

#include "stdlib/solver/model/flow_graph.hpp"

namespace flowrel {

/// The value of the maximum flow when the first links have these levels and the rest their maxima. It yields no flow,
/// but on a large graph it is quicker than Flow, which searches the graph once for each length of path.
Capacity max_flow_value(const FlowGraph& graph, const State& levels, const Control& control);

}  // namespace flowrel
