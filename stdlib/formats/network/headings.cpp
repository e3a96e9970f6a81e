#include "stdlib/formats/network/headings.hpp"

#include <algorithm>

#include "stdlib/formats/text/encoding.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {

Heading::Heading(std::string_view written) {
  const std::string text = unified_spelling(written);
  const auto is_upper = [](char c) { return c >= 'A' && c <= 'Z'; };
  const std::size_t bracket = text.find_first_of("([", 1);
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '%' || c == '/') words_.emplace_back(1, c);
    if (is_ascii(c) && !is_letter(c) && !is_digit(c)) continue;
    const char before = i > 0 ? text[i - 1] : ' ';
    const bool goes_on =
        is_digit(c) ? is_digit(before) : !is_ascii(before) || is_upper(before) || (is_letter(before) && !is_upper(c));
    if (!goes_on) words_.emplace_back();
    const std::string letter = lowercase({&c, 1});
    words_.back() += letter;
    joined_ += letter;
    if (i < bracket) name_ += letter;
  }
}

bool Heading::has_word(Words words) const {
  return std::find_first_of(words_.begin(), words_.end(), words.begin(), words.end()) != words_.end();
}

bool Heading::has_part(Words parts) const {
  return std::any_of(parts.begin(), parts.end(),
                     [this](std::string_view part) { return joined_.find(part) != std::string::npos; });
}

bool Heading::is(Words names) const { return std::find(names.begin(), names.end(), name_) != names.end(); }

std::vector<TimeUnit> Heading::time_units() const {
  std::vector<TimeUnit> units;
  if (has_word({"s", "sec", "secs", "second", "seconds"})) units.push_back({"second", Rational(1, 3600)});
  if (has_word({"min", "mins", "minute", "minutes"})) units.push_back({"minute", Rational(1, 60)});
  if (has_word({"h", "hr", "hrs", "hour", "hours"})) units.push_back({"hour", 1});
  if (has_word({"d", "day", "days"})) units.push_back({"day", 24});
  if (has_word({"wk", "wks", "week", "weeks"})) units.push_back({"week", 7 * 24});
  if (has_word({"mo", "month", "months", "monthly"})) units.push_back({"month", kHoursAYear / 12});
  const bool ends_in_annum = words_.size() > 1 && words_.back() == "a";
  if (ends_in_annum || has_word({"y", "yr", "yrs", "year", "years", "yearly", "annual", "annum"}))
    units.push_back({"year", kHoursAYear});
  return units;
}

bool Heading::is_scaled() const {
  const auto is_factor = [](const std::string& word) { return all_digits(word) && word.starts_with("10"); };
  return has_word({"km", "m", "metre", "metres", "meter", "meters", "mile", "miles", "mi", "ft", "foot", "feet"}) ||
         has_word({"fit", "kh", "khr", "khrs", "ppm", "mille"}) || has_part({"kilomet", "million", "thousand", "‰"}) ||
         std::adjacent_find(words_.begin(), words_.end(),
                            [](const std::string& word, const std::string& next) {
                              return (word == "per" || word == "/" || word == "in" || word == "e") && all_digits(next);
                            }) != words_.end() ||
         std::any_of(words_.begin(), words_.end(), is_factor);
}

}  // namespace flowrel::formats
