#include "stdlib/formats/workbook/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <flowrel/errors.hpp>
#include <map>
#include <utility>

#include "stdlib/formats/tables/arc_columns.hpp"
#include "stdlib/formats/tables/cell_reader.hpp"
#include "stdlib/formats/text/input_file.hpp"
#include "stdlib/formats/text/xml.hpp"
#include "stdlib/formats/workbook/bare_matrix.hpp"

namespace flowrel::formats {
namespace {

/// What a cell costs beside its text. It keeps a small file of merged ranges from filling the memory.
constexpr std::size_t kBytesOfACell = 16;

CellPlace parse_cell_place(std::string_view name) {
  CellPlace place;
  for (; !name.empty() && name[0] >= 'A' && name[0] <= 'Z' && place.column <= kMostColumns; name.remove_prefix(1)) {
    place.column = 26 * place.column + (name[0] - 'A' + 1);
  }
  std::from_chars(name.data(), name.data() + name.size(), place.row);
  return place;
}

class SheetReader {
 public:
  SheetReader(Source& source, const CellTexts& texts) : source_(source), texts_(texts) {}

  std::string read(pugi::xml_node worksheet) {
    std::size_t row = 0;
    for (const pugi::xml_node element : child_named(worksheet, "sheetData").children()) {
      if (local_name(element) == "row") read_row(element, row = element.attribute("r").as_ullong(row + 1));
    }
    if (rows_.empty()) return "";
    const auto header =
        std::find_if(rows_.begin(), rows_.end(), [](const auto& each) { return each.second.size() > 1; });
    header_row_ = header == rows_.end() ? 0 : header->first;
    for (const auto& [number, cells] : rows_) last_column_ = std::max(last_column_, cells.rbegin()->first);
    merge_cells(child_named(worksheet, "mergeCells"));
    if (source_.options().layout == Layout::kMatrix) mark_diagonal();
    return text();
  }

 private:
  void spend(std::size_t bytes) {
    source_.checkpoint();
    bytes_ += bytes;
    if (bytes_ <= kMaxFileBytes) return;
    throw LimitError(
        fmt::format("{}: the sheet passes the limit on file size, {}", source_.name(), format_bytes(kMaxFileBytes)));
  }

  void set(CellPlace place, const std::string& text) {
    spend(kBytesOfACell + text.size());
    rows_[place.row][place.column] = text;
  }

  void read_row(pugi::xml_node element, std::size_t row) {
    CellPlace place{row, 0};
    for (const pugi::xml_node cell : element.children()) {
      if (local_name(cell) != "c") continue;
      source_.checkpoint();
      place = cell.attribute("r") ? parse_cell_place(cell.attribute("r").value()) : CellPlace{row, place.column + 1};
      const std::optional<std::string> text = place.is_on_sheet() ? texts_.text(cell) : std::nullopt;
      if (!text) {
        source_.fail(row, fmt::format("the cell {} is damaged", place.name()),
                     "open the workbook in a spreadsheet and save it again");
      }
      if (text->empty()) continue;
      warn_of(*text, place);
      set(place, *text);
    }
  }

  void warn_of(std::string_view text, CellPlace place) {
    if (text == kUncalculatedFormula && !std::exchange(has_uncalculated_, true)) {
      source_.warn(
          place.row,
          fmt::format("the formula in {} has no stored value; open the workbook in a spreadsheet and save it again",
                      place.name()));
    }
    const std::size_t comma = text.find(',');
    const bool is_ambiguous = comma <= 3 && text[0] != '0' && text.size() == comma + 4 &&
                              all_digits(text.substr(0, comma)) && all_digits(text.substr(comma + 1));
    if (is_ambiguous && !source_.options().decimal_mark) {
      source_.warn(
          place.row,
          fmt::format("{} holds {} as text, whose comma is taken to separate thousands; pass decimal: to decide",
                      place.name(), in_quotes(text)));
    }
  }

