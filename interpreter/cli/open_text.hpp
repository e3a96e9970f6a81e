#pragma once

#include <string_view>
#include <vector>

namespace flowrel {

/// What is still open at the end of text that is being typed.
struct OpenText {
  std::vector<std::size_t> brackets;            // their places, outermost first
  std::size_t string = std::string_view::npos;  // the place of the opening quote
  bool in_comment = false;
};

OpenText scan_open_text(std::string_view text);

}  // namespace flowrel
