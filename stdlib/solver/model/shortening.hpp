#pragma once

#include "stdlib/solver/model/random_level.hpp"

namespace flowrel {

/// Keeps the numbers of a bound short. A probability with a longer denominator than 2^bits is rounded to that one, in
/// the direction that leaves it a bound. By default nothing is rounded.
struct Shortening {
  static constexpr std::size_t kExact = SIZE_MAX;

  std::size_t bits = kExact;
  Rounding rounding = Rounding::kDown;

  /// Rounds the probability of each level or more.
  [[nodiscard]] RandomLevel operator()(RandomLevel level) const;
  [[nodiscard]] Conditionals operator()(Conditionals given) const;
  [[nodiscard]] Rational operator()(const Rational& probability) const;
};

}  // namespace flowrel
