#pragma once

#include "stdlib/solver/number/big.hpp"

/// Real functions at Float's default precision, less the few digits that their steps lose. Boost 1.74's own cannot
/// serve: with a precision chosen at run time, they keep pi and ln 2 at the precision of their first use.
namespace flowrel::real {

using Float = boost::multiprecision::number<boost::multiprecision::gmp_float<0>, boost::multiprecision::et_off>;

Float to_float(const Rational& x);
Float exponential(const Float& x);
/// Takes x exactly, since near 1 a Float would have lost x - 1.
Float logarithm(const Rational& x);
/// The sine of x plus some quarter turns.
Float turned_sine(const Rational& x, int quarter_turns);
/// The angle of the point (x, y), which is not the origin.
Float angle_of(const Float& y, const Float& x);
/// The probability that a standard normal variable is at most x. It may lose half of the digits.
Float normal_probability(const Float& x);

}  // namespace flowrel::real
