#pragma once

#include "stdlib/solver/simulation/series.hpp"
#include "stdlib/solver/simulation/strait_draws.hpp"

namespace flowrel::simulation {

/// The straits that account for nearly all steps that are short without the stores, and the ways to draw from them. One
/// that is missed costs precision, and biases nothing. The steps must outlive it.
struct KnownStraits {
  KnownStraits(const Steps& steps, Random random, const Crew& crew);
  KnownStraits(const KnownStraits&) = delete;  // its parts point to one another
  KnownStraits& operator=(const KnownStraits&) = delete;

  Seasons seasons;
  std::vector<Strait> straits;
  /// With even emphasis and then, if there are stores, with more and more on deep deficits.
  std::vector<StraitDraws> draws;
};

}  // namespace flowrel::simulation
