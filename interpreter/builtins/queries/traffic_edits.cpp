// The arguments of `with` and `load` that concern traffic.

#include "interpreter/builtins/queries/traffic_edits.hpp"

#include <fmt/format.h>

#include "interpreter/builtins/queries/edits.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/traffic_values.hpp"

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

TrafficLine line_of_record(const Argument& record, const Network& network) {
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
  return lines;
}

}  // namespace

std::vector<TrafficLine> read_lines(const Call& call, const Argument& given, const Network& network) {
  if (given.value().is_map()) return lines_of_matrix(call, given, network);
  if (!given.value().is_list()) {
    given.expected("a list of records, or a map of maps",
                   R"(such as [{"from": "a", "to": "c", "demand": 2.5}] or {"a": {"c": 2.5}})");
  }
  std::vector<TrafficLine> lines;
  PeriodicCheck checkpoint(call.control());
  given.list().for_each([&](const Value& record) {
    checkpoint();
    in_traffic_row(given, fmt::format("row {} of the traffic", lines.size() + 1),
                   [&] { lines.push_back(line_of_record(given.part(record, "it"), network)); });
  });
  return lines;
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
  if (lines) {
    if (lines->empty()) call["traffic"].fail("the traffic has no lines", "give an amount between at least two nodes");
    traffic.lines = std::move(*lines);
  }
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
