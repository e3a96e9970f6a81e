#include "stdlib/formats/network/failure_columns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <unordered_set>

#include "stdlib/formats/network/headings.hpp"
#include "stdlib/formats/text/strings.hpp"
#include "stdlib/formats/writers/writers.hpp"

namespace flowrel::formats {
namespace {

enum class Says {
  kNothing,
  kAvailability,
  kUnavailability,
  kTimeToFailure,
  kFailureRate,
  kRepairTime,
  kSomethingOfFailures,  // such as "Outage rate", which may be a share of the time or a frequency
  kSomeProbability
};

/// As "Annual availability" does, whose numbers are still no times.
bool names_only_a_period(const Heading& heading) {
  const std::vector<TimeUnit> units = heading.time_units();
  return units.size() == 1 && (units[0].name == "year" || units[0].name == "month");
}

Says what_heading_says(const Heading& heading) {
  if (heading.has_part({"cost", "capacity", "date", "price"})) return Says::kNothing;
  const bool is_of_failures =
      heading.has_part({"fail", "outage", "outrate", "downtime", "burst", "interrupt", "lambda"}) ||
      heading.has_word({"fault", "faults", "break", "breaks", "breakage", "cuts"});
  const bool is_probability =
      heading.has_part({"probab", "likelihood"}) || heading.has_word({"prob"}) || heading.is({"p", "pr", "pfail"});
  const bool is_rate =
      heading.has_word({"per", "/", "rate", "frequency", "annual", "yearly", "monthly"}) || heading.has_part({"ayear"});
  const std::size_t units = heading.time_units().size();
  if (heading.has_part({"mttf", "mtbf", "timetofail", "timebetweenfail"}))
    return heading.is_scaled() ? Says::kSomethingOfFailures : Says::kTimeToFailure;
  const bool is_no_duration = heading.has_word({"last", "since", "number", "count", "crew", "crews", "priority"});
  if (heading.has_part({"repair", "restor"}) && (is_no_duration || heading.is({"repairs"}))) return Says::kNothing;
  if (heading.has_part({"mttr", "repair", "restor"}) || heading.is({"duration", "outageduration"}))
    return is_rate ? Says::kSomethingOfFailures : Says::kRepairTime;
  if (heading.is_scaled()) return is_of_failures ? Says::kSomethingOfFailures : Says::kNothing;
  // The probability of failing within a year is no share of the time, and neither are hours without their period.
  const bool is_share = units != 1 || heading.is_percent();
  if (heading.has_part({"unavailab", "nonavailab", "notavailab", "unreliab", "forcedoutagerate"}) ||
      heading.is({"for", "efor", "eford"}) || (is_of_failures && is_probability && units == 0)) {
    return is_share ? Says::kUnavailability : Says::kSomethingOfFailures;
  }
  if (heading.has_part({"availability", "reliability", "uptime"}) || heading.is({"avail"}))
    return is_share || names_only_a_period(heading) ? Says::kAvailability : Says::kSomeProbability;
  if (!is_of_failures) return is_probability ? Says::kSomeProbability : Says::kNothing;
  const bool is_frequency =
      is_rate && units == 1 && !is_probability && !heading.is_percent() && !heading.has_part({"time"});
  return is_frequency ? Says::kFailureRate : Says::kSomethingOfFailures;
}

/// What the cells of one column are like.
struct CellsSeen {
  bool has_amount = false;
  bool has_fraction = false;
  bool are_shares = true;
};

CellsSeen look_at_cells(const GraphData& graph, const std::string& name) {
  const int most = Heading(name).is_percent() ? 100 : 1;
  CellsSeen seen;
  for (const EdgeData& edge : graph.edges) {
    const Data* cell = find_field(edge.attributes, name);
    if (cell == nullptr) continue;
    const std::optional<Rational> number = number_of(*cell);
    // A number that is in doubt, or that has a unit after it, is text that starts with a digit.
    seen.has_amount = seen.has_amount || number || (cell->as<std::string>() != nullptr && is_digit(text_of(*cell)[0]));
    seen.has_fraction = seen.has_fraction || (number && !number->is_integer());
    seen.are_shares = seen.are_shares && number && number->sign() >= 0 && *number <= most;
  }
  return seen;
}

/// A table's column of fractions under a heading that gives them no other use.
bool may_hold_probabilities(const GraphData& graph, const std::string& name) {
  if (graph.edges[0].row == 0 || graph.edges[0].levels ||
      Heading(name).has_part({"cap", "cost", "lead", "length", "weight", "time", "dist", "km"})) {
    return false;
  }
  const CellsSeen seen = look_at_cells(graph, name);
  return seen.are_shares && seen.has_fraction;
}

using HeadingsBySense = std::map<Says, std::vector<std::string>>;

void add_clear_readings(HeadingsBySense& found, FailureColumns& columns) {
  for (const std::string& name : found[Says::kAvailability]) columns.readings.push_back({{{"availability", name}}});
  for (const std::string& name : found[Says::kUnavailability]) columns.readings.push_back({{{"unavailability", name}}});
  for (const std::string& repair : found[Says::kRepairTime]) {
    for (const std::string& name : found[Says::kTimeToFailure])
      columns.readings.push_back({{{"mttf", name}, {"mttr", repair}}});
    for (const std::string& name : found[Says::kFailureRate])
      columns.readings.push_back({{{"failures", name}, {"repair", repair}}});
  }
  for (const FailureColumns::Reading& reading : columns.readings) {
    for (const auto& [meaning, name] : reading.columns) {
      if (std::count(columns.headings.begin(), columns.headings.end(), name) == 0) columns.headings.push_back(name);
    }
  }
}

void add_doubtful_readings(const GraphData& graph, const std::string& name, Says says,
                           const std::vector<std::string>& repairs, FailureColumns& columns) {
  columns.headings.push_back(name);
  const Heading heading(name);
  if (says == Says::kTimeToFailure || says == Says::kFailureRate || heading.is_scaled()) return;
  if (look_at_cells(graph, name).are_shares && (heading.time_units().empty() || names_only_a_period(heading))) {
    if (says != Says::kSomethingOfFailures)
      columns.readings.push_back({{{"availability", name}}, "it is the share of the time that an arc works"});
    columns.readings.push_back({{{"unavailability", name}}, "it is the share of the time that an arc is out"});
  }
  if (says == Says::kSomethingOfFailures && heading.time_units().size() == 2)
    columns.readings.push_back({{{"unavailability", name}}, "it is the time that an arc is out"});
  if (says == Says::kSomethingOfFailures && heading.time_units().empty() && repairs.size() == 1)
    columns.readings.push_back({{{"failures", name}, {"repair", repairs[0]}}, "it is failures a year"});
}

}  // namespace

std::vector<std::string> edge_headings(const GraphData& graph) {
  std::vector<std::string> names;
  std::unordered_set<std::string_view> seen;
  for (const EdgeData& edge : graph.edges) {
    for (const Field& field : edge.attributes) {
      if (seen.insert(field.name).second) names.push_back(field.name);
    }
  }
  return names;
}

FailureColumns find_failure_columns(const GraphData& graph) {
  const std::vector<std::string> names = edge_headings(graph);
  HeadingsBySense found;
  for (const std::string& name : names) {
    const Says says = what_heading_says(Heading(name));
    if (says == Says::kNothing ? may_hold_probabilities(graph, name) : look_at_cells(graph, name).has_amount)
      found[says].push_back(name);
  }
  // A table's reader gives a column of probabilities this second name.
  if (found[Says::kSomeProbability].size() > 1) std::erase(found[Says::kSomeProbability], "probability");
  FailureColumns columns{.headings = {}, .readings = {}, .is_named = true};
  add_clear_readings(found, columns);
  for (const Says says :
       {Says::kTimeToFailure, Says::kFailureRate, Says::kSomethingOfFailures, Says::kSomeProbability, Says::kNothing}) {
    if (!columns.headings.empty() || found[says].empty()) continue;
    add_doubtful_readings(graph, found[says].front(), says, found[Says::kRepairTime], columns);
    columns.is_named = says != Says::kNothing;
  }
  return columns;
}

std::string FailureColumns::advice() const {
  if (readings.empty()) {
    return "add columns that give each whole arc's availability, or its failures a year and its hours of repair";
  }
  std::vector<std::string> choices;
  choices.reserve(readings.size());
  for (const auto& [columns, condition] : readings) {
    choices.push_back(fmt::format("{}pass columns: {}", condition.empty() ? "" : fmt::format("if {}, ", condition),
                                  columns_text(columns)));
  }
  return fmt::format("{}", fmt::join(choices, readings[0].condition.empty() ? ", or " : "; "));
}

std::string columns_text(const ColumnMeanings& columns) {
  std::vector<std::string> entries;
  for (const std::string& meaning : column_meanings()) {
    if (columns.contains(meaning))
      entries.push_back(fmt::format("\"{}\": {}", meaning, sfn_string(columns.at(meaning))));
  }
  return fmt::format("{{{}}}", fmt::join(entries, ", "));
}

}  // namespace flowrel::formats
