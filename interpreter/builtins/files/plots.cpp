// The arguments of `plot`.

#include <fmt/format.h>

#include <algorithm>

#include "interpreter/builtins/files/picture_readings.hpp"
#include "interpreter/eval/describe.hpp"

namespace flowrel {
namespace {

using formats::Plot;

/// The entries of a map, of a list of pairs, or of a list whose items count from 1.
std::vector<Map::Entry> entries_of(const Argument& data, const FieldReader& reader, bool may_hold_pairs = true) {
  if (is_interval_record(data.value())) return {{"", data.value()}};
  if (data.value().is_map()) return {data.map().begin(), data.map().end()};
  if (!data.value().is_list()) data.expected("a map from x to y, a list of [x, y], or a map from names to such curves");
  std::vector<Map::Entry> entries;
  data.list().for_each([&](const Value& item) {
    if (entries.size() > formats::kMostPlottedSamples) return;
    const bool is_point = may_hold_pairs && item.is_list() && item.list().size() == 2 &&
                          reader.fits(item.list().at(0)) && reader.fits(item.list().at(1));
    entries.push_back(is_point ? Map::Entry(item.list().at(0), item.list().at(1))
                               : Map::Entry(entries.size() + 1, item));
  });
  return entries;
}

/// `has_names` asks for bars by name, in the order given. Otherwise the samples are put in order of x.
formats::Series series_of(const Argument& data, std::string name, bool has_names, FieldReader& reader) {
  formats::Series series{std::move(name), {}};
  for (const auto& [x, y] : entries_of(data, reader)) {
    series.samples.push_back({has_names ? Rational() : data.part(x, "an x").number(), reader.of(data.part(y, "a y")),
                              has_names ? shown_text(x) : ""});
  }
  std::stable_sort(series.samples.begin(), series.samples.end(),
                   [](const auto& a, const auto& b) { return a.x < b.x; });
  return series;
}

bool is_distribution(const formats::Series& series) {
  Rational sum;
  for (const formats::Sample& sample : series.samples) {
    if (!sample.x.is_integer() || sample.y.has_interval() || sample.y.value.sign() < 0) return false;
    sum += sample.y.value;
  }
  return sum == 1;
}

/// A ranking is read from the top, and other names are often looked up, so more of them are kept.
std::size_t most_named_bars(const Call& call, const std::vector<Map::Entry>& entries) {
  constexpr std::size_t kTop = 20;
  if (const Argument top = call["top"]; top.given()) return top.value() == Value::infinity() ? SIZE_MAX : top.whole(1);
  const Value& first = entries.front().second;
  const bool is_ranking = first.is_map() && first.map().find("birnbaum") != nullptr;
  return entries.size() > (is_ranking ? 25 : 60) ? kTop : SIZE_MAX;
}

Plot plot_of(const Call& call, const Argument& data, const std::string& kind, const std::vector<Map::Entry>& entries,
             FieldReader& reader) {
  const bool has_several = !entries.empty() && !reader.fits(entries[0].second);
  const bool has_names = !entries.empty() && !has_several && !entries[0].first.is_numeric();
  Plot plot;
  if (has_several) {
    for (const auto& [name, curve] : entries)
      plot.series.push_back(series_of(data.part(curve, "a curve"), shown_text(name), false, reader));
  } else {
    plot.series.push_back(series_of(data, "", has_names, reader));
  }
  const bool are_distributions = !has_names && std::all_of(plot.series.begin(), plot.series.end(), is_distribution);
  if (has_names && kind == "lines") call["kind"].fail("lines need numbers as x, but the data has names");
  if (has_names) plot.most_named = most_named_bars(call, entries);
  if (!has_names && call["top"].given()) call["top"].fail("only bars by name can be cut to the largest");
  plot.kind = has_names                                                 ? Plot::Kind::kNamedBars
              : kind == "bars" || (kind == "auto" && are_distributions) ? Plot::Kind::kBars
                                                                        : Plot::Kind::kLines;

  const Value& first = has_several ? entries[0].second : data.value();
  const bool is_flow = first.is_map() && first.map().style() == Map::Style::kFlowDistribution;
  plot.title = text_or(call["title"], "");
  plot.x_label = text_or(call["x_label"], has_names           ? ""
                                          : is_flow           ? "maximum flow"
                                          : are_distributions ? "capacity"
                                                              : "x");
  plot.y_label = text_or(call["y_label"], are_distributions         ? "probability"
                                          : !reader.title().empty() ? reader.title()
                                          : has_names               ? "value"
                                                                    : "y");
  const Argument log = call["log"];
  const std::string axes = log.value().is_string() ? log.choice({"x", "y", "xy"}) : log.boolean() ? "y" : "";
  plot.log_x = axes.starts_with('x');
  plot.log_y = axes.ends_with('y');
  return plot;
}

bool is_pair(const Value& value) { return value.is_list() && value.list().size() == 2; }

/// Whether the data has a number for each pair: its keys are pairs, or its values are maps by name.
bool is_by_pairs(const std::vector<Map::Entry>& entries, const FieldReader& reader) {
  if (entries.empty()) return false;
  const auto& [key, row] = entries.front();
  if (reader.fits(row)) return is_pair(key);
  return row.is_map() && !row.map().empty() && row.map().begin()->first.is_string();
}

/// Gives the keys of a heat map's rows or columns their places, in the order first met.
class Headings {
 public:
  std::size_t place_of(const Value& key) {
    places_.add(key, places_.size());
    return *places_.at(key).number().to_int64();
  }
  [[nodiscard]] const Map& places() const { return places_; }
  [[nodiscard]] std::vector<std::string> texts() const {
    std::vector<std::string> all;
    for (const Map::Entry& entry : places_) all.push_back(shown_text(entry.first));
    return all;
  }

