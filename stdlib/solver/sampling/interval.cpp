#include "stdlib/solver/sampling/interval.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cassert>
#include <cmath>

namespace flowrel::sampling {

Interval Interval::plus(const Interval& other) const {
  return {value + other.value, std::hypot(below, other.below), std::hypot(above, other.above)};
}

void Tally::add(const Tally& other) {
  assert(other.size() == size());
  count_ += other.count_;
  for (std::size_t i = 0; i < size(); ++i) {
    sums_[i] += other.sums_[i];
    squares_[i] += other.squares_[i];
  }
  quantile_ = boost::math::quantile(boost::math::students_t(std::max(count_ - 1, 1.0)), 0.975);
}

double Tally::mean_variance(std::size_t number) const {
  if (count_ < 2) return 0;
  return std::max(squares_[number] - sums_[number] * mean(number), 0.0) / (count_ - 1) / count_;
}

// The margin m solves m^2 = z^2 (variance + m * jump).
Interval Tally::score_interval(std::size_t number, double fall, double rise) const {
  assert(quantile_ > 0 && fall >= 0 && rise >= 0);
  const auto margin = [&](double jump) {
    const double half = quantile_ * quantile_ * jump / 2;
    return half + std::hypot(half, quantile_ * std::sqrt(mean_variance(number)));
  };
  return {mean(number), std::min(margin(fall), mean(number)), margin(rise)};
}

Interval Tally::bounded_interval(std::size_t number, double most) const {
  return score_interval(number, mean(number) / count_, std::max(most - mean(number), 0.0) / count_);
}

}  // namespace flowrel::sampling
