#pragma once

#include <flowrel/stores.hpp>

#include "interpreter/eval/argument.hpp"

namespace flowrel {

/// Gives the store what a user wrote for one of its words: energy, power, efficiency or start.
void read_store_amount(std::string_view word, const Argument& given, Store& store);
/// The map from each store's name to its at, energy, power, efficiency and start.
Value stores_value(const Network& network);

}  // namespace flowrel
