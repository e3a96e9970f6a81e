#pragma once

#include "stdlib/solver/bounds/side.hpp"
#include "stdlib/solver/frontier/cut_program.hpp"

namespace flowrel::frontier {

/// Cuts a layer down to about `limit` states. Each other state gives its mass to a kept one whose table is nowhere
/// higher (for the lower bound) or nowhere lower (for the upper), so the bound holds whichever is picked. Floating
/// point only guides the picking: `danger(entry, value)` guesses the chance that the future fails through that entry.
void trim_layer(Layer& layer, const TableFormat& format, std::size_t limit, Side side,
                const std::function<double(std::size_t, Capacity)>& danger, const Control& control);

}  // namespace flowrel::frontier
