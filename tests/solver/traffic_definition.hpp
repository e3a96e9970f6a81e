#pragma once

#include <flowrel/traffic.hpp>

// Traffic straight from its definition, for tiny networks: a linear program over all paths, on a tableau of fractions.
// It shares no code with the solver's.
namespace flowrel::testing {

struct TrafficMix {
  Routing routing = Routing::kFree;
  int max_nodes = 5;
  int max_arcs = 7;
  int max_level = 4;
};

/// Mixes directed, shared and duplex arcs, failing nodes, zones, fixed paths and fractional amounts.
Network random_traffic_network(std::uint64_t seed, const TrafficMix& mix = {});

/// Nothing if there is no largest.
std::optional<Rational> defined_max_scale(const Network& network, const State& state);
bool defined_fits(const Network& network, const State& state, const Rational& factor);
Rational defined_shortfall(const Network& network, const State& state, const Rational& factor);
/// The most that one line can get, up to its amount, while each line gets at least `least`. Nothing if they cannot.
std::optional<Rational> defined_most_for(const Network& network, const State& state, std::size_t line,
                                         const std::vector<Rational>& least);

}  // namespace flowrel::testing
