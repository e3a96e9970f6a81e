#include "stdlib/formats/network/traffic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "stdlib/formats/network/amounts.hpp"
#include "stdlib/formats/network/terminals.hpp"
#include "stdlib/formats/readers/readers.hpp"
#include "stdlib/formats/text/strings.hpp"
#include "stdlib/solver/model/spelling.hpp"

namespace flowrel::formats {
namespace {

constexpr const char* kTrafficAttribute = "traffic";
constexpr const char* kRoutingAttribute = "traffic_routing";
constexpr const char* kZonesAttribute = "traffic_zones";

/// A format whose values are plain text holds a list as JSON.
Data unpacked(const Data& data, const std::string& place) {
  const auto* text = data.as<std::string>();
  if (text == nullptr || !trimmed(*text).starts_with('[')) return data;
  const Control control;
  Source source(place, *text, control);
  return read_json(source);
}

StatedTraffic::Line line_of_record(const Data& item, std::string place) {
  const auto field = [&](const std::vector<std::string>& names) -> Data {
    for (std::size_t i = 0; item.as<Record>() != nullptr && i < names.size(); ++i) {
      if (const Data* found = find_field(*item.as<Record>(), names[i])) return *found;
    }
    return {};
  };
  const Data from = field({"from", "source", "origin", "src"});
  const Data to = field({"to", "target", "destination", "dst"});
  if (from.as<Missing>() != nullptr || to.as<Missing>() != nullptr) {
    throw InputError(place + ": it does not say where the traffic starts and ends",
                     R"(write it as {"from": "a", "to": "c", "demand": 2.5})");
  }
  const Data value = field({"demand_value"});
  const Data name = field({"name", "id"});
  return {std::move(place),
          text_of(from),
          text_of(to),
          value.as<Missing>() != nullptr ? field(amount_headings()) : value,
          name.as<Missing>() != nullptr ? "" : text_of(name),
          field({"paths"})};
}

/// Finds a node by its name, or else by its label, or else as 7 finds 7.0.
class TrafficNodes {
 public:
  explicit TrafficNodes(const Network& network) : network_(network) {
    for (NodeId node = 0; node < std::ssize(network.nodes()); ++node) {
      const Node& own = network.nodes()[node];
      if (!own.label.empty()) by_label_[std::string(trimmed(own.label))].push_back(node);
      if (const auto number = whole_number_id(own.name)) by_number_[*number].push_back(node);
    }
  }

  [[nodiscard]] NodeId find(const std::string& name) const {
    if (const auto node = network_.find_node(name)) return *node;
    const auto& index = by_label_.contains(name) ? by_label_ : by_number_;
    const auto found = index.find(&index == &by_label_ ? name : whole_number_id(name).value_or(name));
    if (found == index.end()) fail_unknown(name);
    if (found->second.size() == 1) return found->second.front();
    throw InputError(fmt::format("{} names {} nodes", in_quotes(name), found->second.size()),
                     "give the id of the one that you mean");
  }

 private:
  [[noreturn]] void fail_unknown(const std::string& name) const {
    if (name.empty()) throw InputError("a node's name is missing", "fill it in, or leave the row out");
    std::vector<std::string_view> known;
    std::vector<std::string> shown;
    for (const Node& node : network_.nodes()) {
      known.insert(known.end(), {node.name, node.label});
      shown.push_back(in_quotes(node.name));
    }
    std::vector<std::string> near = all_digits(name) ? std::vector<std::string>() : close_names(name, known);
    for (std::string& each : near) each = in_quotes(each);
    throw InputError(
        "the network has no node " + in_quotes(name),
        near.empty() ? "its nodes are " + listed(shown, 6) : fmt::format("did you mean {}?", listed(near, 3, "or")));
  }

