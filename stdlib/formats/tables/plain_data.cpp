// What `read` makes of any table, and the rows that it may not take at face value.

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "stdlib/formats/tables/arc_columns.hpp"
#include "stdlib/formats/tables/cell_reader.hpp"
#include "stdlib/formats/tables/matrix.hpp"
#include "stdlib/formats/tables/tables.hpp"
#include "stdlib/formats/text/encoding.hpp"

namespace flowrel::formats {
namespace {

constexpr const char* kHeaderHint = "pass header: false if it is data, or header: true if it names the columns";

bool has_cell_of_kind(const Row& row, CellKind kind) {
  return std::any_of(row.cells.begin(), row.cells.end(),
                     [kind](const auto& cell) { return kind_of_cell(cell) == kind; });
}

/// Whether some cell is of another kind than all those below it, as a word over numbers is.
bool differs_from_rows_below(const Row& first, std::span<const Row> below) {
  for (std::size_t column = 0; column < first.cells.size(); ++column) {
    std::set<CellKind> kinds;
    for (const Row& row : below) kinds.insert(row.is_comment ? CellKind::kEmpty : kind_of_cell(row.cell(column)));
    kinds.erase(CellKind::kEmpty);
    const CellKind own = kind_of_cell(first.cells[column]);
    if (own != CellKind::kEmpty && !kinds.empty() && !kinds.contains(own)) return true;
  }
  return false;
}

/// Whether its numbers, two at least, rise by one, as levels, hours or years over columns do.
bool numbers_columns(const Row& row) {
  std::vector<Rational> numbers;
  for (const std::string& cell : row.cells) {
    if (const auto number = parse_number(cell)) numbers.push_back(*number);
  }
  const auto is_out_of_step = [](const Rational& a, const Rational& b) { return b != a + 1; };
  return numbers.size() > 1 && std::adjacent_find(numbers.begin(), numbers.end(), is_out_of_step) == numbers.end();
}

/// A first row that looks like the others would be lost as a header.
void check_is_header(Source& source, const Row& first, std::span<const Row> below) {
  if (std::all_of(first.cells.begin(), first.cells.end(), looks_like_number))
    source.fail(first.line, "the first row holds only numbers, so it may be a header or data", kHeaderHint);
  const bool has_figure = has_cell_of_kind(first, CellKind::kFigure);
  if ((!has_figure && !has_cell_of_kind(first, CellKind::kNumber)) || differs_from_rows_below(first, below)) return;
  if (!first.cells[0].empty() && !has_cell_of_kind(first, CellKind::kWord))
    source.fail(first.line, "the first row holds only numbers and dates, so it may be a header or data", kHeaderHint);
  if (!has_figure && (numbers_columns(first) || names_both_ends(first) || is_labelled_matrix(source))) return;
  source.warn(first.line, fmt::format("this row is read as the header, but looks like those below; {}", kHeaderHint));
}

void check_first_row(Source& source, TableLayout layout) {
  const std::vector<Row> rows = early_rows(source.text(), layout.delimiter);
  const auto first =
      std::find_if(rows.begin(), rows.end(), [&](const Row& row) { return row.line >= layout.first_line; });
  if (first == rows.end() || source.options().has_header == true) return;
  if (!source.options().has_header) return check_is_header(source, *first, {std::next(first), rows.end()});
  if (first == rows.begin()) return;
  const Row& above = *std::prev(first);
  if (!above.is_comment && above.number + 1 == first->number &&
      kind_of_cell(above.cell(0)) == kind_of_cell(first->cell(0))) {
    source.warn(above.line, "this line is taken for a title, and left out; if it is data, write NA in its empty cells");
  }
}

std::set<std::size_t> text_columns_of(const Source& source, const Row& header) {
  std::set<std::size_t> columns;
  for (const std::string& wanted : source.options().text_columns) {
    const auto is_named = [&](const std::string& name) { return lowercase(name) == lowercase(wanted); };
    auto found = std::find(header.cells.begin(), header.cells.end(), wanted);
    if (found == header.cells.end()) found = std::find_if(header.cells.begin(), header.cells.end(), is_named);
    if (found == header.cells.end()) {
      source.fail(header.line, fmt::format("the table has no column {}", in_quotes(wanted)),
                  "its columns are " + listed(header.cells, 30));
    }
    columns.insert(found - header.cells.begin());
  }
  return columns;
}

/// Whether a row sums up those above it: by its label, or as the last row by its lack of one and its numbers.
bool is_total_row(Source& source, const Table& table, std::size_t index) {
  const Row& row = table.rows[index];
  const auto label = std::find_if(row.cells.begin(), row.cells.end(), [](const auto& cell) { return !cell.empty(); });
  if (table.rows.size() == 1 || label == row.cells.end()) return false;
  if (is_label_of_total(*label)) return has_cell_of_kind(row, CellKind::kNumber);
  if (index < 2 || index + 1 < table.rows.size()) return false;
  const std::span<const Row> above(table.rows.data(), index);
  const auto starts_alike = [&](const Row& other) { return kind_of_cell(other.cell(0)) == kind_of_cell(row.cell(0)); };
  if (std::any_of(above.begin(), above.end(), starts_alike)) return false;
  const CellReader reader(source, table, {});
  for (std::size_t column = 1; column < row.cells.size(); ++column) {
    Rational sum;
    for (const Row& other : above) sum += number_of(reader.read_or_explain(other, column)).value_or(0);
    if (!sum.is_zero() && sum == number_of(reader.read_or_explain(row, column))) return true;
  }
  return false;
}

/// Whether the first two columns have few enough distinct cells to be the ends of a connected network's edges.
bool could_be_connected(const std::vector<Row>& rows) {
  std::set<std::string_view> nodes;
  for (const Row& row : rows) nodes.insert({row.cell(0), row.cell(1)});
  return nodes.size() <= rows.size() + 1;
}

/// Whether some cell of the first column is in the second too, as where one edge goes on from another.
bool has_path_of_two(const std::vector<Row>& rows) {
  std::set<std::string_view> starts;
  for (const Row& row : rows) starts.insert(row.cell(0));
  return std::any_of(rows.begin(), rows.end(), [&starts](const Row& row) { return starts.contains(row.cell(1)); });
}

/// Units stand above the data and notes below it, and either would be counted as a row.
void doubt_outer_rows(Source& source, const std::vector<Row>& rows) {
  const auto has_number = [](const Row& row) { return has_cell_of_kind(row, CellKind::kNumber); };
  if (rows.size() < 4 || !std::all_of(rows.begin() + 1, rows.end() - 1, has_number)) return;
  for (const Row* row : {&rows.front(), &rows.back()}) {
    if (has_number(*row) || has_cell_of_kind(*row, CellKind::kFigure)) continue;
    source.warn(
        row->line,
        "this row has no number, unlike the others, but is read as data; if it holds units or a note, remove it");
  }
}

/// Digits of another width look like a number, but are text.
void doubt_wide_digits(Source& source, const std::vector<Row>& rows) {
  for (const Row& row : rows) {
    source.checkpoint();
    for (const std::string& cell : row.cells) {
      if (std::all_of(cell.begin(), cell.end(), is_ascii) || looks_like_number(cell) ||
          !looks_like_number(unified_spelling(cell)))
        continue;
      return source.warn(row.line, fmt::format("{} is read as text; if it is a number, write it with the digits 0 to 9",
                                               in_quotes(cell)));
    }
  }
}

}  // namespace

bool is_table_rather_than_edges(Source& source) {
  const ReadOptions& options = source.options();
  if (options.layout == Layout::kEdges) return false;
  if (options.has_header || !options.text_columns.empty()) return true;
  const std::optional<std::vector<Row>> lines = unmarked_edge_rows(source);
  if (!lines) return true;
  const std::vector<Row>& rows = *lines;
  if (rows.empty()) return false;
  const auto has_named_ends = [](const Row& row) {
    return kind_of_cell(row.cell(0)) == CellKind::kWord && kind_of_cell(row.cell(1)) == CellKind::kWord;
  };
  // A title of two words looks like an edge too.
  const std::size_t first = rows.size() > 1 && rows[1].line > rows[0].line + 1 && has_named_ends(rows[1]) ? 1 : 0;
  if (has_named_ends(rows[first]) && differs_from_rows_below(rows[first], std::span(rows).subspan(first + 1)))
    return true;
  const bool has_names = std::any_of(rows.begin(), rows.end(), has_named_ends);
  const bool is_plausible = could_be_connected(rows);
  constexpr const char* kHint = "pass header: false for a table's rows, or layout: \"edges\" for a graph";
  if (!has_names && !is_plausible && !has_path_of_two(rows))
    source.fail(0, "the rows have no header, and may be a table or edges", kHint);
  if (!has_names || !is_plausible)
    source.warn(0, fmt::format("the rows are read as edges, but may be a table; {}", kHint));
  return false;
}

Table plain_table(Source& source, TotalRows totals) {
  const TableLayout layout = guess_layout(source);
  check_first_row(source, layout);
  Table table = split_table(source, layout, source.options().has_header.value_or(true));
  std::set<std::size_t> lines_to_drop;
  for (std::size_t index = 0; totals != TotalRows::kKeep && index < table.rows.size(); ++index) {
    source.checkpoint();
    if (!is_total_row(source, table, index)) continue;
    if (totals == TotalRows::kDrop) {
      lines_to_drop.insert(table.rows[index].line);
    } else {
      source.warn(table.rows[index].line,
                  "this row looks like a total, but is read as data; remove it, or give read totals: \"drop\" or "
                  "totals: \"keep\"");
    }
  }
  std::erase_if(table.rows, [&](const Row& row) { return lines_to_drop.contains(row.line); });
  if (source.options().has_header != false) doubt_outer_rows(source, table.rows);
  doubt_wide_digits(source, table.rows);
  return table;
}

Data read_table_data(Source& source, TotalRows totals) {
  const bool has_header = source.options().has_header.value_or(true);
  const Table table = plain_table(source, totals);
  const std::vector<std::string>& names = table.header.cells;
  const CellReader reader(source, table, text_columns_of(source, table.header));
  List items;
  for (const Row& row : table.rows) {
    List cells;
    Record record;
    for (std::size_t column = 0; column < names.size(); ++column) {
      source.checkpoint();
      Data cell = row.cell(column).empty() ? Data(std::string()) : reader.read(row, column);
      has_header ? record.push_back({names[column], std::move(cell)}) : cells.push_back(std::move(cell));
    }
    items.push_back(has_header ? Data(std::move(record)) : Data(std::move(cells)));
  }
  return items;
}

}  // namespace flowrel::formats
