#include "stdlib/solver/sampling/interval.hpp"

#include <algorithm>
#include <cmath>

namespace flowrel::sampling {
namespace {

/// The 97.5% point of Student's distribution, by the first terms of its series around the normal one.
double student_quantile(double degrees) { return 1.959964 + 2.3723 / degrees + 2.8225 / (degrees * degrees); }

}  // namespace

void Moments::add(const Moments& other) {
  if (other.count_ == 0) return;
  const double shift = other.mean_ - mean_;
  const double share = other.count_ / (count_ + other.count_);
  squares_ += other.squares_ + shift * shift * count_ * share;
  mean_ += shift * share;
  count_ += other.count_;
}

Interval Interval::plus(const Interval& other) const {
  return {value + other.value, std::hypot(below, other.below), std::hypot(above, other.above)};
}

// The margin m solves m^2 = z^2 (variance + m * jump).
Interval score_interval(const Moments& moments, double fall, double rise) {
  const double z = student_quantile(std::max(moments.count() - 1, 1.0));
  const auto margin = [&](double jump) {
    const double half = z * z * jump / 2;
    return half + std::hypot(half, z * std::sqrt(moments.mean_variance()));
  };
  return {moments.mean(), std::min(margin(fall), moments.mean()), margin(rise)};
}

Interval unit_interval(const Moments& moments) {
  const double mean = std::clamp(moments.mean(), 0.0, 1.0);
  return score_interval(moments, mean / moments.count(), (1 - mean) / moments.count());
}

}  // namespace flowrel::sampling
