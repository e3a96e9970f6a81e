#pragma once

// The engines that bound a block by sweeps that are smaller than the exact one.

#include "stdlib/solver/engines/engine.hpp"
#include "stdlib/solver/frontier/cut_tables/sides.hpp"
#include "stdlib/solver/frontier/frontier.hpp"

namespace flowrel::frontier {

/// The share of a turn's work that may go into the search for a plan. The engines share the plan, so each pays little.
inline constexpr double kShareForPlan = 0.5;

inline bool is_nearly_within_reach(const Frontier& sweep) {
  constexpr double kLongestExactSweep = 100;  // seconds; some ten times what `bounds` is usually given
  return sweep.has_forecast() && sweep.planner().plan().seconds < kLongestExactSweep;
}

/// The time within which a sweep should aim to end, if it may use that share of what the Control has left.
inline std::optional<double> seconds_to_aim_at(const Control& control, double share = 1) {
  constexpr double kMargin = 0.9;  // a sweep that the time limit cuts short gives nothing
  const std::optional<double> left = control.seconds_left();
  return left ? std::optional(*left * share * kMargin) : std::nullopt;
}

/// What a sweep of tables costs before its first state, as measured on grids and backbones.
inline double work_to_compile(const Plan& plan) {
  constexpr double kWorkForEntry = 1e-6;
  return plan.table_bits >= static_cast<int>(kMaxStepVariables)
             ? HUGE_VAL
             : kWorkForEntry * static_cast<double>(plan.steps.size()) * std::exp2(plan.table_bits);
}

/// Each further process compiles the steps anew for every sweep, so a short sweep is not worth sharing.
inline std::optional<SpaceRecipe> if_worth_sharing(const SpaceRecipe& recipe, double work) {
  constexpr double kWorkOverCompiling = 5;
  const double compiling = recipe.kind == StateKind::kCutTable ? work_to_compile(recipe.plan) : 0;
  return work > kWorkOverCompiling * compiling ? std::optional(recipe) : std::nullopt;
}

/// Exact sweeps of a narrower network.
EngineFactory add_narrowing;
/// Sweeps along the exact engine's plan that drop the lightest states.
EngineFactory add_dropping;
/// Sweeps in both directions, each merging the states that the other's likeliest cannot tell apart.
EngineFactory add_two_way_sweeps;
/// For a budget: sweeps whose states are a few flows that are still affordable.
EngineFactory add_candidate_sweeps;

}  // namespace flowrel::frontier
