#pragma once

#include "stdlib/solver/frontier/cut_factors.hpp"

namespace flowrel::frontier {

Scope scope_union(const Scope& a, const Scope& b);
/// The same sides over another scope. Variables that only `to` has are on the sink side.
Pattern translate(Pattern pattern, const Scope& from, const Scope& to);

/// Lists each pattern over the variables of a step, as it reads in the step's two inputs and in its result.
struct JointPatterns {
  JointPatterns(const Scope& previous, const Scope& added, const Scope& result);

  struct Reading {
    Pattern previous = 0;
    Pattern added = 0;
    Pattern result = 0;
  };
  std::vector<Reading> readings;
};

}  // namespace flowrel::frontier
