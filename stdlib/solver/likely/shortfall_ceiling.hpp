#pragma once

#include "stdlib/solver/likely/likeliest_states.hpp"

namespace flowrel::likely {

/// Under free routing, a state lacks at most what the highest state lacks, and what that one's routing sends over the
/// capacity that is lost. That is a sum over the coordinates, so its mean over the states that are not yet judged
/// follows from how often each outcome has been. It is mostly far less than all the traffic.
class ShortfallCeiling {
 public:
  /// `most` is the total of the traffic.
  ShortfallCeiling(const Subject& subject, const StateTree& tree, const Rational& most, const Control& control);

  /// At least the sum of probability * shortfall over the states that are left. They must keep conditionals.
  [[nodiscard]] Rational of_rest(const LikeliestStates& states) const;

 private:
  Rational of_highest_;
  /// For each coordinate and each outcome but the highest: its probability times the traffic that it can cost.
  std::vector<std::vector<Rational>> at_stake_;
};

}  // namespace flowrel::likely
