#pragma once

#include <cstdint>
#include <flowrel/control.hpp>
#include <flowrel/network.hpp>

namespace flowrel {

struct RandomNetworkShape {
  std::int64_t nodes = 2;
  Capacity max_capacity = 1;
  std::int64_t max_arcs = 1;
  Rational chance = 0;  // of an arc between two nodes, while there are fewer than `max_arcs`
};

/// Algorithm 5 of Forghani-elahabad and Mahdavi-Amiri, "On Search for all d-MCs in a Network Flow": a random path
/// through all the nodes, and then further arcs. Arcs are undirected and certain, the source is node 1 and the sink is
/// the last node. A seed gives the same network on every platform.
Network random_network(const RandomNetworkShape& shape, std::uint64_t seed, const Control& control);

}  // namespace flowrel
