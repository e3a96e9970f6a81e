#pragma once

// Each component and risk has a hidden quantile from 0 to 1, which a step's distribution turns into a level. In each
// step the quantile is drawn afresh, or kept. It is therefore uniform in every step, and its history looks the same
// backward as forward, however the distributions change.

#include <cstdint>
#include <flowrel/simulate.hpp>
#include <vector>

#include "stdlib/solver/simulation/grains.hpp"

namespace flowrel::simulation {

/// A place among the cases, from 0.
using Step = std::size_t;

/// A distribution that a component or a risk has in some steps. Its ranks count from the worst.
struct Law {
  std::vector<double> at_most{};  // the last is 1; a risk strikes at rank 0
  /// How far each rank is below the highest level, in grains: as it is, and then under each risk that hits it.
  std::vector<std::vector<Capacity>> losses{};
  double redraw = 0;  // the probability of a fresh quantile in such a step

  [[nodiscard]] std::size_t rank_at(double quantile) const {
    return quantile <= at_most.front() ? 0 : std::ranges::lower_bound(at_most, quantile) - at_most.begin();
  }
  [[nodiscard]] std::size_t top() const { return at_most.size() - 1; }
};

/// A risk, or a component that is random in some step or that a risk hits.
struct Chain {
  std::size_t input = 0;   // the component; risks count on after the components
  std::uint64_t name = 0;  // a hash, by which two networks get the same random numbers
  std::vector<Law> laws{};
  std::vector<std::uint32_t> law_of_step{};  // empty if there is one law
  std::vector<std::size_t> risks{};          // the chains that hit it
  std::vector<std::size_t> targets{};        // the chains that it hits
  bool is_risk = false;
  bool loses_alike = true;  // in every step: neither it nor its risks have several laws
  double low = 0;           // a quantile above this gives the highest level in every step
  double redraw = 0;        // the largest of its laws'

  [[nodiscard]] const Law& law_in(Step step) const { return laws[law_of_step.empty() ? 0 : law_of_step[step]]; }
  [[nodiscard]] double strike_probability(Step step) const { return law_in(step).at_most.front(); }
};

/// Those of the components, in order, and then those of the risks.
std::vector<Chain> chains_of(const Network& network, const RepairTimes& repair, const Grains& grains,
                             const Control& control);

}  // namespace flowrel::simulation
