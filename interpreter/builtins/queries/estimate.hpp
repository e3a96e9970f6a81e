#pragma once

#include <flowrel/estimate.hpp>

#include "interpreter/builtins/builtin.hpp"

namespace flowrel {

/// The record of `value`, `lower`, `upper` and `samples`.
Value estimate_value(const Estimate& number);

}  // namespace flowrel
