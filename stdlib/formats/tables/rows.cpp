#include "stdlib/formats/tables/rows.hpp"

#include <algorithm>
#include <functional>

namespace flowrel::formats {
namespace {

/// An apostrophe keeps such text from being a formula. Text that already has one there gets another.
bool starts_like_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of("' ");
  return first != std::string_view::npos && std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos;
}

template <class Items, class CellOf>
bool count_from_0_or_1(const Items& items, CellOf cell_of) {
  std::size_t next = !items.empty() && cell_of(items[0]) == "0" ? 0 : 1;
  return std::all_of(items.begin(), items.end(),
                     [&](const auto& item) { return cell_of(item) == std::to_string(next++); });
}

}  // namespace

std::optional<Row> RowSplitter::next() {
  while (!cursor_.at_end()) {
    skip_padding();
    Row row{.line = cursor_.line(), .number = ++rows_, .is_comment = is_at_comment()};
    do {
      std::string text = cell(row);
      if (++row.width <= kMostColumns) row.cells.push_back(std::move(text));
    } while (!cursor_.at_end() && cursor_.take(1) != "\n");
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
    // Blanks at the end of a line do not start another cell.
    if (delimiter_ == kBlanks && row.width <= kMostColumns) row.width = row.cells.size();
    if (!row.cells.empty() || row.has_stray_quote) return row;
  }
  return std::nullopt;
}

bool RowSplitter::is_at_comment() const {
  return cursor_.peek() == '#' &&
         !is_spreadsheet_error(trimmed(Cursor(cursor_).take_while([this](char c) { return !ends_cell(c); })));
}

void RowSplitter::skip_padding() {
  cursor_.take_while([this](char c) { return c == ' ' || (c == '\t' && delimiter_ != '\t'); });
}

std::string RowSplitter::cell(Row& row) {
  skip_padding();
  std::string text;
  const bool is_quoted = !row.is_comment && cursor_.accept("\"");
  if (is_quoted && row.leading_quoted_cells == row.width) ++row.leading_quoted_cells;
  while (is_quoted) {
    text += cursor_.take_until("\"");
    if (!cursor_.accept("\"")) row.has_stray_quote = true;
    if (!cursor_.accept("\"")) break;
    text += '"';
  }
  const std::string_view bare = cursor_.take_while([this](char c) { return !ends_cell(c); });
  if (is_quoted && !trimmed(bare).empty()) row.has_stray_quote = true;
  text += bare;
  std::string_view content = trimmed(text);
  if (content.starts_with('\'') && starts_like_formula(content)) content.remove_prefix(1);
  // Exports write ="007" to keep a spreadsheet from dropping the zeros.
  const bool is_text_formula = trimmed(text).starts_with("=\"") && content.size() > 2 && content.ends_with('"');
  return is_text_formula ? replace_all(content.substr(2, content.size() - 3), "\"\"", "\"") : std::string(content);
}

bool is_spreadsheet_error(std::string_view text) {
  if (text.size() < 3 || text[0] != '#') return false;
  for (const std::string_view unmarked : {"#N/A", "#NV", "#N/D", "#N/B", "#GETTING_DATA"}) {
    if (text == unmarked) return true;
  }
  const auto is_of_prose = [](char c) { return is_blank(c) || (c >= 'a' && c <= 'z'); };
  return (text.ends_with('!') || text.ends_with('?')) && std::none_of(text.begin(), text.end(), is_of_prose);
}

bool are_numbered(std::span<const Row> rows) {
  return count_from_0_or_1(rows, [](const Row& row) { return row.cell(0); });
}

bool counts_up(const Row& row) { return count_from_0_or_1(row.cells, std::identity()); }

std::string csv_text_cell(std::string_view text) {
  std::string guarded = (starts_like_formula(text) ? "'" : "") + std::string(text);
  return guarded.find_first_of(",;\t\"\n\r#|") == std::string::npos ? guarded : csv_quoted(guarded);
}

std::string csv_quoted(std::string_view text) { return '"' + replace_all(text, "\"", "\"\"") + '"'; }

}  // namespace flowrel::formats
