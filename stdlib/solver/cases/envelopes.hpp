#pragma once

#include "stdlib/solver/cases/situations.hpp"

namespace flowrel {

enum class Envelope { kWorst, kBest };

/// The weakest distribution that is at least as good as each of `choices`.
Distribution envelope_of(const std::vector<Distribution>& choices);

/// Places in `Situations::all`.
using SituationSet = std::vector<std::size_t>;

/// One network with no cases, and its demand.
struct Circumstances {
  Network network;
  DemandCase demand;
};

/// Every capacity, risk and demand at its worst, or at its best, among some situations. None of them has a larger loss
/// than the first, or a smaller one than the second. Levels above `enough` count as that, since unlimited ones of
/// different cases could join into an unlimited way.
Circumstances envelope_of(const Situations& situations, const SituationSet& members, Envelope which, Capacity enough,
                          const Control& control);

/// Two parts, neither empty, each of situations that are alike in their mean capacities and their demands.
std::pair<SituationSet, SituationSet> split_in_two(const Situations& situations, const SituationSet& members,
                                                   Capacity enough, const Control& control);

}  // namespace flowrel
