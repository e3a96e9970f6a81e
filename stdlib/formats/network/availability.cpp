#include "stdlib/formats/network/availability.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/errors.hpp>

#include "stdlib/formats/network/headings.hpp"
#include "stdlib/formats/tables/arc_columns.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {
namespace {

/// Such as 36:00, 36:00:00 or "1.5 days".
std::optional<Rational> hours_of_duration(std::string_view text) {
  if (const std::vector<std::string_view> words = split_words(text); words.size() == 2) {
    const std::optional<Rational> count = parse_number(words[0]);
    const std::vector<TimeUnit> units = Heading(words[1]).time_units();
    // 8.000 h may be eight thousand hours.
    const bool is_in_doubt = words[0].size() > 4 && words[0][words[0].size() - 4] == '.';
    if (!count || count->sign() < 0 || units.size() != 1 || is_in_doubt) return std::nullopt;
    return *count * units[0].hours;
  }
  const std::string spaced = replace_all(text, ":", " ");
  const std::vector<std::string_view> parts = split_words(spaced);
  if (text.find(':') == std::string_view::npos || parts.size() < 2 || parts.size() > 3 ||
      !std::all_of(parts.begin(), parts.end(), all_digits)) {
    return std::nullopt;
  }
  return *parse_number(parts[0]) + *parse_number(parts[1]) / 60 +
         *parse_number(parts.size() > 2 ? parts[2] : "0") / 3600;
}

const Data& filled_cell(const EdgeData& edge, const std::string& heading) {
  if (const Data* given = find_field(edge.attributes, heading)) return *given;
  throw InputError(fmt::format("its {} is empty", in_quotes(heading)), "fill it in, since nothing is assumed for it");
}

}  // namespace

std::string attribute_headed(const GraphData& graph, const std::string& given) {
  std::optional<std::string> alike;
  for (const EdgeData& edge : graph.edges) {
    for (const Field& field : edge.attributes) {
      if (field.name == given) return given;
      if (!alike && folded_heading(field.name) == folded_heading(given)) alike = field.name;
    }
  }
  return alike.value_or(given);
}

const std::vector<std::string>& column_meanings() {
  static const std::vector<std::string> meanings = {"from", "to",   "name",     "capacity",     "probability",
                                                    "cost", "lead", "directed", "availability", "unavailability",
                                                    "mttf", "mttr", "failures", "repair",       "in_service"};
  return meanings;
}

AvailabilityColumns::AvailabilityColumns(const GraphData& graph, const ColumnMeanings& columns) {
  const auto column = [&](const char* meaning) -> std::optional<Column> {
    const auto given = columns.find(meaning);
    if (given == columns.end()) return std::nullopt;
    const std::string name = attribute_headed(graph, given->second);
    const Heading heading(name);
    if (heading.is_scaled()) {
      throw InputError(fmt::format("{}: {} is not for one whole arc and one unit of time", graph.file, in_quotes(name)),
                       "add a column that is, such as the rate times the length, and name that one");
    }
    const std::vector<TimeUnit> units = heading.time_units();
    Column found{name, units.empty() ? std::nullopt : std::optional(units[0].hours)};
    if (units.size() == 2) found.share_of_one = units[0].hours / units[1].hours;
    if (heading.is_percent()) found.share_of_one = Rational(1, 100);
    if (units.size() > 1 && !std::string_view(meaning).ends_with("availability"))
      throw InputError(fmt::format("{}: {} names several units of time", graph.file, in_quotes(name)),
                       "keep one in the heading");
    return found;
  };
  up_ = column("availability");
  down_ = column("unavailability");
  time_to_failure_ = column("mttf");
  failure_rate_ = column("failures");
  repair_time_ = columns.contains("mttr") ? column("mttr") : column("repair");
  in_service_ = column("in_service");
  const int ways = (up_ ? 1 : 0) + (down_ ? 1 : 0) + (time_to_failure_ ? 1 : 0) + (failure_rate_ ? 1 : 0);
  if (ways > 1 || (time_to_failure_ || failure_rate_) != repair_time_.has_value() ||
      (columns.contains("mttr") && columns.contains("repair"))) {
    throw InputError("the columns must tell in one way how arcs fail",
                     "name availability, or unavailability, or mttf with mttr, or failures with repair");
  }
  const auto is_at_most_1 = [this](const EdgeData& edge) {
    const Data* cell = find_field(edge.attributes, up_->heading);
    return cell != nullptr && !text_of(*cell).ends_with('%') && number_of(*cell).value_or(2) <= 1;
  };
  if (up_ && up_->share_of_one != 1 && !graph.edges.empty() &&
      std::all_of(graph.edges.begin(), graph.edges.end(), is_at_most_1)) {
    throw InputError(fmt::format("{}: no number under {} is above 1, so they may not be in that unit", graph.file,
                                 in_quotes(up_->heading)),
                     "if 1 means that an arc always works, take the unit out of the heading");
  }
  // Two times without a unit share one, whatever it is. Beside a time in hours, one without a unit is in hours too.
  if (time_to_failure_ && time_to_failure_->unit.has_value() != repair_time_->unit.has_value() &&
      time_to_failure_->unit.value_or(1) != repair_time_->unit.value_or(1)) {
    throw InputError(fmt::format("{}: only one of {} and {} has a unit", graph.file,
                                 in_quotes(time_to_failure_->heading), in_quotes(repair_time_->heading)),
                     "write the other's in its heading, such as (hours) or (days)");
  }
}

