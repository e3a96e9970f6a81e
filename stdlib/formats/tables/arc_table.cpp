#include <fmt/format.h>

#include <algorithm>
#include <flowrel/errors.hpp>
#include <map>
#include <unordered_map>
#include <utility>

#include "stdlib/formats/tables/arc_columns.hpp"
#include "stdlib/formats/tables/cell_reader.hpp"
#include "stdlib/formats/tables/node_ids.hpp"

namespace flowrel::formats {
namespace {

/// The rows of one arc: one in the wide layout, one a level in the long layout.
using ArcRows = std::vector<const Row*>;

class ArcTableReader {
 public:
  ArcTableReader(Source& source, const Table& table)
      : source_(source),
        table_(table),
        columns_(source, table),
        cells_(source, table, columns_.text_columns()),
        ids_(source, table, columns_),
        graph_(source.new_graph()) {}

  GraphData read() {
    std::vector<ArcRows> arcs = group_rows();
    if (is_long()) join_unnamed_rows(arcs);
    const bool spans_rows = std::any_of(arcs.begin(), arcs.end(), [](const ArcRows& rows) { return rows.size() > 1; });
    for (const ArcRows& rows : arcs) {
      source_.checkpoint();
      if (!rows.empty()) add_arc(rows, spans_rows);
    }
    warn_if_header_is_an_edge();
    return std::move(graph_);
  }

 private:
  [[nodiscard]] bool is_long() const { return columns_.capacity && columns_.probability; }
  [[nodiscard]] bool is_of_level(std::size_t column) const {
    return is_long() && (column == columns_.capacity || column == columns_.probability);
  }
  [[nodiscard]] bool is_overridden(const char* name) const { return source_.options().overridden.contains(name); }
  /// Whether the network takes a value from the column, so that each of its cells must be readable.
  [[nodiscard]] bool is_needed(std::size_t column) const {
    return (column == columns_.capacity && !is_overridden(attribute::kCapacity)) ||
           (column == columns_.cost && !is_overridden(attribute::kCost)) ||
           (column == columns_.lead && !is_overridden(attribute::kLead)) ||
           (column == columns_.directed && !is_overridden("directed"));
  }
  [[nodiscard]] std::string_view name_in(const Row& row) const { return columns_.name ? row.cell(*columns_.name) : ""; }
  [[nodiscard]] std::string heading(std::size_t column) const { return in_quotes(table_.header.cells[column]); }

  [[nodiscard]] bool are_distinct(ArcColumns::Column column) const {
    std::set<std::string_view> seen;
    const auto is_new = [&](const Row& row) {
      return row.cell(*column).empty() || seen.insert(row.cell(*column)).second;
    };
    return column && std::all_of(table_.rows.begin(), table_.rows.end(), is_new);
  }

  /// The pieces of one street may share its name. Two rows that share their ends too are one arc twice, or its levels.
  void check_repeated_name(const Row& row, const Row& earlier) {
    const std::string cause = fmt::format("the name {} is used in row {} too", in_quotes(name_in(row)), earlier.number);
    const auto ends = [this](const Row& each) {
      return std::minmax({each.cell(columns_.from), each.cell(columns_.to)});
    };
    if (ends(row) == ends(earlier))
      source_.fail(row.line, cause, "give each arc a name of its own, or rename the column if it holds something else");
    if (!std::exchange(has_repeated_name_, true))
      source_.warn(row.line, cause + ", so the arcs are named a1, a2 and so on");
  }

  std::vector<ArcRows> group_rows() {
    std::vector<ArcRows> arcs;
    std::unordered_map<std::string_view, std::size_t> by_name;
    std::size_t current = 0;
    const bool names_identify = is_long() || (columns_.name_is_certain && !uses_ids_);
    for (const Row& row : table_.rows) {
      source_.checkpoint();
      const std::string_view name = name_in(row);
      const bool has_ends = !row.cell(columns_.from).empty() || !row.cell(columns_.to).empty();
      if (!has_ends && !is_long() && std::any_of(row.cells.begin(), row.cells.end(), is_label_of_total)) continue;
      if (!name.empty() && names_identify) {
        current = by_name.try_emplace(name, arcs.size()).first->second;
      } else if (has_ends || !is_long() || arcs.empty()) {
        current = arcs.size();
      }
      if (current < arcs.size() && !is_long()) {
        check_repeated_name(row, *arcs[current][0]);
        current = arcs.size();
      }
      if (current == arcs.size()) arcs.emplace_back();
      arcs[current].push_back(&row);
    }
    return arcs;
  }

