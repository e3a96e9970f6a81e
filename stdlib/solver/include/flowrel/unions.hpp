#pragma once

#include <flowrel/control.hpp>
#include <flowrel/network.hpp>
#include <vector>

namespace flowrel {

enum class UnionMethod {
  kAuto,  // a decision diagram
  kInclusionExclusion,
  kDisjointProducts,
  kDecomposition,
};

struct UnionOptions {
  UnionMethod method = UnionMethod::kAuto;
  bool strict = false;  // the state must also differ from the vector
};

/// Inclusion-exclusion has a term for each subset of the vectors that no other vector makes redundant.
inline constexpr std::size_t kMaxInclusionExclusionVectors = 30;

/// The probability that the state is at or above at least one of the vectors.
Rational pr_above(const Network& network, const std::vector<State>& vectors, const UnionOptions& options,
                  Control& control);
/// The probability that the state is at or below at least one of the vectors.
Rational pr_below(const Network& network, const std::vector<State>& vectors, const UnionOptions& options,
                  Control& control);

}  // namespace flowrel
