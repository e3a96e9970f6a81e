#pragma once

// Which rows of a file are a matrix, and which of its cells are labels.

#include "stdlib/formats/data/source.hpp"
#include "stdlib/formats/tables/rows.hpp"

namespace flowrel::formats {

/// The delimiter of the last row. A semicolon or a tab goes before a comma, which may be a decimal mark.
char matrix_delimiter(const Source& source);
/// Without titles, comments and totals, and with the rows that hold only delimiters.
std::vector<Row> matrix_rows(Source& source, char delimiter);

struct MatrixShape {
  bool has_header = false;
  bool has_row_labels = false;
  std::size_t size = 0;
  bool headings_follow_rows = false;  // they only count the columns, which are in the order of the rows
  bool is_pivot = false;              // some nodes have only a row, or only a column
};

MatrixShape shape_of(std::span<const Row> rows, bool is_said_to_have_header);

using Labels = std::span<const std::string>;
/// The labels of a header over `size` columns, which may have a corner cell before them; none if it has another width.
Labels column_labels(const Row& header, std::size_t size);
bool stands_for_no_edge(std::string_view cell);

}  // namespace flowrel::formats
