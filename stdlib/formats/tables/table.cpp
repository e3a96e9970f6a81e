#include "stdlib/formats/tables/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/errors.hpp>
#include <map>
#include <set>

#include "stdlib/formats/tables/cell_reader.hpp"

namespace flowrel::formats {
namespace {

/// In order of preference: a comma may also be a decimal mark, and a blank a part of a name.
constexpr char kDelimiters[] = {'\t', ';', ',', '|', kBlanks};

/// Above a table between blanks, where a title has cells too.
constexpr int kMostTitleLines = 3;

std::string_view possible_delimiters(const Source& source) {
  const std::optional<char>& known = source.options().delimiter;
  return known ? std::string_view(&*known, 1) : std::string_view(kDelimiters, std::size(kDelimiters));
}

std::size_t filled_cells(const Row& row) {
  return std::count_if(row.cells.begin(), row.cells.end(), [](const std::string& cell) { return !cell.empty(); });
}

bool has_number(const Row& row) { return std::any_of(row.cells.begin(), row.cells.end(), looks_like_number); }

/// R writes a name before each row, and so does pandas between blanks, and the header has no cell for it. Between
/// commas, unquoted numbers are no sign of that, since a decimal comma makes a row wider too.
bool have_row_names(const Row& header, std::span<const Row> rows, char delimiter) {
  const auto is_one_wider = [&](const Row& row) { return row.width == header.width + 1; };
  const auto overhangs = [&](const Row& row) { return row.cells.size() > header.width; };
  if (!std::all_of(rows.begin(), rows.end(), is_one_wider) || std::none_of(rows.begin(), rows.end(), overhangs))
    return false;
  std::set<std::string_view> names;
  const auto has_quoted_name = [&](const Row& row) {
    return row.leading_quoted_cells > 0 && names.insert(row.cell(0)).second;
  };
  const bool are_quoted =
      header.leading_quoted_cells == header.width && std::all_of(rows.begin(), rows.end(), has_quoted_name);
  return delimiter == ',' ? are_quoted && are_numbered(rows) : are_quoted || are_numbered(rows);
}

/// How many rows share the commonest width above 1, less those that stay in one piece below the first of them.
std::ptrdiff_t evenness(const std::vector<Row>& rows) {
  std::map<std::size_t, std::ptrdiff_t> widths;
  std::ptrdiff_t most = 0;
  std::ptrdiff_t unsplit = 0;
  for (const Row& row : rows) {
    if (row.is_comment || row.has_stray_quote) continue;
    if (row.width > 1) most = std::max(most, ++widths[row.width]);
    if (row.width == 1 && most > 0) ++unsplit;
  }
  return most - unsplit;
}

/// Whether a row with few cells is data with gaps: it has a date or a number, and each cell is like the one below.
bool is_data_with_gaps(const Row& row, const Row& next) {
  bool has_figure = false;
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    const CellKind kind = kind_of_cell(row.cells[column]);
    if (kind != CellKind::kEmpty && kind != kind_of_cell(next.cell(column))) return false;
    // A number alone in its line may be the count of the rows.
    has_figure = has_figure || kind == CellKind::kFigure || (kind == CellKind::kNumber && row.width > 1);
  }
  return has_figure;
}

bool is_title(const std::vector<Row>& rows, std::size_t index) {
  const Row& row = rows[index];
  const Row& next = rows[index + 1];
  if (is_data_with_gaps(row, next)) return false;
  const bool stands_apart = next.number > row.number + 1;
  if (row.is_comment && (row.cells.size() != next.cells.size() || next.is_comment || !has_number(next))) return true;
  const bool wider_follows = std::any_of(rows.begin() + index + 1, rows.end(), [&](const Row& later) {
    return filled_cells(later) > filled_cells(row) && (row.cells.size() == 1 || !has_number(later));
  });
  if (row.cells.size() == 1 && !wider_follows) return stands_apart && !has_number(next);
  return wider_follows && (filled_cells(row) == 1 || stands_apart || 2 * filled_cells(row) <= filled_cells(next) ||
                           (row.cells.size() < next.cells.size() && !has_number(next)));
}

/// Whether the commas in rows that were split at them are decimal marks, as in one column of numbers such as 410,5.
bool has_only_decimal_commas(const Source& source, const std::vector<Row>& rows) {
  const ReadOptions& options = source.options();
  const auto is_number = [](const Row& row) {
    return row.width == 1 ? looks_like_number(row.cell(0))
                          : row.width == 2 && row.leading_quoted_cells == 0 &&
                                looks_like_number(fmt::format("{},{}", row.cell(0), row.cell(1)));
  };
  const auto is_gap = [](const Row& row) { return row.is_comment || kind_of_cell(row.cell(0)) == CellKind::kEmpty; };
  const auto first = std::find_if(rows.begin(), rows.end(), is_number);
  if (first == rows.end() || options.decimal_mark == '.' || !std::all_of(first, rows.end(), [&](const Row& row) {
        return is_number(row) || (row.width == 1 && is_gap(row));
      }))
    return false;
  if (std::any_of(rows.begin(), first, [](const Row& row) { return row.width > 1 && has_number(row); })) return false;
  const Row* above = first != rows.begin() && options.has_header != false ? &*std::prev(first) : nullptr;
  if (above != nullptr && !above->is_comment) return above->width == 1;
  if (options.decimal_mark) return true;
  const auto whole = std::find_if(first, rows.end(), [&](const Row& row) { return row.width == 1 && !is_gap(row); });
  // The first may be the count of the rows.
  if (whole == rows.end() || (whole == first && whole->cell(0) == std::to_string(rows.end() - first - 1))) return false;
  source.fail(whole->line, "this row has one number where others have two, so their commas may be decimal marks",
              "pass decimal: \",\" if they are, or decimal: \".\" if they separate cells");
}

/// The delimiter other than blanks that splits the early rows most evenly; nothing if none splits them.
std::optional<char> evenest_delimiter(const Source& source) {
  std::optional<char> chosen;
  std::ptrdiff_t best = 0;
  for (const char delimiter : kDelimiters) {
    const std::ptrdiff_t score = delimiter == kBlanks ? 0 : evenness(early_rows(source.text(), delimiter));
    if (score > best) std::tie(chosen, best) = std::pair(delimiter, score);
  }
  return chosen;
}

/// The line from which all rows split evenly at blanks, and hold commas only as decimal marks.
std::optional<std::size_t> start_between_blanks(const Source& source, bool has_commas) {
  std::vector<Row> rows = early_rows(source.text(), kBlanks);
  std::erase_if(rows, [](const Row& row) { return row.is_comment; });
  const auto has_bare_comma = [](const Row& row) {
    return std::any_of(row.cells.begin(), row.cells.end(), [](const std::string& cell) {
      return cell.ends_with(',') || (cell.find(',') != std::string::npos && !looks_like_number(cell));
    });
  };
  for (int titles = 0; titles <= kMostTitleLines && rows.size() > 1; ++titles, rows.erase(rows.begin())) {
    const bool is_headed = !has_number(rows[0]);
    const std::optional<char> mark = source.options().decimal_mark;
    if (has_commas &&
        (mark.value_or(is_headed ? ',' : '.') != ',' || std::any_of(rows.begin(), rows.end(), has_bare_comma)))
      continue;
    if ((titles == 0 || is_headed) && has_number(rows[1]) &&
        (evenness(rows) == std::ssize(rows) || have_row_names(rows[0], std::span(rows).subspan(1), kBlanks))) {
      return rows[0].line;
    }
  }
  return std::nullopt;
}

/// Whether the rows above this one can be a title, so that no data is dropped by taking it for the header.
bool follows_only_titles(const std::vector<Row>& rows, std::size_t index, char delimiter) {
  const Row& row = rows[index];
  const auto above =
      std::count_if(rows.begin(), rows.begin() + index, [](const Row& each) { return !each.is_comment; });
  if (above == 0) return true;
  if (row.is_comment || (delimiter == kBlanks && above > kMostTitleLines)) return false;
  const Row& previous = rows[index - 1];
  // Only an edge, of two nodes, can be mistaken for a header.
  return row.cells.size() > 2 || previous.number + 1 < row.number || filled_cells(previous) != 2;
}

/// A repeated heading gets its place added, unless it could be a level, whose probabilities would then go unused.
void name_columns(Source& source, Row& header) {
  std::set<std::string> seen;
  for (std::size_t i = 0; i < header.cells.size(); ++i) {
    std::string& name = header.cells[i];
    if (name.empty()) name = fmt::format("column{}", i + 1);
    if (seen.insert(name).second) continue;
    const std::string cause = fmt::format("two columns are named {}", in_quotes(name));
    if (is_digit(name.back())) source.fail(header.line, cause, "rename or remove one");
    name += fmt::format(" (column {})", i + 1);
    source.warn(header.line, fmt::format("{}; the later one is read as {}", cause, in_quotes(name)));
  }
}

/// Rows that start with # are comments, unless all do, as names such as #1 would.
void drop_comments(Source& source, Table& table) {
  const auto is_full = [&](const Row& row) { return row.width > 1 && row.width >= table.header.cells.size(); };
  const bool all_marked = std::all_of(table.rows.begin(), table.rows.end(), [](const Row& r) { return r.is_comment; });
  std::erase_if(table.rows, [&](const Row& row) {
    if (!row.is_comment || (all_marked && is_full(row))) return false;
    if (is_full(row) && row.cells.size() > 1) {
      source.warn(row.line, "this row starts with # and is skipped as a comment; quote its first cell to keep it");
    }
    return true;
  });
}

}  // namespace

