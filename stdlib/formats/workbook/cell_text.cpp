#include "stdlib/formats/workbook/cell_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <unordered_map>

#include "stdlib/formats/tables/cell_reader.hpp"
#include "stdlib/formats/text/encoding.hpp"
#include "stdlib/formats/text/xml.hpp"

namespace flowrel::formats {
namespace {

/// A spreadsheet shows no more, and the digits beyond them are the noise of binary fractions.
constexpr int kShownDigits = 15;
constexpr std::size_t kEscapeLength = 7;

/// A string is one `<t>`, or runs `<r>` in several fonts. Its `<rPh>` only says how to pronounce it.
std::string string_item_text(pugi::xml_node item) {
  std::string text;
  for (const pugi::xml_node part : item.children()) {
    if (local_name(part) == "t") text += part.text().get();
    if (local_name(part) == "r") text += child_named(part, "t").text().get();
  }
  return plain_workbook_text(text);
}

constexpr std::int64_t kSecondsADay = 86'400;

/// Such as 08:30:00, or 36:00:00.
std::string hours_text(std::int64_t seconds) {
  return fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
}

std::int64_t seconds_in(const Rational& days) { return *(days * kSecondsADay).rounded(0).to_int64(); }

/// Such as 2024-01-31 or 2024-01-31 08:30:00; only the time for less than a day.
std::string date_text(const Rational& days, bool counts_from_1904) {
  namespace chrono = std::chrono;
  const std::int64_t seconds = seconds_in(days);
  std::string time = hours_text(seconds % kSecondsADay);
  if (seconds < kSecondsADay) return time;
  // Excel counts 29 February 1900, which never was, as day 60.
  const chrono::sys_days start =
      counts_from_1904 ? chrono::year(1904) / 1 / 1 : chrono::year(1899) / 12 / (days < 60 ? 31 : 30);
  const chrono::year_month_day date(start + chrono::days(seconds / kSecondsADay));
  return fmt::format("{:04}-{:02}-{:02}{}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                     static_cast<unsigned>(date.day()), seconds % kSecondsADay == 0 ? "" : ' ' + time);
}

/// The same for a date that is stored as text, such as 2024-01-31T00:00:00Z.
std::string iso_date_text(std::string_view stored) {
  std::string text = replace_all(stored.substr(0, stored.find_first_of(".Z")), "T", " ");
  if (text.ends_with(" 00:00:00")) text.erase(text.find(' '));
  return plain_workbook_text(text);
}

/// The UTF-16 unit of the escape, such as _x000D_, that the text starts with.
std::optional<char32_t> escaped_unit(std::string_view text) {
  std::uint32_t unit = 0;
  const bool is_escape = text.size() >= kEscapeLength && text.starts_with("_x") && text[6] == '_' &&
                         std::from_chars(&text[2], &text[6], unit, 16).ptr == &text[6];
  return is_escape ? std::optional<char32_t>(unit) : std::nullopt;
}

/// Removes the escape, or the pair of them, that spells a character. Half a pair stays, so that names still differ.
std::optional<char32_t> take_escaped_character(std::string_view& text) {
  const std::optional<char32_t> unit = escaped_unit(text);
  if (!unit) return std::nullopt;
  if (*unit < 0xD800 || *unit > 0xDFFF) {
    text.remove_prefix(kEscapeLength);
    return unit;
  }
  const char32_t low = escaped_unit(text.substr(kEscapeLength)).value_or(0);
  if (*unit >= 0xDC00 || low < 0xDC00 || low > 0xDFFF) return std::nullopt;
  text.remove_prefix(2 * kEscapeLength);
  return 0x10000 + ((*unit - 0xD800) << 10U) + (low - 0xDC00);
}

}  // namespace

std::string plain_workbook_text(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    if (const auto code = take_escaped_character(text)) {
      append_utf8(plain, *code);
      continue;
    }
    const std::size_t length = utf8_length(text);
    plain += length == 0 ? "\uFFFD" : text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  std::replace_if(
      plain.begin(), plain.end(), [](char c) { return c == '\0' || is_blank(c); }, ' ');
  return std::string(trimmed(plain));
}

CellTexts::CellTexts(Source& source, pugi::xml_node shared_strings, pugi::xml_node styles, Conventions conventions)
    : conventions_(conventions), decimal_mark_(source.options().decimal_mark.value_or('.')) {
  for (const pugi::xml_node item : shared_strings.children()) {
    source.checkpoint();
    if (local_name(item) == "si") strings_.push_back(string_item_text(item));
  }
  std::unordered_map<unsigned, Style> declared;
  for (const pugi::xml_node format : child_named(styles, "numFmts").children()) {
    const unsigned id = format.attribute("numFmtId").as_uint();
    declared[id] = style_of(id, format.attribute("formatCode").value());
  }
  for (const pugi::xml_node style : child_named(styles, "cellXfs").children()) {
    const unsigned id = style.attribute("numFmtId").as_uint();
    if (local_name(style) == "xf") styles_.push_back(declared.contains(id) ? declared[id] : style_of(id, ""));
  }
}

CellTexts::Style CellTexts::style_of(unsigned format, std::string_view code) {
  if (code.empty()) {
    // The formats that ECMA-376 builds in, with the East Asian ones.
    const auto is_in = [format](unsigned first, unsigned last) { return format >= first && format <= last; };
    if (is_in(9, 10)) return Style::kPercent;
    if (format == 46) return Style::kDuration;
    if (is_in(18, 21) || is_in(45, 47)) return Style::kTime;
    return is_in(14, 22) || is_in(27, 36) || is_in(50, 58) ? Style::kDate : Style::kPlain;
  }
  std::string marks;
  for (Cursor cursor(code); !cursor.at_end();) {
    if (cursor.peek() == '"' || cursor.peek() == '[') {
      const bool is_bracket = cursor.take(1) == "[";
      const std::string inside = lowercase(cursor.take_until(is_bracket ? "]" : "\""));
      if (is_bracket && !inside.empty() && inside.find_first_not_of("hms") == std::string::npos)
        return Style::kDuration;
      cursor.take(1);
    } else if (cursor.accept("\\") || cursor.accept("_") || cursor.accept("*")) {
      cursor.take(1);
    } else {
      marks += lowercase(cursor.take(1));
    }
  }
  if (marks.find('%') != std::string::npos) return Style::kPercent;
  const auto has_any = [&marks](const char* signs) { return marks.find_first_of(signs) != std::string::npos; };
  if (!has_any("ymdhs") || has_any("#?") || marks.starts_with('0')) return Style::kPlain;
  return has_any("hs") && !has_any("yd") ? Style::kTime : Style::kDate;
}

std::string CellTexts::number_text(const Rational& stored, Style style) const {
  constexpr std::int64_t kLastDay = 2'958'465;  // 31 December 9999
  // A time of day that is counted on past midnight is no date in 1900.
  constexpr std::int64_t kDaysOfAYear = 366;
  if (style != Style::kPlain && style != Style::kPercent && stored >= 0 && stored <= kLastDay) {
    const bool is_duration = style == Style::kDuration || (style == Style::kTime && stored <= kDaysOfAYear);
    return is_duration ? hours_text(seconds_in(stored)) : date_text(stored, conventions_.counts_from_1904);
  }
  const Rational shown = stored.is_zero() ? stored : stored.rounded(kShownDigits - 1 - stored.decimal_exponent());
  std::string text = style == Style::kPercent ? (shown * 100).to_string() + '%' : shown.to_string();
  std::replace(text.begin(), text.end(), '.', decimal_mark_);
  return text;
}

std::optional<std::string> CellTexts::text(pugi::xml_node cell) const {
  const std::string_view type = cell.attribute("t").value();
  if (type == "inlineStr") return string_item_text(child_named(cell, "is"));
  const std::string_view value = trimmed(child_named(cell, "v").text().get());
  if (value.empty()) return std::string(type != "str" && child_named(cell, "f") ? kUncalculatedFormula : "");
  if (conventions_.is_uncalculated && value == "0" && child_named(cell, "f")) return std::string(kUncalculatedFormula);
  if (type == "b") return value == "0" || value == "false" ? "FALSE" : "TRUE";
  if (type == "d") return iso_date_text(value);
  if (type == "e" && !is_spreadsheet_error(value)) return "#ERROR!";
  if (type != "s" && type != "n" && !type.empty()) return plain_workbook_text(value);
  if (type == "s") {
    std::size_t index = strings_.size();
    std::from_chars(value.data(), value.data() + value.size(), index);
    return index < strings_.size() ? std::optional(strings_[index]) : std::nullopt;
  }
  const std::optional<Rational> number = parse_number(value);
  const std::size_t style = cell.attribute("s").as_uint();
  if (!number) return plain_workbook_text(value);
  return number_text(*number, style < styles_.size() ? styles_[style] : Style::kPlain);
}

}  // namespace flowrel::formats
