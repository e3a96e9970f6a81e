#include "interpreter/eval/global_names.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace flowrel {
namespace {

class NameWalker {
 public:
  explicit NameWalker(const std::function<void(const GlobalName&)>& listener) : listener_(listener) {}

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
        return report(node, nullptr);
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
        return visit_function(node, 1);
      case kLambda:
        return visit_function(node, 0);
      case kNamedArgument:
      case kAttribute:
      case kIndexedName:
        return visit_children(node, 1);
      case kArc:
      case kNode:
      case kSource:
      case kSink:
      case kRisk:
      case kTraffic:
      case kStore:
      case kHits:
        for (const ast::Node& part : node.children) {
          if (part.kind != kName) walk(part);
        }
        return;
      case kParameters:
      case kClauses:
        for (const ast::Node& part : node.children) visit(part);
        return;
      case kPostfix:
        if (node[0].kind != kName || node[1].kind != kCall) return visit_children(node, 0);
        report(node[0], &node[1]);
        return visit_children(node, 1);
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

  void visit_function(const ast::Node& node, std::size_t first) {
    const bool outer = std::exchange(is_in_function_, true);
    visit_children(node, first);
    is_in_function_ = outer;
  }

  void declare(const ast::Node& target) {
    if (target.kind == kName) locals_.push_back(target.text());
    for (const ast::Node& part : target.children) declare(part);
  }

  void report(const ast::Node& name, const ast::Node* call) const {
    if (name.text() == "_" || std::find(locals_.rbegin(), locals_.rend(), name.text()) != locals_.rend()) return;
    listener_({name, call, is_in_function_, locals_});
  }

  const std::function<void(const GlobalName&)>& listener_;
  std::vector<std::string_view> locals_;
  bool is_in_function_ = false;
};

}  // namespace

void for_each_global_name(const ast::Node& statement, const std::function<void(const GlobalName&)>& visit) {
  NameWalker(visit).walk(statement);
}

}  // namespace flowrel
