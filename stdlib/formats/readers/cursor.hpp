#pragma once

#include <algorithm>
#include <string_view>

#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {

/// A place in a text that knows its line.
class Cursor {
 public:
  explicit Cursor(std::string_view text) : rest_(text) {}

  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] std::string_view rest() const { return rest_; }
  [[nodiscard]] bool at_end() const { return rest_.empty(); }
  /// '\0' past the end; decoded text holds none.
  [[nodiscard]] char peek(std::size_t ahead = 0) const { return ahead < rest_.size() ? rest_[ahead] : '\0'; }

  /// Passes and returns the next `count` bytes, or all that are left.
  std::string_view take(std::size_t count) {
    const std::string_view taken = rest_.substr(0, count);
    line_ += std::count(taken.begin(), taken.end(), '\n');
    rest_.remove_prefix(taken.size());
    return taken;
  }
  template <class Predicate>
  std::string_view take_while(Predicate predicate) {
    return take(std::find_if_not(rest_.begin(), rest_.end(), predicate) - rest_.begin());
  }
  std::string_view take_until(std::string_view mark) { return take(rest_.find(mark)); }
  /// Passes `mark` if it comes next.
  bool accept(std::string_view mark) { return rest_.starts_with(mark) && !take(mark.size()).empty(); }

  /// Passes blanks and the comments of GML and DOT: `#` or `//` to the line's end, and `/* */`.
  void skip_blanks_and_comments() {
    while (true) {
      take_while(is_blank);
      if (accept("#") || accept("//")) {
        take_until("\n");
      } else if (accept("/*")) {
        take_until("*/");
        take(2);
      } else if (!accept("\u00A0")) {
        return;
      }
    }
  }

 private:
  std::string_view rest_;
  std::size_t line_ = 1;
};

}  // namespace flowrel::formats
