#pragma once

#include "interpreter/eval/evaluator.hpp"

namespace flowrel {

/// Fails on the first name that is defined nowhere, and on a named argument that a known function does not have. Unlike
/// a run, this also looks into functions that are never called and branches that are never taken.
void check_names(const ast::Node& program, const Globals& globals, Evaluator& evaluator);

}  // namespace flowrel
