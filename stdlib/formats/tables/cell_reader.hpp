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
  /// For a cell that may never be used. An ambiguous number becomes text that says so, and that is no number.
  [[nodiscard]] Data read_or_explain(const Row& row, std::size_t column) const;

 private:
  struct Evidence {
    bool point = false;
    bool comma = false;
    std::size_t longest_whole = 0;  // in digits
    [[nodiscard]] std::optional<char> mark() const {
      return point == comma ? std::nullopt : std::optional(point ? '.' : ',');
    }
  };

  [[nodiscard]] Data read(const Row& row, std::size_t column, bool may_fail) const;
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

enum class CellKind {
  kEmpty,  // also NA and the like
  kNumber,
  kFigure,  // starts with a digit but is no number, as a date or a time does
  kWord
};
CellKind kind_of_cell(std::string_view text);

/// Whether the text is Total, Average or the like.
bool is_label_of_total(std::string_view text);

/// Stands for a formula that a workbook holds without its value.
inline constexpr std::string_view kUncalculatedFormula = "#UNCALCULATED!";

}  // namespace flowrel::formats
