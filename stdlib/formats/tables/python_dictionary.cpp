#include "stdlib/formats/tables/python_dictionary.hpp"

#include <fmt/format.h>

#include <charconv>

#include "stdlib/formats/readers/cursor.hpp"
#include "stdlib/formats/text/encoding.hpp"

namespace flowrel::formats {
namespace {

class PythonLiteralParser {
 public:
  PythonLiteralParser(const Source& source, std::size_t line, std::string_view text)
      : source_(source), line_(line), text_(text), cursor_(text) {}

  Record dictionary() {
    Data whole = value(0);
    if (!cursor_.at_end() || (whole.as<Record>() == nullptr)) fail();
    return std::move(*whole.as<Record>());
  }

 private:
  [[noreturn]] void fail() const {
    source_.fail(line_, fmt::format("cannot read the attributes {}", in_quotes(text_)),
                 "write them as {'capacity': 3, 'name': 'a1'}");
  }

  bool accept(std::string_view mark) {
    cursor_.take_while(is_blank);
    return cursor_.accept(mark);
  }

  Data value(int depth) {
    source_.check_depth(depth, line_);
    if (accept("{")) return items("}", depth);
    if (accept("[")) return items("]", depth);
    if (accept("(")) return items(")", depth);
    // Python 2 writes u'text'.
    if (cursor_.peek() == 'u' && cursor_.peek(1) == '\'') cursor_.take(1);
    if (cursor_.peek() == '\'' || cursor_.peek() == '"') return quoted_text();
    return bare_value();
  }

  /// Of a dictionary, a list, a tuple or a set.
  Data items(std::string_view close, int depth) {
    Record fields;
    List list;
    while (!accept(close)) {
      Data item = value(depth + 1);
      if (close == "}" && accept(":")) {
        fields.push_back({text_of(item), value(depth + 1)});
      } else {
        list.push_back(std::move(item));
      }
      if (!accept(",") && cursor_.peek() != close[0]) fail();
    }
    if (!fields.empty() && !list.empty()) fail();
    if (merge_repeated_fields(fields, Repeats::kKeepLast)) fail();
    return close == "}" && list.empty() ? Data(std::move(fields)) : Data(std::move(list));
  }

  std::string quoted_text() {
    const std::string_view quote = cursor_.take(1);
    std::string text;
    while (!cursor_.accept(quote)) {
      if (cursor_.at_end()) fail();
      if (!cursor_.accept("\\")) {
        text += cursor_.take(1);
      } else if (cursor_.peek() == 'x' || cursor_.peek() == 'u') {
        const std::string_view digits = cursor_.take(cursor_.take(1) == "x" ? 2 : 4);
        std::uint32_t code = 0;
        const char* const end = digits.data() + digits.size();
        if (std::from_chars(digits.data(), end, code, 16).ptr != end || code == 0) fail();
        append_utf8(text, code);
      } else {
        text += cursor_.accept("n") ? "\n" : cursor_.accept("t") ? "\t" : cursor_.take(1);
      }
    }
    return text;
  }

  /// A number, a constant, or an object such as `datetime.date(2024, 1, 31)` or `<Point (1 2)>`.
  Data bare_value() {
    const std::string_view start = cursor_.rest();
    for (int open = 0; !cursor_.at_end();) {
      const auto is_any_of = [c = cursor_.peek()](std::string_view marks) {
        return marks.find(c) != std::string_view::npos;
      };
      if (open == 0 && is_any_of(",:)]}")) break;
      open += is_any_of("([{<") ? 1 : is_any_of(")]}>") ? -1 : 0;
      if (is_any_of("'\"")) {
        quoted_text();
      } else {
        cursor_.take(1);
      }
    }
    std::string_view text = trimmed(start.substr(0, start.size() - cursor_.rest().size()));
    if (text.empty()) fail();
    // NumPy 2 prints its numbers as np.float64(0.5).
    if ((text.starts_with("np.float") || text.starts_with("np.int")) && text.ends_with(')')) {
      text.remove_suffix(1);
      text.remove_prefix(text.find('(') + 1);
    }
    const std::string word = lowercase(text);
    if (word == "none" || word == "null" || word == "nan") return {};
    if (word == "true" || word == "false") return word == "true";
    return infer_data(text);
  }

  const Source& source_;
  std::size_t line_;
  std::string_view text_;
  Cursor cursor_;
};

}  // namespace

Record python_dictionary_fields(const Source& source, std::size_t line, std::string_view dictionary) {
  return PythonLiteralParser(source, line, dictionary).dictionary();
}

}  // namespace flowrel::formats