std::vector<Row> early_rows(std::string_view text, char delimiter) {
  constexpr std::size_t kRows = 100;
  RowSplitter splitter(text, delimiter);
  std::vector<Row> rows;
  for (std::optional<Row> row; rows.size() < kRows && (row = splitter.next());) {
    // Excel's hint "sep=;" is no row.
    if (row->line > 1 || !lowercase(row->cell(0)).starts_with("sep=")) rows.push_back(std::move(*row));
  }
  return rows;
}

std::optional<TableLayout> find_header(const Source& source, const std::function<bool(const Row&)>& is_header) {
  const std::string_view text = source.text();
  std::optional<TableLayout> best;
  std::pair<bool, std::size_t> best_rank;
  for (const char delimiter : possible_delimiters(source)) {
    // A title such as "Links from A to B" would pass for a header between blanks.
    if (delimiter == kBlanks && best) break;
    const std::vector<Row> rows = early_rows(text, delimiter);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      // A comment that lists the columns gives way to a real header.
      const std::pair rank(rows[i].is_comment, rows[i].line);
      if ((best && rank >= best_rank) || !is_header(rows[i]) || !follows_only_titles(rows, i, delimiter)) continue;
      const bool has_next = i + 1 < rows.size();
      if (delimiter == kBlanks && has_next && rows[i + 1].cells.size() != rows[i].cells.size() &&
          !have_row_names(rows[i], std::span(rows).subspan(i + 1), delimiter)) {
        continue;
      }
      best = {delimiter, rows[i].line};
      best_rank = rank;
    }
  }
  return best;
}