  /// Unnamed rows between the same two nodes are one arc if only then their probabilities make a distribution.
  void join_unnamed_rows(std::vector<ArcRows>& arcs) {
    std::map<std::pair<std::string_view, std::string_view>, std::vector<std::size_t>> by_ends;
    for (std::size_t i = 0; i < arcs.size(); ++i) {
      const Row& row = *arcs[i][0];
      if (arcs[i].size() == 1 && name_in(row).empty())
        by_ends[{row.cell(columns_.from), row.cell(columns_.to)}].push_back(i);
    }
    const Rational rounding(1, 50);
    for (const auto& [ends, members] : by_ends) {
      source_.checkpoint();
      if (members.size() == 1) continue;
      Rational sum;
      std::set<std::string_view> capacities;
      for (const std::size_t i : members) {
        sum += probability_in(*arcs[i][0], *columns_.probability);
        capacities.insert(arcs[i][0]->cell(*columns_.capacity));
      }
      if (capacities.size() < members.size() || std::min((sum - 1).abs(), (sum / 100 - 1).abs()) > rounding) continue;
      for (std::size_t k = 1; k < members.size(); ++k) {
        arcs[members[0]].push_back(arcs[members[k]][0]);
        arcs[members[k]].clear();
      }
    }
  }

  /// An empty cell is 0.
  Rational number_in(const Row& row, std::size_t column) const {
    if (row.cell(column).empty()) return 0;
    if (const auto number = number_of(cells_.read(row, column))) return *number;
    source_.fail(row.line,
                 fmt::format("{} in row {}, column {}, is not a number", in_quotes(row.cell(column)), row.number,
                             heading(column)),
                 "write a decimal, a percentage or a fraction; a spreadsheet may have turned a fraction into a date");
  }

  Rational capacity_in(const Row& row) const {
    return spells_infinity(row.cell(*columns_.capacity)) ? unlimited_level() : number_in(row, *columns_.capacity);
  }

  /// A percent sign may stand in the heading, for the whole column.
  Rational probability_in(const Row& row, std::size_t column) const {
    const bool is_percent =
        table_.header.cells[column].find('%') != std::string::npos && !row.cell(column).ends_with('%');
    return is_percent ? number_in(row, column) / 100 : number_in(row, column);
  }

  [[nodiscard]] bool same_value(const Row& a, const Row& b, std::size_t column) const {
    if (a.cell(column) == b.cell(column)) return true;
    const Data first = cells_.read(a, column);
    const Data second = cells_.read(b, column);
    return first.as<Number>() != nullptr && number_of(first) == number_of(second);
  }

  /// The row that gives an arc's value in a column. Its rows must agree where the column has a meaning.
  const Row& row_with(const ArcRows& rows, std::size_t column) const {
    const bool must_agree =
        column == columns_.from || column == columns_.to || (is_needed(column) && column != columns_.capacity);
    const Row* first = rows[0];
    for (const Row* row : rows) {
      if (first->cell(column).empty() && !row->cell(column).empty()) first = row;
      if (!must_agree || row->cell(column).empty() || same_value(*first, *row, column)) continue;
      source_.fail(row->line,
                   fmt::format("rows {} and {} are levels of one arc, but its {} is {} in one and {} in the other",
                               first->number, row->number, heading(column), in_quotes(first->cell(column)),
                               in_quotes(row->cell(column))),
                   "make them agree, or give each arc a name of its own");
    }
    return *first;
  }

  std::size_t end_node(const ArcRows& rows, std::size_t column) {
    const Row& row = row_with(rows, column);
    std::string_view id = row.cell(column);
    if (id.empty()) {
      source_.fail(
          row.line, fmt::format("row {} has no node in the column {}", row.number, heading(column)),
          "fill in both ends of the arc; remove totals and notes, or start them with #; write units in the headings");
    }
    if (is_spreadsheet_error(id)) {
      source_.fail(row.line, fmt::format("row {} has {} in the column {}", row.number, in_quotes(id), heading(column)),
                   "that is a formula's error, and no node; correct the formula, or let a spreadsheet calculate it");
    }
    return graph_.node(ids_.name_of(id), row.line);
  }

  std::optional<bool> direction(const ArcRows& rows) const {
    if (!columns_.directed) return std::nullopt;
    const Row& row = row_with(rows, *columns_.directed);
    const std::string cell(row.cell(*columns_.directed));
    const std::optional<bool> truth = truth_of(cell);
    if (!truth && !cell.empty() && is_needed(*columns_.directed)) {
      source_.fail(
          row.line,
          fmt::format("{} in the column {} is neither yes nor no", in_quotes(cell), heading(*columns_.directed)),
          "write true or false, yes or no, 1 or 0");
    }
    return truth;
  }

  std::optional<Levels> distribution(const ArcRows& rows) const {
    if (!is_long() && columns_.levels.empty()) return std::nullopt;
    Levels levels;
    for (const auto& [column, capacity] : columns_.levels)
      levels.push_back({capacity, probability_in(*rows[0], column)});
    if (!is_long()) return levels;
    for (const Row* row : rows) {
      if (!row->cell(*columns_.capacity).empty()) {
        levels.push_back({capacity_in(*row), probability_in(*row, *columns_.probability)});
      } else if (rows.size() == 1) {
        return std::nullopt;
      } else if (!row->cell(*columns_.probability).empty()) {
        source_.fail(row->line, fmt::format("row {} has a probability but no capacity", row->number));
      }
    }
    return levels;
  }

