#include "interpreter/cli/completion.hpp"

#include <dirent.h>
#include <sys/stat.h>

#include <algorithm>
#include <flowrel/network.hpp>

#include "grammar/parser.hpp"
#include "interpreter/builtins/library.hpp"
#include "interpreter/cli/open_text.hpp"
#include "interpreter/cli/repl.hpp"

namespace flowrel {
namespace {

std::string_view trailing_word(std::string_view text) {
  const auto is_part = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c > 0x7F; };
  return text.substr(std::find_if_not(text.rbegin(), text.rend(), is_part).base() - text.begin());
}

Completion narrowed(std::string_view typed, std::vector<std::string> candidates) {
  std::erase_if(candidates, [typed](const std::string& candidate) { return !candidate.starts_with(typed); });
  std::sort(candidates.begin(), candidates.end());
  candidates.erase(std::unique(candidates.begin(), candidates.end()), candidates.end());
  return {std::string(typed), std::move(candidates)};
}

Completion complete_path(std::string_view path, std::string_view closer) {
  const std::string folder = with_home(std::string(path.substr(0, path.rfind('/') + 1)));
  const std::string_view typed = path.substr(path.rfind('/') + 1);
  std::vector<std::string> names;
  if (DIR* listing = opendir(folder.empty() ? "." : folder.c_str())) {
    while (const dirent* entry = readdir(listing)) {
      const std::string name = entry->d_name;
      if (!name.starts_with(typed) || (name.starts_with('.') && typed.empty())) continue;
      struct stat status {};
      const bool is_folder = stat((folder + name).c_str(), &status) == 0 && S_ISDIR(status.st_mode);
      names.push_back(name + std::string(is_folder ? "/" : closer));
    }
    closedir(listing);
  }
  return narrowed(typed, std::move(names));
}

Completion complete_command(std::string_view line, const Globals& globals) {
  const std::size_t space = line.find(' ');
  if (space == std::string_view::npos) {
    std::vector<std::string> names;
    for (const Repl::Command& command : Repl::commands()) {
      names.push_back(':' + std::string(command.name) + (command.argument.empty() ? "" : " "));
    }
    return narrowed(line, std::move(names));
  }
  const std::string_view argument = trim_blanks(line.substr(space));
  if (line.starts_with(":load") || line.starts_with(":save")) return complete_path(argument, "");
  return narrowed(argument,
                  line.starts_with(":stats") ? std::vector<std::string>{"on", "off"} : Scope(globals).names());
}

Completion complete_method(std::string_view typed, const HelpEntry* entry, std::string_view opener) {
  std::vector<std::string> names;
  if (entry != nullptr) {
    for (const std::string& method : entry->methods) names.push_back(std::string(opener) + method + '"');
  }
  return narrowed(typed, std::move(names));
}

/// The networks that the entry mentions by name, or failing that all that are defined.
std::vector<const Network*> networks_in_view(std::string_view text, const Globals& globals) {
  std::vector<const Network*> networks;
  while (!text.empty()) {
    const std::string_view word = trailing_word(text);
    const Value* value = globals.find(word);
    if (value != nullptr && value->is_network()) networks.push_back(&value->network());
    text.remove_suffix(std::max<std::size_t>(word.size(), 1));
  }
  if (!networks.empty()) return networks;
  for (const Globals::Definition* definition : globals.current()) {
    if (definition->value.is_network()) networks.push_back(&definition->value.network());
  }
  return networks;
}

/// Inside a string: a component, a risk, a node or a node's label.
Completion complete_part(std::string_view typed, const std::vector<const Network*>& networks) {
  std::vector<std::string> names;
  const auto add = [&](const std::string& name) {
    const bool needs_escapes = name.find_first_of("\"\\{}\n") != std::string::npos;
    if (!name.empty() && !needs_escapes) names.push_back(name + '"');
  };
  for (const Network* network : networks) {
    for (const Component& component : network->components()) add(component.name);
    for (const Risk& risk : network->risks()) add(risk.name);
    for (const Node& node : network->nodes()) {
      add(node.name);
      add(node.label);
    }
  }
  return narrowed(typed, std::move(names));
}

/// Whether a string that follows `before` in a call of `callee` is a file's path.
bool is_path_argument(std::string_view before, const Value* callee) {
  if (before.ends_with(':')) return before.ends_with("path:");
  if (callee == nullptr || !callee->is_function()) return before.ends_with("import");
  const std::vector<Parameter>& parameters = callee->function().parameters;
  const std::size_t place = before.ends_with('(') ? 0 : 1;
  return place < parameters.size() && parameters[place].name == "path";
}

Completion complete_field(std::string_view typed, const Value* owner) {
  std::vector<std::string> names;
  if (owner != nullptr && owner->is_map()) {
    for (const Map::Entry& entry : owner->map()) {
      if (entry.first.is_string()) names.push_back(entry.first.string());
    }
  }
  return narrowed(typed, std::move(names));
}

Completion complete_name(std::string_view typed, const Value* callee, bool in_block, const Globals& globals) {
  std::vector<std::string> names;
  if (callee != nullptr && callee->is_function()) {
    for (const Parameter& parameter : callee->function().parameters)
      names.push_back(std::string(parameter.name) + ": ");
  }
  if (typed.empty()) return narrowed(typed, std::move(names));
  for (const std::string& name : Scope(globals).names())
    names.push_back(name + (globals.find(name)->is_function() ? "(" : ""));
  for (const std::string_view word : keywords()) names.emplace_back(word);
  if (in_block) {
    names.insert(names.end(), {"arc",    "node",        "source", "sink",   "risk",  "capacity", "cost",  "lead",
                               "demand", "probability", "leaves", "hits",   "store", "energy",   "power", "efficiency",
                               "start",  "traffic",     "paths",  "duplex", "zone",  "routing"});
  }
  return narrowed(typed, std::move(names));
}

}  // namespace

