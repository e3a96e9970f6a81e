#pragma once

#include <flowrel/control.hpp>
#include <string>

#include "interpreter/eval/argument.hpp"

namespace flowrel {

/// The content of a .csv, .tsv or .xlsx file, by the ending of `path`, that holds a list or a map of results.
/// `network`, if it is given, tells the ends of arcs whose names are plain text.
std::string result_file_content(const Argument& results, const Argument& path, const Argument& network,
                                const Control& control);

}  // namespace flowrel
