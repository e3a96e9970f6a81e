#pragma once

#include <pugixml.hpp>
#include <string>
#include <vector>

#include "stdlib/formats/data/source.hpp"

namespace flowrel::formats {

/// Gives the cells of a workbook as text, by the strings and number formats that its sheets share.
class CellTexts {
 public:
  /// What the workbook says of all its cells.
  struct Conventions {
    bool counts_from_1904 = false;
    /// The workbook asks to be calculated when it is opened. XlsxWriter sets this, and stores 0 for every formula.
    bool is_uncalculated = false;
  };

  /// The root elements of the parts; either may be null.
  CellTexts(Source& source, pugi::xml_node shared_strings, pugi::xml_node styles, Conventions conventions);

  /// The text of a `<c>` element: a number to the digits that a spreadsheet shows, a percentage with its sign, a date
  /// as 2024-01-31, a duration as 36:00:00, and a formula as its stored value. Nothing if the cell is damaged.
  [[nodiscard]] std::optional<std::string> text(pugi::xml_node cell) const;

 private:
  enum class Style { kPlain, kPercent, kDate, kTime, kDuration };

  static Style style_of(unsigned format, std::string_view code);
  [[nodiscard]] std::string number_text(const Rational& stored, Style style) const;

  std::vector<std::string> strings_;
  std::vector<Style> styles_;
  Conventions conventions_;
  char decimal_mark_;
};

/// Text of a workbook as valid UTF-8 on one line, with its escapes such as _x000D_ undone.
std::string plain_workbook_text(std::string_view text);

}  // namespace flowrel::formats