Completion complete(std::string_view text, const Globals& globals) {
  if (trim_blanks(text).starts_with(':')) return complete_command(text.substr(text.find(':')), globals);
  const OpenText open = scan_open_text(text);
  if (open.in_comment) return {};
  const bool in_string = open.string != std::string_view::npos;
  const bool in_call = !open.brackets.empty() && text[open.brackets.back()] == '(';
  const std::string_view callee = in_call ? trailing_word(text.substr(0, open.brackets.back())) : "";
  const std::string_view typed = in_string ? text.substr(open.string + 1) : trailing_word(text);
  const std::string_view before = trim_blanks(text.substr(0, in_string ? open.string : text.size() - typed.size()));

  const HelpEntry* entry = Library::standard().find(callee);
  const bool takes_method = entry != nullptr && !entry->methods.empty();
  if ((in_string && takes_method && !before.ends_with(':')) ||
      (before.ends_with("method:") && (in_string || typed.empty())))
    return complete_method(typed, entry, in_string ? "" : "\"");
  if (in_string) {
    if (!is_path_argument(before, globals.find(callee))) {
      Completion parts = complete_part(typed, networks_in_view(before, globals));
      if (!parts.candidates.empty()) return parts;
    }
    return complete_path(typed, "\"");
  }
  if (before.ends_with('.') && !before.ends_with("..")) {
    if (before.ends_with(").")) {
      // The result of a call, such as importance(g), is not known, but is most often a map by component.
      Completion parts = complete_part(typed, networks_in_view(before, globals));
      for (std::string& name : parts.candidates) name.pop_back();
      std::erase_if(parts.candidates, [](const std::string& name) { return trailing_word(name) != name; });
      return parts;
    }
    return complete_field(typed, globals.find(trailing_word(before.substr(0, before.size() - 1))));
  }
  // The first argument is hardly ever named, and its name would only crowd out the user's own.
  return complete_name(typed, before.ends_with(',') ? globals.find(callee) : nullptr,
                       !open.brackets.empty() && !in_call, globals);
}

}  // namespace flowrel
