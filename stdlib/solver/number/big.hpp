#pragma once

// The one place that chooses the number types. Include it only from .cpp files that sum integers: it is slow to
// compile.

#include <boost/multiprecision/gmp.hpp>
#include <flowrel/rational.hpp>

namespace flowrel {

// Expression templates are off, because with them `auto` dangles.
using BigInt = boost::multiprecision::number<boost::multiprecision::gmp_int, boost::multiprecision::et_off>;
using BigRational = boost::multiprecision::number<boost::multiprecision::gmp_rational, boost::multiprecision::et_off>;

struct Rational::Big {
  BigRational value;
};

/// numerator / denominator, reduced. The denominator must not be 0.
Rational ratio(const BigInt& numerator, const BigInt& denominator);
BigInt numerator_of(const Rational& value);
BigInt denominator_of(const Rational& value);

}  // namespace flowrel
