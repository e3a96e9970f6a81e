#include "stdlib/solver/sampling/rounded_estimates.hpp"

#include <algorithm>

namespace flowrel::sampling {
namespace {

Rational shortened(double number, Rounding rounding) {
  constexpr int kDigitsKept = 8;  // 10^10 samples give five or six
  if (number <= 0) return 0;
  const Rational exact = Rational::from_double(number);
  return exact.rounded(kDigitsKept - 1 - exact.decimal_exponent(), rounding);
}

}  // namespace

Estimate estimate_from(const Interval& interval, const Rational& most) {
  constexpr double kLeastTrusted = 1e-280;  // near the end of a double's range
  const double least = interval.value - interval.below;
  const double greatest = interval.value + interval.above;
  return {std::min(shortened(interval.value, Rounding::kNearest), most),
          std::min(shortened(least < kLeastTrusted ? 0 : least, Rounding::kDown), most),
          std::min(shortened(greatest > 0 ? std::max(greatest, kLeastTrusted) : 0, Rounding::kUp), most)};
}

Estimate taken_from(const Rational& whole, const Estimate& part) {
  return {whole - part.value, whole - part.upper, whole - part.lower};
}

Estimate share_of(const Estimate& part, const Estimate& whole) {
  const auto ratio = [](const Rational& above, const Rational& below, Rounding rounding) {
    if (above.is_zero() || above >= below) return Rational(above.is_zero() ? 0 : 1);
    return shortened((above / below).to_double(), rounding);
  };
  return {ratio(part.value, whole.value, Rounding::kNearest), ratio(part.lower, whole.upper, Rounding::kDown),
          ratio(part.upper, whole.lower, Rounding::kUp)};
}

}  // namespace flowrel::sampling
