#pragma once

#include <string>

#include "interpreter/eval/argument.hpp"

namespace flowrel::report {

/// A number of a study, which may be known only by bounds or an estimate, and its text with few digits.
struct Figure {
  Rational lower{};
  Rational upper{};
  Rational middle{};
  bool is_estimate = false;
  bool is_unbounded = false;  // nothing is known above `lower`

  /// A number, or a record of bounds or of an estimate.
  static Figure of(const Argument& given);

  [[nodiscard]] bool is_exact() const { return lower == upper && !is_unbounded && !is_estimate; }
  [[nodiscard]] bool is(const Rational& number) const { return is_exact() && lower == number; }
  [[nodiscard]] Figure complement() const { return {1 - upper, 1 - lower, 1 - middle, is_estimate}; }
  /// The factor must be positive.
  [[nodiscard]] Figure times(const Rational& factor) const {
    return {lower * factor, upper * factor, middle * factor, is_estimate, is_unbounded};
  }
};

inline constexpr int kHoursInYear = 8760;

// Bounds come out as "1.2 to 3.4", rounded outward, and an estimate as "about 2.3" or, if it is rough,
// "probably 1.2 to 3.4".

/// With three digits, or all those of a longer whole part, and then `unit` unless that is empty.
std::string quantity_text(const Figure& figure, const std::string& unit = {});
/// An amount that the user gave, or a sum of such, with up to six digits.
std::string given_amount_text(const Rational& amount, const std::string& unit);
/// A share, as a percentage with three digits.
std::string share_text(const Figure& share);
/// A reliability, as a percentage with four digits, or more so as to show two of what it lacks.
std::string reliability_text(const Figure& reliability);
/// Hours in the unit that suits them, such as "87.6 hours" or "5.26 minutes".
std::string duration_text(const Figure& hours);

}  // namespace flowrel::report
