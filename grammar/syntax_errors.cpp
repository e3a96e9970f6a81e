#include "grammar/syntax_errors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "grammar/parser.hpp"

namespace flowrel::grammar {
namespace {

/// Characters that papers and word processors put in place of plain ones.
struct Lookalike {
  std::u32string_view characters;
  std::string_view called;
  std::string_view fix;
};

constexpr std::array kLookalikes = {
    Lookalike{U"“”„‟‘’«»″", "a curly quote", "use straight double quotes: \"...\""},
    Lookalike{U"−‐‑‒", "a Unicode minus sign", "type a plain minus: -"},
    Lookalike{U"–—", "a typographic dash", "type - for a minus, or -- for an undirected arc"},
    Lookalike{U"→⟶⇒➔➝↦", "a Unicode arrow", "type -> for a directed arc"},
    Lookalike{U"↔⟷⇔⇄", "a Unicode arrow", "type -- for an undirected arc"},
    Lookalike{U"←⟵", "a Unicode arrow", "swap the two nodes and type ->"},
    Lookalike{U"\u00A0\u202F\u2007", "a non-breaking space", "replace it with an ordinary space"},
    Lookalike{U"\u2002\u2003\u2004\u2005\u2006\u2008\u2009\u200A\u3000", "a typographic space",
              "replace it with an ordinary space"},
    Lookalike{U"\u200B\u200C\u200D\u200E\u200F\u2060\uFEFF\u00AD", "an invisible character", "delete it"},
    Lookalike{U"×·⋅∗", "a multiplication sign", "type *"},
    Lookalike{U"÷⁄∕", "a division sign", "type /"},
    Lookalike{U"≤⩽", "a Unicode comparison", "type <="},
    Lookalike{U"≥⩾", "a Unicode comparison", "type >="},
    Lookalike{U"≠", "a Unicode comparison", "type !="},
    Lookalike{U"∞", "an infinity sign", "type inf"},
    Lookalike{U"∈", "an element sign", "type in"},
    Lookalike{U"…", "an ellipsis", "write a range with two dots: 1..5"},
    Lookalike{U"⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "a superscript", "write a power with ^, as in 10^-3"},
    Lookalike{U"₀₁₂₃₄₅₆₇₈₉", "a subscript", "use plain digits, as in a1"},
    Lookalike{U"½⅓⅔¼¾", "a fraction sign", "write a fraction with /, as in 1/2"},
};

/// Spellings from other languages.
constexpr std::array<std::array<std::string_view, 2>, 11> kForeignSpellings = {{
    {"&&", "write `and`"},
    {"||", "write `or`"},
    {"!", "write `not`, or != for \"differs from\""},
    {"~=", "write !="},
    {"<->", "write -- for an undirected arc"},
    {"<-", "swap the two nodes and write ->"},
    {"=>", "write -> for an arc, >= for \"at least\", or fn(x) = ... for a function"},
    {"'", "strings take double quotes: \"...\""},
    {"//", "a comment starts with #"},
    {"%", "a percentage has no space before its %; a remainder is mod(a, b); a comment starts with #"},
    {"->", "an arc is written inside a network: arc u -> v capacity 3"},
}};

bool is_ascii_digit(char c) { return c >= '0' && c <= '9'; }
bool is_word_byte(char c) { return is_ascii_digit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

std::string_view leading_word(std::string_view text) {
  return text.substr(0, std::find_if_not(text.begin(), text.end(), is_word_byte) - text.begin());
}

bool is_network_word(std::string_view word) {
  return word == "arc" || word == "node" || word == "source" || word == "sink" || word == "traffic";
}

const Lookalike* find_lookalike(std::string_view text) {
  if (text.empty() || is_continuation_byte(text.front())) return nullptr;
  for (const Lookalike& lookalike : kLookalikes) {
    if (lookalike.characters.find(first_code_point(text)) != std::u32string_view::npos) return &lookalike;
  }
  return nullptr;
}

/// The text around an error, on its line.
struct Surroundings {
  std::string_view before;
  std::string_view after;
  std::string_view token;
  std::string_view expected;
};

bool has_decimal_comma(const Surroundings& s) {
  if (s.before.empty() || !is_ascii_digit(s.before.back())) return false;
  if (s.after.size() > 1 && s.after[0] == ',' && is_ascii_digit(s.after[1]) && s.expected != "')'") return true;
  // In {0: 0,05}, the 05 has been read as the next key.
  const std::size_t comma = s.before.find_last_not_of("0123456789");
  return s.expected.starts_with("':'") && comma != std::string_view::npos && comma > 0 && s.before[comma] == ',' &&
         is_ascii_digit(s.before[comma - 1]);
}

std::string hint_for_equals(const Surroundings& s) {
  const std::string_view first = leading_word(trim_blanks(s.before));
  if (s.expected == "'in'") return "a loop is written: for i in 1..n { ... }";
  if (s.expected == "',' or ')'") return "pass an argument by name with a colon, as in budget: 290; compare with ==";
  if (s.expected.starts_with("':'")) return "a map's entry is written key: value";
  if (is_network_word(first)) return "leave out the '=', as in: capacity 3";
  if (first == "network") return "leave out the '=', as in: network name { ... }";
  if (!first.empty() && first == trim_blanks(s.before)) {
    return fmt::format("define a name with `let {} = ...`, or compare with ==", first);
  }
  return s.before.find(']') != std::string_view::npos && first != "assert" && first != "query" && first != "if"
             ? "values never change: build a new list with a comprehension; or compare with =="
             : "compare with ==";
}

/// For a word in a network's statement, where only an attribute can stand.
std::string hint_for_stray_word(const Surroundings& s) {
  if (is_ascii_digit(s.token.front())) return "say what the number is, as in: capacity 3";
  for (const std::string_view word : {"capacity", "cost", "lead", "demand", "duplex", "paths"}) {
    if (s.token.size() > 1 && s.token.substr(0, 2) == word.substr(0, 2)) return fmt::format("did you mean '{}'?", word);
  }
  return "put a name with spaces in quotes, as in \"New York\"";
}

std::string syntax_hint(const Surroundings& s) {
  const std::string_view first = leading_word(trim_blanks(s.before));
  if (has_decimal_comma(s)) return "write decimals with a point, not a comma: 0.05";
  if (s.token == "," && trim_blanks(s.before).ends_with(',')) return "two commas in a row: leave one out";
  if (s.token == "," && s.expected == "')'") return "a list takes square brackets: [4, 3, 3]";
  if (s.token == "," && s.expected == "']'") return "index one level at a time: x[1][2]";
  if (s.expected.starts_with("probability,") || s.expected == "the risk's name") {
    return "a risk is written: risk flood probability 1% leaves 1/2 hits north, south";
  }
  if (s.expected.starts_with("energy,") || s.expected.find("the store's") != std::string_view::npos) {
    return "a store is written: store battery at north energy 400 power 100 efficiency 0.9 start 0";
  }
  if (s.expected == "a component's name" && s.token == "[") return "put a list of names in parentheses: hits ([...])";
  if (first == "traffic" && (s.expected == "'->' or '--'" || s.expected == "a node's name")) {
    return "traffic is written: traffic a -> c demand 2.5";
  }
  if (s.token == "," && is_network_word(first)) return "leave out the comma; each source or sink takes its own line";
  if (s.expected.ends_with("backslash")) return "write / in a path, or \\\\ for a backslash";
  if (s.expected.ends_with("braces")) return "write \\{ for a brace that is only text";
  if (s.expected.ends_with("the number") && s.before.ends_with('%'))
    return "% marks a percentage; a remainder is mod(a, b)";
  if (s.expected.ends_with("the number")) return "multiply with *; put a name that starts with a digit in quotes";
  if (s.expected.ends_with("end the string")) {
    const bool curly = s.before.find("”") != std::string_view::npos || s.before.find("“") != std::string_view::npos;
    return curly ? "a curly quote does not end a string: use a straight one" : "a string ends on the line it starts";
  }
  if (s.expected == "the end of the statement" && (is_network_word(first) || first == "risk" || first == "store")) {
    return fmt::format("`{}` belongs inside a network: network name {{ ... }}", first);
  }
  if (s.expected.starts_with("capacity,") && (s.after.starts_with("->") || s.after.starts_with("--"))) {
    return "an arc joins two nodes: write each arc on its own line, with its capacity";
  }
  if (s.expected.starts_with("capacity,") && !leading_word(s.after).empty()) return hint_for_stray_word(s);
  for (const auto& [spelling, fix] : kForeignSpellings) {
    if (s.after.starts_with(spelling)) return std::string(fix);
  }
  if (s.token == "=" && !s.after.starts_with("==")) return hint_for_equals(s);
  if (s.token == "*" && s.before.ends_with('*')) return "write a power with ^";
  if (s.token == "/" && s.before.ends_with('/')) return "a comment starts with #";
  if (s.token == ":" && is_network_word(first)) return "leave out the ':', as in: capacity 3";
  if (s.expected == "a name" && std::find(keywords().begin(), keywords().end(), s.token) != keywords().end()) {
    return fmt::format("'{}' is a keyword; choose another name", s.token);
  }
  if (s.expected.starts_with("arc,") &&
      (s.token == "capacity" || s.token == "cost" || s.token == "lead" || s.token == "demand")) {
    return fmt::format("put `{}` on the line of what it belongs to", s.token);
  }
  if (s.expected.starts_with("arc,") && (s.token == "probability" || s.token == "leaves" || s.token == "hits")) {
    return fmt::format("put `{}` on the line of its risk", s.token);
  }
  if (s.expected.starts_with("arc,")) return "an arc is written: arc u -> v capacity 3";
  if (s.expected == "'->' or '--'" || (s.expected.starts_with("capacity,") && (s.token == "-" || s.token == "."))) {
    return "an arc is written `arc u -> v`; put a name with spaces, dots or dashes in quotes";
  }
  if (s.expected == "the end of the statement" && first == "query" && trim_blanks(s.before).ends_with('"')) {
    return "put a colon after the label: query \"label\": ...";
  }
  if (s.expected.starts_with("a field") && s.before.size() > 1 && is_ascii_digit(s.before[s.before.size() - 2])) {
    return "a decimal point needs a digit after it";
  }
  if (s.expected == "'else'") return "`if c then a else b` needs both branches";
  if (s.expected == "',' or ']'" && !s.token.empty() && is_word_byte(s.token[0])) return "put commas between the items";
  if (s.expected == "a statement" && s.token == "}") return "no block is open here";
  if (s.expected == "a statement" && s.token.find_first_of("*/^<>") == 0) {
    return "to go on with the line above, put the operator at its end";
  }
  return {};
}

std::string describe_token(std::string_view token, bool at_end) {
  if (token.empty()) return at_end ? "the end of the text" : "the end of the line";
  const auto byte = static_cast<unsigned char>(token.front());
  if (byte < ' ' || byte == 0x7F) return fmt::format("the control character U+{:04X}", byte);
  return fmt::format("'{}'", abbreviate(token, 30));
}

}  // namespace

bool begins_statement(std::string_view text) {
  const std::string_view word = leading_word(text);
  if (is_network_word(word)) return text.substr(word.size()).starts_with(' ');
  return word == "let" || word == "param" || word == "network" || word == "query" || word == "assert" ||
         word == "import" || (word == "fn" && !trim_blanks(text.substr(2)).starts_with('('));
}

Diagnostic explain_syntax_error(const Source& source, std::uint32_t at, std::string_view expected,
                                std::optional<std::uint32_t> open_bracket) {
  const std::string_view text = source.text;
  const bool at_end = at == text.size();
  // The end of the text is shown where the last line with something on it ends.
  if (at_end) at = text.find_last_not_of(" \t\r\n") + 1;
  const Span line = Span{&source, at, at}.line();
  Surroundings s{text.substr(line.begin, at - line.begin), text.substr(at, at_end ? 0 : line.end - at), {}, expected};
  s.token = leading_word(s.after).empty() ? first_characters(s.after, 1) : leading_word(s.after);
  const Span span{&source, at, static_cast<std::uint32_t>(at + s.token.size())};

  if (const Lookalike* lookalike = find_lookalike(s.after)) {
    return {fmt::format("found {} (U+{:04X})", lookalike->called, static_cast<unsigned>(first_code_point(s.after))),
            std::string(lookalike->fix), span};
  }
  if (open_bracket && (at_end || (trim_blanks(s.before).empty() && begins_statement(s.after)))) {
    return {fmt::format("this '{}' is never closed", text[*open_bracket]),
            fmt::format("expected {} before {}", expected,
                        at_end ? "the end of the text" : fmt::format("line {}", span.position().line)),
            {&source, *open_bracket, *open_bracket + 1}};
  }
  return {fmt::format("expected {}, but found {}", expected, describe_token(s.token, at_end)), syntax_hint(s), span};
}

}  // namespace flowrel::grammar
