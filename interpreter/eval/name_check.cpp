#include "interpreter/eval/name_check.hpp"

#include <algorithm>

namespace flowrel {
namespace {

class NameChecker {
 public:
  NameChecker(const Globals& globals, Evaluator& evaluator) : globals_(globals), evaluator_(evaluator) {}

  /// Walks a node, and then forgets the names that it bound.
  void walk(const ast::Node& node) {
    const std::size_t outer = locals_.size();
    visit(node);
    locals_.resize(outer);
  }

 private:
  using enum ast::Kind;

  void visit(const ast::Node& node) {
    switch (node.kind) {
      case kName:
        return check_variable(node);
      case kField:
        return;
      case kLet:
      case kParam:
      case kLoop:
        walk(node[1]);
        return declare(node[0]);
      case kParameter:
        if (node.size() == 2) walk(node[1]);
        return declare(node[0]);
      case kFunction:
      case kNetwork:
        declare(node[0]);
        return visit_children(node, 1);
      case kNamedArgument:
      case kAttribute:
      case kIndexedName:
        return visit_children(node, 1);
      case kArc:
      case kNode:
      case kSource:
      case kSink:
        for (const ast::Node& part : node.children) {
          if (part.kind != kName) walk(part);
        }
        return;
      case kParameters:
      case kClauses:
        for (const ast::Node& part : node.children) visit(part);
        return;
      case kPostfix:
        if (node[0].kind == kName && node[1].kind == kCall) check_argument_names(node[0].text(), node[1]);
        return visit_children(node, 0);
      default:
        return visit_children(node, 0);
    }
  }

  /// What one child binds, the later ones see.
  void visit_children(const ast::Node& node, std::size_t first) {
    const std::size_t outer = locals_.size();
    if (node.is_comprehension()) visit(node[1]);
    for (std::size_t place = first; place < (node.is_comprehension() ? 1 : node.size()); ++place) visit(node[place]);
    locals_.resize(outer);
  }

  void declare(const ast::Node& target) {
    if (target.kind == kName) locals_.push_back(target.text());
    for (const ast::Node& name : target.children) locals_.push_back(name.text());
  }

  [[nodiscard]] bool is_local(std::string_view name) const {
    return std::find(locals_.rbegin(), locals_.rend(), name) != locals_.rend();
  }

  void check_variable(const ast::Node& name) {
    if (name.text() == "_" || globals_.find(name.text()) != nullptr || is_local(name.text())) return;
    std::vector<std::string> known = Scope(globals_).names();
    known.insert(known.begin(), locals_.begin(), locals_.end());
    evaluator_.fail_unknown(name, known);
  }

  void check_argument_names(std::string_view callee, const ast::Node& call) {
    // Only the library's functions are surely the same wherever they are named.
    const Value* value = globals_.outer()->find(callee);
    if (value == nullptr || value != globals_.find(callee) || !value->is_function() || is_local(callee)) return;
    for (const ast::Node& argument : call.children) {
      if (argument.kind == kNamedArgument)
        evaluator_.find_parameter(value->function(), argument[0].text(), argument.span);
    }
  }

  const Globals& globals_;
  Evaluator& evaluator_;
  std::vector<std::string_view> locals_;
};

}  // namespace

void check_names(const ast::Node& program, const Globals& globals, Evaluator& evaluator) {
  NameChecker checker(globals, evaluator);
  for (const ast::Node& statement : program.children) checker.walk(statement);
}

}  // namespace flowrel
