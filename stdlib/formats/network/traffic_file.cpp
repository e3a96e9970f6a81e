#include "stdlib/formats/network/traffic_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stdlib/formats/readers/opened_file.hpp"
#include "stdlib/formats/tables/arc_columns.hpp"
#include "stdlib/formats/tables/cell_reader.hpp"
#include "stdlib/formats/tables/matrix.hpp"
#include "stdlib/formats/tables/matrix_rows.hpp"
#include "stdlib/formats/tables/tables.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {
namespace {

constexpr const char* kTrafficShapes =
    "traffic is a table with the columns from, to and demand, or a matrix with a row and a column for each node";

struct TrafficColumns {
  std::size_t from = 0;
  std::size_t to = 1;
  std::size_t demand = 2;
  std::optional<std::size_t> name{};
  std::optional<std::size_t> paths{};
};

TrafficColumns traffic_columns(Source& source, const Table& table) {
  const ArcColumns ends(source, table);
  std::vector<std::string> headings;
  headings.reserve(table.header.cells.size());
  for (const std::string& cell : table.header.cells) headings.push_back(folded_heading(cell));
  const auto column_of = [&](const std::string& heading) {
    const std::size_t column = std::find(headings.begin(), headings.end(), heading) - headings.begin();
    return column < headings.size() ? std::optional(column) : std::nullopt;
  };
  TrafficColumns columns{ends.from, ends.to, 0, column_of("name"), column_of("paths")};
  std::vector<std::size_t> candidates;
  for (const std::string& heading : amount_headings()) {
    if (const auto column = column_of(heading); column && candidates.empty()) candidates.push_back(*column);
  }
  const bool is_named = !candidates.empty();
  for (std::size_t column = 0; column < headings.size() && !is_named; ++column) {
    const bool is_taken = column == ends.from || column == ends.to || column == columns.name || column == ends.id;
    const auto holds_number = [column](const Row& row) { return looks_like_number(row.cell(column)); };
    if (!is_taken && std::any_of(table.rows.begin(), table.rows.end(), holds_number)) candidates.push_back(column);
  }
  if (candidates.size() != 1 ||
      (is_named && std::count(headings.begin(), headings.end(), headings[candidates[0]]) > 1)) {
    source.fail(table.header.line,
                "it is not clear which column holds the amounts of the traffic; the columns are " +
                    listed(table.header.cells, 12),
                "head just one of them 'demand'");
  }
  columns.demand = candidates.front();
  return columns;
}

StatedTraffic traffic_of_table(Source& source, const Table& table, const TrafficColumns& columns) {
  std::set<std::size_t> text_columns;
  for (std::size_t column = 0; column < table.header.cells.size(); ++column) {
    if (column != columns.demand) text_columns.insert(column);
  }
  const CellReader cells(source, table, text_columns);
  StatedTraffic stated{source.name()};
  for (const Row& row : table.rows) {
    source.checkpoint();
    if (row.is_comment) continue;
    if (is_label_of_total(row.cell(0)) && row.cell(columns.to).empty()) {
      source.warn(row.line, "this row looks like a total, and is left out");
      continue;
    }
    StatedTraffic::Line& line = stated.lines.emplace_back(StatedTraffic::Line{
        fmt::format("{}: row {}", place_in_file(source.name(), row.line), row.number),
        std::string(row.cell(columns.from)), std::string(row.cell(columns.to)), cells.read(row, columns.demand)});
    if (columns.name) line.name = row.cell(*columns.name);
    if (columns.paths && !row.cell(*columns.paths).empty()) line.paths = std::string(row.cell(*columns.paths));
  }
  return stated;
}

/// Without labels the rows are the nodes 1, 2 and so on, or 0, 1 and so on if just those are the network's.
void check_numbering(const Source& source, GraphData& graph, const Network& network) {
  const bool starts_at_zero = network.find_node("0").has_value();
  for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
    graph.nodes[i].id = std::to_string(starts_at_zero ? i : i + 1);
    if (network.find_node(graph.nodes[i].id) && (!starts_at_zero || graph.nodes.size() == network.nodes().size()))
      continue;
    source.fail(
        0, fmt::format("the matrix has no labels, and it is not clear which nodes its {} rows are", graph.nodes.size()),
        "put the nodes' names above the columns and before the rows");
  }
}

StatedTraffic traffic_of_matrix(const Source& source, const GraphData& graph) {
  StatedTraffic stated{source.name(), {}, true};
  for (const EdgeData& edge : graph.edges) {
    const std::string& from = graph.nodes[edge.from].id;
    const std::string& to = graph.nodes[edge.to].id;
    const Data* amount = find_field(edge.attributes, attribute::kCapacity);
    stated.lines.push_back({fmt::format("{}: the row {}", place_in_file(source.name(), edge.line), in_quotes(from)),
                            from, to, amount != nullptr ? *amount : Data()});
  }
  // A symmetric matrix was read as one of its halves, but here both are traffic.
  for (std::size_t i = 0; i < graph.edges.size(); ++i) {
    if (!graph.edges[i].is_mirrored || graph.edges[i].from == graph.edges[i].to) continue;
    StatedTraffic::Line back = stated.lines[i];
    std::swap(back.from, back.to);
    stated.lines.push_back(std::move(back));
  }
  return stated;
}

