#pragma once

#include <fmt/format.h>

#include <flowrel/errors.hpp>
#include <flowrel/units.hpp>

#include "stdlib/formats/data/data.hpp"

namespace flowrel::formats {

// Capacities, costs and lead times as a file states them, checked. Errors name no place; `at_place` adds it.

/// Runs `action`, and puts the place that `describe` gives before the cause of any error.
template <class Describe, class Action>
void at_place(Describe describe, Action action) {
  try {
    action();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", describe(), error.what()), error.hint());
  } catch (const LimitError& error) {
    throw LimitError(fmt::format("{}: {}", describe(), error.what()), error.hint());
  }
}

/// `is_one_row` says that the levels come from a single row of a long table, whose error needs other advice.
StatedCapacity distribution_of(const Levels& levels, bool normalize, bool is_one_row = false);
Levels stated_levels(const Data& data, const char* name);
/// 0 if it is absent or empty.
Rational stated_amount(const Record& attributes, const char* name);

}  // namespace flowrel::formats
