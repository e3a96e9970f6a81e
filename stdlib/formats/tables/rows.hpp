#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "stdlib/formats/readers/cursor.hpp"

namespace flowrel::formats {

/// As a delimiter, this stands for any run of spaces and tabs.
inline constexpr char kBlanks = ' ';

/// As many as a spreadsheet has. A row keeps no more cells, though its width counts them.
inline constexpr std::size_t kMostColumns = 16'384;

struct Row {
  std::size_t line = 0;
  std::size_t number = 0;            // as a spreadsheet counts; a quoted cell may span lines
  std::vector<std::string> cells{};  // trimmed and unquoted, without the empty ones at the end
  std::size_t width = 0;             // with the empty ones
  bool is_comment = false;           // starts with an unquoted #, but not with an error value
  bool has_stray_quote = false;
  std::size_t leading_quoted_cells = 0;

  [[nodiscard]] std::string_view cell(std::size_t column) const {
    return column < cells.size() ? std::string_view(cells[column]) : std::string_view();
  }
};

/// Splits delimited text by the rules of RFC 4180, and passes over empty rows.
class RowSplitter {
 public:
  RowSplitter(std::string_view text, char delimiter) : cursor_(text), delimiter_(delimiter) {}
  std::optional<Row> next();

 private:
  [[nodiscard]] bool ends_cell(char c) const {
    return c == '\n' || c == delimiter_ || (delimiter_ == kBlanks && c == '\t');
  }
  [[nodiscard]] bool is_at_comment() const;
  void skip_padding();
  std::string cell(Row& row);

  Cursor cursor_;
  char delimiter_;
  std::size_t rows_ = 0;
};

/// Whether the text is what a spreadsheet shows for a formula that failed, such as #N/A or #DIV/0!, in any language.
bool is_spreadsheet_error(std::string_view text);

/// Whether the rows' first cells count up from 0 or 1, as the row names of R and the index of pandas do.
bool are_numbered(std::span<const Row> rows);
/// Whether the row's cells do, as the headings that pandas gives to unnamed columns do.
bool counts_up(const Row& row);

/// A cell that a spreadsheet shows as this text and never runs as a formula, and that RowSplitter reads back.
std::string csv_text_cell(std::string_view text);
/// In quotes, with each quote inside written twice.
std::string csv_quoted(std::string_view text);

}  // namespace flowrel::formats
