#pragma once

#include <vector>

#include "stdlib/formats/pictures/drawing.hpp"

namespace flowrel::formats {

/// The centres of nodes of the given sizes, so that none overlap and a usual arc is about `arc_length` long.
std::vector<Point> place_nodes(const Network& network, const Drawing& drawing, const std::vector<Point>& sizes,
                               double arc_length, const Control& control);

}  // namespace flowrel::formats
