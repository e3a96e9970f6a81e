#include <fmt/format.h>
#include <unistd.h>
#include <xlsxwriter.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <flowrel/errors.hpp>
#include <memory>
#include <system_error>

#include "stdlib/formats/text/descriptor.hpp"
#include "stdlib/formats/text/input_file.hpp"
#include "stdlib/formats/text/strings.hpp"
#include "stdlib/formats/writers/result_table.hpp"

namespace flowrel::formats {
namespace {

/// The library writes only to a file that has a name.
class ScratchFile {
 public:
  ScratchFile() {
    std::error_code ignored;
    path_ = std::filesystem::temp_directory_path(ignored) / "flowrel-XXXXXX";
    if (!Descriptor(::mkstemp(path_.data())))
      throw InputError(fmt::format("cannot make a temporary file: {}", std::generic_category().message(errno)));
  }
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile() { ::unlink(path_.c_str()); }

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
};

void require_written(lxw_error error) {
  if (error != LXW_NO_ERROR)
    throw LimitError(fmt::format("cannot write the workbook: {}", lxw_strerror(error)), "save the table as .csv");
}

/// The library escapes control characters, but not what XML forbids beside them, nor text that looks like an escape.
std::string workbook_text(const std::string& text) {
  const std::string guarded = replace_all(text, "_x", "_x005F_x");
  return replace_all(replace_all(guarded, "\xEF\xBF\xBE", "_xFFFE_"), "\xEF\xBF\xBF", "_xFFFF_");
}

lxw_error write_cell(lxw_worksheet* sheet, lxw_row_t row, lxw_col_t column, const Data& cell) {
  if (const auto* truth = cell.as<bool>()) return worksheet_write_boolean(sheet, row, column, *truth ? 1 : 0, nullptr);
  if (const auto* number = cell.as<Number>(); number != nullptr && !number->is_infinite()) {
    // A number that a double cannot come near stays as its text.
    const double near = parse_number(number->spelling).value_or(number->value).to_double();
    if (std::isnormal(near) || number->value.is_zero())
      return worksheet_write_number(sheet, row, column, near, nullptr);
  }
  return worksheet_write_string(sheet, row, column, workbook_text(text_of(cell)).c_str(), nullptr);
}

void write_sheet(lxw_worksheet* sheet, const ResultTable& table, lxw_format* bold, const Control& control) {
  constexpr std::size_t kWidthOfNumbers = 12;
  constexpr std::size_t kWidest = 60;
  if (table.rows.size() >= LXW_ROW_MAX || table.header.size() > LXW_COL_MAX)
    require_written(LXW_ERROR_WORKSHEET_INDEX_OUT_OF_RANGE);
  PeriodicCheck checkpoint(control, 64);
  for (std::size_t place = 0; place < table.header.size(); ++place) {
    const auto column = static_cast<lxw_col_t>(place);
    require_written(worksheet_write_string(sheet, 0, column, workbook_text(table.header[place]).c_str(), bold));
    std::size_t width = std::max(kWidthOfNumbers, table.header[place].size());
    for (lxw_row_t row = 0; row < table.rows.size(); ++row) {
      checkpoint();
      const Data& cell = table.rows[row].at(place);
      require_written(write_cell(sheet, row + 1, column, cell));
      if (const auto* text = cell.as<std::string>()) width = std::max(width, text->size());
    }
    worksheet_set_column(sheet, column, column, static_cast<double>(std::min(width + 2, kWidest)), nullptr);
  }
  worksheet_freeze_panes(sheet, 1, 0);
}

}  // namespace

std::string write_workbook(const std::vector<ResultTable>& tables, const Control& control) {
  const ScratchFile file;
  std::unique_ptr<lxw_workbook, void (*)(lxw_workbook*)> workbook(workbook_new(file.path().c_str()), lxw_workbook_free);
  if (!workbook) throw std::bad_alloc();
  lxw_format* bold = workbook_add_format(workbook.get());
  format_set_bold(bold);
  for (const ResultTable& table : tables) {
    // A name that a sheet cannot have gives way to a number.
    const bool is_allowed =
        !table.name.empty() && workbook_validate_sheet_name(workbook.get(), table.name.c_str()) == LXW_NO_ERROR;
    lxw_worksheet* sheet = workbook_add_worksheet(workbook.get(), is_allowed ? table.name.c_str() : nullptr);
    if (sheet == nullptr) require_written(LXW_ERROR_SHEETNAME_ALREADY_USED);
    write_sheet(sheet, table, bold, control);
  }
  require_written(workbook_close(workbook.release()));
  return read_file_bytes(file.path());
}

}  // namespace flowrel::formats
