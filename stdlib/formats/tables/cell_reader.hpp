#pragma once

#include <set>
#include <vector>

#include "stdlib/formats/tables/table.hpp"

namespace flowrel::formats {

/// Reads the cells of one table as numbers or text. A cell such as 1,250 is read by the decimal mark that the rest of
/// its column shows, or else the rest of the table; where neither does, it is an error.
class CellReader {
 public:
  /// `text_columns` hold names: they are never numbers, and tell nothing about the decimal mark.
  CellReader(Source& source, const Table& table, std::set<std::size_t> text_columns);
  /// Missing for an empty cell.
  [[nodiscard]] Data read(const Row& row, std::size_t column) const;

 private:
  struct Evidence {
    bool point = false;
    bool comma = false;
    std::size_t longest_whole = 0;  // in digits
    [[nodiscard]] std::optional<char> mark() const {
      return point == comma ? std::nullopt : std::optional(point ? '.' : ',');
    }
  };

  [[nodiscard]] std::optional<char> decimal_mark(std::size_t column) const;
  [[nodiscard]] bool is_likely_decimal(std::string_view cell, std::size_t column) const;

  const Source& source_;
  const Table& table_;
  std::set<std::size_t> text_columns_;
  std::vector<Evidence> columns_;
  Evidence whole_;
};

/// Whether the text is a number with either decimal mark.
bool looks_like_number(std::string_view text);

}  // namespace flowrel::formats
