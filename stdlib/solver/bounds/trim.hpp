#pragma once

#include "stdlib/solver/bounds/side.hpp"
#include "stdlib/solver/frontier/cut_program.hpp"

namespace flowrel::frontier {

/// Cuts a layer down to `limit` states. It sorts the states into groups, and gives each group's mass to one table: the
/// least of theirs in every entry (for the lower bound) or the greatest (for the upper), so the bound holds however
/// they are grouped. Floating point only guides the grouping: `danger(entry, value)` guesses the chance that the
/// future fails through that entry.
void trim_layer(Layer& layer, const TableFormat& format, std::size_t limit, Side side,
                const std::function<double(std::size_t, Capacity)>& danger, const Control& control);

}  // namespace flowrel::frontier
