#pragma once

#include <vector>

#include "stdlib/solver/sampling/known_failures.hpp"

// Multilevel splitting over an artificial time of repair, after Botev, L'Ecuyer and Tuffin (2018). At time t a link is
// at or below a level with its true probability to the power t: at 0 every link is at its lowest, and at 1 the network
// is the real one. Failing at time 1 is rare, but of the states that fail at one stage about half fail at the next.
namespace flowrel::sampling {

/// What a trial run learns. None of its samples enter the estimate.
struct Survey {
  std::vector<double> times;  // of the stages; the last is 1
  double failure_chance = 1;  // roughly
  std::vector<Bottleneck> bottlenecks;
};

Survey survey_failures(const Model& model, std::size_t particles, Random random, Control& control);

/// Unbiased estimates from one population.
struct SplittingRun {
  double failure_chance = 0;
  double unexplained_chance = 0;  // of a failure with no known bottleneck
  double resolution = 0;          // what one particle stood for in the last stage that any reached
};

SplittingRun run_splitting(const Model& model, const std::vector<double>& times, const KnownFailures& known,
                           std::size_t particles, Random random, const Control& control);

}  // namespace flowrel::sampling