  /// A merged range keeps its value in its first cell, and means it for all.
  void merge_cells(pugi::xml_node merges) {
    std::vector<CellRange> ranges;
    for (const pugi::xml_node merge : merges.children()) {
      const std::string_view name = merge.attribute("ref").value();
      const CellRange range{parse_cell_place(name), parse_cell_place(name.substr(name.find(':') + 1))};
      const auto row = rows_.find(range.first.row);
      if (range.last.is_on_sheet() && row != rows_.end() && row->second.contains(range.first.column))
        ranges.push_back(range);
    }
    std::size_t last_header_row = header_row_;
    for (const CellRange& range : ranges) {
      if (range.first.row == header_row_) last_header_row = std::max(last_header_row, range.last.row);
    }
    // Headings of two tiers: `From` over two rows, beside `Probability` over the columns 0, 1 and 2.
    const bool has_tiers =
        last_header_row > header_row_ && std::any_of(ranges.begin(), ranges.end(), [this](const CellRange& range) {
          return range.first.row == header_row_ && range.last.column > range.first.column;
        });
    // A title stays one cell, and so does a heading.
    std::erase_if(ranges, [&](const CellRange& range) {
      return range.first.row < header_row_ + (has_tiers ? 0 : 1) || header_row_ == 0;
    });
    for (CellRange& range : ranges) {
      // Only a number spreads sideways: a word such as Total would become both ends of an arc.
      const RowCells& cells = rows_[range.first.row];
      if (range.first.row <= (has_tiers ? last_header_row : header_row_) || cells.size() == 1 ||
          !looks_like_number(cells.at(range.first.column))) {
        range.last.column = range.first.column;
      }
    }
    warn_of_repeated_arcs(ranges, has_tiers ? last_header_row : header_row_);
    for (const CellRange& range : ranges) fill(range);
    if (has_tiers) rows_.erase(rows_.find(header_row_), std::prev(rows_.upper_bound(last_header_row)));
  }

  /// A row whose ends are merged with those above, and that has no number of its own, may be only more of a note.
  void warn_of_repeated_arcs(const std::vector<CellRange>& ranges, std::size_t last_header_row) {
    std::map<std::size_t, Row> shared;  // the headings of each row's merged columns
    for (const CellRange& range : ranges) {
      const auto heading = rows_[header_row_].find(range.first.column);
      if (range.first.row <= last_header_row || heading == rows_[header_row_].end()) continue;
      for (auto row = rows_.upper_bound(range.first.row); row != rows_.end() && row->first <= range.last.row; ++row) {
        spend(kBytesOfACell + heading->second.size());
        shared[row->first].cells.push_back(heading->second);
      }
    }
    for (const auto& [number, headings] : shared) {
      const auto is_number = [](const auto& cell) { return looks_like_number(cell.second); };
      if (!names_both_ends(headings, source_.options()) ||
          std::any_of(rows_[number].begin(), rows_[number].end(), is_number))
        continue;
      return source_.warn(number,
                          "this row has the merged ends of the row above and no number of its own, and is read as a "
                          "second, parallel arc; if it is not one, move its text into the row above");
    }
  }

  /// A 0 in each blank of the diagonal keeps a bare matrix's empty rows and columns from being lost.
  void mark_diagonal() {
    const std::optional<CellRange> matrix = range_of_matrix_with_blanks(source_, rows_);
    if (!matrix) return;
    for (CellPlace place = matrix->first; place.row <= matrix->last.row; ++place.row, ++place.column) {
      if (!rows_[place.row].contains(place.column)) set(place, "0");
    }
    header_row_ = matrix->first.row;
    last_column_ = std::max(last_column_, matrix->last.column);
  }

  /// Only in rows that hold something else, since a range may just make one row taller.
  void fill(const CellRange& range) {
    const std::string text = rows_[range.first.row][range.first.column];
    for (auto row = rows_.find(range.first.row); row != rows_.end() && row->first <= range.last.row; ++row) {
      spend(1);
      for (std::size_t column = range.first.column; column <= std::min(range.last.column, last_column_); ++column)
        set({row->first, column}, text);
    }
  }

  /// Every row has the same width, without the empty columns on the left.
  std::string text() {
    std::size_t first_column = last_column_;
    for (const auto& [number, cells] : rows_) {
      if (number >= header_row_) first_column = std::min(first_column, cells.begin()->first);
    }
    std::string text;
    std::size_t line = 1;
    for (const auto& [number, cells] : rows_) {
      spend(last_column_);
      text.append(number - std::exchange(line, number), '\n');
      std::size_t column = first_column;
      for (const auto& [place, cell] : cells) {
        text.append(std::max(place, column) - column, '\t');
        column = std::max(place, column);
        // A name such as #1 starts no comment, and a sheet's user has no way to quote it.
        const bool is_numbered = cell.size() > 1 && cell[0] == '#' && is_digit(cell[1]);
        text +=
            cell.find('"') != std::string::npos || is_spreadsheet_error(cell) || is_numbered ? csv_quoted(cell) : cell;
      }
      text.append(last_column_ - column, '\t');
    }
    return text + '\n';
  }

  Source& source_;
  const CellTexts& texts_;
  SheetRows rows_;
  std::size_t header_row_ = 0;  // the first with several cells; 0 if there is none
  std::size_t last_column_ = 0;
  std::size_t bytes_ = 0;
  bool has_uncalculated_ = false;
};

}  // namespace

std::string sheet_as_text(Source& source, pugi::xml_node worksheet, const CellTexts& texts) {
  return SheetReader(source, texts).read(worksheet);
}

}  // namespace flowrel::formats
