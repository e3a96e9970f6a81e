#pragma once

#include <optional>
#include <string>
#include <vector>

#include "interpreter/eval/value.hpp"

namespace flowrel {

/// A value laid out in rows and columns, for text and CSV. A cell that holds nothing is blank.
struct Table {
  std::vector<std::string> header;  // empty when the columns have no names
  bool has_keys = false;            // the first column holds a map's keys
  std::size_t rows = 0;
  std::function<std::vector<Value>(std::size_t row)> row;
  /// Which way a cell is rounded: outward if it is an end of an interval. Empty where none can be.
  std::function<Rounding(std::size_t row, std::size_t column)> rounding{};
};

/// The table of a network, a map, a list of records or a list of lists. The value must outlive it.
/// With `is_for_reader`, the header has names as a reader sees them.
std::optional<Table> tabulate(const Value& value, bool is_for_reader = false);

/// If every cell but the keys is an interval, the table with a column for each end: `birnbaum.lower` and so on.
Table with_intervals_spread(const Table& table);

/// Whether an entry of a map is a table of its own, which is printed after the others.
bool is_section(const Map::Entry& entry);
bool has_sections(const Map& map, const Table& table);
Value without_sections(const Map& map);

/// Such as "4 nodes and 5 components, from s to t".
std::string network_summary(const Network& network);
/// A network as plain data: its nodes, sources, sinks and components, and its risks if it has any.
Value network_record(const Network& network);
/// The risks of a network value, with its mark.
Value network_risks(const Value& network);
Value network_traffic(const Value& network);
Value network_stores(const Value& network);

}  // namespace flowrel
