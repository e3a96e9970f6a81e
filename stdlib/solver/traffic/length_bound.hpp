#pragma once

#include "stdlib/solver/flow/prices.hpp"
#include "stdlib/solver/number/big.hpp"
#include "stdlib/solver/traffic/shortest_tree.hpp"

namespace flowrel::traffic {

/// Give the channels any lengths. Each line takes up at least its amount times the distance between its ends, so
/// traffic fits only if the sum of length * capacity is at least the sum of amount * distance. A cut has the lengths 0
/// and 1.
struct LengthBound {
  std::vector<std::int64_t> weights;  // for each component, the lengths of its channels
  Rational volume;                    // the sum of amount * distance, at a factor of 1
  Cost needed = 0;                    // the same at the factor for which it was made, rounded up

  [[nodiscard]] Cost offered(const State& levels) const;
};

/// Turns lengths that suggest why a state fails into a bound that holds in every state, in whole numbers.
class BoundMaker {
 public:
  /// The graph must outlive it.
  BoundMaker(const TrafficGraph& graph, Rational factor);

  // Each gives a bound only if these levels break it.

  /// For lines that have no way at all.
  std::optional<LengthBound> disconnection(const State& levels);
  /// Tries the lengths rounded to a few steps first, since simple bounds refute the most states.
  std::optional<LengthBound> rounded(const State& levels, const std::vector<double>& lengths,
                                     bool only_coarsely = false);
  std::optional<LengthBound> exact(const State& levels, const std::vector<Rational>& lengths);

 private:
  std::optional<LengthBound> bound_of(const State& levels, const std::vector<std::int64_t>& lengths);

  const TrafficGraph& graph_;
  Rational factor_;
  std::vector<BigInt> numerators_;  // of the lines' amounts
  BigInt denominator_ = 1;
  ShortestTree<std::int64_t> tree_;
};

}  // namespace flowrel::traffic
