#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "interpreter/eval/scope.hpp"

namespace flowrel {

/// The ways to finish a word. Each candidate starts with `typed`, and ends with what must follow it, such as `(`.
struct Completion {
  std::string typed;
  std::vector<std::string> candidates{};
};

/// `text` is the entry up to the cursor.
Completion complete(std::string_view text, const Globals& globals);

}  // namespace flowrel
