#include "stdlib/solver/sampling/interval.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cassert>
#include <cmath>

namespace flowrel::sampling {

Interval Interval::plus(const Interval& other) const {
  return {value + other.value, std::hypot(below, other.below), std::hypot(above, other.above)};
}

Rational sampled_digits(double number, Rounding rounding) {
  constexpr int kDigitsKept = 8;  // 10^10 samples give five or six
  if (number <= 0) return 0;
  const Rational exact = Rational::from_double(number);
  return exact.rounded(kDigitsKept - 1 - exact.decimal_exponent(), rounding);
}

Estimate rounded_estimate(const Interval& interval, const Rational& most) {
  constexpr double kLeastTrusted = 1e-280;  // near the end of a double's range
  const double least = interval.value - interval.below;
  const double greatest = interval.value + interval.above;
  return {std::min(sampled_digits(interval.value, Rounding::kNearest), most),
          std::min(sampled_digits(least < kLeastTrusted ? 0 : least, Rounding::kDown), most),
          std::min(sampled_digits(greatest > 0 ? std::max(greatest, kLeastTrusted) : 0, Rounding::kUp), most)};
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