/// Unlike the matrix of a network, it need not be square: some nodes may only send, and others only receive.
StatedTraffic traffic_of_labelled_matrix(Source& source, Table table) {
  std::vector<std::string>& labels = table.header.cells;
  const auto is_one_longer = [&](const Row& row) { return row.width == labels.size() + 1; };
  // R writes no cell in the corner.
  if (!labels.front().empty() && std::all_of(table.rows.begin(), table.rows.end(), is_one_longer))
    labels.insert(labels.begin(), "");
  if (std::set(labels.begin() + 1, labels.end()).size() + 1 < labels.size()) {
    source.fail(table.header.line, "two columns have the same label", "give each destination one column");
  }
  const CellReader cells(source, table, {0});
  StatedTraffic stated{source.name(), {}, true};
  std::set<std::string_view> origins;
  for (const Row& row : table.rows) {
    if (row.cells.empty()) continue;
    if (row.cells.size() > labels.size())
      source.fail(row.line, "this row has more entries than there are labels", "label every column");
    if (!origins.insert(row.cells[0]).second)
      source.fail(row.line, "two rows have the label " + in_quotes(row.cells[0]), "give each origin one row");
    const std::string place =
        fmt::format("{}: the row {}", place_in_file(source.name(), row.line), in_quotes(row.cells[0]));
    for (std::size_t column = 1; column < row.cells.size(); ++column) {
      source.checkpoint();
      if (!stands_for_no_edge(row.cells[column]))
        stated.lines.push_back({place, row.cells[0], labels[column], cells.read(row, column)});
    }
  }
  return stated;
}

StatedTraffic traffic_of_rows(Source& source, const Network& network) {
  const auto is_header = [&source](const Row& row) { return names_both_ends(row, source.options()); };
  if (const std::optional<TableLayout> layout = find_header(source, is_header)) {
    const Table table = split_table(source, *layout);
    return traffic_of_table(source, table, traffic_columns(source, table));
  }
  const char delimiter = matrix_delimiter(source);
  const std::vector<Row> rows = matrix_rows(source, delimiter);
  if (rows.empty()) source.fail(0, "the file holds no traffic", kTrafficShapes);
  const auto is_node = [&](std::string_view cell) { return network.find_node(std::string(cell)).has_value(); };
  const bool has_three_columns =
      std::all_of(rows.begin(), rows.end(), [](const Row& row) { return row.cells.size() == 3; });
  if (has_three_columns && !is_labelled_matrix(source) && !(rows.size() == 3 && has_empty_diagonal(rows))) {
    const Row& first = rows.front();
    const bool has_header = !looks_like_number(first.cells[2]) && !is_node(first.cells[0]);
    const bool may_be_matrix =
        rows.size() == 3 && std::all_of(first.cells.begin(), first.cells.end(), looks_like_number);
    if (may_be_matrix || (has_header && is_node(first.cells[1])))
      source.fail(0, "this may be a matrix, or a list of pairs and amounts", kTrafficShapes);
    Table table{delimiter, {.cells = {"from", "to", "demand"}}, {rows.begin() + (has_header ? 1 : 0), rows.end()}};
    return traffic_of_table(source, table, {});
  }
  const MatrixShape shape = shape_of(rows, false);
  const bool has_corner = rows.front().cell(0).empty() && rows.front().width != rows.size();
  if (rows.size() > 1 && ((shape.has_header && shape.has_row_labels && !shape.headings_follow_rows) || has_corner)) {
    return traffic_of_labelled_matrix(source, {delimiter, rows.front(), {rows.begin() + 1, rows.end()}});
  }
  GraphData graph = graph_of_matrix(source, rows, delimiter);
  if (!shape.has_header && !shape.has_row_labels) check_numbering(source, graph, network);
  return traffic_of_matrix(source, graph);
}

StatedTraffic traffic_in_any_format(OpenedFile& file, const Network& network, std::vector<std::string>& warnings) {
  Source& source = file.source();
  const Format format = file.format();
  if (format == Format::kTable || format == Format::kEdgeList || format == Format::kMatrix)
    return traffic_of_rows(source, network);
  std::optional<StatedTraffic> stated;
  if (format == Format::kTntp && is_tntp_trips(source)) {
    stated = traffic_of_data(read_tntp_trips(source), source.name());
    stated->is_matrix = true;
    for (StatedTraffic::Line& line : stated->lines)
      line.place = fmt::format("{}: the trips from {} to {}", source.name(), line.from, line.to);
  } else if (format == Format::kJson) {
    stated = traffic_of_data(read_json(source), source.name());
  } else if (format == Format::kMatrixMarket) {
    GraphData graph = read_graph(source, format);
    check_numbering(source, graph, network);
    stated = traffic_of_matrix(source, graph);
  }
  if (!stated && format != Format::kModel) stated = traffic_of_graph(read_graph(source, format), warnings);
  if (!stated) source.fail(0, "the file holds no traffic", kTrafficShapes);
  return std::move(*stated);
}

}  // namespace

StatedTraffic read_traffic_file(const std::string& path, std::string_view bytes, const ReadOptions& options,
                                const Network& network, const Control& control, std::vector<std::string>& warnings) {
  OpenedFile file(path, bytes, options, Purpose::kNetwork, control);
  StatedTraffic stated = traffic_in_any_format(file, network, warnings);
  warnings.insert(warnings.end(), file.source().warnings().begin(), file.source().warnings().end());
  return stated;
}

}  // namespace flowrel::formats
