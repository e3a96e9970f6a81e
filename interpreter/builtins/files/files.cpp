// load, read and save.

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <mutex>
#include <set>

#include "grammar/parser.hpp"
#include "interpreter/builtins/builtin.hpp"
#include "interpreter/builtins/files/file_values.hpp"
#include "interpreter/builtins/files/result_files.hpp"
#include "interpreter/builtins/queries/traffic_edits.hpp"
#include "interpreter/eval/amounts.hpp"
#include "interpreter/eval/describe.hpp"
#include "stdlib/formats/network/build_network.hpp"
#include "stdlib/formats/readers/opened_file.hpp"
#include "stdlib/formats/tables/tables.hpp"
#include "stdlib/formats/text/input_file.hpp"
#include "stdlib/formats/text/output_file.hpp"
#include "stdlib/formats/text/strings.hpp"
#include "stdlib/formats/writers/writers.hpp"

namespace flowrel {
namespace {

formats::ReadOptions read_options(const Call& call) {
  formats::ReadOptions options;
  if (call["decimal"].given()) options.decimal_mark = call["decimal"].choice({".", ","})[0];
  if (call["header"].given()) options.has_header = call["header"].boolean();
  if (call["encoding"].given()) options.encoding = call["encoding"].string();
  if (const Argument sheet = call["sheet"]; sheet.value().is_string()) {
    options.sheet = sheet.string();
  } else if (sheet.given()) {
    options.sheet = static_cast<std::size_t>(sheet.whole(1));
  }
  return options;
}

formats::ReadOptions read_options_of_load(const Call& call) {
  formats::ReadOptions options = read_options(call);
  if (call["layout"].given()) {
    options.layout =
        call["layout"].choice({"matrix", "edges"}) == "matrix" ? formats::Layout::kMatrix : formats::Layout::kEdges;
  }
  if (const Argument columns = call["columns"]; columns.given()) {
    for (const auto& [meaning, heading] : columns.map()) {
      const std::string key = columns.part(meaning, "a key of columns").choice(formats::column_meanings());
      options.columns[key] = columns.part(heading, "a column's heading").name();
    }
  }
  for (const char* name : {"capacity", "cost", "lead", "directed"}) {
    if (call[name].given()) options.overridden.insert(name);
  }
  return options;
}

/// The paths that `save` has been given in this process, as the model spelt them. Any thread may call it.
class SavedPaths {
 public:
  static SavedPaths& of_process() {
    static SavedPaths paths;
    return paths;
  }
  void add(const std::string& path) {
    const std::scoped_lock lock(mutex_);
    paths_.insert(path);
  }
  bool contains(const std::string& path) {
    const std::scoped_lock lock(mutex_);
    return paths_.contains(path);
  }

