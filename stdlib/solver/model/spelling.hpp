#pragma once

#include <string_view>

namespace flowrel {

/// The fewest insertions, deletions, changes and swaps of neighbours that turn `a` into `b`, whatever the case of their
/// ASCII letters. Errors use it to suggest the name that was meant.
std::size_t spelling_distance(std::string_view a, std::string_view b);

}  // namespace flowrel
