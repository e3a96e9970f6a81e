#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "stdlib/formats/data/source.hpp"
#include "stdlib/formats/tables/rows.hpp"

namespace flowrel::formats {

/// Where a table starts in its file and what separates its cells.
struct TableLayout {
  char delimiter = ',';
  std::size_t first_line = 1;  // of the header; titles and comments come before it
};

struct Table {
  char delimiter = ',';
  Row header;  // every column has a name
  std::vector<Row> rows;
};

/// The first hundred rows, by which a table is recognised.
std::vector<Row> early_rows(std::string_view text, char delimiter);
/// The first of the early rows that `is_header` accepts, under any delimiter.
std::optional<TableLayout> find_header(const Source& source, const std::function<bool(const Row&)>& is_header);
/// For a table of unknown columns: the delimiter that splits the rows most evenly, and the first row after any title.
TableLayout guess_layout(const Source& source);
/// Every row that is not empty. Throws for a row that is too wide or wrongly quoted.
std::vector<Row> split_rows(Source& source, TableLayout layout);
/// Without `has_header`, the columns are named column1, column2 and so on.
Table split_table(Source& source, TableLayout layout, bool has_header = true);

/// The graph of a table whose header names the ends of its arcs.
GraphData graph_of_table(Source& source, const Table& table);

}  // namespace flowrel::formats
