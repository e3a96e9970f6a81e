#pragma once

#include <string>
#include <vector>

#include "stdlib/formats/network/availability.hpp"

namespace flowrel::formats {

/// The edges' attributes that look as if they say how the edges fail.
struct FailureColumns {
  struct Reading {
    ColumnMeanings columns;
    std::string condition{};  // such as "it is the share of the time that an arc works"
  };

  std::vector<std::string> headings;  // empty if there are none
  std::vector<Reading> readings;      // none if they do not say enough
  bool is_named = false;              // the headings speak of failures; otherwise only their numbers suggest it

  /// Whether the headings leave one reading only.
  [[nodiscard]] bool is_clear() const { return readings.size() == 1 && readings[0].condition.empty(); }
  /// What to pass to `load` for each reading.
  [[nodiscard]] std::string advice() const;
};

FailureColumns find_failure_columns(const GraphData& graph);

/// The names of the edges' attributes, in the file's order.
std::vector<std::string> edge_headings(const GraphData& graph);
/// As a model writes it, such as {"mttf": "MTBF", "mttr": "MTTR"}.
std::string columns_text(const ColumnMeanings& columns);

}  // namespace flowrel::formats
