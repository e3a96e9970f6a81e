#pragma once

#include <functional>
#include <map>

#include "interpreter/builtins/cases/case_columns.hpp"
#include "stdlib/solver/model/stated_cases.hpp"

namespace flowrel {

/// Makes cases of rows: records, or the rows of a wide or a long table.
class CaseRows {
 public:
  using Cells = std::vector<std::pair<const CaseColumn*, Value>>;

  /// Errors point at `given`. All three must outlive this object.
  CaseRows(const Argument& given, const CaseColumns& columns, const Network& network)
      : given_(given), columns_(columns), network_(network) {}

  /// Whether a table with this first row has a row for each change of a case, and not a row for each case.
  static bool is_long(const Cells& first);
  /// `where` names the row in errors, such as "row 13 of hours.csv". It is empty for an item of a list.
  void add(const Cells& cells, const std::function<std::string()>& where);
  Network network_with_cases() &&;

 private:
  using Meaning = CaseColumn::Meaning;

  std::size_t case_of_long_row(const Cells& cells);
  void read_cells(const Cells& cells, std::size_t index, bool is_first_row);
  void read_tag(const std::string& name, const Value& value, Case& into, bool is_first_row) const;
  void read_changes(const CaseColumn& column, const Value& value, std::size_t index);
  void read_change(Meaning meaning, std::size_t place, const Value& value, std::size_t index);
  [[nodiscard]] std::size_t place_of(Meaning meaning, const Value& name) const;
  [[nodiscard]] std::string name_of(Meaning meaning, std::size_t place) const;

  const Argument& given_;
  const CaseColumns& columns_;
  const Network& network_;
  std::size_t rows_ = 0;
  bool is_long_ = false;
  StatedCases cases_;
  std::vector<bool> has_probability_;
  Map case_by_name_;
  std::map<std::string, Value> name_by_outline_;
};

}  // namespace flowrel
