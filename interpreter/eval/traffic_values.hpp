#pragma once

// Traffic to and from the language's values.

#include <flowrel/traffic.hpp>

#include "interpreter/eval/argument.hpp"

namespace flowrel {

/// An amount of traffic: any fraction from 0 up.
Rational read_traffic_amount(const Argument& given);
/// A list of paths, each a list of arcs.
std::vector<ArcPath> read_paths(const Argument& given, const Network& network);
Routing read_routing(const Argument& given);
const char* routing_name(Routing routing);

/// A record for each line of traffic: name, from, to, demand, and paths where it has them.
Value traffic_value(const Network& network);

}  // namespace flowrel
