#pragma once

#include <flowrel/control.hpp>
#include <flowrel/network.hpp>

#include "stdlib/formats/data/graph_data.hpp"

namespace flowrel::formats {

/// Adds the graph's attribute `stores`, if the network has any. It is a list of records with a `name`, `at`, `energy`,
/// `efficiency`, `start`, and `power` where that is limited.
void describe_stores(const Network& network, GraphData& graph);
/// The inverse.
void add_stated_stores(const GraphData& graph, Network& network, const Control& control);

}  // namespace flowrel::formats
