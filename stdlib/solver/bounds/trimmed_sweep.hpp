#pragma once

#include "stdlib/solver/bounds/side.hpp"
#include "stdlib/solver/frontier/frontier.hpp"

namespace flowrel::frontier {

struct TrimmedResult {
  Rational bound;
  bool is_exact = true;  // no layer needed trimming
};

/// One bound on the probability that a block carries its cap, by a sweep that keeps at most `limit` states a layer.
/// `plan` is one for cut tables.
TrimmedResult trimmed_sweep(const Frontier& block, const Plan& plan, std::size_t limit, Side side, Control& control);

}  // namespace flowrel::frontier
