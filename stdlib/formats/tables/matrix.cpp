#include "stdlib/formats/tables/matrix.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "stdlib/formats/tables/cell_reader.hpp"
#include "stdlib/formats/tables/matrix_rows.hpp"
#include "stdlib/formats/tables/table.hpp"

namespace flowrel::formats {
namespace {

class MatrixReader {
 public:
  MatrixReader(Source& source, std::vector<Row> rows, char delimiter)
      : source_(source),
        shape_(shape_of(rows, source.options().has_header == true)),
        table_{delimiter, {}, std::move(rows)},
        graph_(source.new_graph()) {
    if (shape_.has_header) {
      header_ = std::move(table_.rows.front());
      table_.rows.erase(table_.rows.begin());
    }
  }

  GraphData read() {
    if (shape_.is_pivot) {
      add_nodes_of_pivot();
    } else {
      check_is_square();
      add_nodes();
    }
    const CellReader cells(source_, table_, shape_.has_row_labels ? std::set<std::size_t>{0} : std::set<std::size_t>{});
    for (std::size_t i = 0; i < shape_.size; ++i) {
      const Row& row = table_.rows[i];
      for (std::size_t column = first_column(); column < row.cells.size(); ++column) {
        source_.checkpoint();
        const Data weight = entry(cells, row, column);
        if (weight.as<Missing>() != nullptr) continue;
        graph_.add_edge({.from = i,
                         .to = column_nodes_[column - first_column()],
                         .attributes = weight_attributes(weight),
                         .line = row.line});
      }
    }
    settle_direction();
    graph_.is_matrix = true;
    return std::move(graph_);
  }

 private:
  [[nodiscard]] std::size_t first_column() const { return shape_.has_row_labels ? 1 : 0; }

  /// A row may end early only in empty cells, or where every row ends at the diagonal.
  void check_is_square() const {
    const std::size_t width = shape_.size + first_column();
    const bool is_triangle = std::all_of(table_.rows.begin(), table_.rows.end(), [&](const Row& row) {
      return row.cells.size() == first_column() + 1 + (&row - table_.rows.data());
    });
    for (const Row& row : table_.rows) {
      if (row.cells.size() <= width && (std::max(row.width, row.cells.size()) >= width || is_triangle)) continue;
      source_.fail(
          row.line,
          fmt::format("this row has {} entries, but the matrix has {} rows", row.cells.size() - first_column(),
                      shape_.size),
          "the matrix of a network is square, with a row and a column for each node, labelled alike if at all");
    }
  }

  void add_nodes() {
    const Labels above = shape_.has_header ? column_labels(header_, shape_.size) : Labels();
    if (shape_.has_header && above.empty()) {
      source_.fail(header_.line,
                   fmt::format("this row names {} columns, but {} rows follow it", header_.cells.size(), shape_.size));
    }
    table_.header.cells.resize(first_column());
    for (std::size_t i = 0; i < shape_.size; ++i) {
      const Row& row = table_.rows[i];
      const std::string id = shape_.has_row_labels ? row.cells[0]
                             : shape_.has_header   ? above[i]
                                                   : std::to_string(i + 1);
      source_.declare_node(graph_, id, row.line);
      const bool has_own_heading = shape_.has_header && !shape_.headings_follow_rows;
      table_.header.cells.push_back(has_own_heading ? above[i] : id);
    }
    for (const std::string& label : Labels(table_.header.cells).last(shape_.size)) {
      const std::optional<std::size_t> node = graph_.find_node(label);
      if (!node)
        source_.fail(header_.line, fmt::format("the column {} has no row of that name", in_quotes(label)),
                     "label the rows and the columns alike");
      column_nodes_.push_back(*node);
    }
    if (std::set(column_nodes_.begin(), column_nodes_.end()).size() < shape_.size) {
      source_.fail(header_.line, "two columns have the same label", "label the rows and the columns alike");
    }
    warn_of_numbered_border();
  }

