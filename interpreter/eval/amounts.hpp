#pragma once

#include <flowrel/units.hpp>
#include <vector>

#include "interpreter/eval/argument.hpp"

/// Capacities, flows and demands between the user's terms and the whole units of a network: see units.hpp.
namespace flowrel {

/// A number from 0 up.
Rational read_amount(const Argument& given);
/// A number, `inf`, or a map from those to probabilities.
StatedCapacity read_capacity(const Argument& given);
/// A number or `inf`, which must be a whole number of the network's units.
Capacity read_level(const Argument& given, const Network& network);
/// A demand in the network's units, rounded up. Every flow is a whole number of them.
Capacity read_rounded_up(const Argument& given, const Network& network);

/// These read, and make the network's unit finer if they must, as `admit` does.
Distribution admit_capacity(const Argument& given, Network& network);
std::vector<Capacity> admit_amounts(const Argument& list, Network& network);
/// A query's own amounts must not change what the network means. Fails at `given` if the finer unit of `refined` would
/// end the rounding of a risk's share.
void check_shares_stay(const Argument& given, const Network& network, const Network& refined);

/// `inf` for kUnlimited.
Value amount_value(const Network& network, Capacity level);
Value amounts_value(const Network& network, const std::vector<Capacity>& levels);
/// The map from amounts to probabilities.
Value capacity_value(const Network& network, const Distribution& capacity);

}  // namespace flowrel
