#include <flowrel/rational.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <flowrel/errors.hpp>
#include <functional>
#include <limits>
#include <ostream>
#include <utility>

#include "stdlib/solver/number/big.hpp"

namespace flowrel {
namespace {

mpq_srcptr raw_fraction(const Rational::Big& big) { return big.value.backend().data(); }

}  // namespace

Rational ratio(const BigInt& numerator, const BigInt& denominator) {
  Rational::Big big;
  mpq_ptr fraction = big.value.backend().data();
  mpq_set_num(fraction, numerator.backend().data());
  mpq_set_den(fraction, denominator.backend().data());
  mpq_canonicalize(fraction);
  return Rational(std::move(big));
}

BigInt numerator_of(const Rational& value) { return boost::multiprecision::numerator(value.big().value); }
BigInt denominator_of(const Rational& value) { return boost::multiprecision::denominator(value.big().value); }

Rational::Rational(std::int64_t numerator, std::int64_t denominator)
    : Rational(Rational(numerator) / Rational(denominator)) {}

Rational::Rational(Big value) {
  mpq_srcptr fraction = raw_fraction(value);
  // Read from the limb, since GMP's conversions go through `long`, which in WebAssembly has 32 bits.
  const Word magnitude = mpz_getlimbn(mpq_numref(fraction), 0);
  const bool is_negative = mpq_sgn(fraction) < 0;
  const bool fits = mpz_size(mpq_numref(fraction)) <= 1 && magnitude - (is_negative ? 1 : 0) < Word{1} << 63U;
  if (fits && mpz_cmp_ui(mpq_denref(fraction), 1) == 0) {
    small_ = static_cast<std::int64_t>(is_negative ? 0 - magnitude : magnitude);
  } else {
    big_ = std::make_shared<const Big>(std::move(value));
  }
}

Rational Rational::from_unsigned(std::uint64_t value) {
  if (value <= std::numeric_limits<std::int64_t>::max()) return static_cast<std::int64_t>(value);
  return ratio(BigInt(value), BigInt(1));
}

Rational Rational::from_double(double value) {
  if (!std::isfinite(value)) throw InputError("the number is not finite");
  Big big;
  mpq_set_d(big.value.backend().data(), value);
  return Rational(std::move(big));
}

Rational Rational::choose(std::uint64_t n, std::uint64_t k) {
  if (k > n) return 0;
  k = std::min(k, n - k);
  // The result lies between (n/k)^k and (en/k)^k, so one that passes this test is quick to compute.
  const auto picks = static_cast<double>(k);
  if (k == 0 || picks * std::log10(static_cast<double>(n) / picks) <= static_cast<double>(kMaxDigits)) {
    BigInt ways;
    if (std::in_range<unsigned long>(n)) {
      mpz_bin_uiui(ways.backend().data(), n, k);
    } else {
      mpz_bin_ui(ways.backend().data(), BigInt(n).backend().data(), k);
    }
    if (mpz_sizeinbase(ways.backend().data(), 10) <= kMaxDigits) return ratio(ways, BigInt(1));
  }
  throw LimitError(fmt::format("the number of ways passes the limit of {} digits in a number", kMaxDigits));
}

Rational::Big Rational::big() const { return big_ ? *big_ : Big{BigRational(small_)}; }

const Rational::Big& Rational::view(std::optional<Big>& scratch) const {
  return big_ ? *big_ : scratch.emplace(Big{BigRational(small_)});
}

template <class Operation>
auto Rational::combine(const Rational& a, const Rational& b, Operation operation) {
  std::optional<Big> left;
  std::optional<Big> right;
  return operation(a.view(left).value, b.view(right).value);
}

int Rational::sign() const { return big_ ? big_->value.sign() : static_cast<int>(small_ > 0) - (small_ < 0); }

bool Rational::is_integer() const { return !big_ || mpz_cmp_ui(mpq_denref(raw_fraction(*big_)), 1) == 0; }

double Rational::to_double() const {
  if (!big_) return static_cast<double>(small_);
  // GMP truncates, so the nearest double is this one or the next one away from zero.
  const double inner = mpq_get_d(raw_fraction(*big_));
  const double outer = std::nextafter(inner, sign() * std::numeric_limits<double>::infinity());
  if (!std::isfinite(outer)) return outer;
  return (from_double(outer) - *this).abs() < (*this - from_double(inner)).abs() ? outer : inner;
}

Rational Rational::numerator() const { return big_ ? ratio(numerator_of(*this), BigInt(1)) : *this; }
Rational Rational::denominator() const { return big_ ? ratio(denominator_of(*this), BigInt(1)) : Rational(1); }

std::size_t Rational::bit_size() const {
  std::optional<Big> scratch;
  mpq_srcptr fraction = raw_fraction(view(scratch));
  return mpz_sizeinbase(mpq_numref(fraction), 2) + mpz_sizeinbase(mpq_denref(fraction), 2);
}

std::size_t Rational::hash() const {
  if (!big_) return std::hash<std::int64_t>{}(small_);
  constexpr unsigned long kPrime = (1UL << (sizeof(long) == 8 ? 61U : 31U)) - 1;
  mpq_srcptr fraction = raw_fraction(*big_);
  return mpz_fdiv_ui(mpq_numref(fraction), kPrime) * 0x9E3779B97F4A7C15ULL + mpz_fdiv_ui(mpq_denref(fraction), kPrime);
}

Rational Rational::floor() const {
  if (!big_) return *this;
  BigInt whole;
  mpz_fdiv_q(whole.backend().data(), mpq_numref(raw_fraction(*big_)), mpq_denref(raw_fraction(*big_)));
  return ratio(whole, BigInt(1));
}

Rational Rational::pow(std::int64_t exponent) const {
  if (exponent == 0) return 1;
  if (is_zero() && exponent < 0) throw InputError("division by zero", "0 has no negative powers");
  if (is_zero() || abs() == 1) return exponent % 2 == 0 ? abs() : *this;
  const Big base = exponent < 0 ? (1 / *this).big() : big();
  mpq_srcptr from = raw_fraction(base);
  const auto magnitude = [](mpz_srcptr whole) {
    long twos = 0;
    const double leading = std::abs(mpz_get_d_2exp(&twos, whole));
    return std::log10(leading) + static_cast<double>(twos) * std::log10(2.0);
  };
  const double digits = std::max(magnitude(mpq_numref(from)), magnitude(mpq_denref(from)));
  if (digits * std::abs(static_cast<double>(exponent)) > static_cast<double>(kMaxDigits)) {
    throw LimitError(fmt::format("the power passes the limit of {} digits in a number", kMaxDigits),
                     "use a smaller exponent");
  }
  Big power;
  mpq_ptr to = power.value.backend().data();
  mpz_pow_ui(mpq_numref(to), mpq_numref(from), std::abs(exponent));
  mpz_pow_ui(mpq_denref(to), mpq_denref(from), std::abs(exponent));
  return Rational(std::move(power));
}

Rational operator+(const Rational& a, const Rational& b) {
  std::int64_t sum = 0;
  if (!a.big_ && !b.big_ && !__builtin_add_overflow(a.small_, b.small_, &sum)) return sum;
  return Rational(Rational::Big{Rational::combine(a, b, std::plus<BigRational>())});
}

Rational operator-(const Rational& a, const Rational& b) {
  std::int64_t difference = 0;
  if (!a.big_ && !b.big_ && !__builtin_sub_overflow(a.small_, b.small_, &difference)) return difference;
  return Rational(Rational::Big{Rational::combine(a, b, std::minus<BigRational>())});
}

Rational operator*(const Rational& a, const Rational& b) {
  std::int64_t product = 0;
  if (!a.big_ && !b.big_ && !__builtin_mul_overflow(a.small_, b.small_, &product)) return product;
  return Rational(Rational::Big{Rational::combine(a, b, std::multiplies<BigRational>())});
}

Rational operator/(const Rational& a, const Rational& b) {
  if (b.is_zero()) throw InputError("division by zero");
  return Rational(Rational::Big{Rational::combine(a, b, std::divides<BigRational>())});
}

bool operator==(const Rational& a, const Rational& b) {
  if (!a.big_ || !b.big_) return !a.big_ && !b.big_ && a.small_ == b.small_;
  return a.big_ == b.big_ || mpq_equal(raw_fraction(*a.big_), raw_fraction(*b.big_)) != 0;
}

std::strong_ordering operator<=>(const Rational& a, const Rational& b) {
  constexpr std::size_t kBitsWorthLeadingDigits = 4096;  // from here on, two products cost far more than two quotients
  if (a.big_ == b.big_) return a.small_ <=> b.small_;
  if (a.big_ && b.big_ && a.bit_size() > kBitsWorthLeadingDigits) {
    // Cutting digits off never reverses an order, so fractions that differ once they are cut differ in the same way.
    const auto leading = [](const Rational& x) { return (numerator_of(x) << 128U) / denominator_of(x); };
    if (const int order = leading(a).compare(leading(b)); order != 0) return order <=> 0;
  }
  return Rational::combine(a, b, [](const BigRational& x, const BigRational& y) { return x.compare(y); }) <=> 0;
}

std::ostream& operator<<(std::ostream& out, const Rational& value) { return out << value.to_string(); }

}  // namespace flowrel
