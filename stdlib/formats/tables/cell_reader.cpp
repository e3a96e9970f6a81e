#include "stdlib/formats/tables/cell_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace flowrel::formats {
namespace {

/// With an ASCII minus, one kind of space, and no space before % or around /.
std::string plain_spelling(std::string_view cell) {
  std::string text(cell);
  if (!std::all_of(cell.begin(), cell.end(), is_ascii)) {
    for (const char* space : {"\u00A0", "\u202F", "\u2009"}) text = replace_all(text, space, " ");
    text = replace_all(replace_all(text, "\u2212", "-"), "\u2019", "'");
  }
  return text.find(' ') == std::string::npos ? text : replace_all(replace_all(text, " %", "%"), " / ", "/");
}

/// Whether `digits` is such as 12,345,678 with that separator.
bool is_grouped(std::string_view digits, char separator) {
  const std::size_t first = digits.find(separator);
  if (first > 3 || digits[0] == '0' || !all_digits(digits.substr(0, first))) return false;
  for (digits.remove_prefix(first); !digits.empty(); digits.remove_prefix(4)) {
    if (digits.size() < 4 || digits[0] != separator || !all_digits(digits.substr(1, 3))) return false;
  }
  return true;
}

/// The text as `parse_number` takes it, supposing that `mark` is the decimal mark; nothing if that cannot be.
std::optional<std::string> respelt(std::string_view text, char mark) {
  const char other = mark == '.' ? ',' : '.';
  const std::size_t start = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
  const std::size_t end =
      std::min(text.find_first_not_of(mark == '.' ? "0123456789, '" : "0123456789. '", start), text.size());
  const std::string_view whole = text.substr(start, end - start);
  std::string rest(text.substr(end));
  if (rest.find_first_not_of(mark == '.' ? "0123456789.eE+-%/" : "0123456789,eE+-%/") != std::string::npos) return {};
  const bool is_plain = whole.empty() ? rest.starts_with(mark) : all_digits(whole);
  if (!is_plain && !is_grouped(whole, other) && !is_grouped(whole, ' ') && !is_grouped(whole, '\'')) return {};
  if (std::count(rest.begin(), rest.end(), mark) > (rest.find('/') == std::string::npos ? 1 : 2)) return {};
  std::string spelling(text.substr(0, start));
  std::copy_if(whole.begin(), whole.end(), std::back_inserter(spelling), is_digit);
  std::replace(rest.begin(), rest.end(), mark, '.');
  return spelling + rest;
}

struct Readings {
  std::optional<std::string> by_point;
  std::optional<std::string> by_comma;
};

Readings readings_of(std::string_view cell) {
  if (cell.empty() || is_letter(cell[0])) return {};
  // A table of hours has millions such as 12.5, whose point cannot part thousands.
  const std::size_t point = cell.find('.');
  if (point != std::string_view::npos && (cell.size() != point + 4 || cell[0] == '0') &&
      all_digits(cell.substr(0, point)) && all_digits(cell.substr(point + 1)))
    return {std::string(cell), std::nullopt};
  const std::string text = plain_spelling(cell);
  return {respelt(text, '.'), respelt(text, ',')};
}

}  // namespace

CellReader::CellReader(Source& source, const Table& table, std::set<std::size_t> text_columns)
    : source_(source), table_(table), text_columns_(std::move(text_columns)), columns_(table.header.cells.size()) {
  for (const Row& row : table.rows) {
    source.checkpoint();
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      const std::string& cell = row.cells[column];
      if (all_digits(cell)) columns_[column].longest_whole = std::max(columns_[column].longest_whole, cell.size());
      if (cell.find_first_of(".,") == std::string::npos || text_columns_.contains(column)) continue;
      const auto [by_point, by_comma] = readings_of(cell);
      // 10.100.200.250 is no sign of decimal commas, since it may be an address.
      if (by_point && !by_comma) columns_[column].point = whole_.point = true;
      if (by_comma && !by_point && cell.find(',') != std::string::npos) columns_[column].comma = whole_.comma = true;
    }
  }
}