  /// Each column under its own name, and those with a meaning under the usual name too.
  Record attributes(const ArcRows& rows, bool spans_rows) {
    const std::pair<ArcColumns::Column, const char*> usual[] = {{columns_.name, attribute::kName},
                                                                {columns_.cost, attribute::kCost},
                                                                {columns_.lead, attribute::kLead},
                                                                {columns_.capacity, attribute::kCapacity},
                                                                {columns_.probability, "probability"}};
    Record record;
    record.reserve(table_.header.cells.size());
    for (std::size_t column = 0; column < table_.header.cells.size(); ++column) {
      source_.checkpoint();
      const std::string& own_name = table_.header.cells[column];
      if ((spans_rows && is_of_level(column)) || own_name == "from" || own_name == "to") continue;
      const Row& row = row_with(rows, column);
      Data value = is_needed(column) ? cells_.read(row, column) : cells_.read_or_explain(row, column);
      // NA may be a name, so it is missing only where nothing but a number would do.
      const bool is_price = is_needed(column) && (column == columns_.cost || column == columns_.lead);
      const std::string_view cell = row.cell(column);
      if ((cell == "NaN" || cell == "nan" || (is_price && cell == "NA")) && !columns_.text_columns().contains(column))
        value = {};
      // An empty cost or lead stays, so that it can be warned of.
      if (value.as<Missing>() != nullptr && column != columns_.cost && column != columns_.lead) continue;
      if (const auto truth = column == columns_.directed ? direction(rows) : std::nullopt) value = *truth;
      bool is_displaced = false;
      for (const auto& [meant, name] : usual) {
        if (meant == column && own_name != name) record.push_back({name, value});
        is_displaced = is_displaced ||
                       (meant != column && source_.options().columns.contains(name) && lowercase(own_name) == name);
      }
      if (!is_displaced) record.push_back({own_name, std::move(value)});
    }
    if (uses_ids_ && find_field(record, "id") == nullptr)
      record.push_back({"id", std::string(rows[0]->cell(*columns_.id))});
    return record;
  }

  void read_node_columns(const ArcRows& rows, const EdgeData& edge) {
    for (const auto& [column, is_of_from, attribute] : columns_.of_nodes) {
      const Row& row = row_with(rows, column);
      if (row.cell(column).empty()) continue;
      NodeData& node = graph_.nodes[is_of_from ? edge.from : edge.to];
      const Data* earlier = find_field(node.attributes, attribute);
      if (earlier == nullptr) {
        node.attributes.push_back({attribute, cells_.read(row, column)});
      } else if (text_of(*earlier) != row.cell(column)) {
        source_.fail(row.line,
                     fmt::format("the {} of the node {} is {} here, but {} in an earlier row", attribute,
                                 in_quotes(node.id), in_quotes(row.cell(column)), in_quotes(text_of(*earlier))),
                     "make them agree, or leave one empty");
      }
    }
  }

  void add_arc(const ArcRows& rows, bool spans_rows) {
    EdgeData edge{.from = end_node(rows, columns_.from),
                  .to = end_node(rows, columns_.to),
                  .directed = direction(rows),
                  .attributes = attributes(rows, spans_rows),
                  .line = rows[0]->line,
                  .row = rows[0]->number};
    try {
      edge.levels = distribution(rows);
    } catch (const InputError& error) {
      if (!is_overridden(attribute::kCapacity)) throw;
      // The model gives the capacities. If its function uses the file's after all, its error shows this text.
      if (!find_field(edge.attributes, attribute::kCapacity))
        edge.attributes.push_back({attribute::kCapacity, std::string(error.what())});
    }
    read_node_columns(rows, edge);
    graph_.add_edge(std::move(edge));
  }

  void warn_if_header_is_an_edge() {
    const std::vector<std::string>& headings = table_.header.cells;
    if (headings.size() == 2 && graph_.find_node(headings[0]) && graph_.find_node(headings[1])) {
      source_.warn(table_.header.line,
                   "this line is read as the header, though it names two nodes; if it is an edge, pass header: false");
    }
  }

  Source& source_;
  const Table& table_;
  ArcColumns columns_;
  CellReader cells_;
  NodeIds ids_;
  GraphData graph_;
  bool uses_ids_ = columns_.id && !is_long() && !are_distinct(columns_.name) && are_distinct(columns_.id);
  bool has_repeated_name_ = false;
};

}  // namespace

GraphData graph_of_table(Source& source, const Table& table) { return ArcTableReader(source, table).read(); }

}  // namespace flowrel::formats
