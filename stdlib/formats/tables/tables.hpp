#pragma once

#include "stdlib/formats/data/source.hpp"
#include "stdlib/formats/tables/table.hpp"

namespace flowrel::formats {

/// A table with a row an arc (wide), or a row a level of an arc (long). One without a header is an edge list.
GraphData read_arc_table(Source& source);
/// Whether the text is a table whose header names the two ends of an arc.
bool has_arc_header(const Source& source);

/// Of a table with such a header: the headings by their meanings, of which "levels" is the first column of a level, and
/// the headings that have none.
std::pair<std::map<std::string, std::string>, std::vector<std::string>> arc_table_meanings(Source& source);

/// A line an edge: two nodes, perhaps an arrow between them, then numbers or NetworkX's `{'name': value}`.
GraphData read_edge_list(Source& source);
/// The lines of such a file as cells, or nothing if one is no edge. There are none to weigh if an arrow, a dictionary
/// or the file's ending shows that it is a list of edges.
std::optional<std::vector<Row>> unmarked_edge_rows(Source& source);
/// Whether the first line that is no comment could be an edge.
bool is_edge_list(const Source& source);

/// Whether `read` takes a text that could be a list of edges for a table. Throws InputError if it cannot tell, and
/// warns if it is not sure.
bool is_table_rather_than_edges(Source& source);

/// What becomes of a row that looks like the total of others.
enum class TotalRows { kWarn, kKeep, kDrop };
/// The rows of any table. Throws InputError, or warns, where its first row may be no header.
Table plain_table(Source& source, TotalRows totals = TotalRows::kWarn);
/// The same as a list of records, or of lists if it has no header.
Data read_table_data(Source& source, TotalRows totals = TotalRows::kWarn);

}  // namespace flowrel::formats