  /// A misspelt label looks just the same, so those that stand on one side only are named.
  void add_nodes_of_pivot() {
    table_.header = header_;
    for (const Row& row : table_.rows) source_.declare_node(graph_, row.cells[0], row.line);
    for (const std::string& label : Labels(header_.cells).subspan(1))
      column_nodes_.push_back(graph_.node(label, header_.line));
    const std::set<std::size_t> with_column(column_nodes_.begin(), column_nodes_.end());
    std::vector<std::string> one_sided;
    for (std::size_t node = 0; node < graph_.nodes.size(); ++node) {
      if (node < shape_.size && with_column.contains(node)) continue;
      one_sided.push_back(
          fmt::format("{} has no {}", in_quotes(graph_.nodes[node].id), node < shape_.size ? "column" : "row"));
    }
    source_.warn(header_.line,
                 "the rows and columns have different labels, and each is read as a node: " + listed(one_sided, 8));
  }

  /// Labels that are numbers look like entries when the corner holds a number too.
  void warn_of_numbered_border() {
    if (shape_.has_header || shape_.has_row_labels || shape_.size < 4) return;
    for (std::size_t i = 1; i < shape_.size; ++i) {
      if (table_.rows[0].cell(i) != std::to_string(i) || table_.rows[i].cell(0) != std::to_string(i)) return;
    }
    source_.warn(table_.rows[0].line,
                 "this row and the first column are read as entries; if they are labels, leave the corner cell empty");
  }

  /// Missing for no edge.
  Data entry(const CellReader& cells, const Row& row, std::size_t column) {
    const std::string_view cell = row.cell(column);
    if (cell == "0" || stands_for_no_edge(cell)) return {};
    if (lowercase(cell) == "true") return number_data(1);
    if (spells_infinity(cell)) {
      if (std::cmp_equal(&row - table_.rows.data(), column_nodes_[column - first_column()])) return {};
      if (!std::exchange(has_infinity_, true)) {
        source_.warn(row.line,
                     "Inf is read as an edge of unlimited capacity; where it means that there is no edge, write 0");
      }
      return infinite_data();
    }
    Data value = cells.read(row, column);
    if (!levels_of(value)) {
      source_.fail(
          row.line,
          fmt::format("{} in the column {} is not a number", in_quotes(cell), in_quotes(table_.header.cells[column])),
          "an entry is a number or a distribution such as {0: 0.1, 2: 0.9}, and 0 or empty where there is no edge");
    }
    return number_of(value) == Rational(0) ? Data() : value;
  }

  /// A symmetric matrix is undirected. One triangle alone may be either, and any other matrix is directed.
  void settle_direction() {
    std::vector<const EdgeData*> above;
    std::vector<const EdgeData*> below;
    for (const EdgeData& edge : graph_.edges) {
      if (edge.from != edge.to) (edge.from < edge.to ? above : below).push_back(&edge);
    }
    if (above.empty() != below.empty()) return;
    const auto ends = [](const EdgeData* edge) { return std::minmax(edge->from, edge->to); };
    const auto by_ends = [&](const EdgeData* a, const EdgeData* b) { return ends(a) < ends(b); };
    std::sort(above.begin(), above.end(), by_ends);
    std::sort(below.begin(), below.end(), by_ends);
    const bool is_symmetric = std::equal(
        above.begin(), above.end(), below.begin(), below.end(),
        [&](const EdgeData* a, const EdgeData* b) { return ends(a) == ends(b) && a->attributes == b->attributes; });
    if (is_symmetric) std::erase_if(graph_.edges, [](const EdgeData& edge) { return edge.from > edge.to; });
    for (EdgeData& edge : graph_.edges) {
      edge.directed = !is_symmetric;
      edge.is_mirrored = is_symmetric;
    }
  }

  Source& source_;
  MatrixShape shape_;
  Table table_;
  Row header_;
  GraphData graph_;
  std::vector<std::size_t> column_nodes_;
  bool has_infinity_ = false;
};

}  // namespace

GraphData graph_of_matrix(Source& source, std::vector<Row> rows, char delimiter) {
  if (rows.empty()) source.fail(0, "the file holds no matrix", "a matrix has a row a line, and two or more columns");
  return MatrixReader(source, std::move(rows), delimiter).read();
}

GraphData read_matrix(Source& source) {
  const char delimiter = matrix_delimiter(source);
  return graph_of_matrix(source, matrix_rows(source, delimiter), delimiter);
}

}  // namespace flowrel::formats
