#pragma once

#include "stdlib/solver/reduce/terms.hpp"

namespace flowrel::frontier {

/// Replaces arcs in series by their minimum and parallel arcs by their sum, and drops dead ends, until none is left.
void merge_series_and_parallel(Mesh& mesh, Terms& terms, const Control& control);

}  // namespace flowrel::frontier
