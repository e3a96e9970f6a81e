#pragma once

#include "stdlib/formats/data/source.hpp"

namespace flowrel::formats {

enum class Format {
  kGraphMl,
  kGml,
  kDot,
  kDimacs,
  kTntp,
  kJson,
  kPajek,
  kMatrixMarket,
  kMatlab,
  kEpanet,
  kSndlib,
  kTable,
  kEdgeList,
  kMatrix,
  kModel
};

/// By the content; the file's ending decides only where the content does not. Throws InputError for an empty file.
/// Never kMatrix: to `read`, a matrix is a table like any other.
Format detect_format(const Source& source);

/// The graph in a file of any format but kModel.
GraphData read_graph(Source& source, Format format);
/// The plain data of a file: any JSON, a table as a list of records, or a graph's nodes and edges.
Data read_data(Source& source, Format format);

GraphData read_graphml(Source& source);
GraphData read_gml(Source& source);
GraphData read_dot(Source& source);
GraphData read_dimacs(Source& source);
GraphData read_tntp(Source& source);
bool is_tntp_trips(const Source& source);
/// A record of `from`, `to` and `demand` for each entry of a TNTP trips file that is not 0.
Data read_tntp_trips(Source& source);
GraphData read_pajek(Source& source);
GraphData read_matrix_market(Source& source);
GraphData read_epanet(Source& source);
GraphData read_sndlib(Source& source);
/// A MATPOWER case, or a matrix or a list of edges in brackets.
GraphData read_matlab(Source& source);
/// The tables of a MATPOWER case, or else the file's variables.
Data read_matlab_data(Source& source);
/// NetworkX's node-link JSON, Gephi's JSON, or a bare list or object of edges.
GraphData read_node_link(Source& source);
/// Numbers are exact. NaN, which Python writes, is read as null.
Data read_json(Source& source);

}  // namespace flowrel::formats
