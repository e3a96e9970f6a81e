#include "grammar/source.hpp"

#include <utf8proc.h>

#include <algorithm>

namespace flowrel {

Position Span::position() const {
  const std::string_view before(source->text.data(), begin);
  return {static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n')) + 1,
          count_characters(before.substr(line().begin)) + 1};
}

Span Span::line() const {
  const std::string_view all = source->text;
  const std::size_t previous = all.substr(0, begin).rfind('\n');
  return {source, static_cast<std::uint32_t>(previous == std::string_view::npos ? 0 : previous + 1),
          static_cast<std::uint32_t>(std::min(all.find('\n', begin), all.size()))};
}

std::size_t count_characters(std::string_view utf8) {
  return utf8.size() - std::count_if(utf8.begin(), utf8.end(), is_continuation_byte);
}

std::string_view first_characters(std::string_view utf8, std::size_t count) {
  for (std::size_t i = 0; i < utf8.size(); ++i) {
    if (!is_continuation_byte(utf8[i]) && count-- == 0) return utf8.substr(0, i);
  }
  return utf8;
}

char32_t first_code_point(std::string_view utf8) {
  utf8proc_int32_t code = 0;
  utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(utf8.data()), std::ssize(utf8), &code);
  return code < 0 ? U'\uFFFD' : static_cast<char32_t>(code);
}

std::string abbreviate(std::string_view utf8, std::size_t count) {
  if (first_characters(utf8, count).size() == utf8.size()) return std::string(utf8);
  return std::string(first_characters(utf8, count - 3)) + "...";
}

std::string_view trim_blanks(std::string_view text) {
  constexpr std::string_view kBlanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

}  // namespace flowrel
