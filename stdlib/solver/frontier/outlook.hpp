#pragma once

#include "stdlib/solver/frontier/islands.hpp"

namespace flowrel::frontier {

/// The most variables in one step. A table over them is a million entries, for each state.
inline constexpr std::size_t kMaxStepVariables = 20;

/// The least cut of some factors for each pattern of a scope, with every level at its lowest and at its highest.
struct CutRange {
  std::vector<Capacity> low{0};
  std::vector<Capacity> high{0};
};

/// Variables of a scope that some factors join, directly or through variables outside the scope.
/// Pruning assumes nothing about a cluster that touches both ends.
struct Cluster {
  Pattern members = 0;
  bool touches_source = false;
  bool touches_sink = false;
};

/// What is known, before any state, of the factors that a step has not processed.
struct Outlook {
  Scope scope;
  CutRange future;
  std::vector<Cluster> clusters;
  IslandTable islands;
  std::vector<Capacity> reach;  // for each variable of the scope: the most that moving it can add to the future's cut
};

/// One for each step. Throws LimitError if a step has more than kMaxStepVariables.
std::vector<Outlook> survey(const CutSteps& cut, Capacity cap, const Control& control);

}  // namespace flowrel::frontier
