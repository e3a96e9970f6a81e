#pragma once

// Questions about single customers and about cases that are no `Measure`.

#include <flowrel/question.hpp>

namespace flowrel {

/// For each of the nodes, the probability that it is reached from some source over components of capacity above 0.
/// Where the directions of the arcs do not matter, one sweep serves them all.
std::vector<Rational> connection_of_nodes(const Network& network, const std::vector<NodeId>& nodes, Control& control);

/// The largest whole amount, in the user's terms, that can be added to the demand of the sink in every case of `better`
/// without its expected shortfall passing that of `network`. It is negative if `better` is worse. The two ends are
/// equal unless bounds on the shortfalls could not decide within `seconds`.
Enclosure capacity_credit(const Network& network, const Network& better, std::size_t sink_of_better, double seconds,
                          Control& control);

}  // namespace flowrel