std::optional<char> CellReader::decimal_mark(std::size_t column) const {
  if (source_.options().decimal_mark) return source_.options().decimal_mark;
  // Between commas, a quoted "1,2" beside decimal points is a list.
  if (table_.delimiter == ',' && whole_.point) return '.';
  // A sheet's numbers are written with a point, whatever its texts hold.
  if (source_.options().delimiter) return '.';
  const std::optional<char> own = columns_[column].mark();
  return own ? own : whole_.mark();
}

bool CellReader::is_likely_decimal(std::string_view cell, std::size_t column) const {
  if (whole_.comma || table_.delimiter == ';' || cell.find(',') != std::string_view::npos) return false;
  // Every country pastes with tabs, and there 1.000 beside 5, or 1.234 beside 500, may well be thousands.
  const std::size_t digits = columns_[column].longest_whole;
  return table_.delimiter != '\t' || digits < (cell.ends_with('0') ? 1U : 3U);
}

Data CellReader::read(const Row& row, std::size_t column) const { return read(row, column, true); }

Data CellReader::read_or_explain(const Row& row, std::size_t column) const { return read(row, column, false); }

Data CellReader::read(const Row& row, std::size_t column, bool may_fail) const {
  const std::string cell(row.cell(column));
  if (cell.empty()) return {};
  if (text_columns_.contains(column)) return cell;
  if (all_digits(cell)) return infer_data(cell);
  const auto [by_point, by_comma] = readings_of(cell);
  std::optional<char> mark = decimal_mark(column);
  std::optional<std::string> spelling = by_point ? by_point : by_comma;
  if (by_point && by_comma && by_point != by_comma) {
    if (!mark && is_likely_decimal(cell, column)) mark = '.';
    if (!mark && !may_fail) return fmt::format("{} or {}? pass decimal:", *by_point, *by_comma);
    if (!mark) {
      source_.fail(row.line,
                   fmt::format("{} in the column {} could mean {} or {}", in_quotes(cell),
                               in_quotes(table_.header.cells[column]), *by_point, *by_comma),
                   "pass decimal: \".\" or decimal: \",\" to say which is the decimal mark");
    }
    spelling = mark == '.' ? by_point : by_comma;
  } else if (!by_point && mark != ',' && (table_.delimiter == ',' || cell.find(',') == std::string::npos)) {
    return cell;
  }
  const std::optional<Rational> number = spelling ? parse_number(*spelling) : std::nullopt;
  return number ? Data(Number{*number, cell}) : Data(cell);
}

bool looks_like_number(std::string_view text) {
  const auto [by_point, by_comma] = readings_of(text);
  return (by_point && parse_number(*by_point)) || (by_comma && parse_number(*by_comma));
}

bool is_label_of_total(std::string_view text) {
  static const std::vector<std::string_view> kWords = split_words(
      "total totals subtotal sum average avg mean summe gesamt gesamtergebnis insgesamt totale totaal somme suma "
      "razem");
  if (text.empty() || !is_letter(text[0])) return false;
  const std::string lower = lowercase(text.substr(0, text.find_first_of(":(")));
  const std::vector<std::string_view> words = split_words(lower);
  // Such as "Total load", "Grand total" and "North total".
  return words.size() <= 3 && (std::count(kWords.begin(), kWords.end(), words.front()) > 0 || words.back() == "total");
}

CellKind kind_of_cell(std::string_view text) {
  for (const std::string_view gap : {"", "-", "na", "n/a", "nan", "null"}) {
    if (text.size() == gap.size() && lowercase(text) == gap) return CellKind::kEmpty;
  }
  if (is_spreadsheet_error(text)) return CellKind::kEmpty;
  return looks_like_number(text) ? CellKind::kNumber : is_digit(text[0]) ? CellKind::kFigure : CellKind::kWord;
}

}  // namespace flowrel::formats
