#include "interpreter/output/report/figure.hpp"

#include <algorithm>
#include <functional>

#include "interpreter/eval/describe.hpp"

namespace flowrel::report {
namespace {

constexpr int kFigureDigits = 3;

using Speller = std::function<std::string(const Rational&, Rounding)>;

std::string with_thousands(std::string digits) {
  for (std::size_t end = std::min(digits.find('.'), digits.size()); end > 3;) digits.insert(end -= 3, ",");
  return digits;
}

std::string rounded_text(const Rational& number, int digits, Rounding rounding) {
  constexpr std::int64_t kLowestPlainExponent = -6;
  if (number.is_zero()) return "0";
  const std::int64_t exponent = number.decimal_exponent();
  const Rational near = number.rounded(std::max<std::int64_t>(digits - 1 - exponent, 0), rounding);
  if (exponent < kLowestPlainExponent) return to_scientific(near, digits).text;
  return (near.sign() < 0 ? "-" : "") + with_thousands(near.abs().to_string());
}

/// Digits far below the width of its interval would say nothing, and neither would the middle of a wide one.
std::string spelt_estimate(const Figure& figure, const Speller& spell) {
  const Rational width = figure.upper - figure.lower;
  if (width.is_zero()) return "about " + spell(figure.middle, Rounding::kNearest);
  const std::int64_t places = -width.decimal_exponent();
  if (width < figure.middle.abs() / 2) return "about " + spell(figure.middle.rounded(places), Rounding::kNearest);
  return "probably " + spell(figure.lower.rounded(places + 1, Rounding::kDown), Rounding::kDown) + " to " +
         spell(figure.upper.rounded(places + 1, Rounding::kUp), Rounding::kUp);
}

std::string spelt(const Figure& figure, const Speller& spell) {
  if (figure.is_unbounded)
    return (figure.is_estimate ? "probably at least " : "at least ") + spell(figure.lower, Rounding::kDown);
  if (figure.is_estimate) return spelt_estimate(figure, spell);
  std::string near = spell(figure.lower, Rounding::kNearest);
  if (near == spell(figure.upper, Rounding::kNearest)) return near;
  return spell(figure.lower, Rounding::kDown) + " to " + spell(figure.upper, Rounding::kUp);
}

}  // namespace

Figure Figure::of(const Argument& given) {
  const Value& value = given.value();
  if (value.is_infinity()) return {.is_unbounded = true};
  if (!value.is_map()) return {given.number(), given.number(), given.number(), value.is_estimate()};
  const auto part = [&](const char* name) {
    return of(given.part(given.blamed([&] { return value.map().at(name); }), name));
  };
  const Figure lower = part("lower");
  const Figure upper = part("upper");
  if (upper.is_unbounded) return {lower.lower, lower.lower, lower.lower, lower.is_estimate, true};
  const bool is_estimate = value.map().find("value") != nullptr;
  return {lower.lower, upper.upper, is_estimate ? part("value").middle : (lower.lower + upper.upper) / 2, is_estimate};
}

std::string quantity_text(const Figure& figure, const std::string& unit) {
  const std::string text = spelt(
      figure, [](const Rational& number, Rounding rounding) { return rounded_text(number, kFigureDigits, rounding); });
  return unit.empty() ? text : text + ' ' + unit;
}

std::string given_amount_text(const Rational& amount, const std::string& unit) {
  constexpr int kAmountDigits = 6;
  return rounded_text(amount, kAmountDigits, Rounding::kNearest) + (unit.empty() ? "" : ' ' + unit);
}

std::string share_text(const Figure& share) {
  return spelt(share.times(100), [](const Rational& percent, Rounding rounding) {
    return rounded_text(percent, kFigureDigits, rounding) + '%';
  });
}

std::string reliability_text(const Figure& reliability) {
  constexpr std::int64_t kMostPlaces = 10;
  const Figure percent = reliability.times(100);
  const Rational most_lacking = 100 - percent.lower;
  if (most_lacking.is_zero()) return percent.is_estimate ? "about 100%" : "100%";
  if (percent.upper < 10) return share_text(reliability);
  const std::int64_t places = std::max<std::int64_t>(2, 1 - most_lacking.decimal_exponent());
  if (places > kMostPlaces) return percent.is_estimate ? "probably over 99.99999999%" : "over 99.99999999%";
  if (!percent.is_estimate) {
    return spelt(percent, [places](const Rational& number, Rounding rounding) {
      return number.to_decimal(places, rounding) + '%';
    });
  }
  // How precise an estimate is shows in what it lacks.
  const Figure lacking = reliability.complement().times(100);
  const Rational width = lacking.upper - lacking.lower;
  if (width >= lacking.middle / 2) return "probably over " + percent.lower.to_decimal(places, Rounding::kDown) + '%';
  return "about " +
         percent.middle.rounded(width.is_zero() ? places : std::min(places, -width.decimal_exponent())).to_string() +
         '%';
}

std::string duration_text(const Figure& hours) {
  const Rational& size = hours.is_estimate ? hours.middle : hours.upper;
  const auto in = [&hours](int per_hour, const std::string& unit) {
    const std::string text = quantity_text(hours.times(per_hour));
    return text + ' ' + unit + (text == "1" ? "" : "s");
  };
  if (size >= 1 || size.is_zero()) return in(1, "hour");
  if (size * 60 >= 1) return in(60, "minute");
  if (size * 3600 >= Rational(1, 10) || hours.is_unbounded) return in(3600, "second");
  return hours.is_estimate ? "probably under 0.1 seconds" : "under 0.1 seconds";
}

}  // namespace flowrel::report
