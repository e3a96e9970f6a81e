#pragma once

#include <map>
#include <string>

#include "grammar/ast.hpp"
#include "interpreter/eval/scope.hpp"

namespace flowrel {

/// Keeps the meaning of names when the texts of a session are joined into one, where a name could find another text's
/// definition. Such a use is given a second name for what it meant. Takes the statements in the order that they ran.
class Aliases {
 public:
  /// Text to insert at byte offsets of a source.
  using Insertions = std::map<std::size_t, std::string>;

  explicit Aliases(const Globals& globals) : globals_(globals) {}

  void begin_text(const Source& text) { pass_definitions({&text}); }
  /// The suffixes for the names that the statement uses.
  Insertions suffixes_in(const ast::Node& statement);
  /// Moves past a statement, and gives what must follow it to define the aliases of its names.
  std::string pass_definitions(Span statement);
  /// The lines that must precede all statements.
  [[nodiscard]] const std::string& preamble() const { return preamble_; }

 private:
  const std::string& suffix_for(const Globals::Definition& meant);

  const Globals& globals_;
  std::size_t visible_ = 0;
  std::map<const Globals::Definition*, std::string> suffixes_;
  std::size_t last_number_ = 0;
  std::string preamble_;
};

}  // namespace flowrel
