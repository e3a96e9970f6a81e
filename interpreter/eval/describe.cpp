#include "interpreter/eval/describe.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/network.hpp>

#include "interpreter/eval/function.hpp"
#include "interpreter/eval/limits.hpp"
#include "interpreter/eval/matching.hpp"
#include "stdlib/solver/model/spelling.hpp"

namespace flowrel {
namespace {

/// Outside these powers of ten, a number takes an exponent.
constexpr std::int64_t kLowestPlainExponent = -6;
constexpr std::int64_t kHighestPlainExponent = 39;
/// The most nines that are written out before `1 - 2e-30` takes over.
constexpr std::int64_t kMostNines = 15;
/// The longest exact form that a string takes for a fraction.
constexpr std::size_t kShortExactText = 24;

class LiteralWriter {
 public:
  LiteralWriter(const std::function<std::string(const Value&)>& show_number, std::size_t most_bytes, bool is_for_reader)
      : show_number_(show_number), most_bytes_(most_bytes), is_for_reader_(is_for_reader) {}

  std::string text_of(const Value& value) && {
    try {
      write(value);
    } catch (const Full&) {
      text_ += "...";
    }
    return std::move(text_);
  }

 private:
  struct Full {};

  void write(const Value& value) {
    if (text_.size() > most_bytes_) throw Full();
    check_string_length(text_.size());
    switch (value.kind()) {
      case Value::Kind::kBoolean:
        text_ += value.truth() ? "true" : "false";
        break;
      case Value::Kind::kNumber:
      case Value::Kind::kInfinity:
        text_ += show_number_(value);
        break;
      case Value::Kind::kString:
        write_string(is_for_reader_ ? value.shown() : value.string());
        break;
      case Value::Kind::kList:
        write_list(value.list());
        break;
      case Value::Kind::kMap:
        if (is_for_reader_ && value.map().is_interval()) {
          text_ += show_number_(value);
        } else {
          write_map(value.map());
        }
        break;
      case Value::Kind::kFunction:
        text_ += "fn " + value.function().signature();
        break;
      case Value::Kind::kNetwork:
        text_ += "network of " + counted(value.network().components().size(), "component");
        break;
      default:
        text_ += "nothing";
    }
  }

  void write_string(std::string_view string) {
    text_ += '"';
    for (const char c : first_characters(string, most_bytes_)) {
      if (c == '"' || c == '\\' || c == '{' || c == '\n' || c == '\t') text_ += '\\';
      text_ += c == '\n' ? 'n' : c == '\t' ? 't' : c;
    }
    text_ += '"';
  }

  void write_list(const List& list) {
    text_ += '[';
    const char* separator = "";
    list.for_each([&](const Value& item) {
      text_ += std::exchange(separator, ", ");
      write(item);
    });
    text_ += ']';
  }

  void write_map(const Map& map) {
    text_ += '{';
    const char* separator = "";
    for (const auto& [key, value] : map) {
      text_ += std::exchange(separator, ", ");
      write(key);
      text_ += ": ";
      write(value);
    }
    text_ += '}';
  }