 private:
  Map places_;
};

formats::HeatMap heat_map_of(const Call& call, const Argument& data, const std::vector<Map::Entry>& entries,
                             FieldReader& reader) {
  if (call["top"].given()) call["top"].fail("only bars by name can be cut to the largest");
  std::vector<std::tuple<std::size_t, Value, formats::Reading>> cells;
  Headings rows;
  Map met_as_column;
  const auto add = [&](const Value& row, const Value& column, const Value& cell) {
    if (cells.size() == formats::kMostPlottedSamples)
      throw LimitError(fmt::format("the data passes the limit on a heat map: {} cells", formats::kMostPlottedSamples));
    cells.emplace_back(rows.place_of(row), column, reader.of(data.part(cell, "a cell")));
    met_as_column.add(column, {});
  };
  for (const auto& [key, value] : entries) {
    if (reader.fits(value)) {
      if (!is_pair(key)) data.expected("a map from rows to maps from columns to numbers, or from pairs to numbers");
      add(key.list().at(0), key.list().at(1), value);
    } else {
      for (const auto& [column, cell] : entries_of(data.part(value, "a row"), reader, false)) add(key, column, cell);
    }
  }
  // Nodes stand in the same order on both sides, even if the first row has no cell for the first node.
  Headings columns;
  for (const Map::Entry& row : rows.places()) {
    if (row.first.is_string() && met_as_column.find(row.first) != nullptr) columns.place_of(row.first);
  }
  formats::HeatMap map{.title = text_or(call["title"], ""),
                       .row_label = text_or(call["y_label"], ""),
                       .column_label = text_or(call["x_label"], ""),
                       .scale_label = reader.title() == "bounds" ? "the middle of the bounds" : reader.title(),
                       .is_log = call["log"].boolean()};
  for (auto& [row, column, reading] : cells)
    map.cells.emplace(std::pair(row, columns.place_of(column)), std::move(reading));
  map.rows = rows.texts();
  map.columns = columns.texts();
  return map;
}

bool is_simulation(const Value& data) { return data.is_map() && data.map().find("short_periods") != nullptr; }

/// A result of `simulate` is shown by its groups of steps: a curve for one tag, and a heat map for two.
std::variant<Plot, formats::HeatMap> chart_of_simulation(const Call& call, const std::string& kind) {
  const Map& found = call["data"].map();
  const Value* tags = found.find("tags");
  if (tags == nullptr || !tags->is_list() || tags->list().size() == 0 || tags->list().size() > 2) {
    call["data"].fail("a simulation is plotted by one or two tags of its steps",
                      R"(ask for them, as in simulate(g, repair, by: ["month", "hour"]))");
  }
  const Argument data = call["data"].part(found.at("by"), "the groups of steps");
  FieldReader reader(call, "short_steps");
  const std::vector<Map::Entry> entries = entries_of(data, reader, false);
  const std::string across = text_or(call["x_label"], shown_text(tags->list().at(tags->list().size() - 1)));
  if (kind == "heat" || (kind == "auto" && tags->list().size() == 2)) {
    formats::HeatMap map = heat_map_of(call, data, entries, reader);
    map.row_label = text_or(call["y_label"], shown_text(tags->list().at(0)));
    map.column_label = across;
    return map;
  }
  Plot plot = plot_of(call, data, kind, entries, reader);
  plot.x_label = across;
  return plot;
}

}  // namespace

std::variant<Plot, formats::HeatMap> chart_of(const Call& call) {
  const std::string kind = call["kind"].choice({"auto", "bars", "lines", "heat"});
  const Argument data = call["data"];
  if (is_simulation(data.value())) return chart_of_simulation(call, kind);
  FieldReader reader(call);
  const std::vector<Map::Entry> entries = entries_of(data, reader, kind != "heat");
  if (kind == "heat" || (kind == "auto" && is_by_pairs(entries, reader)))
    return heat_map_of(call, data, entries, reader);
  return plot_of(call, data, kind, entries, reader);
}

}  // namespace flowrel
