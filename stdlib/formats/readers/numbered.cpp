// DIMACS max-flow and TNTP: a line an arc, between nodes that are numbered from 1, with the counts declared ahead.

#include <fmt/format.h>

#include <algorithm>

#include "stdlib/formats/readers/readers.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {
namespace {

using Words = std::vector<std::string_view>;

void check_arc_count(const Source& source, const GraphData& graph, std::size_t declared, std::size_t line) {
  if (graph.edges.size() == declared) return;
  source.fail(line, fmt::format("this line declares {} arcs, but the file has {}", declared, graph.edges.size()),
              "if the file is not cut short, correct the count");
}

void read_dimacs_terminal(const Source& source, GraphData& graph, std::size_t line, const Words& words) {
  const std::string role = words.size() == 3 ? lowercase(words[2]) : "";
  if (role != "s" && role != "t") source.fail(line, "expected 'n NODE s' or 'n NODE t'");
  Record& attributes = graph.nodes[source.numbered_node(graph, words[1], line)].attributes;
  if (!attributes.empty()) source.fail(line, fmt::format("node {} is already a source or a sink", words[1]));
  attributes.push_back({attribute::kRole, std::string(role == "s" ? "source" : "sink")});
}

Field numeric_field(const Source& source, std::size_t line, const std::string& name, std::string_view word) {
  if (spells_infinity(word)) return {name, infinite_data()};
  const std::optional<Rational> number = parse_number(word);
  if (!number) source.fail(line, fmt::format("{} must be a number, not {}", in_quotes(name), in_quotes(word)));
  return {name, Number{*number, std::string(word)}};
}

/// The names in a comment such as "~ Init node <tab> Term node <tab> Capacity ;", spelt as init_node.
std::vector<std::string> tntp_column_names(std::string_view comment) {
  const bool has_tabs = trimmed(comment).find('\t') != std::string_view::npos;
  const std::string lines = replace_all(replace_all(lowercase(comment), ";", ""), has_tabs ? "\t" : " ", "\n");
  std::vector<std::string> names;
  for (std::string_view rest = lines; !rest.empty();) {
    const std::string_view cell = take_line(rest);
    const std::string_view name = trimmed(cell.substr(0, cell.find('(')));
    if (!name.empty()) names.push_back(replace_all(name, " ", "_"));
  }
  return names;
}

/// The cells between tabs, of which some may be empty.
Words tntp_cells(std::string_view text) {
  Words cells;
  while (!text.empty()) {
    const std::string_view cell = text.substr(0, text.find('\t'));
    text.remove_prefix(std::min(text.size(), cell.size() + 1));
    cells.push_back(trimmed(cell));
  }
  return cells;
}

class TntpReader {
 public:
  explicit TntpReader(Source& source) : source_(source), graph_(source.new_graph()) {}

  GraphData read() {
    for (std::string_view rest = source_.text(); !rest.empty();) {
      source_.checkpoint();
      ++line_;
      const std::string_view text = trimmed(take_line(rest));
      if (text.starts_with('<')) {
        read_metadata(text);
      } else if (text.starts_with('~')) {
        std::vector<std::string> names = tntp_column_names(text.substr(1));
        if (graph_.edges.empty() && std::count(names.begin(), names.end(), "capacity") == 1)
          columns_ = std::move(names);
      } else if (const std::string_view link = text.substr(0, text.find_first_of(";~")); !link.empty()) {
        const Words words = split_words(link);
        const Words cells = words.size() < columns_.size() ? tntp_cells(link) : Words();
        read_link(!cells.empty() && cells.size() == columns_.size() ? cells : words);
      }
    }
    if (links_line_ != 0) check_arc_count(source_, graph_, declared_links_, links_line_);
    merge_repeated_fields(graph_.attributes, Repeats::kKeepLast);
    for (NodeData& node : graph_.nodes) node.allows_transit = std::stoull(node.id) >= first_thru_node_;
    return std::move(graph_);
  }

