#include "interpreter/output/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/cases.hpp>
#include <flowrel/network.hpp>
#include <flowrel/traffic.hpp>

#include "interpreter/eval/amounts.hpp"
#include "interpreter/eval/argument.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/store_values.hpp"
#include "interpreter/eval/traffic_values.hpp"
#include "interpreter/output/spelling.hpp"

namespace flowrel {
namespace {

/// Records with more fields than this between them are not of one kind.
constexpr std::size_t kMostColumns = 200;

/// Collects the keys of maps that can be the rows of one table.
class Columns {
 public:
  void add(const Value& row) {
    fits_ = fits_ && row.is_map();
    if (!fits_) return;
    for (const Map::Entry& entry : row.map()) keys_.add(entry.first, {});
    fits_ = keys_.size() <= kMostColumns;
  }
  [[nodiscard]] bool fit() const { return fits_ && !keys_.empty(); }
  [[nodiscard]] std::vector<std::string> header(bool is_for_reader, std::vector<std::string> names = {}) const {
    for (const Map::Entry& entry : keys_)
      names.push_back(is_for_reader ? shown_text(entry.first) : plain_text(entry.first));
    return names;
  }
  [[nodiscard]] std::vector<Value> cells(const Value& row, std::vector<Value> cells = {}) const {
    for (const Map::Entry& entry : keys_) {
      const Value* cell = row.map().find(entry.first);
      cells.push_back(cell != nullptr ? *cell : Value());
    }
    return cells;
  }
  [[nodiscard]] Rounding rounding(const Value& row, std::size_t column) const {
    const Value& key = (keys_.begin() + column)->first;
    const Value* cell = row.map().find(key);
    return cell != nullptr ? rounding_of(row.map(), {key, *cell}) : Rounding::kNearest;
  }

