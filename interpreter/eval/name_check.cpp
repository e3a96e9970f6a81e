#include "interpreter/eval/name_check.hpp"

#include "interpreter/eval/global_names.hpp"

namespace flowrel {
namespace {

void check_name(const GlobalName& use, const Globals& globals, Evaluator& evaluator) {
  const Value* value = globals.find(use.name.text());
  if (value == nullptr) {
    std::vector<std::string> known = Scope(globals).names();
    known.insert(known.begin(), use.locals.begin(), use.locals.end());
    evaluator.fail_unknown(use.name, known);
  }
  // Only the library's functions are surely the same wherever they are named.
  if (use.call == nullptr || value != globals.outer()->find(use.name.text()) || !value->is_function()) return;
  for (const ast::Node& argument : use.call->children) {
    if (argument.kind == ast::Kind::kNamedArgument)
      evaluator.find_parameter(value->function(), argument[0].text(), argument.span);
  }
}

}  // namespace

void check_names(const ast::Node& program, const Globals& globals, Evaluator& evaluator) {
  for (const ast::Node& statement : program.children) {
    for_each_global_name(statement, [&](const GlobalName& use) { check_name(use, globals, evaluator); });
  }
}

}  // namespace flowrel
