#pragma once

#include <string>

#include "stdlib/formats/data/source.hpp"
#include "stdlib/formats/readers/cursor.hpp"

namespace flowrel::formats {

struct DotToken {
  enum class Kind { kEnd, kWord, kString, kMark };
  Kind kind = Kind::kEnd;
  std::string text;
  std::size_t line = 0;

  [[nodiscard]] bool is_name() const { return kind == Kind::kWord || kind == Kind::kString; }
  /// Whether this is that mark or keyword. Keywords may be in any case.
  [[nodiscard]] bool is(std::string_view wanted) const {
    return kind != Kind::kString && text.size() == wanted.size() && lowercase(text) == wanted;
  }
};

/// Splits DOT into tokens. Unlike Graphviz, it takes the unquoted `1e+09` that igraph writes.
class DotLexer {
 public:
  explicit DotLexer(Source& source) : source_(source), cursor_(source.text()) {}
  DotToken next();

 private:
  std::string word();
  std::string quoted_string();
  std::string html_string();

  Source& source_;
  Cursor cursor_;
};

}  // namespace flowrel::formats
