#pragma once

#include <map>
#include <string>

#include "stdlib/formats/data/graph_data.hpp"

namespace flowrel::formats {

/// From a meaning, such as "mttf", to the heading that has it.
using ColumnMeanings = std::map<std::string, std::string>;

/// What `columns` of `load` can say that a column means.
const std::vector<std::string>& column_meanings();

/// The attribute that a model means by `given`, which may be in another case and leave out a unit.
std::string attribute_headed(const GraphData& graph, const std::string& given);

/// Takes from an edge's columns the share of the time that it works. Times and rates are in their headings' units.
class AvailabilityColumns {
 public:
  /// Throws InputError unless the meanings that tell how edges fail are none, or one whole way to tell it.
  AvailabilityColumns(const GraphData& graph, const ColumnMeanings& columns);

  [[nodiscard]] bool says_how_edges_fail() const { return up_ || down_ || repair_time_; }
  /// The levels for that share of the time, and otherwise 0. Its errors name no place.
  [[nodiscard]] Levels applied_to(Levels levels, const EdgeData& edge) const;
  [[nodiscard]] bool is_in_service(const EdgeData& edge) const;
  /// Of the column `mttr` or `repair`, which must be there. Nothing for a cell that holds no time.
  [[nodiscard]] std::optional<Rational> repair_hours(const EdgeData& edge) const;

 private:
  struct Column {
    std::string heading;             // as the edges' attributes have it
    std::optional<Rational> unit{};  // of time, in hours
    Rational share_of_one = 1;       // what a cell of 1 is of the whole time: less for percentages, or hours a year
  };

  [[nodiscard]] Rational availability(const EdgeData& edge) const;
  [[nodiscard]] static Rational amount(const EdgeData& edge, const Column& column);
  [[nodiscard]] static Rational share(const EdgeData& edge, const Column& column);
  [[nodiscard]] static Rational hours(const EdgeData& edge, const Column& column);

  std::optional<Column> up_;
  std::optional<Column> down_;
  std::optional<Column> time_to_failure_;
  std::optional<Column> failure_rate_;
  std::optional<Column> repair_time_;
  std::optional<Column> in_service_;
};

}  // namespace flowrel::formats
