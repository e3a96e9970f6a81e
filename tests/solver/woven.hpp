#pragma once

#include <flowrel/network.hpp>

#include "tests/support/networks.hpp"

namespace flowrel::testing {

/// A small grid with a few chords, some arcs one-way and some nodes failing, between any two of its nodes. Unlike a
/// sparse random network, it leaves the reductions little to do.
inline Network woven_network(std::uint64_t seed, int max_level = 3) {
  Dice dice(seed);
  const int rows = 3;
  const int columns = dice.between(3, 4);
  const int last = rows * columns - 1;
  const int one_way = seed % 2 == 0 ? 0 : 25;
  Network network;
  for (int node = 0; node <= last; ++node) network.node(std::to_string(node));
  const auto join = [&](NodeId from, NodeId to) {
    Distribution capacity = random_distribution(dice, max_level);
    if (dice.percent(80)) capacity = Distribution::merged({{0, {1, 7}}, {capacity.min(), {2, 7}}, {max_level, {4, 7}}});
    network.add_arc({"", from, to, capacity, dice.percent(one_way) ? Direction::kDirected : Direction::kUndirected});
  };
  for (int node = 0; node <= last; ++node) {
    if ((node + 1) % columns != 0) join(node, node + 1);
    if (node + columns <= last) join(node, node + columns);
    if (dice.percent(8)) network.add_node_capacity(node, random_distribution(dice, max_level));
  }
  for (int chords = dice.between(0, 2); chords > 0; --chords) {
    const NodeId from = dice.between(0, last);
    join(from, dice.between(0, last));
  }
  network.add_source(dice.between(0, columns));
  network.add_sink(dice.between(last - columns, last));
  return network;
}

}  // namespace flowrel::testing
