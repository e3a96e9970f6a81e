#pragma once

#include "interpreter/builtins/builtin.hpp"

/// Errors that name the item of a list that is at fault, which is mostly an empty or mistyped cell of a column.
namespace flowrel {

/// `place` counts from 0, and `wanted` is such as "a number".
[[noreturn]] void fail_at_item(const Argument& list, std::size_t place, std::string_view wanted);
/// Fails if some of the items are numbers and others are not.
void check_items_have_order(const Call& call, const Argument& list);

}  // namespace flowrel
