#pragma once

#include <optional>
#include <string>

#include "interpreter/eval/value.hpp"

/// When a model takes two values to be the same. A name matches the number that it spells and the label that it is
/// shown by, and a cell that says true or false matches that truth value. These are their *aliases*, and they hold
/// inside lists and maps too.
namespace flowrel {

bool matches(const Value& a, const Value& b);
/// For looking something up: `item` matches `key`, or is an arc and `key` the pair of its ends.
bool is_meant_by(const Value& item, const Value& key);
/// The operator `==`. It is `matches`, except that a node differs from the label that `labels` gives for it. Throws
/// InputError for a truth value and a cell that says none.
bool are_equal(const Value& a, const Value& b);

/// For true, false, yes and no in any case, for 1 and 0, and for a boolean.
std::optional<bool> truth_spelt_by(const Value& value);
/// Whether a query gave this as the name of a node.
bool is_node(const Value& value);
/// For messages: a name with its label, as in `"3" (labelled "Rome")`.
std::string spelt_out(const Value& value);

}  // namespace flowrel
