#pragma once

#include <functional>
#include <string>
#include <vector>

#include "grammar/ast.hpp"
#include "interpreter/eval/scope.hpp"

namespace flowrel {

class Evaluator;

/// An argument, and where it was written.
struct Passed {
  Value value;
  Span span{};
  std::string_view name{};  // empty when passed by position
};

struct Parameter {
  enum class Kind { kPlain, kOptional, kGathering };

  std::string_view name;
  const ast::Node* fallback = nullptr;
  Kind kind = Kind::kPlain;
};

/// A function written in the language, a network with parameters, or a builtin.
class Function {
 public:
  /// Takes one argument for each parameter, in order.
  using Native = std::function<Value(Evaluator&, const Function&, const std::vector<Passed>&)>;

  /// From a kFunction, kNetwork or kLambda node. Throws InputError if a parameter is listed twice.
  Function(const ast::Node& definition, Scope where);

  /// Such as `grid(rows, cols, capacity, directed = false)`.
  [[nodiscard]] std::string signature() const;

  std::string_view name;  // empty for an anonymous function
  std::vector<Parameter> parameters;
  const ast::Node* definition;
  Scope scope;
  Native native;  // when set, it runs in place of the definition's body
};

}  // namespace flowrel
