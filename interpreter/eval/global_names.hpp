#pragma once

#include <functional>
#include <span>
#include <string_view>

#include "grammar/ast.hpp"

namespace flowrel {

/// A place where a statement uses a name that it has not bound itself.
struct GlobalName {
  const ast::Node& name;
  const ast::Node* call;                     // its arguments, where the name is called
  bool is_in_function;                       // so it is looked up when that is called
  std::span<const std::string_view> locals;  // in force there
};

void for_each_global_name(const ast::Node& statement, const std::function<void(const GlobalName&)>& visit);

}  // namespace flowrel
