#include "stdlib/formats/study/studied_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/errors.hpp>
#include <set>

#include "stdlib/formats/network/failure_columns.hpp"
#include "stdlib/formats/network/headings.hpp"
#include "stdlib/formats/network/terminals.hpp"
#include "stdlib/formats/readers/opened_file.hpp"
#include "stdlib/formats/tables/tables.hpp"
#include "stdlib/formats/text/input_file.hpp"

namespace flowrel::formats {
namespace {

ReadOptions read_options_of(const StudyRequest& request) {
  const auto chosen = [&request](const char* name, std::string_view one,
                                 std::string_view other) -> std::optional<bool> {
    const auto given = request.passed_on.find(name);
    if (given == request.passed_on.end()) return std::nullopt;
    if (given->second == one || given->second == other) return given->second == one;
    throw InputError(
        fmt::format("--{} must be \"{}\" or \"{}\", but it is {}", name, one, other, in_quotes(given->second)));
  };
  ReadOptions options{.has_header = chosen("header", "true", "false"), .columns = request.columns};
  if (const auto is_point = chosen("decimal", ".", ",")) options.decimal_mark = *is_point ? '.' : ',';
  if (const auto is_matrix = chosen("layout", "matrix", "edges"))
    options.layout = *is_matrix ? Layout::kMatrix : Layout::kEdges;
  if (request.passed_on.contains("encoding")) options.encoding = request.passed_on.at("encoding");
  if (const auto sheet = request.passed_on.find("sheet"); sheet != request.passed_on.end()) {
    const auto place = all_digits(sheet->second) ? parse_number(sheet->second)->to_int64() : std::nullopt;
    options.sheet = place ? SheetChoice(static_cast<std::size_t>(*place)) : SheetChoice(sheet->second);
  }
  for (const auto& [meaning, given] :
       {std::pair("capacity", request.capacity), std::pair("availability", request.availability)}) {
    if (given && !parse_capacity(*given)) options.columns[meaning] = *given;
  }
  for (const auto& [meaning, heading] : options.columns) {
    if (std::count(column_meanings().begin(), column_meanings().end(), meaning) == 0)
      throw InputError(fmt::format("a column cannot mean {}", in_quotes(meaning)),
                       "the meanings are " + listed(column_meanings()));
  }
  return options;
}

template <class Predicate>
bool holds_for_each_cell(const GraphData& graph, const std::string& heading, Predicate predicate) {
  return std::all_of(graph.edges.begin(), graph.edges.end(),
                     [&](const EdgeData& edge) { return predicate(find_field(edge.attributes, heading)); });
}

/// A column of distinct cells that is headed like Pipe or Line No., or else the first if it holds words.
std::optional<std::string> column_of_names(const StudiedFile& file) {
  const auto are_distinct = [&file](const std::string& name, bool must_be_text) {
    std::set<std::string> seen;
    return holds_for_each_cell(file.graph, name, [&](const Data* cell) {
      return cell != nullptr && (!must_be_text || !number_of(*cell)) && seen.insert(text_of(*cell)).second;
    });
  };
  for (const std::string& name : file.spare_headings) {
    const Heading heading(name);
    const bool is_named_so = heading.has_word({"id", "name", "no", "nr", "number", "ref", "tag", "code"}) ||
                             heading.is({"pipe", "line", "branch", "cable", "circuit", "segment", "section", "road",
                                         "main", "route", "asset", "label"});
    if (is_named_so && !heading.has_word({"of", "from", "to"}) && are_distinct(name, false)) return name;
  }
  const std::string first = edge_headings(file.graph).front();
  const bool is_spare = std::count(file.spare_headings.begin(), file.spare_headings.end(), first) > 0;
  return is_spare && file.graph.edges.size() > 1 && are_distinct(first, true) ? std::optional(first) : std::nullopt;
}

std::optional<std::string> column_of_capacities(const StudiedFile& file, const std::vector<std::string>& headings) {
  std::vector<std::string> found;
  std::vector<std::string> choices;
  for (const std::string& name : headings) {
    const Heading heading(name);
    if (!heading.has_part({"capacity", "bandwidth", "throughput", "maxflow"}) &&
        !heading.has_word({"cap", "rating", "mw", "mva", "gbps", "mbps"})) {
      continue;
    }
    if (heading.has_word({"cost", "price", "pressure", "condition", "voltage", "load", "demand", "loss", "losses"}))
      continue;
    found.push_back(name);
    choices.push_back("--capacity " + shell_word(name));
  }
  if (found.size() < 2) return found.empty() ? std::nullopt : std::optional(found[0]);
  throw InputError(fmt::format("{}: several columns could be the capacity", file.graph.file),
                   "pass " + listed(choices, 8, "or"));
}

std::optional<std::string> column_of_truths(const StudiedFile& file, Heading::Words names) {
  const auto is_truth = [](const Data* cell) { return cell == nullptr || truth_of(*cell).has_value(); };
  for (const std::string& name : file.spare_headings) {
    if (Heading(name).is(names) && holds_for_each_cell(file.graph, name, is_truth)) return name;
  }
  return std::nullopt;
}

/// The columns whose meaning `load` would have to be told, other than those that say how arcs fail.
ColumnMeanings further_columns(const StudiedFile& file, const StudyRequest& request) {
  ColumnMeanings found;
  const auto add = [&](const char* meaning, const std::optional<std::string>& heading) {
    if (heading && !file.of_table.contains(meaning) && !file.columns.contains(meaning)) found[meaning] = *heading;
  };
  const auto has_capacity = [](const EdgeData& edge) {
    return edge.levels || find_field(edge.attributes, attribute::kCapacity);
  };
  if (!request.capacity && std::none_of(file.graph.edges.begin(), file.graph.edges.end(), has_capacity))
    add("capacity", column_of_capacities(file, edge_headings(file.graph)));
  if (file.spare_headings.empty() || edge_headings(file.graph).empty()) return found;
  add("name", column_of_names(file));
  add("directed", column_of_truths(file, {"oneway", "isoneway"}));
  add("in_service", column_of_truths(file, {"inservice", "active", "enabled", "status"}));
  return found;
}

}  // namespace

StudiedFile::StudiedFile(const StudyRequest& request, const Control& control) {
  const std::string bytes = read_file_bytes(request.path);
  ReadOptions options = read_options_of(request);
  const auto read = [&] {
    OpenedFile file(request.path, bytes, options, Purpose::kNetwork, control);
    format = file.format();
    columns = options.columns;
    if (format == Format::kModel) return;
    graph = read_graph(file.source(), format);
    if (graph.edges.empty()) file.source().fail(0, "the file holds no arcs");
    if (format == Format::kTable) std::tie(of_table, spare_headings) = arc_table_meanings(file.source());
  };
  read();
  if (format == Format::kModel) return;
  const ColumnMeanings further = further_columns(*this, request);
  options.columns.insert(further.begin(), further.end());
  if (!further.empty()) read();
}

std::optional<std::int64_t> StudiedFile::places_of_capacities() const {
  constexpr std::int64_t kDigitsKept = 12;
  constexpr Capacity kRoomForDemands = 100;
  Rational total;
  Rational unit = 1;
  for (const EdgeData& edge : graph.edges) {
    const Data* cell = find_field(edge.attributes, attribute::kCapacity);
    const std::optional<Rational> amount = cell != nullptr ? number_of(*cell) : std::nullopt;
    if (edge.levels || (cell != nullptr && levels_of(*cell).value_or(Levels()).size() != 1)) return std::nullopt;
    if (!amount || amount->sign() <= 0) continue;
    total += *amount;
    unit /= (*amount / unit).denominator();
  }
  if (unit == 1 || total / unit <= kMaxCapacity / kRoomForDemands) return std::nullopt;
  return std::max<std::int64_t>(kDigitsKept - total.decimal_exponent(), 0);
}

bool StudiedFile::has_amounts(const char* attribute) const {
  return holds_for_each_cell(
      graph, attribute, [](const Data* cell) { return cell != nullptr && number_of(*cell).value_or(-1).sign() >= 0; });
}

std::optional<Rational> typed_amount(std::string_view text) {
  const std::optional<Rational> number = parse_number(trimmed(text));
  return number && number->sign() >= 0 ? number : std::nullopt;
}

FileSurvey survey_file(const StudyRequest& request, const Control& control) {
  StudyRequest plain = request;
  if (!plain.capacity) plain.capacity = "1";  // so that nothing is asked yet
  const GraphData graph = StudiedFile(plain, control).graph;
  FileSurvey survey{.nodes = {},
                    .headings = edge_headings(graph),
                    .edges = graph.edges.size(),
                    .source = {},
                    .sink = {},
                    .has_sources = graph.edges.empty(),
                    .has_sinks = graph.edges.empty()};
  if (graph.edges.empty()) return survey;
  std::map<std::string, int> label_uses;
  for (const NodeData& node : graph.nodes) ++label_uses[node.label()];
  std::size_t source = graph.edges.front().from;
  std::size_t sink = graph.edges.back().to != source ? graph.edges.back().to : graph.edges.front().to;
  for (const NodeData& node : graph.nodes) {
    const std::string label = node.label();
    const Data* kind = find_field(node.attributes, "kind");
    if (kind != nullptr && text_of(*kind) == "reservoir" && survey.nodes.size() != sink) source = survey.nodes.size();
    survey.nodes.push_back(!label.empty() && label_uses[label] == 1 && !graph.find_node(label) ? label : node.id);
    survey.has_sources = survey.has_sources || has_role(node, "source");
    survey.has_sinks = survey.has_sinks || has_role(node, "sink");
  }
  survey.source = survey.nodes[source];
  survey.sink = survey.nodes[sink];
  return survey;
}

}  // namespace flowrel::formats
