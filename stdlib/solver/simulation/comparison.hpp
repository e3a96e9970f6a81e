#pragma once

#include "stdlib/solver/simulation/series.hpp"
#include "stdlib/solver/simulation/strait_draws.hpp"

namespace flowrel::simulation {

/// The places of the numbers in a comparison of two networks' shortfalls, which are in the user's terms.
enum Compared : std::size_t { kFirstShortfall, kDifference, kDistance, kComparedCount };

/// Each observation takes both networks through one history, so most of its luck cancels in the second's shortfall less
/// the first's. They have equally many steps. All arguments must outlive the plan.
Plan plain_comparison(const Steps& first, const Steps& second, const Control& control);
/// Half of the steps come from each network's draws. Those may have been made for other demands.
Plan rare_comparison(const Steps& first, const StraitDraws& first_draws, const Steps& second,
                     const StraitDraws& second_draws, const Control& control);

}  // namespace flowrel::simulation