  const Network& network_;
  std::unordered_map<std::string, std::vector<NodeId>> by_label_;
  std::unordered_map<std::string, std::vector<NodeId>> by_number_;
};

std::vector<ArcPath> paths_in(const Data& stated, const Network& network) {
  const auto items_of = [](const Data& data) -> const List& {
    if (data.as<List>() != nullptr) return *data.as<List>();
    throw InputError("its paths are not lists of arcs", R"(write them as [["ab", "bc"], ["ac"]])");
  };
  std::vector<ArcPath> paths;
  const Data all = unpacked(stated, "its paths");
  for (const Data& path : items_of(all)) {
    paths.emplace_back();
    for (const Data& arc : items_of(path)) {
      const std::optional<std::size_t> found = network.find_component(text_of(arc));
      if (!found) throw InputError("the network has no arc " + in_quotes(text_of(arc)), "a path lists arcs by name");
      paths.back().push_back(*found);
    }
  }
  return paths;
}

Rational amount_in(const Data& stated) {
  if (stated.as<Missing>() != nullptr) throw InputError("it has no amount", "fill it in, or write 0");
  const std::optional<Rational> amount = number_of(stated);
  if (amount && *amount != unlimited_level() && !spells_infinity(text_of(stated))) return *amount;
  throw InputError(fmt::format("its amount {} is not a number", in_quotes(text_of(stated))),
                   "write a number from 0 up, without a unit");
}

void warn_of_unused_limits(const GraphData& graph, const List& demands, std::vector<std::string>& warnings) {
  const auto has_limit = [](const Data& demand) {
    const Data* limit = find_field(*demand.as<Record>(), "max_path_length");
    return limit != nullptr && !limit->as<Number>()->is_infinite();
  };
  if (std::none_of(demands.begin(), demands.end(), has_limit)) return;
  warnings.push_back(graph.file +
                     ": its demands have a max_path_length, which is not used; give them paths to limit them");
}

}  // namespace

const std::vector<std::string>& amount_headings() {
  static const std::vector<std::string> all{"demand", "demandvalue", "amount", "traffic", "trips",
                                            "volume", "flow",        "value",  "weight"};
  return all;
}

std::optional<StatedTraffic> traffic_of_data(const Data& data, const std::string& file) {
  StatedTraffic stated{file};
  if (const List* list = data.as<List>()) {
    if (!list->empty() && list->front().as<Record>() == nullptr) return std::nullopt;
    for (const Data& item : *list)
      stated.lines.push_back(
          line_of_record(item, fmt::format("{}: line {} of the traffic", file, stated.lines.size() + 1)));
    return stated;
  }
  if (data.as<Record>() == nullptr) return std::nullopt;
  stated.is_matrix = true;
  for (const auto& [from, row] : *data.as<Record>()) {
    if (row.as<Record>() == nullptr) return std::nullopt;
    for (const auto& [to, amount] : *row.as<Record>()) {
      stated.lines.push_back({fmt::format("{}: the traffic from {}", file, in_quotes(from)), from, to, amount});
    }
  }
  return stated;
}

std::optional<StatedTraffic> traffic_of_graph(const GraphData& graph, std::vector<std::string>& warnings) {
  if (const Data* demands = find_field(graph.tables, "demands");
      demands != nullptr && find_field(graph.tables, "admissible_paths") != nullptr) {
    warn_of_unused_limits(graph, *demands->as<List>(), warnings);
    return traffic_of_data(*demands, graph.file);
  }
  for (const char* name : {kTrafficAttribute, "demands"}) {
    const Data* given = find_field(graph.attributes, name);
    if (given == nullptr) continue;
    if (auto stated =
            traffic_of_data(unpacked(*given, fmt::format("{}, in its attribute '{}'", graph.file, name)), graph.file))
      return stated;
  }
  return std::nullopt;
}

bool has_saved_traffic(const GraphData& graph) {
  const Data* given = find_field(graph.attributes, kTrafficAttribute);
  return given != nullptr &&
         (given->as<List>() != nullptr || given->as<Record>() != nullptr ||
          trimmed(text_of(*given)).starts_with('[')) &&
         std::none_of(graph.nodes.begin(), graph.nodes.end(),
                      [](const NodeData& node) { return has_role(node, "source"); });
}

std::vector<TrafficLine> lines_in(const StatedTraffic& stated, const Network& network, const Control& control,
                                  std::vector<std::string>& warnings) {
  const TrafficNodes nodes(network);
  std::vector<TrafficLine> lines;
  std::unordered_map<std::string_view, const StatedTraffic::Line*> named;
  Rational diagonal;
  PeriodicCheck checkpoint(control);
  for (const StatedTraffic::Line& own : stated.lines) {
    checkpoint();
    at_place([&] { return own.place; },
             [&] {
               TrafficLine line{own.name, nodes.find(own.from), nodes.find(own.to), amount_in(own.demand)};
               if (line.demand.is_zero() && (stated.is_matrix || line.from == line.to)) return;
               if (stated.is_matrix && line.from == line.to && line.demand > 0) return void(diagonal += line.demand);
               if (!own.name.empty() && !named.try_emplace(own.name, &own).second) {
                 throw InputError("an earlier line has the name " + in_quotes(own.name) + " too",
                                  "give each a name of its own");
               }
               if (own.paths.as<Missing>() == nullptr) line.paths = paths_in(own.paths, network);
               check_line(network, line);
               lines.push_back(std::move(line));
             });
  }
  if (!diagonal.is_zero()) {
    warnings.push_back(
        fmt::format("{}: the diagonal of the traffic matrix, {} in all, is left out, since it crosses no arc",
                    stated.file, diagonal.to_string()));
  }
  if (lines.empty()) throw InputError(stated.file + " holds no traffic", "give an amount between at least two nodes");
  return lines;
}

Traffic traffic_rules_of(const GraphData& graph, const Network& network) {
  Traffic rules;
  if (const Data* routing = find_field(graph.attributes, kRoutingAttribute)) {
    if (text_of(*routing) != "free" && text_of(*routing) != "shortest") {
      throw InputError(fmt::format("{}: its {} is {}", graph.file, kRoutingAttribute, in_quotes(text_of(*routing))),
                       "write free or shortest");
    }
    if (text_of(*routing) == "shortest") rules.routing = Routing::kShortest;
  }
  for (NodeId node = 0; node < std::ssize(graph.nodes); ++node) {
    if (!graph.nodes[node].allows_transit) rules.zones.push_back(node);
  }
  if (const Data* given = find_field(graph.attributes, kZonesAttribute)) {
    const std::string place = fmt::format("{}, in its attribute '{}'", graph.file, kZonesAttribute);
    const Data zones = unpacked(*given, place);
    const TrafficNodes nodes(network);
    for (const Data& zone : zones.as<List>() != nullptr ? *zones.as<List>() : List{zones}) {
      at_place([&]() -> const std::string& { return place; },
               [&] { rules.zones.push_back(nodes.find(text_of(zone))); });
    }
  }
  return rules;
}

bool is_stated_duplex(const EdgeData& edge) {
  const Data* given = find_field(edge.attributes, kDuplexAttribute);
  return given != nullptr && truth_of(*given).value_or(lowercase(trimmed(text_of(*given))).starts_with("full"));
}

void describe_traffic(const Network& network, GraphData& graph) {
  auto edge = graph.edges.begin();
  for (const Component& component : network.components()) {
    if (component.is_duplex) edge->attributes.push_back({kDuplexAttribute, number_data(1)});
    if (component.kind == Component::Kind::kArc) ++edge;
  }
  if (!network.traffic()) return;
  const auto name_of = [&](NodeId node) { return network.nodes()[node].name; };
  List lines;
  for (const TrafficLine& line : network.traffic()->lines) {
    Record record{{"from", name_of(line.from)}, {"to", name_of(line.to)}, {"demand", number_data(line.demand)}};
    if (line.name != default_name(network, line)) record.push_back({"name", line.name});
    List paths;
    for (const ArcPath& path : line.paths.value_or(std::vector<ArcPath>())) {
      List arcs;
      for (const std::size_t arc : path) arcs.emplace_back(network.components()[arc].name);
      paths.emplace_back(std::move(arcs));
    }
    if (line.paths) record.push_back({"paths", std::move(paths)});
    lines.emplace_back(std::move(record));
  }
  graph.attributes.push_back({kTrafficAttribute, std::move(lines)});
  if (network.traffic()->routing == Routing::kShortest)
    graph.attributes.push_back({kRoutingAttribute, std::string("shortest")});
  List zones;
  for (const NodeId zone : network.traffic()->zones) zones.emplace_back(name_of(zone));
  if (!zones.empty()) graph.attributes.push_back({kZonesAttribute, std::move(zones)});
}

}  // namespace flowrel::formats
