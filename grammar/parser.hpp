#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "grammar/ast.hpp"

namespace flowrel {

/// Brackets, blocks and prefix operators inside one another: the parser recurses on each.
inline constexpr int kMaxNesting = 200;
/// Operands in one chain, such as a + b + c. Longer sums are written with `sum`.
inline constexpr std::size_t kMaxOperands = 100'000;

struct Parsed {
  ast::Node program;  // a kBlock; not to be run when there are errors
  std::vector<Diagnostic> errors;
  bool passed_limit = false;  // the last error is a limit, not a mistake
  bool unfinished = false;    // more text could make it right: a bracket is open, or it ends in an operator
};

/// Reads a model, going on after an error to find the next ones. `poll` is called now and then, and may throw.
Parsed parse(const Source& source, const std::function<void()>& poll = {});

/// The words that cannot be names.
const std::vector<std::string_view>& keywords();

}  // namespace flowrel
