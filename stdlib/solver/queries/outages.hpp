#pragma once

#include <flowrel/control.hpp>
#include <flowrel/network.hpp>

namespace flowrel {

/// Throws InputError unless outages can be counted with these repair times.
void check_outages(const Network& network, const std::vector<Rational>& repair);
/// From the numbers of an importance, or from one end of their ranges.
Rational outage_frequency(const std::vector<Rational>& measures, const std::vector<Rational>& repair,
                          const Control& control);

}  // namespace flowrel
