#include "interpreter/output/spelling.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <array>
#include <charconv>
#include <cmath>

#include "grammar/source.hpp"
#include "interpreter/eval/describe.hpp"

namespace flowrel {
namespace {

constexpr std::size_t kShortFraction = 21;
constexpr int kGapDigits = 3;
/// The digits to which a cell resolves the width of an interval.
constexpr int kWidthDigits = 2;
constexpr int kDoubleDigits = 17;

/// The fraction if it is short enough to read, else nothing.
std::string short_fraction(const Rational& number) {
  if (number.is_integer() || number.bit_size() > 4 * kShortFraction) return {};
  std::string fraction = number.to_fraction();
  return fraction.size() <= kShortFraction ? fraction : "";
}

/// "1 - 2.5e-4" for a number less than `reach` below 1, else nothing.
std::string distance_from_one(const Rational& number, const Decimal& shown, const Rational& reach) {
  const Rational gap = 1 - number;
  if (gap.sign() <= 0 || gap >= reach || shown.text.starts_with("1 - ")) return {};
  const Decimal distance = to_scientific(gap, kGapDigits);
  return (distance.rounded ? "about 1 - " : "1 - ") + distance.text;
}

std::string remarks(std::initializer_list<std::string> parts) {
  std::string text;
  for (const std::string& part : parts) {
    if (!part.empty()) text += (text.empty() ? " (" : "; ") + part;
  }
  return text.empty() ? text : text + ')';
}

bool is_shown_whole(const Value& number) {
  return number.is_infinity() || (number.number().is_integer() && !number.is_doubtful());
}

std::string nearest_double(const Rational& number) {
  if (number.to_int64()) return number.to_fraction();
  double near = number.to_double();
  if (!std::isnormal(near)) return to_scientific(number, kDoubleDigits).text;
  if (number.is_integer()) return number.to_fraction();
  if (near == 1) near = std::nextafter(near, number < 1 ? 0.0 : 2.0);
  return fmt::format("{}", near);
}

}  // namespace

std::string headline_number(const Value& number, int digits) {
  if (is_shown_whole(number)) return "= " + number_text(number) + remarks({inexact_remark(number)});
  const Rational& exact = number.number();
  const Decimal shown = to_significant(exact, digits);
  const std::string gap = distance_from_one(exact, shown, Rational(1, 100));
  const std::string remark = number.is_inexact() ? inexact_remark(number) : short_fraction(exact);
  return (shown.rounded || number.is_doubtful() ? "≈ " : "= ") + shown.text + remarks({remark, gap});
}

std::string cell_number(const Value& number, int digits) {
  if (is_shown_whole(number)) return number_text(number);
  const Rational& exact = number.number();
  const Decimal shown = to_significant(exact, digits);
  const std::string gap = distance_from_one(exact, shown, Rational(1, 10'000));
  if (!shown.rounded && !number.is_doubtful()) return shown.text + remarks({gap});
  return "≈" + shown.text + remarks({number.is_doubtful() ? "" : short_fraction(exact), gap});
}

std::string bound_number(const Value& number, int digits, Rounding outward) {
  const Rational& exact = number.number();
  if (is_shown_whole(number) || exact.is_integer()) return cell_number(number, digits);
  std::int64_t places = digits - 1 - exact.decimal_exponent();
  places = std::max(places, kGapDigits - 1 - (1 - exact).decimal_exponent());
  const Rational safe = exact.rounded(places, outward);
  const std::string text =
      cell_number(safe, static_cast<int>(std::max<std::int64_t>(digits, places + exact.decimal_exponent() + 1)));
  return safe == exact && !number.is_doubtful() ? text : "≈" + text;
}

std::string interval_text(const Map& interval, int digits) {
  const Value& lower = interval.at("lower");
  const Value& upper = interval.at("upper");
  if (lower == upper) return cell_number(lower, digits);
  const bool is_finite = lower.is_number() && upper.is_number();
  const Rational width = is_finite ? upper.number() - lower.number() : Rational();
  const auto shown = [&](const Value& end, Rounding rounding) {
    const Rational& exact = end.number();
    if (end.is_infinity() || exact.is_zero()) return number_text(end.is_infinity() ? end : Value(0));
    std::int64_t places = digits - 1 - exact.decimal_exponent();
    // Digits far below the width say nothing.
    if (is_finite) places = std::min(places, kWidthDigits - 1 - width.decimal_exponent());
    // What is not 0 or 1 does not come out so.
    places = std::max(places, kWidthDigits - 1 - exact.decimal_exponent());
    if (exact != 1) places = std::max(places, kWidthDigits - 1 - (1 - exact).decimal_exponent());
    const Rational near = exact.rounded(places, rounding);
    return to_significant(near, static_cast<int>(places + near.decimal_exponent() + 1)).text;
  };
  const std::string ends = fmt::format("[{}, {}]", shown(lower, Rounding::kDown), shown(upper, Rounding::kUp));
  if (const Value* value = interval.find("value"))
    return fmt::format("≈{} {}", shown(*value, Rounding::kNearest), ends);
  return lower.is_doubtful() || upper.is_doubtful() ? "≈" + ends : ends;
}

std::string inline_text(const Value& value, int digits, std::size_t most_bytes) {
  const auto show_number = [digits](const Value& number) {
    return number.is_map() ? interval_text(number.map(), digits) : cell_number(number, digits);
  };
  return literal_text(value, show_number, most_bytes, true);
}

std::string inexact_remark(const Value& value) {
  return value.is_estimate() ? "an estimate" : value.is_approximate() ? "approximate" : "";
}

std::string inexact_suffix(const Value& value) { return remarks({inexact_remark(value)}); }

std::string machine_number(const Rational& number, Rounding outward) {
  if (outward == Rounding::kNearest || number.is_integer()) return nearest_double(number);
  std::int64_t places = kDoubleDigits - 2 - number.decimal_exponent();
  // A lower bound stays clear of 1 even when it is read as a double; an upper one needs the digits to stay below it.
  if (outward == Rounding::kUp) places = std::max(places, kGapDigits - 1 - (1 - number).decimal_exponent());
  const Rational safe = number.rounded(places, outward);
  return number.decimal_exponent() < -4 ? to_scientific(safe, kDoubleDigits).text : safe.to_string();
}

Rounding rounding_of(const Map& map, const Map::Entry& entry) {
  const bool is_interval = map.style() == Map::Style::kBounds || map.style() == Map::Style::kEstimate;
  if (!is_interval || !entry.second.is_number()) return Rounding::kNearest;
  return entry.first == Value("lower")   ? Rounding::kDown
         : entry.first == Value("upper") ? Rounding::kUp
                                         : Rounding::kNearest;
}

void append_levels(std::string& text, VectorList::Vector levels, std::string_view separator, std::string_view quote,
                   std::string_view unlimited) {
  const std::size_t start = text.size();
  text.resize(start + levels.size() * (kLevelDigits + separator.size() + 2 * quote.size()));
  char* end = text.data() + start;
  const auto put = [&end](std::string_view part) {
    for (const char c : part) *end++ = c;
  };
  for (const Capacity& level : levels) {
    if (&level != levels.data()) put(separator);
    if (level == kUnlimited) {
      put(unlimited);
      continue;
    }
    put(quote);
    end = std::to_chars(end, end + kLevelDigits, level).ptr;
    put(quote);
  }
  text.resize(end - text.data());
}

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '\n') {
      quoted += "\\n";
    } else if (static_cast<unsigned char>(c) < ' ') {
      quoted += fmt::format("\\u{:04x}", static_cast<int>(c));
    } else {
      if (c == '"' || c == '\\') quoted += '\\';
      quoted += c;
    }
  }
  return quoted + '"';
}

std::string harmless_text(std::string_view text) {
  std::string safe;
  safe.reserve(text.size());
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    const bool is_c1 = byte == 0xC2 && i + 1 < text.size() && static_cast<unsigned char>(text[i + 1]) < 0xA0;
    if (is_c1 || byte == 0x7F || (byte < ' ' && byte != '\n' && byte != '\t')) {
      safe += "\uFFFD";
      if (is_c1) ++i;
    } else {
      safe += text[i];
    }
  }
  return safe;
}

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (is_continuation_byte(text[i])) continue;
    const bool is_ascii = static_cast<unsigned char>(text[i]) < 0x80;
    width += is_ascii ? 1 : utf8proc_charwidth(static_cast<utf8proc_int32_t>(first_code_point(text.substr(i))));
  }
  return width;
}

std::string painted(std::string_view text, Colour colour, bool enabled) {
  constexpr std::array kCodes = {"1", "2", "1;31", "1;33", "36"};
  return enabled ? fmt::format("\x1b[{}m{}\x1b[0m", kCodes[static_cast<int>(colour)], text) : std::string(text);
}

}  // namespace flowrel
