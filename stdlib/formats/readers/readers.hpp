#pragma once

#include "stdlib/formats/data/source.hpp"

namespace flowrel::formats {

enum class Format { kGraphMl, kGml, kDot, kDimacs, kTntp, kJson, kTable, kEdgeList, kModel };

/// By the content; the file's ending decides only where the content does not. Throws InputError for an empty file and
/// for well-known formats that are not read.
Format detect_format(const Source& source);

/// The graph in a file of any format but kModel.
GraphData read_graph(Source& source, Format format);
/// Whether `read_data` gives rows.
bool is_read_as_table(const Source& source, Format format);
/// The plain data of a file: any JSON, a table as a list of records, or a graph's nodes and edges.
Data read_data(Source& source, Format format);

GraphData read_graphml(Source& source);
GraphData read_gml(Source& source);
GraphData read_dot(Source& source);
GraphData read_dimacs(Source& source);
GraphData read_tntp(Source& source);
/// NetworkX's node-link JSON, or a bare list or object of edges.
GraphData read_node_link(Source& source);
/// Numbers are exact. NaN, which Python writes, is read as null.
Data read_json(Source& source);

}  // namespace flowrel::formats