 private:
  Map keys_;
  bool fits_ = true;
};

Table map_table(const Map& map, bool is_for_reader) {
  Columns columns;
  for (const Map::Entry& entry : map) columns.add(entry.second);
  const auto entry = [&map](std::size_t row) -> const Map::Entry& { return *(map.begin() + row); };
  if (columns.fit()) {
    return {columns.header(is_for_reader, {""}), true, map.size(),
            [=](std::size_t row) { return columns.cells(entry(row).second, {entry(row).first}); },
            [=](std::size_t row, std::size_t column) {
              return column == 0 ? Rounding::kNearest : columns.rounding(entry(row).second, column - 1);
            }};
  }
  std::vector<std::string> header;
  if (map.style() == Map::Style::kFlowDistribution) header = {"flow", "probability"};
  return {header, true, map.size(),
          [=](std::size_t row) {
            return std::vector{entry(row).first, entry(row).second};
          },
          [=, &map](std::size_t row, std::size_t column) {
            return column == 0 ? Rounding::kNearest : rounding_of(map, entry(row));
          }};
}

std::optional<Table> list_table(const List& list, bool is_for_reader) {
  if (list.extent().depth < 2 || list.size() == 0) return std::nullopt;
  Columns columns;
  bool all_lists = true;
  const std::vector<std::string>* names = list.at(0).is_list() ? list.at(0).list().item_names() : nullptr;
  list.for_each([&](const Value& item) {
    columns.add(item);
    all_lists = all_lists && item.is_list();
    const std::vector<std::string>* own = all_lists && names != nullptr ? item.list().item_names() : nullptr;
    if (own == nullptr || (own != names && *own != *names)) names = nullptr;
  });
  if (columns.fit()) {
    return Table{
        columns.header(is_for_reader), false, list.size(),
        [&list, columns](std::size_t row) { return columns.cells(list.at(row)); },
        [&list, columns](std::size_t row, std::size_t column) { return columns.rounding(list.at(row), column); }};
  }
  if (!all_lists) return std::nullopt;
  return Table{names != nullptr ? *names : std::vector<std::string>(), false, list.size(),
               [&list](std::size_t row) { return list.at(row).list().items(); }};
}

const char* kind_word(const Component& component) {
  return component.kind == Component::Kind::kArc ? "arc" : component.kind == Component::Kind::kNode ? "node" : "source";
}

Table network_table(const Network& network, bool is_approximate) {
  const std::vector<Component>& all = network.components();
  const bool has_cost = std::any_of(all.begin(), all.end(), [](const Component& c) { return !c.cost.is_zero(); });
  const bool has_lead = std::any_of(all.begin(), all.end(), [](const Component& c) { return !c.lead.is_zero(); });
  std::vector<std::string> header = {"name", "from", "kind", "to", "capacity"};
  if (has_cost) header.emplace_back("cost");
  if (has_lead) header.emplace_back("lead");
  return {header, false, all.size(),
          [&network, names = NameValues(network), has_cost, has_lead, is_approximate](std::size_t row) {
            const Component& c = network.components()[row];
            const bool is_arc = c.kind == Component::Kind::kArc;
            std::vector<Value> cells = {is_arc ? c.name : names.component(row), names.node(c.from),
                                        !is_arc             ? kind_word(c)
                                        : c.is_duplex       ? "-- duplex"
                                        : c.is_undirected() ? "--"
                                                            : "->",
                                        is_arc ? names.node(c.to) : Value(),
                                        c.capacity.is_certain() ? amount_value(network, c.capacity.max())
                                                                : capacity_value(network, c.capacity)};
            if (has_cost) cells.emplace_back(c.cost);
            if (has_lead) cells.emplace_back(c.lead);
            for (Value& cell : cells) {
              if (is_approximate && cell != Value(0)) cell = cell.as_approximate();
            }
            return cells;
          }};
}

}  // namespace

std::optional<Table> tabulate(const Value& value, bool is_for_reader) {
  if (value.is_network()) return network_table(value.network(), value.is_approximate());
  if (value.is_map() && !value.map().empty()) return map_table(value.map(), is_for_reader);
  return value.is_list() ? list_table(value.list(), is_for_reader) : std::nullopt;
}

Table with_intervals_spread(const Table& table) {
  if (table.header.empty() || table.rows == 0) return table;
  const std::size_t keys = table.has_keys ? 1 : 0;
  bool has_values = false;
  for (std::size_t row = 0; row < table.rows; ++row) {
    const std::vector<Value> cells = table.row(row);
    for (std::size_t column = keys; column < cells.size(); ++column) {
      if (!cells[column].is_map() || !cells[column].map().is_interval()) return table;
      has_values = has_values || cells[column].map().find("value") != nullptr;
    }
  }
  std::vector<std::string> parts = {"lower", "upper"};
  if (has_values) parts.insert(parts.begin(), "value");
  Table spread{{table.header.begin(), table.header.begin() + keys}, table.has_keys, table.rows, {}};
  for (std::size_t column = keys; column < table.header.size(); ++column) {
    for (const std::string& part : parts) spread.header.push_back(table.header[column] + '.' + part);
  }
  spread.row = [=](std::size_t row) {
    const std::vector<Value> whole = table.row(row);
    std::vector<Value> cells(whole.begin(), whole.begin() + keys);
    for (std::size_t column = keys; column < whole.size(); ++column) {
      for (const std::string& part : parts) {
        const Value* cell = whole[column].map().find(part);
        cells.push_back(cell != nullptr ? *cell : Value());
      }
    }
    return cells;
  };
  spread.rounding = [=](std::size_t /*row*/, std::size_t column) {
    const std::string part = column < keys ? "" : parts[(column - keys) % parts.size()];
    return part == "lower" ? Rounding::kDown : part == "upper" ? Rounding::kUp : Rounding::kNearest;
  };
  return spread;
}

bool is_section(const Map::Entry& entry) { return entry.second.is_network() || entry.second.extent().depth >= 2; }

bool has_sections(const Map& map, const Table& table) {
  return table.header.empty() && std::any_of(map.begin(), map.end(), is_section);
}

Value without_sections(const Map& map) {
  Map scalars;
  for (const Map::Entry& entry : map) {
    if (!is_section(entry)) scalars.add(entry.first, entry.second);
  }
  return scalars;
}

std::string network_summary(const Network& network) {
  const DisplayNames names(network);
  std::vector<std::string> sources;
  for (const NodeId node : network.sources()) sources.push_back(names.node(node));
  std::vector<std::string> sinks;
  for (const auto& [node, demand] : network.sinks()) {
    sinks.push_back(names.node(node) + (demand ? fmt::format(" (demand {})", amount_text(network, *demand)) : ""));
  }
  const std::string cases = network.cases() ? ", in " + counted(network.cases()->listed().size(), "case") : "";
  if (const auto& traffic = network.traffic()) {
    return fmt::format("{} and {}, with {} of traffic{}, {} in all{}{}", counted(network.nodes().size(), "node"),
                       counted(network.components().size(), "component"), counted(traffic->lines.size(), "line"),
                       traffic->routing == Routing::kShortest ? " on shortest paths" : "",
                       number_text(traffic->total()),
                       traffic->zones.empty() ? "" : ", and " + counted(traffic->zones.size(), "zone"), cases);
  }
  return fmt::format("{} and {}, from {} to {}{}", counted(network.nodes().size(), "node"),
                     counted(network.components().size(), "component"), name_list(sources, SIZE_MAX),
                     name_list(sinks, SIZE_MAX), cases);
}

Value network_record(const Network& network) {
  const auto name = [&network](NodeId node) { return Value(network.nodes()[node].name); };
  std::vector<Value> nodes;
  for (const Node& node : network.nodes()) nodes.emplace_back(node.name);
  std::vector<Value> sources;
  for (const NodeId node : network.sources()) sources.push_back(name(node));
  std::vector<Value> sinks;
  for (const auto& [node, demand] : network.sinks()) {
    sinks.push_back(
        Value::record({{"name", name(node)}, {"demand", demand ? amount_value(network, *demand) : Value()}}));
  }
  std::vector<Value> components;
  for (const Component& c : network.components()) {
    components.push_back(Value::record({{"name", c.name},
                                        {"kind", kind_word(c)},
                                        {"from", name(c.from)},
                                        {"to", name(c.to)},
                                        {"directed", Value::boolean(!c.is_undirected())},
                                        {"capacity", capacity_value(network, c.capacity)},
                                        {"cost", c.cost},
                                        {"lead", c.lead}}));
    if (!c.is_duplex) continue;
    Map with_duplex = components.back().map();
    with_duplex.add("duplex", Value::boolean(true));
    components.back() = std::move(with_duplex);
  }
  Map record =
      Value::record({{"nodes", nodes}, {"sources", sources}, {"sinks", sinks}, {"components", components}}).map();
  if (!network.risks().empty()) record.add("risks", risks_value(network));
  if (const auto& traffic = network.traffic()) {
    std::vector<Value> zones(traffic->zones.size());
    std::transform(traffic->zones.begin(), traffic->zones.end(), zones.begin(), name);
    record.add("traffic", traffic_value(network));
    record.add("routing", routing_name(traffic->routing));
    record.add("zones", std::move(zones));
  }
  if (network.stores()) record.add("stores", stores_value(network));
  if (network.cases()) record.add("case_count", network.cases()->listed().size());
  return record;
}

Value network_traffic(const Value& network) {
  std::vector<Value> rows = traffic_value(network.network()).list().items();
  // A table needs the same fields in every row.
  const bool has_paths =
      std::any_of(rows.begin(), rows.end(), [](const Value& row) { return row.map().find("paths") != nullptr; });
  for (std::size_t i = 0; has_paths && i < rows.size(); ++i) {
    Map row = rows[i].map();
    row.add("paths", Value());
    rows[i] = std::move(row);
  }
  return network.is_approximate() ? Value(rows).as_approximate() : rows;
}

Value network_stores(const Value& network) {
  const Value stores = stores_value(network.network());
  return network.is_approximate() ? stores.as_approximate() : stores;
}

Value network_risks(const Value& network) {
  const Value risks = risks_value(network.network());
  return network.is_approximate() ? risks.as_approximate() : risks;
}

}  // namespace flowrel
