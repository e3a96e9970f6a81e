// The arguments of `with` and `load` that concern traffic.

#include "interpreter/builtins/queries/traffic_edits.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "interpreter/builtins/queries/edits.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/traffic_values.hpp"
#include "stdlib/formats/network/traffic_file.hpp"
#include "stdlib/formats/tables/arc_columns.hpp"
#include "stdlib/formats/text/input_file.hpp"

namespace flowrel {
namespace {

/// Runs `work`, and puts the row's name before the cause of its error.
template <class Work>
void in_traffic_row(const Argument& given, const std::string& row, Work work) {
  try {
    work();
  } catch (const InputError& error) {
    given.fail(fmt::format("{}: {}", row, error.what()), error.hint());
  }
}

[[noreturn]] void fail_without_lines(const Argument& given) {
  given.fail("the traffic has no lines", "give an amount between at least two nodes");
}

/// A row of a file may have other headings, and more columns.
Value with_usual_fields(const Map& row) {
  const std::vector<std::pair<const char*, std::vector<std::string>>> meanings{
      {"name", {"name"}},
      {"from", {"from", "source", "origin", "src"}},
      {"to", {"to", "target", "destination", "dst"}},
      {"demand", formats::amount_headings()},
      {"paths", {"paths"}}};
  Map record;
  for (const auto& [meaning, headings] : meanings) {
    for (const std::string& heading : headings) {
      for (const auto& [key, cell] : row) {
        if (key.is_string() && cell != Value("") && formats::folded_heading(key.string()) == heading)
          record.add(meaning, cell);
      }
    }
  }
  return record;
}

std::vector<TrafficLine> lines_of_file(const Call& call, const Argument& given, const Network& network,
                                       const formats::ReadOptions& options) {
  std::string path = call.input_path(given.string());
  // What the model has saved itself is in the folder for output.
  if (const std::string saved = call.out_dir() + '/' + given.string();
      ::access(path.c_str(), F_OK) != 0 && ::access(saved.c_str(), F_OK) == 0)
    path = saved;
  std::vector<std::string> warnings;
  std::vector<TrafficLine> lines = given.blamed([&] {
    return formats::lines_in(
        formats::read_traffic_file(path, formats::read_file_bytes(path), options, network, call.control(), warnings),
        network, call.control(), warnings);
  });
  for (const std::string& warning : warnings) call.warn(warning);
  return lines;
}

TrafficLine line_of_record(const Argument& given, const Network& network) {
  const bool is_row = given.value().is_map() && given.map().style() == Map::Style::kRow;
  const Argument record = is_row ? given.part(with_usual_fields(given.map()), "it") : given;
  const Fields fields(record, "the record", {"name", "from", "to", "demand", "paths"},
                      R"(write it as {"from": "a", "to": "c", "demand": 2.5})");
  TrafficLine line{fields.has("name") ? fields["name"].name() : "", fields["from"].node(network),
                   fields["to"].node(network), read_traffic_amount(fields["demand"])};
  if (fields.has("paths") && fields["paths"].given()) line.paths = read_paths(fields["paths"], network);
  check_line(network, line);
  return line;
}

std::vector<TrafficLine> lines_of_matrix(const Call& call, const Argument& given, const Network& network) {
  std::vector<TrafficLine> lines;
  Rational diagonal;
  PeriodicCheck checkpoint(call.control());
  for (const Map::Entry& entry : given.map()) {
    in_traffic_row(given, "the traffic from " + brief_text(entry.first), [&] {
      const Argument row = given.part(entry.second, "its row");
      if (!row.value().is_map()) {
        row.expected("a map from nodes to amounts", R"(write traffic as {"a": {"c": 2.5}}, or as a list of records)");
      }
      const NodeId from = given.part(entry.first, "its origin").node(network);
      for (const auto& [to, amount] : row.map()) {
        checkpoint();
        TrafficLine line{"", from, given.part(to, "a destination").node(network),
                         read_traffic_amount(given.part(amount, "the amount to " + brief_text(to)))};
        if (line.from == line.to && line.demand.sign() >= 0) {
          diagonal += line.demand;
        } else if (!line.demand.is_zero()) {
          check_line(network, lines.emplace_back(std::move(line)));
        }
      }
    });
  }
  if (!diagonal.is_zero()) {
    call.warn(fmt::format("the diagonal of the traffic matrix, {} in all, is left out", brief_text(diagonal)),
              "traffic from a node to itself crosses no arc");
  }
  if (lines.empty()) fail_without_lines(given);
  return lines;
}

}  // namespace

std::vector<TrafficLine> read_lines(const Call& call, const Argument& given, const Network& network) {
  if (given.value().is_string()) return lines_of_file(call, given, network, {});
  if (given.value().is_map()) return lines_of_matrix(call, given, network);
  if (!given.value().is_list()) {
    given.expected("a list of records, a map of maps or the path of a file",
                   R"(such as [{"from": "a", "to": "c", "demand": 2.5}] or {"a": {"c": 2.5}})");
  }
  std::vector<TrafficLine> lines;
  PeriodicCheck checkpoint(call.control());
  given.list().for_each([&](const Value& record) {
    checkpoint();
    in_traffic_row(given, fmt::format("row {} of the traffic", lines.size() + 1),
                   [&] { lines.push_back(line_of_record(given.part(record, "it"), network)); });
  });
  if (lines.empty()) fail_without_lines(given);
  return lines;
}

std::function<std::vector<TrafficLine>(const Network&)> traffic_to_load(const Call& call,
                                                                        const formats::GraphData& graph) {
  const Argument given = call["traffic"];
  if (!given.given() || given.value() == Value::boolean(false)) return nullptr;
  if (call["source"].given() || call["sink"].given()) {
    given.fail("a network has traffic, or sources and sinks, but not both", "leave out `source` and `sink`");
  }
  return [&call, &graph, given](const Network& network) {
    if (given.value().is_string()) {
      formats::ReadOptions options;
      if (call["decimal"].given()) options.decimal_mark = call["decimal"].string().front();
      if (call["encoding"].given()) options.encoding = call["encoding"].string();
      return lines_of_file(call, given, network, options);
    }
    if (!given.value().is_boolean()) return read_lines(call, given, network);
    std::vector<std::string> warnings;
    const std::optional<formats::StatedTraffic> own = formats::traffic_of_graph(graph, warnings);
    if (!own)
      given.fail(graph.file + " has no demands of its own", "give the path of a table, a matrix or a TNTP trips file");
    std::vector<TrafficLine> lines = formats::lines_in(*own, network, call.control(), warnings);
    for (const std::string& warning : warnings) call.warn(warning);
    return lines;
  };
}

Network with_traffic_of(const Call& call, Network network, std::optional<std::vector<TrafficLine>> lines) {
  if (call["duplex"].given()) network = with_duplex(std::move(network), call["duplex"].boolean());
  const Argument routing = call["routing"];
  const Argument zones = call["zones"];
  if (!lines && !routing.given() && !zones.given()) return network;
  if (!lines && !network.traffic()) {
    (routing.given() ? routing : zones)
        .fail(fmt::format("`{}` concerns traffic, and the network has none", routing.given() ? "routing" : "zones"),
              "pass `traffic:` too");
  }
  Traffic traffic = network.traffic() ? *network.traffic() : Traffic();
  if (lines) traffic.lines = std::move(*lines);
  if (routing.given()) traffic.routing = read_routing(routing);
  if (zones.given()) {
    traffic.zones.clear();
    for (const Argument& zone : zones.items()) traffic.zones.push_back(zone.node(network));
  }
  return network.with_traffic(std::make_shared<const Traffic>(std::move(traffic)));
}

const Network& network_with_traffic(const Argument& given) {
  if (!given.network().traffic()) {
    given.fail("the network has no traffic",
               "add lines such as `traffic a -> c demand 2`, or pass `traffic:` to load or with");
  }
  return given.network();
}

}  // namespace flowrel
