#pragma once

#include <flowrel/control.hpp>
#include <vector>

#include "stdlib/solver/reduce/mesh.hpp"

namespace flowrel::frontier {

inline constexpr int kNone = -1;

/// One layer of a sweep: the states of step `previous` (or the one empty state) meet either the levels of a part or
/// the states of a side branch that was swept on its own.
struct Step {
  int previous = kNone;
  int part = kNone;
  int branch = kNone;
};

/// The order of work for a mesh. Every step feeds exactly one later step, and the last covers all parts.
/// The steps of a branch come just before the step that adds it.
struct Plan {
  std::vector<Step> steps;
  int width = 0;       // the most inner nodes that touch both processed and unprocessed parts
  double seconds = 0;  // a rough forecast of the sweep on one core
};

/// What a sweep keeps for each state, which decides what an order costs.
enum class StateKind { kCutTable, kPartition };

/// Searches for a cheap plan, for longer the dearer the sweep looks. Part i has `level_counts[i]` levels, the highest
/// worth `demand`. The result depends on the mesh's shape and not on how it is numbered, up to symmetry.
Plan make_plan(const Mesh& mesh, const std::vector<std::size_t>& level_counts, Capacity demand, StateKind kind,
               double max_search_seconds, const Control& control);

}  // namespace flowrel::frontier
