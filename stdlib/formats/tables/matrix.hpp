#pragma once

#include <vector>

#include "stdlib/formats/data/source.hpp"
#include "stdlib/formats/tables/rows.hpp"

namespace flowrel::formats {

// An adjacency matrix: the entry in row i and column j is the weight of the edge from i to j, and 0 or an empty cell is
// no edge. The nodes are named by labels above or beside it, or else numbered from 1.

/// The matrix in a file of delimited text.
GraphData read_matrix(Source& source);
/// `delimiter` is the one that the rows were split by, which tells what a comma can mean.
GraphData graph_of_matrix(Source& source, std::vector<Row> rows, char delimiter);

/// Whether the text is a matrix whose rows and columns have the same labels, which no other table has.
bool is_labelled_matrix(const Source& source);
/// Whether it is a matrix whose rows and columns have only some labels in common.
bool is_pivot_table(const Source& source);
/// Whether the rows are a square, perhaps with labels, in which no node has an edge to itself.
bool has_empty_diagonal(const std::vector<Row>& rows);

}  // namespace flowrel::formats