  const std::function<std::string(const Value&)>& show_number_;
  std::size_t most_bytes_;
  bool is_for_reader_;
  std::string text_;
};

std::string number_or_record_text(const Value& value) {
  return value.is_map() ? literal_text(value) : number_text(value);
}

}  // namespace

Decimal to_scientific(const Rational& number, int digits) {
  std::int64_t exponent = number.decimal_exponent();
  const Rational exact = number * Rational(10).pow(-exponent);
  Rational mantissa = exact.rounded(digits - 1);
  const bool rounded = mantissa != exact;
  if (mantissa.abs() == 10) {
    mantissa /= 10;
    ++exponent;
  }
  return {fmt::format("{}e{}", mantissa.to_string(), exponent), rounded};
}

Decimal to_significant(const Rational& number, int digits) {
  if (number.to_int64()) return {number.to_fraction()};
  const std::int64_t exponent = number.decimal_exponent();
  if (exponent < kLowestPlainExponent || exponent > std::max<std::int64_t>(kHighestPlainExponent, digits)) {
    return to_scientific(number, digits);
  }
  std::int64_t places = std::max<std::int64_t>(digits - 1 - exponent, 0);
  if (number != 1 && number.rounded(places) == 1) {
    const Rational gap = (1 - number).abs();
    places = 1 - gap.decimal_exponent();
    if (places > kMostNines + 2) {
      const Decimal distance = to_scientific(gap, digits);
      return {(number < 1 ? "1 - " : "1 + ") + distance.text, distance.rounded};
    }
  }
  const Rational near = number.rounded(places);
  return near == number ? Decimal{number.to_string()} : Decimal{near.to_decimal(places), true};
}

std::string number_text(const Value& number, int digits) {
  const Rational& exact = number.number();
  if (number.is_infinity()) return exact.sign() < 0 ? "-inf" : "inf";
  if (number.is_doubtful()) return "≈" + to_significant(exact, digits).text;
  if (exact.is_integer()) return exact.to_fraction();
  const Decimal decimal = to_significant(exact, digits);
  if (!decimal.rounded) return decimal.text;
  if (exact.bit_size() < 8 * kShortExactText) {
    if (std::string text = exact.to_string(); text.size() <= kShortExactText) return text;
  }
  return "≈" + decimal.text;
}

std::string literal_text(const Value& value, const std::function<std::string(const Value&)>& show_number,
                         std::size_t most_bytes, bool is_for_reader) {
  return LiteralWriter(show_number, most_bytes, is_for_reader).text_of(value);
}

std::string literal_text(const Value& value, std::size_t most_bytes) {
  return literal_text(
      value, [](const Value& number) { return number_text(number); }, most_bytes);
}

std::string plain_text(const Value& value) { return value.is_string() ? value.string() : literal_text(value); }

std::string shown_text(const Value& value) {
  return value.is_string() ? value.shown() : literal_text(value, number_or_record_text, SIZE_MAX, true);
}

void JoinedText::add_text(std::string_view text) {
  text_ += text;
  if (shown_) *shown_ += text;
  check_string_length(text_.size());
}

void JoinedText::add(const Value& value) {
  const std::string plain = plain_text(value);
  const std::string shown = value.is_string() || value.extent().has_aliases ? shown_text(value) : plain;
  if (!shown_ && shown != plain) shown_ = text_;
  text_ += plain;
  if (shown_) *shown_ += shown;
  check_string_length(std::max(text_.size(), shown_ ? shown_->size() : 0));
}

std::string brief_text(const Value& value) { return abbreviate(literal_text(value, number_or_record_text, 240, true)); }

std::string describe(const Value& value) {
  switch (value.kind()) {
    case Value::Kind::kString:
      return "the string " + brief_text(value);
    case Value::Kind::kList:
      return "the list " + brief_text(value);
    case Value::Kind::kMap:
      return "the map " + brief_text(value);
    case Value::Kind::kFunction:
      return "the function " + value.function().signature();
    case Value::Kind::kNetwork:
      return "a network";
    default:
      return brief_text(value);
  }
}

std::string describe_sides(const Value& left, const Value& right) {
  std::string sides = fmt::format("the left side is {} and the right side is {}", brief_text(left), brief_text(right));
  if (left.is_number() && right.is_number() && left != right && sides.find("≈") != std::string::npos) {
    return fmt::format("{}; they differ by {}", sides, number_text((left.number() - right.number()).abs(), 3));
  }
  if (!left.is_list() || !right.is_list() || sides.find("...") == std::string::npos) return sides;
  const List& a = left.list();
  const List& b = right.list();
  if (a.size() != b.size()) return fmt::format("{}; they have {} and {} items", sides, a.size(), b.size());
  for (std::size_t place = 0; place < a.size(); ++place) {
    if (!matches(a.at(place), b.at(place)))
      return fmt::format("at item {}, {}", place + 1, describe_sides(a.at(place), b.at(place)));
  }
  return sides;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string name_list(const std::vector<std::string>& names, std::size_t most) {
  std::string list;
  for (std::size_t i = 0; i < std::min(names.size(), most); ++i) list += (i > 0 ? ", " : "") + abbreviate(names[i]);
  return names.size() > most ? fmt::format("{} and {} more", list, names.size() - most) : list;
}

std::string did_you_mean(std::string_view name, const std::vector<std::string>& candidates, std::string otherwise) {
  constexpr std::size_t kLongestCompared = 100;
  if (name.size() > kLongestCompared) return otherwise;
  std::size_t nearest = std::min<std::size_t>(name.size() / 3, 3) + 1;
  for (const std::string& candidate : candidates) {
    if (candidate.size() >= name.size() + nearest || name.size() >= candidate.size() + nearest) continue;
    const std::size_t distance = spelling_distance(name, candidate);
    if (distance >= nearest) continue;
    nearest = distance;
    otherwise = fmt::format("did you mean '{}'?", candidate);
  }
  return otherwise;
}

}  // namespace flowrel
