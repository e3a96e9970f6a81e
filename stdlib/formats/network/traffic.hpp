#pragma once

#include <flowrel/control.hpp>
#include <flowrel/traffic.hpp>

#include "stdlib/formats/data/graph_data.hpp"

namespace flowrel::formats {

/// Traffic as a file states it, before its names are looked up.
struct StatedTraffic {
  struct Line {
    std::string place;  // such as "trips.csv:5: row 5"
    std::string from;
    std::string to;
    Data demand;
    std::string name{};
    Data paths{};  // a list of lists of arcs, or missing
  };

  std::string file;
  std::vector<Line> lines{};
  /// A matrix has an entry from each node to itself, which is then no slip, and 0 where there is no traffic.
  bool is_matrix = false;
};

/// The fields that may hold the amount of a line, the likeliest first, in lower case and without spaces or signs.
const std::vector<std::string>& amount_headings();
/// From a list of records, or a record of records. Nothing for any other data.
std::optional<StatedTraffic> traffic_of_data(const Data& data, const std::string& file);
/// A graph's own: what `save` wrote, or the demands of SNDlib or of a node-link file.
std::optional<StatedTraffic> traffic_of_graph(const GraphData& graph, std::vector<std::string>& warnings);
/// Whether the graph holds traffic as `save` writes it, in place of sources and sinks.
bool has_saved_traffic(const GraphData& graph);

/// Throws InputError with the place of a line that is wrong.
std::vector<TrafficLine> lines_in(const StatedTraffic& stated, const Network& network, const Control& control,
                                  std::vector<std::string>& warnings);

/// The graph's routing and zones, with no lines yet.
Traffic traffic_rules_of(const GraphData& graph, const Network& network);
/// Whether the edge's attribute says that each direction has all its capacity.
bool is_stated_duplex(const EdgeData& edge);
/// Adds the graph's attributes `traffic`, `traffic_routing` and `traffic_zones`, and each edge's `duplex`, where the
/// network has them.
void describe_traffic(const Network& network, GraphData& graph);

inline constexpr const char* kDuplexAttribute = "duplex";

}  // namespace flowrel::formats
