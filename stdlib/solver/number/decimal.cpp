// The one decimal parser and printer. Boost's own reads a leading zero as octal and leaves fractions unreduced.

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <flowrel/errors.hpp>

#include "stdlib/solver/number/big.hpp"

namespace flowrel {
namespace {

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits =
      text.substr(0, std::find_if(text.begin(), text.end(), [](char c) { return c < '0' || c > '9'; }) - text.begin());
  text.remove_prefix(digits.size());
  return digits;
}

bool take_one_of(std::string_view& text, std::string_view choices) {
  if (text.empty() || choices.find(text.front()) == std::string_view::npos) return false;
  text.remove_prefix(1);
  return true;
}

bool take_minus(std::string_view& text) { return !take_one_of(text, "+") && take_one_of(text, "-"); }

Rational whole_from_digits(const std::string& digits) {
  std::int64_t small = 0;
  if (std::from_chars(digits.data(), digits.data() + digits.size(), small).ec == std::errc()) return small;
  BigInt whole;
  mpz_set_str(whole.backend().data(), digits.c_str(), 10);
  return ratio(whole, BigInt(1));
}

std::optional<Rational> parse_decimal(std::string_view text) {
  const bool negative = take_minus(text);
  std::string digits(take_digits(text));
  const std::string_view decimals = take_one_of(text, ".") ? take_digits(text) : std::string_view();
  digits += decimals;
  if (digits.empty()) return std::nullopt;

  std::int64_t exponent = 0;
  if (take_one_of(text, "eE")) {
    const bool downward = take_minus(text);
    const std::string_view written = take_digits(text);
    if (written.empty()) return std::nullopt;
    for (const char digit : written) exponent = std::min(exponent * 10 + (digit - '0'), Rational::kMaxDigits + 1);
    if (downward) exponent = -exponent;
  }
  const bool percent = take_one_of(text, "%");
  if (!text.empty()) return std::nullopt;
  if (std::ssize(digits) + std::abs(exponent) > Rational::kMaxDigits) {
    throw LimitError(fmt::format("the number passes the limit of {} digits in a number", Rational::kMaxDigits),
                     "use fewer digits or a smaller exponent");
  }
  exponent -= std::ssize(decimals) + (percent ? 2 : 0);
  Rational value = whole_from_digits(digits);
  // Most decimals are short, and a whole divisor saves them a second fraction.
  std::int64_t divisor = 1;
  for (; exponent < 0 && divisor <= INT64_MAX / 10; ++exponent) divisor *= 10;
  if (divisor > 1) value /= divisor;
  if (exponent != 0) value *= Rational(10).pow(exponent);
  return negative ? -value : value;
}

Rational round_to_whole(const Rational& value, Rounding rounding) {
  if (rounding == Rounding::kDown) return value.floor();
  if (rounding == Rounding::kUp) return value.ceil();
  return (value.abs() + Rational(1, 2)).floor() * value.sign();
}

}  // namespace

std::optional<Rational> Rational::parse(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) return parse_decimal(text);
  const auto above = parse_decimal(text.substr(0, slash));
  const auto below = parse_decimal(text.substr(slash + 1));
  if (!above || !below || below->is_zero()) return std::nullopt;
  return *above / *below;
}

Rational Rational::rounded(std::int64_t places, Rounding rounding) const {
  const Rational scale = Rational(10).pow(places);
  return round_to_whole(*this * scale, rounding) / scale;
}

std::string Rational::to_fraction() const {
  if (!big_) return std::to_string(small_);
  std::string text(bit_size() / 3 + 8, '\0');
  mpq_get_str(text.data(), 10, big_->value.backend().data());
  text.resize(text.find('\0'));
  return text;
}

std::string Rational::to_decimal(std::int64_t places, Rounding rounding) const {
  if (places <= 0) return rounded(places, rounding).to_fraction();
  const Rational scaled = round_to_whole(*this * Rational(10).pow(places), rounding);
  std::string digits = scaled.abs().to_fraction();
  if (std::ssize(digits) <= places) digits.insert(0, places + 1 - digits.size(), '0');
  digits.insert(digits.size() - places, ".");
  return scaled.sign() < 0 ? "-" + digits : digits;
}

std::optional<std::int64_t> Rational::decimal_places() const {
  if (!big_) return 0;
  BigInt rest = denominator_of(*this);
  const auto remove = [&rest](int factor) {
    return mpz_remove(rest.backend().data(), rest.backend().data(), BigInt(factor).backend().data());
  };
  const auto twos = remove(2);
  const auto fives = remove(5);
  if (rest != 1) return std::nullopt;
  return static_cast<std::int64_t>(std::max(twos, fives));
}

std::int64_t Rational::decimal_exponent() const {
  const BigInt above = boost::multiprecision::abs(numerator_of(*this));
  const BigInt below = denominator_of(*this);
  const auto digits = [](const BigInt& whole) {
    return static_cast<std::int64_t>(mpz_sizeinbase(whole.backend().data(), 10));
  };
  // GMP's digit counts may each be one too high, so start above the answer and step down.
  for (std::int64_t exponent = digits(above) - digits(below) + 1;; --exponent) {
    const BigInt power = boost::multiprecision::pow(BigInt(10), static_cast<unsigned>(std::abs(exponent)));
    if (exponent >= 0 ? above >= below * power : above * power >= below) return exponent;
  }
}

std::string Rational::to_string() const {
  const auto places = decimal_places();
  return places && *places > 0 && *places < kMaxDigits ? to_decimal(*places) : to_fraction();
}

}  // namespace flowrel
