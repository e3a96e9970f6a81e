#pragma once

#include <flowrel/control.hpp>
#include <flowrel/network.hpp>

#include "stdlib/formats/data/graph_data.hpp"

namespace flowrel::formats {

/// The graph's attribute if it is a list of records, or null. One that is written as JSON text is read into `parsed`.
const List* stated_records(const GraphData& graph, const char* attribute, Data& parsed, const Control& control);

/// Adds the graph's attribute `cases`, if the network has any. It is a list of records with any of `probability`,
/// `factor`, and the maps by name `capacity`, `fails`, `demand`, `risks` and `tags`.
void describe_cases(const Network& network, GraphData& graph);
/// The inverse. The network must be complete in all else.
void add_stated_cases(const GraphData& graph, Network& network, const Control& control);

/// The same list as a model writes it, with a line for each case.
std::string sfn_cases(const Network& network, std::string (*quoted)(std::string_view));

}  // namespace flowrel::formats
