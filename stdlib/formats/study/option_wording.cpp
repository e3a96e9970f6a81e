#include <fmt/format.h>

#include <algorithm>

#include "stdlib/formats/readers/cursor.hpp"
#include "stdlib/formats/study/study_model.hpp"

namespace flowrel::formats {
namespace {

/// The first that fits is taken.
constexpr std::pair<std::string_view, std::string_view> kOptionsOfArguments[] = {
    {"directed: fn(e) = e.arrowheads == 1 to follow the drawing, or ", ""},
    {"directed: true", "--directed"},
    {"directed: false", "--two-way"},
    {"merge_opposite: true", "--merge-opposite"},
    {"normalize: true", "--normalize"},
    {"capacity: fn(e) = updown(e.capacity, e.probability)", "--availability probability"},
    {"capacity: fn(e) = updown(e.capacity, e.p1)", "--availability p1"},
    {"capacity: with a number, a distribution or a function of the edge", "--capacity with a number"},
    {"capacity: to load", "--capacity"},
    {"; read(...) takes any table", ""},
    {"; read(..., header: false) gives the bare rows", ""},
    {"pass source:", "pass --from"},
    {"pass sink:", "pass --to"},
    {"in columns: {", "in {"},
    {"in columns:", "with --column"},
    {"header: true", "--header true"},
    {"header: false", "--header false"},
    {"columns: {", "{"}};

/// Takes a string of the language, such as "a \"b\"", and gives its text.
std::string take_string(Cursor& cursor) {
  std::string text;
  cursor.accept("\"");
  while (!cursor.at_end() && !cursor.accept("\"")) {
    cursor.accept("\\");
    text += cursor.take(1);
  }
  return text;
}

/// Takes the entries of a map of columns, up to its closing brace.
std::string take_columns(Cursor& cursor) {
  std::string options;
  while (cursor.peek() == '"') {
    const std::string meaning = take_string(cursor);
    cursor.accept(": ");
    options += fmt::format("--column {}={}", meaning, shell_word(take_string(cursor)));
    if (cursor.accept(", ")) options += ' ';
  }
  cursor.accept("}");
  return options;
}

/// Takes an argument of `load`, if the text goes on with one, and gives its option.
std::optional<std::string> take_argument(Cursor& cursor) {
  for (const auto& [argument, option] : kOptionsOfArguments) {
    if (!cursor.accept(argument)) continue;
    return option.ends_with('{') ? std::string(option.substr(0, option.size() - 1)) + take_columns(cursor)
                                 : std::string(option);
  }
  for (const std::string_view name : {"decimal", "encoding", "layout", "sheet"}) {
    if (!cursor.accept(fmt::format("{}:", name))) continue;
    if (!cursor.rest().starts_with(" \"")) return fmt::format("--{}", name);
    cursor.take(1);
    return fmt::format("--{} \"{}\"", name, take_string(cursor));
  }
  return std::nullopt;
}

}  // namespace

std::string with_options_for_arguments(std::string_view text) {
  std::string worded;
  for (Cursor cursor(text); !cursor.at_end();) {
    const bool starts_word = worded.ends_with(' ') || worded.empty() || cursor.peek() == ';';
    const std::optional<std::string> option = starts_word ? take_argument(cursor) : std::nullopt;
    worded += option ? std::string_view(*option) : cursor.take(1);
  }
  return worded;
}

std::string shell_word(std::string_view text) {
  const auto is_plain = [](char c) {
    return is_letter(c) || is_digit(c) || std::string_view("_-./=,%+:").find(c) != std::string_view::npos;
  };
  if (!text.empty() && std::all_of(text.begin(), text.end(), is_plain)) return std::string(text);
  return fmt::format("'{}'", replace_all(text, "'", "'\\''"));
}

}  // namespace flowrel::formats
