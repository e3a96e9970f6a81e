#include "stdlib/formats/tables/matrix_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "stdlib/formats/tables/cell_reader.hpp"
#include "stdlib/formats/tables/matrix.hpp"
#include "stdlib/formats/tables/table.hpp"

namespace flowrel::formats {
namespace {

bool is_matrix_entry(std::string_view cell) {
  return looks_like_number(cell) || stands_for_no_edge(cell) || spells_infinity(cell) || cell.starts_with('{') ||
         lowercase(cell) == "true";
}

/// Whether the first row names the columns as the first column names the rows, in any order.
bool has_labels_both_ways(std::span<const Row> rows) {
  if (rows.size() < 3) return false;
  if (std::none_of(rows.begin(), rows.end(),
                   [&](const Row& row) { return row.width >= rows.size() || row.cells.size() >= rows.size(); }))
    return false;
  const Labels above = column_labels(rows[0], rows.size() - 1);
  const std::set<std::string_view> columns(above.begin(), above.end());
  std::set<std::string_view> beside;
  for (const Row& row : rows.subspan(1)) beside.insert(row.cell(0));
  // In a bare symmetric matrix, the first row equals the first column too.
  const bool is_bare = rows[0].cells.size() == rows.size() && !rows[0].cell(0).empty() &&
                       std::all_of(rows[0].cells.begin(), rows[0].cells.end(), is_matrix_entry);
  return !is_bare && columns.size() == rows.size() - 1 && columns == beside && !columns.contains("");
}

/// Whether the rows and the columns have labels, of which only some are the same. A pivot table has no row for a node
/// that only receives, and no column for one that only sends.
bool has_overlapping_labels(std::span<const Row> rows) {
  if (rows.size() < 3 || rows[0].cells.size() < 3 || has_labels_both_ways(rows)) return false;
  const std::vector<std::string>& header = rows[0].cells;
  const std::set<std::string_view> above(header.begin() + 1, header.end());
  std::set<std::string_view> beside;
  for (const Row& row : rows.subspan(1)) {
    if (row.cells.empty() || row.cells.size() > header.size() || !beside.insert(row.cell(0)).second ||
        !std::all_of(row.cells.begin() + 1, row.cells.end(), is_matrix_entry)) {
      return false;
    }
  }
  const auto is_beside = [&](std::string_view label) { return beside.contains(label); };
  // Numbers are labels only if the corner shows that they are no entries.
  const bool are_labels = !is_matrix_entry(header[0]) || (header[0].empty() && rows.size() != header.size()) ||
                          std::none_of(above.begin(), above.end(), is_matrix_entry);
  return are_labels && above.size() + 1 == header.size() && !above.contains("") && !beside.contains("") &&
         std::any_of(above.begin(), above.end(), is_beside);
}

/// R heads a matrix V1, V2 and so on, and puts an X before a heading that is a number.
bool is_heading_of_r(std::string_view heading, std::size_t place, std::string_view label) {
  return heading == fmt::format("V{}", place + 1) || heading == fmt::format("X{}", label);
}

bool has_headings_of_r(std::span<const Row> rows) {
  const Labels above = column_labels(rows[0], rows.size() - 1);
  for (std::size_t i = 0; i < above.size(); ++i) {
    if (rows[i + 1].width != rows.size() || !is_heading_of_r(above[i], i, rows[i + 1].cell(0))) return false;
  }
  return !above.empty();
}

/// Without comments, and without the titles or the count of nodes above the matrix.
void keep_matrix_rows(std::vector<Row>& rows) {
  std::erase_if(rows, [](const Row& row) { return row.is_comment || row.cell(0).starts_with('%'); });
  const auto is_title = [](const Row& row) {
    const bool is_matlab_name = row.cells.size() == 2 && row.cell(1) == "=";
    return is_matlab_name || (row.cells.size() == 1 && (row.width == 1 || !is_matrix_entry(row.cell(0))));
  };
  auto first = std::find_if_not(rows.begin(), rows.end(), is_title);
  // The first row of a lower triangle has one cell too.
  if (first != rows.begin() && first != rows.end() && first->width == 2 && rows.back().width > 2) --first;
  rows.erase(rows.begin(), first);
}

/// A node with no edge out has a row of nothing but delimiters, which tables pass over.
void restore_empty_rows(std::string_view text, char delimiter, std::vector<Row>& rows) {
  if (rows.empty() || delimiter == kBlanks || rows.size() >= rows[0].width) return;
  const std::size_t width = rows[0].width;
  std::vector<Row> empty;
  for (std::size_t line = 1; !text.empty() && empty.size() < width; ++line) {
    if (take_line(text) == std::string(width - 1, delimiter)) empty.push_back({.line = line, .width = width});
  }
  const auto is_bare = [](const Row& row) { return std::all_of(row.cells.begin(), row.cells.end(), is_matrix_entry); };
  if (rows.size() + empty.size() != width || !std::all_of(rows.begin(), rows.end(), is_bare)) return;
  rows.insert(rows.end(), empty.begin(), empty.end());
  std::sort(rows.begin(), rows.end(), [](const Row& a, const Row& b) { return a.line < b.line; });
}

/// Such as a pivot table has. As a node they would carry flow.
void drop_totals(Source& source, std::vector<Row>& rows) {
  static const std::set<std::string, std::less<>> kWords{"total", "totals", "grand total", "sum", "all"};
  if (!has_labels_both_ways(rows) && !has_overlapping_labels(rows)) return;
  const std::string row_label(rows.back().cell(0));
  const std::string column_label = rows[0].cells.back();
  const bool is_pivot = !has_labels_both_ways(rows);
  const bool has_row = kWords.contains(lowercase(row_label)) && (is_pivot || row_label == column_label);
  const bool has_column = kWords.contains(lowercase(column_label)) && (is_pivot || has_row);
  if (!has_row && !has_column) return;
  source.warn(rows.back().line,
              fmt::format("the {} {} {} taken for totals, and left out; if that is a node, rename it",
                          !has_column ? "row"
                          : has_row   ? "row and the column"
                                      : "column",
                          in_quotes(has_row ? row_label : column_label), has_row && has_column ? "are" : "is"));
  const std::size_t width = (is_pivot ? rows[0].cells.size() : rows.size()) - (has_column ? 1 : 0);
  if (has_row) rows.pop_back();
  if (has_column) rows[0].cells.pop_back();
  for (Row& row : std::span(rows).subspan(1)) {
    row.cells.resize(std::min(row.cells.size(), width));
    row.width = std::min(row.width, width);
  }
}

}  // namespace

bool stands_for_no_edge(std::string_view cell) {
  const std::string word = lowercase(cell);
  return word.empty() || word == "-" || word == "." || word == "\u2013" || word == "\u2014" || word == "nan" ||
         word == "na" || word == "false";
}

Labels column_labels(const Row& header, std::size_t size) {
  const bool fits = header.cells.size() == size || header.cells.size() == size + 1;
  return fits ? Labels(header.cells).last(size) : Labels();
}

MatrixShape shape_of(std::span<const Row> rows, bool is_said_to_have_header) {
  if (has_labels_both_ways(rows)) return {true, true, rows.size() - 1};
  if (has_headings_of_r(rows)) return {true, true, rows.size() - 1, true};
  if (has_overlapping_labels(rows))
    return {.has_header = true, .has_row_labels = true, .size = rows.size() - 1, .is_pivot = true};
  const auto is_label = [](const Row& row) { return !is_matrix_entry(row.cell(0)); };
  const std::vector<std::string>& first = rows[0].cells;
  const bool has_row_labels = rows.size() > 1 && std::all_of(rows.begin() + 1, rows.end(), is_label);
  const bool has_words =
      !first.empty() && !std::all_of(first.begin() + (has_row_labels ? 1 : 0), first.end(), is_matrix_entry);
  const bool has_header =
      is_said_to_have_header || has_words || (first.size() + 1 == rows.size() && counts_up(rows[0]));
  return {has_header, has_row_labels, rows.size() - (has_header ? 1 : 0)};
}

char matrix_delimiter(const Source& source) {
  if (source.options().delimiter) return *source.options().delimiter;
  std::string_view last = source.text().substr(0, source.text().find_last_not_of(" \t\n,;") + 1);
  last = source.text().substr(last.rfind('\n') + 1);
  last = take_line(last);
  for (const char delimiter : {';', '\t', ',', '|'}) {
    const std::size_t place = last.find(delimiter);
    if (place != std::string_view::npos && place + 1 < last.size()) return delimiter;
  }
  return kBlanks;
}

std::vector<Row> matrix_rows(Source& source, char delimiter) {
  std::vector<Row> rows = split_rows(source, {delimiter});
  keep_matrix_rows(rows);
  // A title between blanks has as many cells as words, so only the labels below it show where the matrix starts.
  if (rows.size() > 1 && has_labels_both_ways(std::span(rows).subspan(1))) rows.erase(rows.begin());
  restore_empty_rows(source.text(), delimiter, rows);
  if (!rows.empty()) drop_totals(source, rows);
  return rows;
}

bool is_labelled_matrix(const Source& source) {
  constexpr std::size_t kSpareRows = 20;  // for titles and comments
  RowSplitter splitter(source.text(), matrix_delimiter(source));
  std::vector<Row> rows;
  std::size_t widest = 0;
  while (std::optional<Row> row = splitter.next()) {
    widest = std::max(widest, row->cells.size());
    if (rows.size() > widest + kSpareRows) return false;
    rows.push_back(std::move(*row));
  }
  keep_matrix_rows(rows);
  // The three edges of a triangle can list the same two nodes across and down.
  const auto is_labelled = [](std::span<const Row> part) {
    return has_labels_both_ways(part) &&
           (part.size() > 3 || (part[0].cells.size() == 3 && !looks_like_number(part[0].cells[2])) ||
            part[0].cells[0].empty());
  };
  return is_labelled(rows) || (!rows.empty() && is_labelled(std::span(rows).subspan(1)));
}

bool is_pivot_table(const Source& source) {
  std::vector<Row> rows;
  RowSplitter splitter(source.text(), matrix_delimiter(source));
  for (std::optional<Row> row; rows.size() < kMostColumns && (row = splitter.next());) rows.push_back(std::move(*row));
  keep_matrix_rows(rows);
  return has_overlapping_labels(rows);
}

bool has_empty_diagonal(const std::vector<Row>& rows) {
  if (rows.size() < 2) return false;
  const MatrixShape shape = shape_of(rows, false);
  if (shape.is_pivot) return false;
  const std::size_t offset = shape.has_row_labels ? 1 : 0;
  for (std::size_t i = 0; i < shape.size; ++i) {
    const Row& row = rows[rows.size() - shape.size + i];
    const std::string_view cell = row.cell(offset + i);
    const bool is_empty =
        stands_for_no_edge(cell) || spells_infinity(cell) || parse_number(replace_all(cell, ",", ".")) == Rational(0);
    if (row.cells.size() != shape.size + offset || !is_empty) return false;
  }
  // Three edges such as 1 2, 0 1 and 2 0 would pass for a header and two rows.
  return shape.size >= (shape.has_header ? 3U : 2U);
}

}  // namespace flowrel::formats
