#pragma once

#include <flowrel/estimate.hpp>

#include "stdlib/solver/sampling/interval.hpp"

namespace flowrel::sampling {

/// For a number from 0 to `most`.
Estimate estimate_from(const Interval& interval, const Rational& most);
Estimate taken_from(const Rational& whole, const Estimate& part);
/// It holds whenever both of theirs do. The two mostly err the same way, so it is wider than it need be.
Estimate share_of(const Estimate& part, const Estimate& whole);

}  // namespace flowrel::sampling
