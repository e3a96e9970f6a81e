#pragma once

#include <flowrel/traffic.hpp>

#include "interpreter/builtins/builtin.hpp"
#include "stdlib/formats/data/graph_data.hpp"

namespace flowrel {

/// Lines of traffic from a list of records, a file, or a map of maps, whose diagonal is left out with a warning.
std::vector<TrafficLine> read_lines(const Call& call, const Argument& given, const Network& network);

/// What the `traffic` of a call of `load` makes of the network in a file. Empty if it asks for none. The call and the
/// graph must outlive it.
std::function<std::vector<TrafficLine>(const Network&)> traffic_to_load(const Call& call,
                                                                        const formats::GraphData& graph);

/// The network with what the call's `duplex`, `routing` and `zones` say, and with `lines` as its traffic, if given.
Network with_traffic_of(const Call& call, Network network, std::optional<std::vector<TrafficLine>> lines);

/// Fails unless the network has traffic.
const Network& network_with_traffic(const Argument& given);

}  // namespace flowrel
