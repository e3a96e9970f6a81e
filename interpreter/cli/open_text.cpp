#include "interpreter/cli/open_text.hpp"

namespace flowrel {

OpenText scan_open_text(std::string_view text) {
  constexpr std::size_t kNone = std::string_view::npos;
  OpenText open;
  for (std::size_t place = 0; place < text.size(); ++place) {
    const char c = text[place];
    if (c == '\n') {
      open.string = kNone;
      open.in_comment = false;
    } else if (open.in_comment) {
      continue;
    } else if (open.string != kNone) {
      if (c == '\\') ++place;
      if (c == '"') open.string = kNone;
    } else if (c == '"') {
      open.string = place;
    } else if (c == '#') {
      open.in_comment = true;
    } else if (c == '(' || c == '[' || c == '{') {
      open.brackets.push_back(place);
    } else if (c == ')' || c == ']' || c == '}') {
      // A closing brace also ends the brackets that were left open inside it.
      while (c == '}' && !open.brackets.empty() && text[open.brackets.back()] != '{') open.brackets.pop_back();
      if (!open.brackets.empty() && (c == '}' || text[open.brackets.back()] != '{')) open.brackets.pop_back();
    }
  }
  return open;
}

}  // namespace flowrel
