// load, read and save.

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <set>

#include "grammar/parser.hpp"
#include "interpreter/builtins/builtin.hpp"
#include "interpreter/eval/describe.hpp"
#include "stdlib/formats/network/build_network.hpp"
#include "stdlib/formats/readers/readers.hpp"
#include "stdlib/formats/text/input_file.hpp"
#include "stdlib/formats/text/output_file.hpp"
#include "stdlib/formats/text/strings.hpp"
#include "stdlib/formats/writers/writers.hpp"

namespace flowrel {
namespace {

Value value_of_data(const formats::Data& data, Pulse& pulse);

/// `map` is empty, and brings the style.
Value value_of_record(const formats::Record& record, Pulse& pulse, Map map = Map()) {
  for (const formats::Field& field : record) map.add(field.name, value_of_data(field.data, pulse));
  return map;
}

Value value_of_data(const formats::Data& data, Pulse& pulse) {
  pulse();
  if (const auto* number = data.as<formats::Number>()) return number->value;
  if (const auto* text = data.as<std::string>()) return *text;
  if (const auto* truth = data.as<bool>()) return Value::boolean(*truth);
  if (const auto* record = data.as<formats::Record>()) return value_of_record(*record, pulse);
  if (const auto* levels = data.as<formats::Levels>()) {
    Map map;
    for (const auto& [capacity, probability] : *levels) {
      if (!map.add(capacity, probability))
        throw InputError(fmt::format("the capacity {} is listed twice", capacity.to_string()));
    }
    return map;
  }
  const auto* list = data.as<formats::List>();
  if (list == nullptr) return {};
  std::vector<Value> items;
  items.reserve(list->size());
  for (const formats::Data& item : *list) items.push_back(value_of_data(item, pulse));
  return items;
}

formats::TableOptions table_options(const Call& call) {
  formats::TableOptions options;
  if (call["decimal"].given()) options.decimal_mark = call["decimal"].choice({".", ","})[0];
  if (call["header"].given()) options.has_header = call["header"].boolean();
  return options;
}

/// The paths that `save` has been given in this process, as the model spelt them.
std::set<std::string>& saved_paths() {
  static std::set<std::string> paths;
  return paths;
}

/// Beside the model. If there is no such file, what `save` wrote under that name, which may be in another folder.
std::string path_to_read(const Call& call) {
  const std::string given = call["path"].string();
  std::string beside_model = call.input_path(given);
  if (!saved_paths().contains(given)) return beside_model;
  call.solve();  // --check has not written the file
  return ::access(beside_model.c_str(), F_OK) == 0 ? beside_model : call.out_dir() + '/' + given;
}

/// The file that a call's `path` names, read and recognised.
struct OpenedFile {
  OpenedFile(const Call& call, formats::TableOptions options)
      : path(path_to_read(call)),
        text(call["path"].blamed([this] { return formats::read_text_file(path); })),
        source(path, text, call.control(), std::move(options)),
        format(formats::detect_format(source)) {}

