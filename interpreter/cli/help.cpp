#include "interpreter/cli/help.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "interpreter/eval/describe.hpp"

namespace flowrel {
namespace {

constexpr std::string_view kNetworkHelp =
    R"(network NAME { ... }, or network NAME(PARAMETERS) { ... } for a function that returns one
  source s                               add `capacity D` to limit its supply
  sink t demand 2                        the demand is optional
  arc a1: s -> u capacity D              the name is optional; add `cost 15` or `lead 2`
  arc u -- t capacity {0: 0.1, 2: 0.9}   usable in either direction
  node u capacity updown(2, 99%)         a node that can fail
  risk dig probability 1% hits a1, u     they fail together; add `leaves 1/2` to keep a share
  traffic u -> t demand 2.5              in place of sources and sinks; `duplex` after an arc gives each way all of it
  store tank at u energy 40              for `simulate`; add `power 10`, `efficiency 0.9` or `start 40`
  Names are literal; v[i + 1] and (expr) compute one. let, for and if work inside.
)";

constexpr std::array<std::array<std::string_view, 2>, 15> kStatementHelp = {{
    {"let", "let NAME = EXPR\n  Names a value. let [a, b] = EXPR names the items of a list.\n"},
    {"param", "param NAME = EXPR\n  Names a value that -D NAME=EXPR can override.\n"},
    {"fn", "fn NAME(a, b = 2) = EXPR\n  Defines a function. fn(x) = EXPR is one without a name.\n"},
    {"query", "query \"LABEL\": EXPR\n  Prints a value. The label is optional, and may hold {EXPR}.\n"},
    {"assert", "assert EXPR, \"MESSAGE\"\n  Fails unless EXPR is true. The message is optional.\n"},
    {"for", "for x in xs, y in ys { ... }\n  Repeats. [EXPR for x in xs if CONDITION] builds a list.\n"},
    {"if", "if CONDITION { ... } else { ... }\n  Chooses statements. if CONDITION then a else b chooses a value.\n"},
    {"import", "import \"FILE\"\n  Runs another model once, and shares its names.\n"},
    {"network", kNetworkHelp},
    {"arc", kNetworkHelp},
    {"node", kNetworkHelp},
    {"source", kNetworkHelp},
    {"sink", kNetworkHelp},
    {"risk", kNetworkHelp},
    {"store", kNetworkHelp},
}};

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

std::string_view statement_help(std::string_view word) {
  for (const auto& [first_word, help] : kStatementHelp) {
    if (first_word == word) return help;
  }
  return {};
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
