#include <flowrel/real.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <flowrel/errors.hpp>
#include <functional>
#include <mutex>

#include "stdlib/solver/number/series.hpp"

namespace flowrel::real {
namespace {

/// Digits carried beyond those asked for, so that the rounding errors of a series stay out of them.
constexpr std::int64_t kGuardDigits = 15;
/// A series of this many digits takes about a second, and cannot be interrupted.
constexpr std::int64_t kMostWorkingDigits = 10'000;
/// e to this power has just under Rational::kMaxDigits digits.
constexpr std::int64_t kLargestExponent = 2'300'000;

Rational at_precision(std::int64_t digits, const std::function<Float()>& formula) {
  if (digits > kMostWorkingDigits) {
    throw LimitError(fmt::format("the function passes the limit of {} digits of working precision", kMostWorkingDigits),
                     "use a smaller argument, or round it");
  }
  // Boost keeps one default precision for all threads.
  static std::mutex precision_mutex;
  const std::lock_guard lock(precision_mutex);
  Float::default_precision(static_cast<unsigned>(digits));
  Rational::Big exact;
  mpq_set_f(exact.value.backend().data(), formula().backend().data());
  return Rational(std::move(exact));
}

Rational significant(const Rational& x, int digits) {
  return x.is_zero() ? x : x.rounded(digits - 1 - x.decimal_exponent());
}

std::int64_t whole_digits(const Rational& x) { return x.abs() < 1 ? 0 : x.decimal_exponent() + 1; }

/// Doubles the precision until two results round alike, which outlasts any cancellation. The true value is irrational,
/// so it is neither 0 nor a tie. `lost` digits are known to cancel.
Result converged(int digits, std::int64_t lost, const std::function<Float()>& formula) {
  if (digits < 1) throw InputError("a number has at least one significant digit");
  Rational previous;
  for (std::int64_t working = digits + kGuardDigits;; working *= 2) {
    Rational rounded = significant(at_precision(working + lost, formula), digits);
    if (!rounded.is_zero() && rounded == previous) return {std::move(rounded), false};
    previous = std::move(rounded);
  }
}

std::optional<Rational> whole_root(const BigInt& whole, const Rational& degree) {
  if (whole == 1) return 1;
  if (degree > mpz_sizeinbase(whole.backend().data(), 2)) return std::nullopt;
  BigInt root;
  if (mpz_root(root.backend().data(), whole.backend().data(), degree.to_int64().value_or(1)) == 0) return std::nullopt;
  return ratio(root, BigInt(1));
}

/// The root of a positive number, if it is rational.
std::optional<Rational> rational_root(const Rational& x, const Rational& degree) {
  const std::optional<Rational> above = whole_root(numerator_of(x), degree);
  const std::optional<Rational> below = above ? whole_root(denominator_of(x), degree) : std::nullopt;
  return above && below ? std::optional(*above / *below) : std::nullopt;
}

void check_has_logarithm(const Rational& x) {
  if (x.sign() > 0) return;
  throw InputError(x.is_zero() ? "0 has no logarithm" : "a negative number has no logarithm", "use a number above 0");
}

void check_exponent(const Rational& x) {
  if (x.abs() <= kLargestExponent) return;
  throw LimitError(fmt::format("the power passes the limit of {} digits in a number", Rational::kMaxDigits),
                   "use a smaller exponent");
}

/// Further out, the tail has more zeros than a number may have digits.
constexpr std::int64_t kMostDeviations = 2000;

Result normal_probability_at(const std::function<Float()>& x, int digits) {
  const Rational rough = at_precision(kGuardDigits, x);
  if (rough > kMostDeviations) return {1, false};
  if (rough < 0) check_exponent(rough * rough / 2);
  return converged(digits, 0, [&] { return normal_probability(x()); });
}

}  // namespace

Result exp(const Rational& x, int digits) {
  if (x.is_zero()) return {1};
  check_exponent(x);
  return converged(digits, whole_digits(x), [&] { return exponential(to_float(x)); });
}

Result ln(const Rational& x, int digits) {
  check_has_logarithm(x);
  if (x == 1) return {0};
  return converged(digits, 0, [&] { return logarithm(x); });
}

Result log10(const Rational& x, int digits) {
  check_has_logarithm(x);
  if (const std::int64_t exponent = x.decimal_exponent(); x == Rational(10).pow(exponent)) return {exponent};
  return converged(digits, 0, [&] { return logarithm(x) / logarithm(10); });
}

Result sin(const Rational& x, int digits) {
  if (x.is_zero()) return {0};
  return converged(digits, whole_digits(x), [&] { return turned_sine(x, 0); });
}

Result cos(const Rational& x, int digits) {
  if (x.is_zero()) return {1};
  return converged(digits, whole_digits(x), [&] { return turned_sine(x, 1); });
}

Result atan2(const Rational& y, const Rational& x, int digits) {
  if (y.is_zero() && x.is_zero()) throw InputError("the point (0, 0) has no angle");
  if (y.is_zero() && x.sign() > 0) return {0};
  return converged(digits, 0, [&] { return angle_of(to_float(y), to_float(x)); });
}

Result power(const Rational& base, const Rational& exponent, int digits) {
  const auto is_even = [](const Rational& whole) { return (whole / 2).is_integer(); };
  if (base.is_zero() || exponent.is_zero()) return {base.pow(exponent.sign())};
  if (base.sign() < 0) {
    if (is_even(exponent.denominator())) {
      throw InputError("a negative number has no square root, nor any other even root", "use a number from 0 up");
    }
    const Result size = power(-base, exponent, digits);
    return {is_even(exponent.numerator()) ? size.value : -size.value, size.is_exact};
  }
  if (base == 1) return {1};
  const std::optional<std::int64_t> times = exponent.numerator().to_int64();
  if (const auto root = rational_root(base, exponent.denominator()); root && times && *times != INT64_MIN) {
    return {root->pow(*times)};
  }
  if (exponent == Rational(1, 2))
    return converged(digits, 0, [&] { return boost::multiprecision::sqrt(to_float(base)); });
  const auto log_of_result = [&] { return to_float(exponent) * logarithm(base); };
  const Rational rough = at_precision(kGuardDigits, log_of_result);
  check_exponent(rough);
  return converged(digits, whole_digits(rough), [&] { return exponential(log_of_result()); });
}

Result normal_cdf(const Rational& x, int digits) {
  if (x.is_zero()) return {{1, 2}};
  return normal_probability_at([&] { return to_float(x); }, digits);
}

Result fragility(const Rational& intensity, const Rational& median, const Rational& beta, int digits) {
  if (intensity.sign() < 0) throw InputError("the intensity is negative", "use a number from 0 up");
  if (median.sign() <= 0) throw InputError("the median must be above 0", "it is the intensity at which half fail");
  if (beta.sign() <= 0)
    throw InputError("beta must be above 0", "it is the standard deviation of the logarithm, often about 0.5");
  if (intensity.is_zero()) return {0};
  const Rational ratio = intensity / median;
  if (ratio == 1) return {{1, 2}};
  // Within these ranges, doubles err by less than 1 in the last of the default digits.
  constexpr double kLeastBeta = 0.05;
  constexpr double kMostDeviationsInDoubles = 10;
  const double deviations = std::log(ratio.to_double()) / beta.to_double();
  if (digits >= 1 && digits <= kFragilityDigits && beta.to_double() >= kLeastBeta &&
      std::abs(deviations) <= kMostDeviationsInDoubles) {
    return {significant(Rational::from_double(std::erfc(-deviations / std::sqrt(2.0)) / 2), digits), false};
  }
  return normal_probability_at([&] { return logarithm(ratio) / to_float(beta); }, digits);
}

}  // namespace flowrel::real
