#pragma once

#include "stdlib/solver/engines/task_blocks.hpp"

namespace flowrel {

/// Whether a method works on the blocks of the reduced network. The others take the network as the user wrote it, so
/// that they can serve as a check on the reductions.
bool works_on_blocks(const Task& task, Method method);

/// The answer of each block, in order. For each, the engines that can take it get turns until one is done, so the time
/// is within a small factor of the best one's. It stops after a block that always fails.
///
/// Throws InputError if the method cannot take the task, and OutOfReach at a limit.
std::vector<Answer> solve_blocks(const TaskBlocks& blocks, Method method, Control& control);

/// The verdict of the whole task, by the default method.
RandomLevel least_verdict(const TaskBlocks& blocks, Capacity cap, Control& control);

}  // namespace flowrel
