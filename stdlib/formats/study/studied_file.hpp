#pragma once

#include "stdlib/formats/data/source.hpp"
#include "stdlib/formats/network/availability.hpp"
#include "stdlib/formats/readers/readers.hpp"
#include "stdlib/formats/study/study_model.hpp"

namespace flowrel::formats {

/// The file of a request, read with the meanings that the request and its headings give to its columns.
struct StudiedFile {
  /// Throws InputError if the file cannot be read, or if several columns could be the capacity.
  StudiedFile(const StudyRequest& request, const Control& control);

  Format format = Format::kTable;
  GraphData graph;                          // empty for a model, which only the language can read
  ColumnMeanings columns;                   // to pass to `load`
  ColumnMeanings of_table;                  // all that a table's columns mean, with those that `load` finds by itself
  std::vector<std::string> spare_headings;  // of a table: those without a meaning

  /// The decimal places to which the capacities must be rounded to fit, as a spreadsheet's quotients may not.
  [[nodiscard]] std::optional<std::int64_t> places_of_capacities() const;
  /// Whether each edge has a number from 0 up for this attribute.
  [[nodiscard]] bool has_amounts(const char* attribute) const;
};

/// The number that a user typed, if it is one from 0 up. It may be a fraction or a percentage.
std::optional<Rational> typed_amount(std::string_view text);

}  // namespace flowrel::formats
