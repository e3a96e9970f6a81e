#pragma once

#include <flowrel/rational.hpp>

/// Real functions of rational numbers. Each throws InputError outside its domain, and LimitError for a result that
/// would pass Rational::kMaxDigits. Angles are in radians.
namespace flowrel::real {

inline constexpr int kDefaultDigits = 20;
inline constexpr int kMaxDigits = 1000;

/// The true value if that is rational, and otherwise that value rounded to the significant digits asked for.
struct Result {
  Rational value;
  bool is_exact = true;
};

Result exp(const Rational& x, int digits = kDefaultDigits);
Result ln(const Rational& x, int digits = kDefaultDigits);
Result log10(const Rational& x, int digits = kDefaultDigits);
Result sin(const Rational& x, int digits = kDefaultDigits);
Result cos(const Rational& x, int digits = kDefaultDigits);
/// The angle of the point (x, y), above -pi and up to pi.
Result atan2(const Rational& y, const Rational& x, int digits = kDefaultDigits);
/// A negative base needs an exponent with an odd denominator.
Result power(const Rational& base, const Rational& exponent, int digits = kDefaultDigits);
/// The probability that a standard normal variable is at most x.
Result normal_cdf(const Rational& x, int digits = kDefaultDigits);

/// A study takes one for each component and event, from figures known to a few digits, so these are few and quick.
inline constexpr int kFragilityDigits = 12;
/// The lognormal fragility curve: normal_cdf(ln(intensity / median) / beta), and 0 at an intensity of 0.
Result fragility(const Rational& intensity, const Rational& median, const Rational& beta,
                 int digits = kFragilityDigits);

}  // namespace flowrel::real
