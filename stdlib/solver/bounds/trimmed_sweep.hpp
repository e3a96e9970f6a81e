#pragma once

#include "stdlib/solver/bounds/side.hpp"
#include "stdlib/solver/frontier/frontier.hpp"

namespace flowrel::frontier {

struct TrimmedResult {
  Rational bound;
  bool is_exact = true;  // no layer needed trimming
};

/// How a sweep is kept small.
struct Trimming {
  Side side;
  std::size_t states;     // the most in a layer
  std::size_t limbs = 1;  // of a mass, from the first layer that is trimmed; each gives 18 decimals
  bool drops = false;     // the lightest states, in place of merging; for the lower bound only
};

/// One bound on the probability that a block carries its cap. `plan` is one for cut tables.
TrimmedResult trimmed_sweep(const Frontier& block, const Plan& plan, const Trimming& trimming, Control& control);

}  // namespace flowrel::frontier