 private:
  std::mutex mutex_;
  std::set<std::string> paths_;
};

/// Beside the model. If there is no such file, what `save` wrote under that name, which may be in another folder.
std::string path_to_read(const Call& call) {
  const std::string given = call["path"].string();
  std::string beside_model = call.input_path(given);
  if (!SavedPaths::of_process().contains(given)) return beside_model;
  call.solve();  // --check has not written the file
  return ::access(beside_model.c_str(), F_OK) == 0 ? beside_model : call.out_dir() + '/' + given;
}

/// The file that a call's `path` names.
formats::OpenedFile open_file(const Call& call, const formats::ReadOptions& options, formats::Purpose purpose) {
  const std::string path = path_to_read(call);
  return call["path"].blamed(
      [&] { return formats::OpenedFile(path, formats::read_file_bytes(path), options, purpose, call.control()); });
}

Value read_builtin(Call& call) {
  formats::ReadOptions options = read_options(call);
  if (call["text"].given()) {
    for (const Argument& column : call["text"].items()) options.text_columns.push_back(column.name());
  }
  if (call["layout"].given() && call["layout"].choice({"edges"}) == "edges") options.layout = formats::Layout::kEdges;
  formats::OpenedFile file = open_file(call, options, formats::Purpose::kData);
  const formats::Format format = file.format();
  const bool is_table = format == formats::Format::kTable;
  if (call["text"].given() && !is_table) call["text"].fail("only a table has columns to keep as text");
  using enum formats::TotalRows;
  const auto totals = !call["totals"].given()                             ? kWarn
                      : call["totals"].choice({"drop", "keep"}) == "drop" ? kDrop
                                                                          : kKeep;
  const formats::Data data =
      is_table ? formats::read_table_data(file.source(), totals) : formats::read_data(file.source(), format);
  for (const std::string& warning : file.source().warnings()) call.warn(warning);
  const bool has_rows = is_table || format == formats::Format::kMatlab || format == formats::Format::kEpanet ||
                        format == formats::Format::kSndlib;
  PeriodicCheck checkpoint(call.control());
  return value_of_data(data, checkpoint, has_rows ? Map::Style::kRow : Map::Style::kPlain);
}

/// A node, a list of nodes, or a map from nodes to their demands (of sinks) or supplies (of sources).
std::vector<formats::Terminal> terminals_of(const Argument& given, bool are_sinks) {
  std::vector<formats::Terminal> terminals;
  if (!given.given()) return terminals;
  if (given.value().is_map()) {
    for (const auto& [node, amount] : given.map()) {
      formats::Terminal& terminal = terminals.emplace_back(formats::Terminal{given.part(node, "a node").name()});
      if (are_sinks) {
        terminal.demand = read_amount(given.part(amount, "a demand"));
      } else if (amount != Value::infinity()) {
        terminal.supply = read_capacity(given.part(amount, "a supply"));
      }
    }
  } else {
    for (const Argument& node : given.value().is_list() ? given.items() : std::vector{given})
      terminals.push_back({node.name()});
  }
  if (terminals.empty()) given.expected("at least one node");
  return terminals;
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
    PeriodicCheck checkpoint(call.control());
    try {
      const Value result = call.invoke(
          given.value(), {value_of_record(graph.record_of(edge), checkpoint, Map(Map::Style::kRow, place))});
      return convert(given.part(result, "its " + name));
    } catch (const InputError& error) {
      // A missing attribute has named the edge already.
      if (std::string_view(error.what()).starts_with(place)) throw;
      throw InputError(fmt::format("{}: {}", place, error.what()), error.hint());
    }
  };
}

Value network_of_model(const Call& call, const std::string& path) {
  const Map networks = call.networks_of_model(path);
  if (networks.size() != 1) {
    std::vector<std::string> names;
    for (const auto& [name, network] : networks) names.push_back(name.string());
    call["path"].fail(networks.empty() ? fmt::format("{} defines no network without parameters", path)
                                       : fmt::format("{} defines several networks: {}", path, name_list(names)),
                      "import the model, and use a network by its name");
  }
  return networks.begin()->second;
}

Value load_builtin(Call& call) {
  formats::OpenedFile file = open_file(call, read_options_of_load(call), formats::Purpose::kNetwork);
  const bool is_model = file.format() == formats::Format::kModel;
  const Value of_model = is_model ? network_of_model(call, file.source().name()) : Value();
  formats::GraphData graph =
      is_model ? formats::describe_network(of_model.network()) : formats::read_graph(file.source(), file.format());
  graph.file = file.source().name();
  for (const std::string& warning : file.source().warnings()) call.warn(warning);
  const formats::LoadOptions options{
      .sources = terminals_of(call["source"], false),
      .sinks = terminals_of(call["sink"], true),
      .directed = of_each_edge(
          call, graph, "directed", +[](const Argument& given) { return given.boolean(); }),
      .merge_opposite = call["merge_opposite"].boolean(),
      .normalize = call["normalize"].boolean(),
      .capacity = of_each_edge(call, graph, "capacity", levels_of_value),
      .cost = of_each_edge(call, graph, "cost", exact_number),
      .lead = of_each_edge(call, graph, "lead", exact_number),
      .columns = file.source().options().columns,
      .traffic = traffic_to_load(call, graph)};
  std::vector<std::string> warnings;
  Network network = formats::build_network(graph, options, call.control(), warnings);
  for (const std::string& warning : warnings) call.warn(warning);
  const Value loaded(with_traffic_of(call, std::move(network), std::nullopt));
  return of_model.is_approximate() ? loaded.as_approximate() : loaded;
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

std::string network_file_content(const Call& call, const std::string& path) {
  std::string text = formats::network_file_text(call["g"].network(), path, call.control(), network_name_for(path));
  for (const std::string& warning : formats::warnings_on_saving(call["g"].network(), path)) call.warn(warning);
  if (call["g"].value().is_approximate()) {
    call.warn(
        fmt::format("the network is approximate, but {} holds its rounded numbers, which will load as exact", path),
        "keep the model that computes them, to get the mark back");
  }
  return text;
}

Value save_builtin(Call& call) {
  const std::string path = call["path"].string();
  const std::string text = call["g"].value().is_network()
                               ? network_file_content(call, path)
                               : result_file_content(call["g"], call["path"], call["of"], call.control());
  SavedPaths::of_process().add(path);
  call.solve();
  call["path"].blamed([&] { formats::write_file_inside(call.out_dir(), path, text); });
  return {};
}

}  // namespace

BuiltinGroup file_builtins() {
  return {
      "Files",
      {{"load(path, source?, sink?, capacity?, directed?, cost?, lead?, normalize = false, decimal?, header?, sheet?, "
        "encoding?, layout?, columns?, merge_opposite = false, traffic?, duplex?, routing?, zones?)",
        "The network in a table, an Excel workbook, a matrix, an edge list, a model, or a GraphML, GML, DOT, JSON, "
        "Pajek, "
        "DIMACS, TNTP, MATPOWER, EPANET or SNDlib file. The path is relative to the model. `source` and `sink` are a "
        "node's id or label, a list of them, or a map from nodes to supplies or demands. `capacity`, `directed`, "
        "`cost` "
        "and `lead` are a value for every edge, or a function of the edge's record. Each of these overrides the file "
        "and is needed only where the file does not say. `normalize` rescales probabilities that do not sum to 1. "
        "`layout` says whether rows of numbers are a \"matrix\" or \"edges\". `columns` maps meanings such as \"from\" "
        "and \"to\" to the headings that have them; \"availability\", \"unavailability\", \"mttf\" with \"mttr\", or "
        "\"failures\" a year with \"repair\" in hours make the arcs fail. `merge_opposite` makes one undirected arc of "
        "each pair of opposite "
        "edges that agree. `decimal`, `header`, `sheet` and `encoding` are as for `read`. In place of "
        "`source` and `sink`, `traffic` is true for the file's own demands, or as for `with`, as are `duplex`, "
        "`routing` and `zones`.",
        R"(save(bridge(2), "bridge.csv"); max_flow(load("bridge.csv", capacity: updown(5, 0.9))) == 10)", load_builtin},
       {"read(path, decimal?, header?, text?, sheet?, encoding?, layout?, totals?)",
        "The plain data in a file, with exact numbers. JSON gives lists and maps, a table a list of records, and a "
        "graph file a record of `nodes`, `edges` and `attributes`, with the tables of a MATPOWER, EPANET or SNDlib "
        "file beside them. Where a table leaves it open, `decimal` says "
        "whether \".\" or \",\" is its decimal mark, and `header` whether its first row names the columns. `text` "
        "lists the columns to keep as they are written, such as ids like 1.10. `sheet` is the name or the number of a "
        "workbook's sheet, by default the one that holds a table. `encoding` names the encoding of a text file that "
        "does not declare it, such as \"windows-1251\". `layout: \"edges\"` says that bare rows are a graph. `totals` "
        "is "
        "\"drop\" or \"keep\", for rows that look like totals.",
        R"(save(bridge(2), "bridge.csv"); len(read("bridge.csv")) == 5)", read_builtin},
       {"save(g, path, of?)",
        "Writes a network as .sfn, .graphml, .dot, .json, .csv or .tsv, so that `load` gives it back. In place of a "
        "network "
        "it takes a list or a map of results, such as that of `importance`, and writes it as .csv, .tsv or .xlsx, with "
        "each arc's ends. `of` is the network, which gives the ends where the arcs' names are plain text, as in "
        "Python. The path is "
        "relative to the working folder, or to --out-dir, and must stay inside it.",
        R"(let g = bridge(updown(2, 1/3)); save(g, "bridge.graphml"); load("bridge.graphml") == g)", save_builtin}}};
}

}  // namespace flowrel
