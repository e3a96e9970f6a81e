#include "stdlib/formats/text/strings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stdlib/formats/text/encoding.hpp"
#include "stdlib/solver/model/spelling.hpp"

namespace flowrel::formats {
namespace {

bool is_control(char c) { return static_cast<unsigned char>(c) < 0x20 || c == 0x7F; }

/// In bytes; 0 if the text starts with none. Text that is pasted from a web page has no-break spaces.
std::size_t length_of_space(std::string_view text) {
  return is_blank(text[0]) ? 1 : text.starts_with("\u00A0") ? 2 : 0;
}

std::vector<std::string_view> words_of(std::string_view text, bool knows_quotes) {
  std::vector<std::string_view> words;
  while (!text.empty()) {
    std::size_t length = length_of_space(text);
    if (length == 0 && knows_quotes && text[0] == '"') {
      words.push_back(text.substr(1, text.find('"', 1) - 1));
      length = std::min(text.size(), words.back().size() + 2);
    } else if (length == 0) {
      while (length < text.size() && length_of_space(text.substr(length)) == 0) ++length;
      words.push_back(text.substr(0, length));
    }
    text.remove_prefix(length);
  }
  return words;
}

}  // namespace

bool all_digits(std::string_view text) { return !text.empty() && std::all_of(text.begin(), text.end(), is_digit); }

std::string_view trimmed(std::string_view text) {
  for (std::size_t before = 0; !text.empty() && text.size() != before;) {
    before = text.size();
    while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
    if (text.empty() || (is_ascii(text.front()) && is_ascii(text.back()))) break;
    for (const std::string_view space : {"\u00A0", "\u202F", "\u200B", "\uFEFF"}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string lowercase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string file_ending(std::string_view path) {
  const std::size_t dot = path.find_last_of("./");
  return dot == std::string_view::npos || path[dot] == '/' ? "" : lowercase(path.substr(dot));
}

std::vector<std::string_view> split_words(std::string_view text) { return words_of(text, false); }

std::vector<std::string_view> split_quoted_words(std::string_view text) { return words_of(text, true); }

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

std::string replace_all(std::string_view text, std::string_view part, std::string_view replacement) {
  std::string result;
  for (std::size_t at = 0; (at = text.find(part)) != std::string_view::npos; text.remove_prefix(at + part.size())) {
    result.append(text.substr(0, at)).append(replacement);
  }
  return result.append(text);
}

std::string in_quotes(std::string_view text) {
  constexpr int kLongest = 60;
  std::string shown = "'";
  for (int count = 0; !text.empty() && count < kLongest; ++count) {
    const std::size_t length = utf8_length(text);
    shown += length == 0 || is_control(text[0]) ? std::string_view("\uFFFD") : text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return shown + (text.empty() ? "'" : "...'");
}

std::string listed(const std::vector<std::string>& items, std::size_t most, std::string_view last) {
  const std::size_t shown = std::min(items.size(), most);
  std::string text;
  for (std::size_t i = 0; i < shown; ++i) {
    if (i > 0) text += i + 1 == items.size() ? fmt::format(" {} ", last) : ", ";
    text += items[i];
  }
  return shown < items.size() ? fmt::format("{} and {} more", text, items.size() - shown) : text;
}

std::vector<std::string> close_names(std::string_view name, const std::vector<std::string_view>& candidates) {
  constexpr std::size_t kLongest = 64;
  const std::string wanted = lowercase(name.substr(0, kLongest));
  const std::size_t allowed = (wanted.size() + 2) / 3;
  std::vector<std::pair<std::size_t, std::string_view>> near;
  for (const std::string_view candidate : candidates) {
    const std::string lower = lowercase(candidate.substr(0, kLongest));
    const std::size_t distance = spelling_distance(wanted, lower);
    const bool is_part = wanted.size() >= 3 && lower.find(wanted) != std::string::npos;
    if (is_part || (distance <= allowed && distance < wanted.size())) near.emplace_back(distance, candidate);
  }
  std::sort(near.begin(), near.end());
  near.erase(std::unique(near.begin(), near.end()), near.end());
  std::vector<std::string> names;
  for (std::size_t i = 0; i < std::min<std::size_t>(near.size(), 3); ++i) names.emplace_back(near[i].second);
  return names;
}

std::string xml_escaped(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (c == '&') {
      escaped += "&amp;";
    } else if (c == '<' || c == '>') {
      escaped += c == '<' ? "&lt;" : "&gt;";
    } else if (c == '"' || c == '\n' || c == '\t' || c == '\r') {
      escaped += fmt::format("&#{};", static_cast<int>(c));
    } else if (is_control(c)) {
      escaped += "\uFFFD";
    } else {
      escaped += c;
    }
  }
  return replace_all(replace_all(escaped, "\xEF\xBF\xBE", "\uFFFD"), "\xEF\xBF\xBF", "\uFFFD");
}

std::string dot_quoted(std::string_view text) {
  return '"' + replace_all(replace_all(replace_all(text, "\\", "\\\\"), "\"", "\\\""), "\n", "\\n") + '"';
}

}  // namespace flowrel::formats
