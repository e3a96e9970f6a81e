#pragma once

#include <flowrel/network.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stdlib/formats/data/graph_data.hpp"

namespace flowrel::formats {

// What a file's author may have meant otherwise than it is read.

/// A name without its case, spaces and final period, and with one spelling for characters that look alike.
std::string outline_of(std::string_view id);
/// Whether the text could be a slip for `keyword`, which is in lower case.
bool resembles(std::string_view text, std::string_view keyword);
/// Likely typos, each with its place. `network` is the graph's, and has its sources and sinks.
std::vector<std::string> doubts_about_names(const GraphData& graph, const Network& network);
/// Data that looks like a part of the file's own capacities, but is not used.
std::vector<std::string> doubts_about_capacities(const GraphData& graph);
/// A column that looks as if it says how the arcs fail, in a network whose arcs never do.
std::optional<std::string> doubt_about_failures(const GraphData& graph, const Network& network, bool is_capacity_given);

}  // namespace flowrel::formats
