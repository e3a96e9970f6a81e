#pragma once

#include <flowrel/network.hpp>

namespace flowrel {

/// With an amount, in the user's terms, added to the sink's demand in every case. A demand never goes below 0.
Network with_more_demand(const Network& network, std::size_t sink, const Rational& amount);
/// In any case.
Rational largest_demand_of(const Network& network, std::size_t sink);

}  // namespace flowrel
