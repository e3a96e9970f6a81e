#pragma once

#include <string>
#include <vector>

#include "stdlib/formats/data/graph_data.hpp"

namespace flowrel::formats {

/// What a file's author may have meant otherwise than it is read: likely typos and, if the capacities are the file's
/// own, data that looks like a part of them but is not used.
std::vector<std::string> doubts_about(const GraphData& graph, bool uses_own_capacities);

}  // namespace flowrel::formats
