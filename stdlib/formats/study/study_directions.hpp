#pragma once

#include "stdlib/formats/study/studied_file.hpp"

namespace flowrel::formats {

/// Which of a study's arcs are one-way, in the language and in words.
struct StudyDirections {
  std::string argument{};  // `directed` of `load`, if it needs one
  std::string reading{};   // empty for a model
  std::string heading{};   // of a column that says it in other words than `load` knows
  bool has_two_way_arcs = true;
};

/// `heading` is that of the column that `load` takes for the direction, if any. Throws InputError for another column
/// that is headed as the direction, but holds something else.
StudyDirections study_directions(const StudyRequest& request, const StudiedFile& file, const std::string& heading);

}  // namespace flowrel::formats