  std::string path;
  std::string text;
  formats::Source source;
  formats::Format format;
};

Value read_builtin(Call& call) {
  formats::TableOptions options = table_options(call);
  if (call["text"].given()) {
    for (const Argument& column : call["text"].items()) options.text_columns.push_back(column.name());
  }
  OpenedFile file(call, std::move(options));
  const bool is_table = formats::is_read_as_table(file.source, file.format);
  if (call["text"].given() && !is_table) call["text"].fail("only a table has columns to keep as text");
  const formats::Data data = formats::read_data(file.source, file.format);
  for (const std::string& warning : file.source.warnings()) call.warn(warning);
  Pulse pulse(call.control());
  if (!is_table) return value_of_data(data, pulse);
  std::vector<Value> rows;
  for (const formats::Data& row : *data.as<formats::List>()) {
    const auto* record = row.as<formats::Record>();
    rows.push_back(record != nullptr ? value_of_record(*record, pulse, Map(Map::Style::kRow))
                                     : value_of_data(row, pulse));
  }
  return rows;
}

/// A node, a list of nodes, or a map from nodes to their demands (of sinks) or supplies (of sources).
std::vector<formats::Terminal> terminals_of(const Argument& given, bool are_sinks) {
  std::vector<formats::Terminal> terminals;
  if (!given.given()) return terminals;
  if (given.value().is_map()) {
    for (const auto& [node, amount] : given.map()) {
      formats::Terminal& terminal = terminals.emplace_back(formats::Terminal{given.part(node, "a node").name()});
      if (are_sinks) {
        terminal.demand = given.part(amount, "a demand").capacity();
      } else if (amount != Value::infinity()) {
        terminal.supply = given.part(amount, "a supply").distribution();
      }
    }
  } else {
    for (const Argument& node : given.value().is_list() ? given.items() : std::vector{given})
      terminals.push_back({node.name()});
  }
  if (terminals.empty()) given.expected("at least one node");
  return terminals;
}

/// A number, also where the file has it as text.
Rational exact_number(const Argument& given) {
  if (given.value().is_estimate())
    given.fail("an estimate cannot be part of a network: what follows would be shown as exact");
  const auto spelt = given.value().is_string() ? formats::number_of(given.value().string()) : std::nullopt;
  return spelt ? *spelt : given.number();
}

/// Whether they are whole and sum to 1 is left to the builder, whose errors name the edge.
formats::Levels levels_of_value(const Argument& given) {
  if (given.value().is_string()) {
    if (auto levels = formats::levels_of(given.value().string())) return std::move(*levels);
  }
  if (given.value().is_number()) return {{exact_number(given), 1}};
  if (!given.value().is_map()) given.expected("a whole number or a map from capacities to probabilities");
  formats::Levels levels;
  for (const auto& [capacity, probability] : given.map()) {
    levels.push_back(
        {exact_number(given.part(capacity, "a capacity")), exact_number(given.part(probability, "a probability"))});
  }
  return levels;
}

/// The argument `name` as a function of an edge: it is one, or the same for every edge. Empty if it is left out.
template <class Result>
std::function<Result(const formats::EdgeData&)> of_each_edge(const Call& call, const formats::GraphData& graph,
                                                             const std::string& name,
                                                             Result (*convert)(const Argument&)) {
  const Argument given = call[name];
  if (!given.given()) return nullptr;
  if (!given.value().is_function()) return [same = convert(given)](const formats::EdgeData&) { return same; };
  return [&call, &graph, given, name, convert](const formats::EdgeData& edge) {
    const std::string place = graph.describe(edge);
    Pulse pulse(call.control());
    try {
      const Value result =
          call.invoke(given.value(), {value_of_record(graph.record_of(edge), pulse, Map(Map::Style::kRow, place))});
      return convert(given.part(result, "its " + name));
    } catch (const InputError& error) {
      // A missing attribute has named the edge already.
      if (std::string_view(error.what()).starts_with(place)) throw;
      const bool is_fraction = std::string_view(error.what()).find("a whole number, but") != std::string_view::npos;
      throw InputError(fmt::format("{}: {}", place, error.what()),
                       is_fraction ? "round it, as in floor(x), or scale it to a smaller unit, as in round(1000 * x, 0)"
                                   : error.hint());
    }
  };
}

formats::GraphData graph_of_model(const Call& call, const std::string& path) {
  const Map networks = call.networks_of_model(path);
  if (networks.size() != 1) {
    std::vector<std::string> names;
    for (const auto& [name, network] : networks) names.push_back(name.string());
    call["path"].fail(networks.empty() ? fmt::format("{} defines no network without parameters", path)
                                       : fmt::format("{} defines several networks: {}", path, name_list(names)),
                      "import the model, and use a network by its name");
  }
  formats::GraphData graph = formats::describe_network(networks.begin()->second.network());
  graph.file = path;
  return graph;
}

Value load_builtin(Call& call) {
  OpenedFile file(call, table_options(call));
  const formats::GraphData graph = file.format == formats::Format::kModel
                                       ? graph_of_model(call, file.path)
                                       : formats::read_graph(file.source, file.format);
  for (const std::string& warning : file.source.warnings()) call.warn(warning);
  const formats::LoadOptions options{
      .sources = terminals_of(call["source"], false),
      .sinks = terminals_of(call["sink"], true),
      .directed = call["directed"].given() ? std::optional(call["directed"].boolean()) : std::nullopt,
      .normalize = call["normalize"].boolean(),
      .capacity = of_each_edge(call, graph, "capacity", levels_of_value),
      .cost = of_each_edge(call, graph, "cost", exact_number),
      .lead = of_each_edge(call, graph, "lead", exact_number)};
  std::vector<std::string> warnings;
  Network network = formats::build_network(graph, options, call.control(), warnings);
  for (const std::string& warning : warnings) call.warn(warning);
  return network;
}

/// The file's own name where a model can use it as one, so that an import of town.sfn defines `town`.
std::string network_name_for(std::string_view path) {
  path.remove_prefix(path.rfind('/') + 1);
  const std::string_view stem = path.substr(0, path.find('.'));
  const auto is_word_part = [](char c) { return formats::is_letter(c) || formats::is_digit(c) || c == '_'; };
  const auto& reserved = keywords();
  const bool is_name = !stem.empty() && formats::is_letter(stem[0]) &&
                       std::all_of(stem.begin(), stem.end(), is_word_part) &&
                       std::find(reserved.begin(), reserved.end(), stem) == reserved.end();
  return std::string(is_name ? stem : "saved");
}

Value save_builtin(Call& call) {
  const std::string path = call["path"].string();
  const std::string text =
      formats::network_file_text(call["g"].network(), path, call.control(), network_name_for(path));
  saved_paths().insert(path);
  call.solve();
  call["path"].blamed([&] { formats::write_file_inside(call.out_dir(), path, text); });
  return {};
}

}  // namespace

BuiltinGroup file_builtins() {
  return {
      "Files",
      {{"load(path, source?, sink?, capacity?, directed?, cost?, lead?, normalize = false, decimal?, header?)",
        "The network in a GraphML, GML, DOT, DIMACS, TNTP, JSON, CSV, TSV, edge-list or .sfn file. The path is "
        "relative to the model. `source` and `sink` are a node's id or label, a list of them, or a map from nodes "
        "to supplies or demands. `capacity`, `cost` and `lead` are a value for every edge, or a function of the "
        "edge's record. Each of these, and `directed`, overrides the file and is needed only where the file does "
        "not say. `normalize` rescales probabilities that do not sum to 1. `decimal` and `header` are as for `read`.",
        R"(save(bridge(2), "bridge.csv"); max_flow(load("bridge.csv", capacity: updown(5, 0.9))) == 10)", load_builtin},
       {"read(path, decimal?, header?, text?)",
        "The plain data in a file, with exact numbers. JSON gives lists and maps, a table a list of records, and a "
        "graph file a record of `nodes`, `edges` and `attributes`. Where a table leaves it open, `decimal` says "
        "whether \".\" or \",\" is its decimal mark, and `header` whether its first row names the columns. `text` "
        "lists the columns to keep as they are written, such as ids like 1.10.",
        R"(save(bridge(2), "bridge.csv"); len(read("bridge.csv")) == 5)", read_builtin},
       {"save(g, path)",
        "Writes a network as .sfn, .graphml, .dot, .json, .csv or .tsv, so that `load` gives it back. The path is "
        "relative to the working folder, or to --out-dir, and must stay inside it.",
        R"(let g = bridge(updown(2, 1/3)); save(g, "bridge.graphml"); load("bridge.graphml") == g)", save_builtin}}};
}

}  // namespace flowrel
