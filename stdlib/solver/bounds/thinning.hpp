#pragma once

// The ways to make a layer smaller that keep a bound valid.

#include <cmath>

#include "stdlib/solver/engines/side.hpp"
#include "stdlib/solver/frontier/sweep/advance.hpp"
#include "stdlib/solver/frontier/sweep/key_layout.hpp"
#include "stdlib/solver/number/big.hpp"

namespace flowrel::frontier {

struct StoredState {
  const Word* key;
  const Word* mass;
};

/// A layer's states, in the order of their numbers.
std::vector<StoredState> stored_states(const Layer& layer);

/// For each state before a layer was thinned, the edge that now leads to what it became: 0 if it counts as failed.
using Renaming = Edges;

/// A label for each state of a layer, and the work that they took, in seconds of one core.
struct Labels {
  std::vector<Word> of_states;
  double work = 0;
};

/// The merging lemma. The states with one label become one, with all their mass. Its table is the least of theirs in
/// every entry (for the lower bound) or the greatest (for the upper), so the bound holds however they were labelled.
/// Labels must be well mixed, as hashes are.
Renaming merge_labelled(Layer& layer, const KeyLayout& layout, const std::vector<Word>& labels, Side side,
                        const Control& control);

/// The states' probabilities, nearly: each is within one part in 10^15, or 10^-38, of the true one.
std::vector<double> probabilities_of(const Layer& layer, const BigInt& denominator);

/// The numbers of the `count` likeliest states, likeliest first. Ties go by key, so the shards decide nothing.
std::vector<std::uint32_t> likeliest_states(const Layer& layer, const std::vector<double>& probabilities,
                                            std::size_t count);

/// These states, in this order and as one shard.
Layer copy_of_states(const Layer& layer, const std::vector<std::uint32_t>& states);

/// Keeps these states, in this order and as one shard. The others count as failed.
Renaming keep_states(Layer& layer, const std::vector<std::uint32_t>& kept);

/// Shortens a layer's masses and their denominator to `limbs` limbs, rounding every probability down.
void round_down(Layer& layer, BigInt& denominator, std::size_t limbs);
/// The most that so many states can have lost together by that.
Rational most_rounded_away(std::size_t states, std::size_t limbs);

/// Probability that is dropped is added up in whole units, so that the total does not depend on the order. A unit is
/// coarser than the error of a tiny probability, and the total still fits.
inline constexpr int kBitsOfLostUnit = 90;
inline DoubleWord units_above(double probability) {
  return static_cast<DoubleWord>(probability * std::exp2(kBitsOfLostUnit)) + 1;
}

}  // namespace flowrel::frontier
