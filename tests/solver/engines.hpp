#pragma once

#include <string>

#include "stdlib/solver/race/engine_kinds.hpp"

namespace flowrel::testing {

/// Each engine that would race for the bounds of the task, with its name.
inline std::vector<std::pair<std::string, std::unique_ptr<Engine>>> engines_for_bounds(const Task& task,
                                                                                       const MonotoneEvent& event,
                                                                                       Control& control) {
  Contest contest{task, event, control, Contest::Goal::kBounds};
  std::vector<std::pair<std::string, std::unique_ptr<Engine>>> all;
  for (const EngineKind* kind : engines_for(task, contest.goal, Method::kAuto)) {
    Engines engines;
    kind->add(contest, engines);
    for (std::unique_ptr<Engine>& engine : engines) all.emplace_back(kind->name, std::move(engine));
  }
  return all;
}

}  // namespace flowrel::testing
