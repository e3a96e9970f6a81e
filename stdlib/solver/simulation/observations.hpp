#pragma once

#include "stdlib/solver/simulation/series.hpp"
#include "stdlib/solver/simulation/strait_draws.hpp"

namespace flowrel::simulation {

/// The places of the numbers that `simulate` observes. The total, each sink and each group are *parts*, in that order,
/// and each has its short steps and then its shortfall, in the user's terms.
struct Numbers {
  static constexpr std::size_t kEvents = 0;
  static constexpr std::size_t kShortPeriods = 1;
  static constexpr std::size_t kTotal = 2;
  static constexpr std::array<std::size_t, 4> kTotals{kEvents, kShortPeriods, kTotal, kTotal + 1};

  Numbers(const Steps& steps, const SimulationOptions& options)
      : sinks(steps.sink_count()), groups(options.groups.empty() ? 0 : std::ranges::max(options.groups) + 1) {}

  [[nodiscard]] static std::size_t of_sink(std::size_t sink) { return kTotal + 2 * (1 + sink); }
  [[nodiscard]] std::size_t of_group(std::size_t group) const { return of_sink(sinks + group); }
  [[nodiscard]] std::size_t count() const { return of_group(groups); }

  std::size_t sinks;
  std::size_t groups;
};

/// Each observation is a whole history. The arguments of both must outlive the plan.
Plan plain_plan(const Steps& steps, const SimulationOptions& options, const Control& control);
/// Each observation is one step that is likely to be short, with what led up to it.
Plan rare_plan(const Steps& steps, const StraitDraws& draws, const SimulationOptions& options, const Control& control);

}  // namespace flowrel::simulation
