#pragma once

#include <flowrel/control.hpp>
#include <flowrel/network.hpp>
#include <string>
#include <vector>

#include "stdlib/formats/data/graph_data.hpp"

namespace flowrel::formats {

/// The network in the format that the ending of `path` names. Throws InputError for another ending, and if reading
/// the text would not give the same network. A .sfn file calls it `model_name`.
std::string network_file_text(const Network& network, const std::string& path, const Control& control,
                              const std::string& model_name = "saved");

/// What whoever saves the network there should know of how it will be read.
std::vector<std::string> warnings_on_saving(const Network& network, const std::string& path);

/// A string of the language, with its quotes.
std::string sfn_string(std::string_view text);
/// A `network` statement of the language. `name` must be an identifier.
std::string write_sfn(const Network& network, const std::string& name);

/// These take the graph that `describe_network` gives.
std::string write_graphml(const GraphData& graph);
std::string write_dot(const GraphData& graph);
std::string write_node_link(const GraphData& graph);
/// In the wide layout where the arcs have few distinct levels, else in the long one.
std::string write_arc_table(const GraphData& graph, char delimiter);

}  // namespace flowrel::formats
