#pragma once

#include "stdlib/solver/engines/engine.hpp"

namespace flowrel {

/// A row in the table of all engines.
struct EngineKind {
  using Test = bool (*)(const Task&);

  const char* name;
  EngineFactory* add;
  Test takes;
  /// Of the tasks that it takes, those for which it runs unasked.
  Test runs_for_exact;
  bool runs_for_bounds;
  Method method = Method::kAuto;  // kAuto for one that cannot be asked for by name
  const char* why = "";           // it was the one to find the exact answer
};

/// The engines that should race. Throws InputError if the method cannot take the task.
std::vector<const EngineKind*> engines_for(const Task& task, Contest::Goal goal, Method method);

/// The bounds of networks on which a budget plays no part: from above the whole one, and from below parts in which
/// every flow is affordable.
EngineFactory add_whole_without_budget;
EngineFactory add_affordable_parts;

}  // namespace flowrel
