#include <fmt/core.h>

#include <algorithm>
#include <flowrel/errors.hpp>

#include "stdlib/formats/readers/readers.hpp"
#include "stdlib/formats/tables/arc_columns.hpp"
#include "stdlib/formats/tables/cell_reader.hpp"
#include "stdlib/formats/tables/tables.hpp"

namespace flowrel::formats {
namespace {

struct EdgeLine {
  std::vector<std::string> cells;  // without the arrow
  std::string arrow;
  std::string_view dictionary;
};

bool holds_no_edge(std::string_view line) {
  return line.find_first_not_of(",; \t") == std::string_view::npos || line.starts_with('#') || line.starts_with('%') ||
         line.starts_with("//");
}

/// Nothing unless the line is two nodes followed by numbers.
std::optional<EdgeLine> split_edge_line(std::string_view line, char delimiter) {
  const std::size_t brace = line.ends_with('}') ? line.find('{') : std::string_view::npos;
  const std::size_t comment = brace == std::string_view::npos ? line.find(" # ") : brace;
  std::optional<Row> row = RowSplitter(line.substr(0, comment), delimiter).next();
  if (!row || row->has_stray_quote) return std::nullopt;
  EdgeLine edge{std::move(row->cells), "", brace == std::string_view::npos ? "" : line.substr(brace)};
  if (edge.cells.size() > 2 && (edge.cells[1] == "->" || edge.cells[1] == "--")) {
    edge.arrow = edge.cells[1];
    edge.cells.erase(edge.cells.begin() + 1);
  }
  const bool is_edge = edge.cells.size() >= 2 && !edge.cells[0].empty() && !edge.cells[1].empty() &&
                       std::all_of(edge.cells.begin() + 2, edge.cells.end(), looks_like_number);
  return is_edge ? std::optional(std::move(edge)) : std::nullopt;
}

/// The delimiter that finds the most cells in the first edge.
std::optional<char> edge_delimiter(std::string_view text) {
  std::string_view line;
  while (!text.empty() && holds_no_edge(line)) line = trimmed(take_line(text));
  std::optional<char> best;
  std::size_t most = 0;
  for (const char delimiter : {';', '\t', ',', kBlanks}) {
    const std::optional<EdgeLine> edge = holds_no_edge(line) ? std::nullopt : split_edge_line(line, delimiter);
    if (edge && edge->cells.size() > most) {
      best = delimiter;
      most = edge->cells.size();
    }
  }
  return best;
}

/// Python's `{'weight': 3, 'up': True}` as JSON.
std::string dictionary_as_json(std::string_view dictionary) {
  std::string json;
  for (Cursor cursor(dictionary); !cursor.at_end();) {
    if (const char quote = cursor.peek(); quote == '\'' || quote == '"') {
      cursor.take(1);
      json += '"';
      while (!cursor.at_end() && cursor.peek() != quote) {
        if (cursor.peek() == '"') json += '\\';
        json += cursor.accept("\\'") ? "'" : cursor.take(cursor.peek() == '\\' ? 2 : 1);
      }
      cursor.take(1);
      json += '"';
    } else if (const std::string word = lowercase(cursor.take_while(is_letter)); !word.empty()) {
      json += word == "none" || word == "nan" ? "null" : word == "inf" ? "\"inf\"" : word;
    } else {
      json += cursor.take(1);
    }
  }
  return json;
}

Record dictionary_fields(const Source& source, std::size_t line, std::string_view dictionary) {
  const std::string json = dictionary_as_json(dictionary);
  Source inner = source.part(json);
  try {
    Data data = read_json(inner);
    return std::move(*data.as<Record>());
  } catch (const InputError&) {
    source.fail(line, fmt::format("cannot read the attributes {}", in_quotes(dictionary)),
                "write them as {'capacity': 3, 'name': 'a1'}");
  }
}

/// The first line is no edge if it has names where all others have numbers, or headings that no other line uses.
void refuse_unknown_header(const Source& source, const std::vector<Row>& rows) {
  if (source.options().has_header == false || rows.size() < 2) return;
  const Row first{.cells = {rows[0].cells[0], rows[0].cells[1]}};
  if (all_digits(first.cells[0]) || all_digits(first.cells[1])) return;
  const auto numbered = [](const Row& row) { return all_digits(row.cells[0]) && all_digits(row.cells[1]); };
  const auto shares_a_node = [&first](const Row& row) {
    return std::find_first_of(first.cells.begin(), first.cells.end(), row.cells.begin(), row.cells.begin() + 2) !=
           first.cells.end();
  };
  if (std::all_of(rows.begin() + 1, rows.end(), numbered) ||
      (names_both_ends(first) && std::none_of(rows.begin() + 1, rows.end(), shares_a_node))) {
    source.fail(rows[0].line, "this line looks like a header or a title, and not like an edge",
                "name the columns from and to, or start the line with #; if it is an edge, pass header: false");
  }
}

}  // namespace

bool is_edge_list(std::string_view text) { return edge_delimiter(text).has_value(); }

GraphData read_edge_list(Source& source) {
  Table table{edge_delimiter(source.text()).value_or(kBlanks), {.cells = {"from", "to", "directed"}}, {}};
  std::vector<std::string_view> dictionaries;
  std::string_view rest = source.text();
  for (std::size_t line = 1; !rest.empty(); ++line) {
    source.pulse();
    const std::string_view text = trimmed(take_line(rest));
    if (holds_no_edge(text)) continue;
    std::optional<EdgeLine> edge = split_edge_line(text, table.delimiter);
    if (!edge) {
      source.fail(line, fmt::format("expected an edge, found {}", in_quotes(text)),
                  "an edge list has two nodes a line, then only numbers; quote a name that holds a space");
    }
    edge->cells.insert(edge->cells.begin() + 2, edge->arrow);
    if (!table.rows.empty() && edge->cells.size() != table.rows[0].cells.size()) {
      source.fail(line,
                  fmt::format("this line has {} values, but line {} has {}", edge->cells.size() - 1, table.rows[0].line,
                              table.rows[0].cells.size() - 1),
                  "give every edge the same values, and start other lines with #");
    }
    table.rows.push_back({.line = line, .cells = std::move(edge->cells)});
    dictionaries.push_back(edge->dictionary);
  }
  refuse_unknown_header(source, table.rows);

  // A single number is the capacity. Of several, the model must say what they mean.
  const std::size_t width = table.rows.empty() ? 0 : table.rows[0].cells.size();
  std::vector<std::string>& names = table.header.cells;
  while (names.size() < width)
    names.push_back(width == 4 ? attribute::kCapacity : fmt::format("column{}", names.size()));
  GraphData graph = graph_of_table(source, table);
  for (std::size_t i = 0; i < graph.edges.size(); ++i) {
    Record& attributes = graph.edges[i].attributes;
    if (width == 4) attributes.push_back({"weight", attributes.back().data});
    if (dictionaries[i].empty()) continue;
    for (Field& field : dictionary_fields(source, graph.edges[i].line, dictionaries[i]))
      attributes.push_back(std::move(field));
    merge_repeated_fields(attributes, Repeats::kKeepLast);
  }
  return graph;
}

}  // namespace flowrel::formats
