#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace flowrel::formats {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
inline bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
inline bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }
/// Whether the text is one or more digits.
bool all_digits(std::string_view text);

/// Without the blanks, no-break spaces and zero-width spaces at its ends.
std::string_view trimmed(std::string_view text);
/// With ASCII letters in lower case.
std::string lowercase(std::string_view text);
/// The ending of a path in lower case, such as ".csv"; empty if it has none.
std::string file_ending(std::string_view path);
/// The runs of characters between blanks or no-break spaces.
std::vector<std::string_view> split_words(std::string_view text);
/// The same, where a run in double quotes is one word, without its quotes.
std::vector<std::string_view> split_quoted_words(std::string_view text);
/// Removes the first line and its line end from `text`, and returns the line.
std::string_view take_line(std::string_view& text);
std::string replace_all(std::string_view text, std::string_view part, std::string_view replacement);

/// Text from a file as a message shows it: in quotes, cut if long, and without control characters.
std::string in_quotes(std::string_view text);
/// "a, b and c", with a count in place of the items past `most`.
std::string listed(const std::vector<std::string>& items, std::size_t most = 20, std::string_view last = "and");
/// Up to three of the candidates that could be meant by a misspelt or shortened `name`, the nearest first.
std::vector<std::string> close_names(std::string_view name, const std::vector<std::string_view>& candidates);

/// For XML text and attribute values. What XML forbids (control characters, U+FFFE and U+FFFF) becomes U+FFFD.
std::string xml_escaped(std::string_view text);
/// A DOT string, with its quotes.
std::string dot_quoted(std::string_view text);

}  // namespace flowrel::formats
