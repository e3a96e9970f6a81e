#pragma once

#include "stdlib/formats/data/source.hpp"
#include "stdlib/formats/network/traffic.hpp"

namespace flowrel::formats {

/// The traffic in a table, a matrix, a TNTP trips file, JSON, or a graph file that has some of its own. The network's
/// names tell how a matrix without labels counts its nodes.
StatedTraffic read_traffic_file(const std::string& path, std::string_view bytes, const ReadOptions& options,
                                const Network& network, const Control& control, std::vector<std::string>& warnings);

}  // namespace flowrel::formats
