#include "interpreter/cli/help.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "interpreter/eval/describe.hpp"

namespace flowrel {
namespace {

std::string wrapped_text(std::string_view text, std::string_view indent, std::size_t columns) {
  std::string lines;
  std::string line(indent);
  while (!text.empty()) {
    const std::string_view word = text.substr(0, text.find(' '));
    text.remove_prefix(std::min(word.size() + 1, text.size()));
    if (line != indent && count_characters(line) + 1 + count_characters(word) > columns) {
      lines += std::exchange(line, indent) + '\n';
    }
    line += fmt::format("{}{}", line == indent ? "" : " ", word);
  }
  return lines + line + '\n';
}

std::string methods_sentence(const HelpEntry& entry) {
  std::vector<std::string> quoted;
  quoted.reserve(entry.methods.size());
  for (const std::string& method : entry.methods) quoted.push_back('"' + method + '"');
  return quoted.empty() ? "" : fmt::format(" Methods: {}.", name_list(quoted));
}

/// Calls `visit(title, entries)` for each group.
template <class Visit>
void each_group(const Library& library, Visit visit) {
  const std::span entries(library.entries());
  for (auto first = entries.begin(); first != entries.end();) {
    const auto last =
        std::find_if(first, entries.end(), [&](const HelpEntry& entry) { return entry.group != first->group; });
    visit(first->group, std::span(first, last));
    first = last;
  }
}

}  // namespace

std::string function_index(const Library& library, std::size_t columns) {
  std::string index;
  each_group(library, [&](const std::string& title, std::span<const HelpEntry> entries) {
    std::string names;
    for (const HelpEntry& entry : entries) names += entry.name + ' ';
    index += title + '\n' + wrapped_text(names, "  ", columns);
  });
  return index;
}

std::string function_help(const HelpEntry& entry, std::size_t columns) {
  return fmt::format("{}\n{}  Example: {}\n", entry.signature,
                     wrapped_text(entry.help + methods_sentence(entry), "  ", columns), entry.example);
}

std::string function_reference(const Library& library) {
  constexpr std::size_t kPageColumns = 120;
  std::string index;
  std::string sections;
  each_group(library, [&](const std::string& title, std::span<const HelpEntry> entries) {
    std::vector<std::string> links;
    sections += fmt::format("\n## {}\n", title);
    for (const HelpEntry& entry : entries) {
      links.push_back(fmt::format("[{0}](#{0})", entry.name));
      sections += fmt::format("\n### {}\n\n`{}`\n\n{}\n    {}\n", entry.name, entry.signature,
                              wrapped_text(entry.help + methods_sentence(entry), "", kPageColumns), entry.example);
    }
    index += fmt::format("| {} | {} |\n", title, name_list(links, SIZE_MAX));
  });
  return "# Functions\n\n"
         "<!-- Generated: flowrel --reference > docs/functions.md -->\n\n"
         "`:help NAME` shows the same in the REPL. Any argument can be passed by name, as in `budget: 290`. One marked "
         "`?`\n"
         "may be left out, and `values...` stands for any number of them. The tests run every example.\n\n"
         "| Group | Functions |\n| --- | --- |\n" +
         index + sections;
}

}  // namespace flowrel
