// Tells a table with a header from an edge list without one.

#include <fmt/format.h>

#include <algorithm>

#include "stdlib/formats/tables/arc_columns.hpp"
#include "stdlib/formats/tables/cell_reader.hpp"
#include "stdlib/formats/tables/matrix.hpp"
#include "stdlib/formats/tables/tables.hpp"

namespace flowrel::formats {
namespace {

std::optional<TableLayout> find_arc_header(const Source& source) {
  return find_header(source, [&source](const Row& row) { return names_both_ends(row, source.options()); });
}

[[noreturn]] void fail_for_lack_of_ends(const Source& source, const Row& first) {
  std::vector<std::string> headings;
  headings.reserve(first.cells.size());
  for (const std::string& cell : first.cells) headings.push_back(in_quotes(cell));
  const auto heading_of = [&source](const char* end) {
    const auto given = source.options().columns.find(end);
    return in_quotes(given == source.options().columns.end() ? end : given->second);
  };
  source.fail(
      first.line,
      fmt::format("the table has no columns {} and {}; its first row holds {}", heading_of("from"), heading_of("to"),
                  listed(headings, 12)),
      "say which columns hold an arc's ends, as in columns: {\"from\": \"A\", \"to\": \"B\"}, or pass header: false "
      "for a bare list of edges, or layout: \"matrix\" for an adjacency matrix; read(...) takes any table");
}

}  // namespace

bool has_arc_header(const Source& source) { return find_arc_header(source).has_value(); }

std::pair<std::map<std::string, std::string>, std::vector<std::string>> arc_table_meanings(Source& source) {
  const auto layout = source.options().has_header == false ? std::nullopt : find_arc_header(source);
  if (!layout) return {};
  const Table table = split_table(source, *layout);
  return ArcColumns(source, table).described(table.header);
}

GraphData read_arc_table(Source& source) {
  if (source.options().has_header == false) return read_edge_list(source);
  if (const auto layout = find_arc_header(source)) return graph_of_table(source, split_table(source, *layout));
  if (source.options().layout == Layout::kEdges) return read_edge_list(source);
  const TableLayout layout = guess_layout(source);
  RowSplitter splitter(source.text(), layout.delimiter);
  std::optional<Row> first = splitter.next();
  while (first && first->line < layout.first_line) first = splitter.next();
  // Without a number, the first row could as well be a header with names that are not known.
  if (first && is_edge_list(source) && !source.options().columns.contains("from")) {
    const bool has_dictionary = first->cell(2).starts_with('{') && first->cells.back().ends_with('}');
    const bool has_number = std::any_of(first->cells.begin(), first->cells.end(), looks_like_number);
    const bool is_headed_pivot = lowercase(first->cell(0)).starts_with("from") && is_pivot_table(source);
    if (has_dictionary || (first->cells.size() <= 3 && has_number && !is_headed_pivot)) return read_edge_list(source);
  }
  if (is_pivot_table(source) && !source.options().columns.contains("from")) {
    source.fail(0, "this looks like a matrix, but its rows and columns have different labels",
                "pass layout: \"matrix\" if each label is a node, as in a pivot table");
  }
  if (first && first->cell(0).empty() && !source.options().columns.contains("from")) {
    source.fail(
        first->line,
        "the table has no columns 'from' and 'to', and is no matrix whose rows and columns have the same labels",
        "label a matrix's rows and columns alike, or name the columns of the ends, as in columns: {\"from\": \"A\", "
        "\"to\": \"B\"}");
  }
  fail_for_lack_of_ends(source, first.value_or(Row()));
}

}  // namespace flowrel::formats
