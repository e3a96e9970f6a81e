#pragma once

#include <deque>
#include <string>
#include <vector>

#include "interpreter/builtins/builtin.hpp"
#include "interpreter/eval/session.hpp"

namespace flowrel {

/// What the manual says of one function.
struct HelpEntry {
  std::string group;
  std::string name;
  std::string signature;
  std::string help;
  std::string example;
  std::vector<std::string> methods{};
};

/// All that a model can call: the builtins, and the modules written in the language.
class Library {
 public:
  static const Library& standard();

  [[nodiscard]] const Globals& globals() const { return globals_; }
  /// Group by group. Names that start with `_` serve the modules, and have no entry.
  [[nodiscard]] const std::vector<HelpEntry>& entries() const { return entries_; }
  [[nodiscard]] const HelpEntry* find(std::string_view name) const;

 private:
  Library();
  const ast::Node& parse_part(std::string name, std::string text);
  void add_builtins(const BuiltinGroup& group);
  void add_module(std::string_view name, std::string_view text);
  void add_entry(HelpEntry entry);

  std::vector<BuiltinGroup> groups_;
  std::deque<Program> programs_;
  Globals globals_;
  std::vector<HelpEntry> entries_;
};

}  // namespace flowrel
