#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "grammar/source.hpp"
#include "interpreter/eval/value.hpp"

/// Values and names as words, for messages and for strings.
namespace flowrel {

inline constexpr int kDefaultDigits = 10;

/// A number as a decimal, and whether that decimal is rounded.
struct Decimal {
  std::string text;
  bool rounded = false;
};

/// At most `digits` significant digits, but a whole part of ordinary length is kept. Very large and very small numbers
/// take an exponent. What is not 0 or 1 never comes out as 0 or 1: it takes more digits, or the form `1 - 2e-30`.
Decimal to_significant(const Rational& number, int digits);
/// Always with an exponent, as `2.5e-4`. The number must not be 0.
Decimal to_scientific(const Rational& number, int digits);
/// Exact where that is short, as `0.25` or `1/3`, and otherwise marked, as `≈0.8934427547`.
std::string number_text(const Value& number, int digits = kDefaultDigits);

/// The value on one line, much as it would be written in a model. It stops soon after `most_bytes`.
std::string literal_text(const Value& value, std::size_t most_bytes = SIZE_MAX);
/// The same, with numbers written by `show_number`. With `is_for_reader`, so are records of bounds and estimates,
/// and names are written as a reader sees them.
std::string literal_text(const Value& value, const std::function<std::string(const Value&)>& show_number,
                         std::size_t most_bytes = SIZE_MAX, bool is_for_reader = false);
/// As `literal_text`, but a string stands for itself: what `"{value}"` gives.
std::string plain_text(const Value& value);
/// As `plain_text`, but with names as a reader sees them.
std::string shown_text(const Value& value);
/// A string in the making, in which a reader will see the labels of the names that went into it.
class JoinedText {
 public:
  void add_text(std::string_view text);
  /// As `plain_text` gives it.
  void add(const Value& value);
  Value value() && { return Value::name({std::move(text_), std::move(shown_).value_or(""), Name::Of::kText}); }

 private:
  std::string text_;
  std::optional<std::string> shown_;  // from the first label on
};

/// A short form for messages, with names as a reader sees them.
std::string brief_text(const Value& value);
/// Such as `the string "a"` or `a network`.
std::string describe(const Value& value);
/// The two sides of a comparison that failed, with their difference where the digits shown would hide it.
std::string describe_sides(const Value& left, const Value& right);
/// Such as "1 arc" or "3 arcs".
std::string counted(std::size_t count, std::string_view noun);
/// The first few names, joined by commas.
std::string name_list(const std::vector<std::string>& names, std::size_t most = 12);
/// "did you mean 'x'?" for the candidate that is nearest to a misspelt name, or else `otherwise`.
std::string did_you_mean(std::string_view name, const std::vector<std::string>& candidates, std::string otherwise = {});

}  // namespace flowrel
