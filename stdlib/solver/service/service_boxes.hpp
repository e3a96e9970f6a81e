#pragma once

#include "stdlib/solver/service/dispatcher.hpp"

namespace flowrel {

/// What a customer misses, as probabilities and a mean.
template <class Number>
struct Misses {
  Number cut_off{};
  Number unserved{};
  Number shortfall{};
};

/// The exact service of each customer, by decomposition. A box of states is settled from its top down to the levels
/// that the top's flow uses, and the rest of it is split into boxes.
std::vector<Misses<Rational>> misses_by_boxes(const Situations& situations, const Control& control);

/// The same in doubles, without the boxes that are less likely than a threshold.
struct LikelyMisses {
  static constexpr double kRounding = 1e-7;  // relative, and enough for the sums of 10^8 boxes

  std::vector<Misses<double>> found;
  double left_open = 0;                  // the probability of the other boxes
  std::vector<double> demand_left_open;  // each customer's demand in them, times their probability
  double boxes = 0;
};
LikelyMisses misses_in_likely_boxes(const Situations& situations, double threshold, const Control& control);

}  // namespace flowrel
