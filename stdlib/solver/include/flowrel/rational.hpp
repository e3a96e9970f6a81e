#pragma once

#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace flowrel {

enum class Rounding { kNearest, kDown, kUp };

/// An exact rational number: an immutable Boost.Multiprecision value, cheap to copy.
/// Whole numbers that fit a machine word are held inline, and Boost stays out of this header.
class Rational {
 public:
  struct Big;

  /// The most decimal digits, zeros of an exponent included, that `parse` and `pow` will produce.
  static constexpr std::int64_t kMaxDigits = 1'000'000;

  Rational() = default;
  template <std::signed_integral Whole>
  Rational(Whole value) : small_(value) {}
  template <std::unsigned_integral Whole>
  Rational(Whole value) : Rational(from_unsigned(value)) {}
  /// Throws InputError when `denominator` is 0, as division does.
  Rational(std::int64_t numerator, std::int64_t denominator);
  explicit Rational(Big value);

  /// Reads `3`, `-0.09`, `.05`, `5.`, `+1e-9`, `1/3` or `99.9%`, always in base ten and with no spaces.
  /// Gives nothing for other text or a zero denominator, and throws LimitError past kMaxDigits.
  static std::optional<Rational> parse(std::string_view text);
  /// The exact value of a finite double.
  static Rational from_double(double value);
  /// The number of ways to pick k things out of n. Throws LimitError past kMaxDigits.
  static Rational choose(std::uint64_t n, std::uint64_t k);

  [[nodiscard]] int sign() const;
  [[nodiscard]] bool is_zero() const { return !big_ && small_ == 0; }
  [[nodiscard]] bool is_integer() const;
  /// The value, if it is whole and fits.
  [[nodiscard]] std::optional<std::int64_t> to_int64() const { return big_ ? std::nullopt : std::optional(small_); }
  [[nodiscard]] double to_double() const;
  [[nodiscard]] Rational numerator() const;
  [[nodiscard]] Rational denominator() const;
  /// Bits in the numerator and the denominator together.
  [[nodiscard]] std::size_t bit_size() const;
  [[nodiscard]] std::size_t hash() const;
  [[nodiscard]] Big big() const;

  [[nodiscard]] Rational abs() const { return sign() < 0 ? -*this : *this; }
  [[nodiscard]] Rational floor() const;
  [[nodiscard]] Rational ceil() const { return -(-*this).floor(); }
  /// Throws InputError for 0 to a negative power, and LimitError past kMaxDigits.
  [[nodiscard]] Rational pow(std::int64_t exponent) const;
  /// Rounded to `places` decimals (negative: to tens, hundreds...). Ties go away from zero; down is towards -inf.
  [[nodiscard]] Rational rounded(std::int64_t places, Rounding rounding = Rounding::kNearest) const;

  /// `3` or `-1/3`, reduced.
  [[nodiscard]] std::string to_fraction() const;
  /// Rounded to exactly `places` decimals, such as `0.330`.
  [[nodiscard]] std::string to_decimal(std::int64_t places, Rounding rounding = Rounding::kNearest) const;
  /// How many decimals write the value exactly; nothing if they never end.
  [[nodiscard]] std::optional<std::int64_t> decimal_places() const;
  /// The e with 10^e <= |value| < 10^(e+1). The value must not be 0.
  [[nodiscard]] std::int64_t decimal_exponent() const;
  /// Exact text that `parse` reads back: a decimal where one ends, else the fraction.
  [[nodiscard]] std::string to_string() const;

  Rational operator-() const { return Rational() - *this; }
  friend Rational operator+(const Rational& a, const Rational& b);
  friend Rational operator-(const Rational& a, const Rational& b);
  friend Rational operator*(const Rational& a, const Rational& b);
  friend Rational operator/(const Rational& a, const Rational& b);
  Rational& operator+=(const Rational& other) { return *this = *this + other; }
  Rational& operator-=(const Rational& other) { return *this = *this - other; }
  Rational& operator*=(const Rational& other) { return *this = *this * other; }
  Rational& operator/=(const Rational& other) { return *this = *this / other; }
  friend bool operator==(const Rational& a, const Rational& b);
  friend std::strong_ordering operator<=>(const Rational& a, const Rational& b);
  friend std::ostream& operator<<(std::ostream& out, const Rational& value);

 private:
  static Rational from_unsigned(std::uint64_t value);
  /// The Boost value, built in `scratch` when the number is held inline.
  const Big& view(std::optional<Big>& scratch) const;
  template <class Operation>
  static auto combine(const Rational& a, const Rational& b, Operation operation);

  std::int64_t small_ = 0;
  std::shared_ptr<const Big> big_;  // null exactly when small_ holds the value
};

}  // namespace flowrel