TableLayout guess_layout(const Source& source) {
  const std::optional<char> known = source.options().delimiter;
  const std::optional<char> evenest = known ? known : evenest_delimiter(source);
  char chosen = evenest.value_or(',');
  if (!known && chosen == ',') {
    if (const auto line = start_between_blanks(source, evenest.has_value())) return {kBlanks, *line};
    // A semicolon stands for no delimiter at all.
    if (evenest && has_only_decimal_commas(source, early_rows(source.text(), ','))) chosen = ';';
  }
  const std::vector<Row> rows = early_rows(source.text(), chosen);
  if (rows.size() > 1 && have_row_names(rows[0], std::span(rows).subspan(1), chosen)) return {chosen, rows[0].line};
  std::size_t first = 0;
  while (first + 1 < rows.size() && is_title(rows, first)) ++first;
  return {chosen, rows.empty() ? 1 : rows[first].line};
}

std::vector<Row> split_rows(Source& source, TableLayout layout) {
  std::vector<Row> rows;
  RowSplitter splitter(source.text(), layout.delimiter);
  while (std::optional<Row> row = splitter.next()) {
    source.checkpoint();
    if (row->line < layout.first_line) continue;
    if (row->width > kMostColumns) {
      throw LimitError(fmt::format("{}: the row passes the limit of {} columns",
                                   place_in_file(source.name(), row->line), kMostColumns));
    }
    if (row->has_stray_quote) {
      source.fail(row->line, "a quoted cell in this row is not closed, or has more text after its closing quote",
                  "write a quote inside a quoted cell twice, as in \"12\"\" pipe\"");
    }
    rows.push_back(std::move(*row));
  }
  return rows;
}

Table split_table(Source& source, TableLayout layout, bool has_header) {
  Table table{layout.delimiter, {}, split_rows(source, layout)};
  if (has_header && !table.rows.empty()) {
    table.header = table.rows.front();
    // Joined files repeat the header.
    std::erase_if(table.rows, [&table](const Row& row) { return row.cells == table.header.cells; });
  }
  drop_comments(source, table);
  if (has_header && have_row_names(table.header, table.rows, table.delimiter))
    table.header.cells.insert(table.header.cells.begin(), "");
  for (const Row& row : table.rows) {
    if (row.cells.size() <= table.header.cells.size()) continue;
    if (has_header) {
      source.fail(row.line,
                  fmt::format("this row has {} cells, but the header in line {} names {} columns", row.cells.size(),
                              table.header.line, table.header.cells.size()),
                  table.delimiter == ',' ? "name every column, and quote a cell that holds a comma, a decimal comma too"
                                         : "name every column, and quote a cell that holds the delimiter");
    }
    table.header.cells.resize(row.cells.size());
  }
  name_columns(source, table.header);
  return table;
}

}  // namespace flowrel::formats
