#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace flowrel {

/// Model text and where it came from. Spans point at it, so it stays in place while they live.
struct Source {
  enum class Kind { kFile, kTyped, kLibrary };

  std::string name;
  std::string text;
  std::string folder{};  // what the paths in the text are relative to; empty for the working folder
  Kind kind = Kind::kTyped;
};

/// A place in a source. Both count from 1, and the column counts characters, not bytes.
struct Position {
  std::size_t line = 1;
  std::size_t column = 1;
};

/// The bytes [begin, end) of a source, or nowhere when `source` is null.
struct Span {
  const Source* source = nullptr;
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  [[nodiscard]] std::string_view text() const { return {source->text.data() + begin, end - begin}; }
  [[nodiscard]] Position position() const;
  /// The whole line on which the span begins, without its line end.
  [[nodiscard]] Span line() const;
  [[nodiscard]] bool in_library() const { return source != nullptr && source->kind == Source::Kind::kLibrary; }
  bool operator==(const Span&) const = default;
};

/// A call that was under way when an error arose.
struct CallFrame {
  std::string_view function;
  Span call;
};

/// What to tell the user: the cause, the place and, when known, the fix.
struct Diagnostic {
  std::string message;
  std::string hint{};
  Span span{};
  std::vector<CallFrame> trace{};  // innermost first
};

inline bool is_continuation_byte(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }
std::size_t count_characters(std::string_view utf8);
/// The first `count` characters.
std::string_view first_characters(std::string_view utf8, std::size_t count);
/// The code of the first character of a text that is not empty.
char32_t first_code_point(std::string_view utf8);
/// At most `count` characters, ending in "..." where it was cut.
std::string abbreviate(std::string_view utf8, std::size_t count = 60);
std::string_view trim_blanks(std::string_view text);

}  // namespace flowrel