Rational AvailabilityColumns::amount(const EdgeData& edge, const Column& column) {
  const Data& cell = filled_cell(edge, column.heading);
  const std::optional<Rational> number = spells_infinity(text_of(cell)) ? std::nullopt : number_of(cell);
  if (number && number->sign() >= 0) return *number;
  throw InputError(fmt::format("its {} is {}", in_quotes(column.heading), in_quotes(text_of(cell))),
                   text_of(cell).ends_with("decimal:")
                       ? "pass decimal: \".\" or decimal: \",\" to say which is the decimal mark"
                       : "write a number from 0 up, and its unit in the heading");
}

Rational AvailabilityColumns::share(const EdgeData& edge, const Column& column) {
  const std::string cell = text_of(filled_cell(edge, column.heading));
  Rational part = amount(edge, column) * (cell.ends_with('%') ? 1 : column.share_of_one);
  if (part <= 1) return part;
  throw InputError(
      fmt::format("its {} is {}, which is no share of the time", in_quotes(column.heading), in_quotes(cell)),
      "if these are percentages, write % in the heading or after each number");
}

Rational AvailabilityColumns::hours(const EdgeData& edge, const Column& column) {
  const std::optional<Rational> duration = hours_of_duration(text_of(filled_cell(edge, column.heading)));
  return duration ? *duration : amount(edge, column) * column.unit.value_or(1);
}

std::optional<Rational> AvailabilityColumns::repair_hours(const EdgeData& edge) const {
  try {
    return hours(edge, repair_time_.value());
  } catch (const InputError&) {
    return std::nullopt;
  }
}

Rational AvailabilityColumns::availability(const EdgeData& edge) const {
  if (up_) return share(edge, *up_);
  if (down_) return 1 - share(edge, *down_);
  if (failure_rate_) {
    const Rational failures_an_hour = amount(edge, *failure_rate_) / failure_rate_->unit.value_or(kHoursAYear);
    return failures_an_hour.is_zero() ? 1 : 1 / (1 + failures_an_hour * hours(edge, *repair_time_));
  }
  if (!time_to_failure_ || spells_infinity(text_of(filled_cell(edge, time_to_failure_->heading)))) return 1;
  const Rational up = hours(edge, *time_to_failure_);
  if (up.is_zero()) {
    throw InputError(fmt::format("its {} is 0", in_quotes(time_to_failure_->heading)),
                     "write inf for an arc that never fails");
  }
  return up / (up + hours(edge, *repair_time_));
}

Levels AvailabilityColumns::applied_to(Levels levels, const EdgeData& edge) const {
  const Rational works = availability(edge);
  if (works == 1) return levels;
  Rational sum;
  for (Level& level : levels) {
    sum += level.probability;
    level.probability *= works;
  }
  auto zero = std::find_if(levels.begin(), levels.end(), [](const Level& level) { return level.capacity.is_zero(); });
  if (zero == levels.end()) zero = levels.insert(levels.begin(), Level{});
  // Probabilities that do not sum to 1 keep their sum, and so are still refused or rescaled.
  zero->probability += (1 - works) * sum;
  return levels;
}

bool AvailabilityColumns::is_in_service(const EdgeData& edge) const {
  if (!in_service_) return true;
  const Data& cell = filled_cell(edge, in_service_->heading);
  if (const std::optional<bool> truth = truth_of(cell)) return *truth;
  throw InputError(fmt::format("its {} is {}", in_quotes(in_service_->heading), in_quotes(text_of(cell))),
                   "write true or false, yes or no, 1 or 0");
}

}  // namespace flowrel::formats