 private:
  void read_metadata(std::string_view text) {
    const std::size_t close = text.find('>');
    if (close == std::string_view::npos) source_.fail(line_, "expected metadata such as <NUMBER OF NODES> 24");
    const std::string_view key = trimmed(text.substr(1, close - 1));
    const std::string_view value = trimmed(text.substr(close + 1));
    const std::string kind = lowercase(key);
    if (kind == "number of nodes") source_.add_numbered_nodes(graph_, source_.whole_word(value, key, line_), line_);
    if (kind == "first thru node") first_thru_node_ = source_.whole_word(value, key, line_);
    if (kind == "number of links") {
      declared_links_ = source_.whole_word(value, key, line_);
      links_line_ = line_;
    }
    if (!value.empty()) graph_.attributes.push_back({std::string(key), infer_data(value)});
  }

  void read_link(const Words& words) {
    static const Words kUsual =
        split_words("init_node term_node capacity length free_flow_time b power speed toll link_type");
    if (words.size() < 3) source_.fail(line_, "expected a link: its two nodes, its capacity, and more numbers");
    if (graph_.edges.empty() && columns_.size() != words.size()) {
      columns_.assign(kUsual.begin(), kUsual.begin() + std::min(kUsual.size(), words.size()));
      while (columns_.size() < words.size()) columns_.push_back(fmt::format("column{}", columns_.size() + 1));
    }
    if (words.size() != columns_.size()) {
      source_.fail(line_, fmt::format("this link has {} values, but the first has {}", words.size(), columns_.size()));
    }
    const auto end = [&](std::string_view word) {
      return graph_.node(std::to_string(source_.whole_word(word, "a node", line_)), line_);
    };
    EdgeData edge{.from = end(words[0]), .to = end(words[1]), .directed = true, .line = line_};
    for (std::size_t i = 0; i < words.size(); ++i) {
      edge.attributes.push_back({columns_[i], words[i].empty() ? Data() : infer_data(words[i])});
    }
    graph_.add_edge(std::move(edge));
  }

  Source& source_;
  GraphData graph_;
  std::vector<std::string> columns_;
  std::size_t line_ = 0;
  std::size_t links_line_ = 0;
  std::size_t declared_links_ = 0;
  std::size_t first_thru_node_ = 0;
};

}  // namespace

GraphData read_dimacs(Source& source) {
  GraphData graph = source.new_graph();
  std::size_t problem_line = 0;
  std::size_t declared_arcs = 0;
  std::string_view rest = source.text();
  for (std::size_t line = 1; !rest.empty(); ++line) {
    source.checkpoint();
    const Words words = split_words(trimmed(take_line(rest)));
    const std::string kind = words.empty() ? "c" : lowercase(words[0]);
    if (kind[0] == 'c' || kind[0] == '#') continue;
    if (problem_line == 0) {
      if (kind != "p" || words.size() != 4 || lowercase(words[1]) != "max") {
        source.fail(line, "expected the problem line 'p max NODES ARCS'",
                    "of the DIMACS formats, only max-flow is read");
      }
      problem_line = line;
      source.add_numbered_nodes(graph, source.whole_word(words[2], "the number of nodes", line), line);
      declared_arcs = source.whole_word(words[3], "the number of arcs", line);
    } else if (kind == "n") {
      read_dimacs_terminal(source, graph, line, words);
    } else if (kind == "a" && words.size() == 4) {
      graph.add_edge({.from = source.numbered_node(graph, words[1], line),
                      .to = source.numbered_node(graph, words[2], line),
                      .directed = true,
                      .attributes = {numeric_field(source, line, attribute::kCapacity, words[3])},
                      .line = line});
    } else {
      source.fail(line, "expected 'a FROM TO CAPACITY', 'n NODE s', 'n NODE t' or a comment that starts with 'c'");
    }
  }
  if (problem_line == 0) source.fail(0, "there is no problem line 'p max NODES ARCS'");
  check_arc_count(source, graph, declared_arcs, problem_line);
  return graph;
}

GraphData read_tntp(Source& source) {
  if (is_tntp_trips(source))
    source.fail(0, "this is a table of trips, not a network", "give the _net.tntp file, and this one as its traffic:");
  return TntpReader(source).read();
}

}  // namespace flowrel::formats
