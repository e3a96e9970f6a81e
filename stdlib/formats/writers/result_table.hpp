#pragma once

#include <flowrel/control.hpp>
#include <string>
#include <vector>

#include "stdlib/formats/data/data.hpp"

namespace flowrel::formats {

/// Results on their way to a spreadsheet. A cell is missing, a truth value, text, or a number, which is written as it
/// is spelt.
struct ResultTable {
  std::string name;  // of its sheet
  std::vector<std::string> header{};
  std::vector<List> rows{};
};

/// Text stays text when a spreadsheet opens it, and when `read` does.
std::string write_result_table(const ResultTable& table, char delimiter, const Control& control);
/// The bytes of an .xlsx file with a sheet for each table. Throws LimitError for what a sheet cannot hold.
std::string write_workbook(const std::vector<ResultTable>& tables, const Control& control);

}  // namespace flowrel::formats
