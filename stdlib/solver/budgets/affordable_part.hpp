#pragma once

#include <flowrel/control.hpp>
#include <flowrel/network.hpp>

namespace flowrel {

/// The arcs of a part lead the way that a current would take, through arcs that resist alike or by their cost.
enum class Resistance { kAlike, kByCost };

/// The network with each arc open only in the direction that a current would take. A component that is left out keeps
/// its place, with a capacity of 0.
Network one_way_part(const Network& network, Capacity demand, const Rational& budget, const Control& control);

/// A part of the network in which every flow of `demand` is within the budget, if one is found. It is one-way too, so
/// it has a dearest path, and each unit may take that.
std::optional<Network> affordable_part(const Network& network, Capacity demand, const Rational& budget,
                                       Resistance resistance, const Control& control);

}  // namespace flowrel
