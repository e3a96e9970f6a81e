#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "stdlib/formats/tables/cell_reader.hpp"
#include "stdlib/formats/tables/edge_evidence.hpp"
#include "stdlib/formats/tables/python_dictionary.hpp"
#include "stdlib/formats/tables/tables.hpp"

namespace flowrel::formats {
namespace {

struct EdgeLine {
  std::vector<std::string> cells;  // without the arrow
  std::string arrow;
  std::string_view dictionary;
  std::size_t leading_quoted_cells = 0;
};

bool holds_no_edge(std::string_view line) {
  return line.find_first_not_of(",; \t") == std::string_view::npos || line.starts_with('#') || line.starts_with('%') ||
         line.starts_with("//");
}

bool is_edge_value(std::string_view cell) {
  return looks_like_number(cell) || spells_infinity(cell) || cell == "NA" || lowercase(cell) == "nan";
}

/// Nothing unless the line is two nodes followed by numbers.
std::optional<EdgeLine> split_edge_line(std::string_view line, char delimiter) {
  // The rows of a MATLAB matrix end in a semicolon.
  if (delimiter != ';' && line.ends_with(';')) line.remove_suffix(1);
  const std::size_t brace = line.ends_with('}') ? line.find('{') : std::string_view::npos;
  const std::size_t comment = brace == std::string_view::npos ? line.find(" # ") : brace;
  std::optional<Row> row = RowSplitter(line.substr(0, comment), delimiter).next();
  if (!row || row->has_stray_quote) return std::nullopt;
  EdgeLine edge{std::move(row->cells), "", brace == std::string_view::npos ? "" : line.substr(brace),
                row->leading_quoted_cells};
  if (edge.cells.size() > 2 && (edge.cells[1] == "->" || edge.cells[1] == "--")) {
    edge.arrow = edge.cells[1];
    edge.cells.erase(edge.cells.begin() + 1);
  }
  const bool is_edge = edge.cells.size() >= 2 && !edge.cells[0].empty() && !edge.cells[1].empty() &&
                       std::all_of(edge.cells.begin() + 2, edge.cells.end(), is_edge_value);
  return is_edge ? std::optional(std::move(edge)) : std::nullopt;
}

/// The delimiter that finds the most cells in the first edge.
std::optional<char> edge_delimiter(const Source& source) {
  std::string_view text = source.text();
  std::string_view line;
  for (int lines = source.options().has_header == true ? 2 : 1; lines > 0; --lines) {
    for (line = ""; !text.empty() && holds_no_edge(line);) line = trimmed(take_line(text));
  }
  std::optional<char> best;
  std::size_t most = 0;
  for (const char delimiter : {';', '\t', ',', kBlanks}) {
    if (delimiter != source.options().delimiter.value_or(delimiter)) continue;
    const std::optional<EdgeLine> edge = holds_no_edge(line) ? std::nullopt : split_edge_line(line, delimiter);
    if (edge && edge->cells.size() > most) {
      best = delimiter;
      most = edge->cells.size();
    }
  }
  return best;
}

/// KONECT says in its first line whether the edges are directed.
std::string stated_arrow(std::string_view text) {
  return text.starts_with("% asym ") ? "->" : text.starts_with("% sym ") ? "--" : "";
}

[[noreturn]] void fail_for_other_width(const Source& source, const Row& row, const Row& first) {
  const bool may_be_counts = std::all_of(first.cells.begin(), first.cells.end(), all_digits);
  source.fail(
      row.line,
      fmt::format("this line has {} values, but line {} has {}", row.cells.size(), first.line, first.cells.size()),
      may_be_counts ? "give every edge the same values; pass header: true to skip a first line of counts, or layout: "
                      "\"matrix\" for a matrix"
                    : "give every edge the same values, and start other lines with #");
}

}  // namespace

bool is_edge_list(const Source& source) { return edge_delimiter(source).has_value(); }

std::optional<std::vector<Row>> unmarked_edge_rows(Source& source) {
  const std::string ending = file_ending(source.name());
  if (ending.starts_with(".edge") || ending == ".el" || ending == ".ncol" || !stated_arrow(source.text()).empty())
    return std::vector<Row>();
  const char delimiter = edge_delimiter(source).value_or(kBlanks);
  std::vector<Row> rows;
  std::string_view rest = source.text();
  for (std::size_t line = 1; !rest.empty(); ++line) {
    source.checkpoint();
    const std::string_view text = trimmed(take_line(rest));
    if (holds_no_edge(text)) continue;
    std::optional<EdgeLine> edge = split_edge_line(text, delimiter);
    if (!edge) return std::nullopt;
    if (!edge->arrow.empty() || !edge->dictionary.empty()) return std::vector<Row>();
    rows.push_back({.line = line, .cells = std::move(edge->cells)});
  }
  return rows;
}

GraphData read_edge_list(Source& source) {
  Table table{edge_delimiter(source).value_or(kBlanks), {.cells = {"from", "to", "directed"}}, {}};
  std::vector<std::string> arrows;
  std::vector<std::string_view> dictionaries;
  bool skips_header = source.options().has_header == true;
  std::string_view rest = source.text();
  for (std::size_t line = 1; !rest.empty(); ++line) {
    source.checkpoint();
    const std::string_view text = trimmed(take_line(rest));
    if (holds_no_edge(text) || std::exchange(skips_header, false)) continue;
    std::optional<EdgeLine> edge = split_edge_line(text, table.delimiter);
    if (!edge) {
      source.fail(line, fmt::format("expected an edge, found {}", in_quotes(text)),
                  "an edge list has two nodes a line, then only numbers; quote a name that holds a space; for a "
                  "matrix, pass layout: \"matrix\"");
    }
    table.rows.push_back(
        {.line = line, .cells = std::move(edge->cells), .leading_quoted_cells = edge->leading_quoted_cells});
    if (table.rows.back().cells.size() != table.rows[0].cells.size())
      fail_for_other_width(source, table.rows.back(), table.rows[0]);
    arrows.push_back(edge->arrow.empty() ? stated_arrow(source.text()) : edge->arrow);
    dictionaries.push_back(edge->dictionary);
  }
  const auto is_marked = [](const auto& texts) { return !texts.empty() && !texts[0].empty(); };
  if (!is_marked(arrows) && !is_marked(dictionaries)) check_rows_are_edges(source, table.rows, table.delimiter);
  for (std::size_t i = 0; i < arrows.size(); ++i)
    table.rows[i].cells.insert(table.rows[i].cells.begin() + 2, arrows[i]);

  // A single number is the capacity. Of several, the model must say what they mean.
  const std::size_t width = table.rows.empty() ? 0 : table.rows[0].cells.size();
  std::vector<std::string>& names = table.header.cells;
  while (names.size() < width)
    names.push_back(width == 4 ? attribute::kCapacity : fmt::format("column{}", names.size()));
  GraphData graph = graph_of_table(source, table);
  for (std::size_t i = 0; i < graph.edges.size(); ++i) {
    Record& attributes = graph.edges[i].attributes;
    if (width == 4 && !attributes.empty()) attributes.push_back({"weight", Data(attributes.back().data)});
    if (dictionaries[i].empty()) continue;
    for (Field& field : python_dictionary_fields(source, graph.edges[i].line, dictionaries[i]))
      attributes.push_back(std::move(field));
    merge_repeated_fields(attributes, Repeats::kKeepLast);
  }
  return graph;
}

}  // namespace flowrel::formats
