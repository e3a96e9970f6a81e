#pragma once

// What one state of a network with traffic can carry. Every answer is exact, and amounts are in the units of the
// levels.

#include <flowrel/control.hpp>
#include <flowrel/traffic.hpp>

namespace flowrel {

/// Whether all the traffic, times the factor, can be carried at once.
bool traffic_fits(const Network& network, const State& state, const Rational& factor, const Control& control);
/// The most that can be carried in all, with no line above its amount times the factor.
Rational max_traffic(const Network& network, const State& state, const Rational& factor, const Control& control);
/// The largest factor at which all the traffic fits. Nothing if every factor does.
std::optional<Rational> max_scale(const Network& network, const State& state, const Control& control);

struct TrafficLoads {
  std::vector<Rational> loads;          // of each component; for a duplex arc, of its fuller direction
  std::vector<std::size_t> lost_lines;  // those that have no way, and so load nothing
};

/// With free routing, the fullest component is as empty as it can be, and then the loads add up to as little as they
/// can.
TrafficLoads traffic_loads(const Network& network, const State& state, const Control& control);

/// Why traffic does not fit.
struct TrafficObstacle {
  std::vector<std::size_t> lost_lines;  // those that have no way
  /// If there are none: the components that bind. With free routing, more capacity on any others would not help. With
  /// shortest paths, these are overloaded.
  std::vector<std::size_t> binding;
  bool is_cut = false;  // they are what is left of a cut that is too small for the traffic across it
};

/// Both lists are empty if the traffic fits.
TrafficObstacle traffic_obstacle(const Network& network, const State& state, const Rational& factor,
                                 const Control& control);

}  // namespace flowrel
