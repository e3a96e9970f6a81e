#pragma once

#include "interpreter/eval/evaluator.hpp"

namespace flowrel {

/// Finds text that parses, but not as its writer meant: fails on a line that starts with a sign, and warns of
/// a decimal comma among the items of a list or a call.
void check_for_slips(const ast::Node& node, Evaluator& evaluator);

}  // namespace flowrel
