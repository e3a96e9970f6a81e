#pragma once

// What the functions that take any network need for one with traffic.

#include <flowrel/question.hpp>
#include <flowrel/scenarios.hpp>

#include "interpreter/builtins/builtin.hpp"

namespace flowrel {

/// A factor on all the traffic; 1 if it is left out.
Rational read_factor(const Argument& given);
/// The `step` of max_demand.
Rational read_step(const Argument& given, const Network& network);
/// A reliability of 0 mostly comes of a slip in the units, so this warns of it, with the factor that would fit.
void warn_if_traffic_never_fits(const Call& call, const Question& question);
/// The record of a failure scenario, with the reason why the traffic does not fit.
Value traffic_scenario(const Question& question, const FailureScenario& scenario, const Value& levels,
                       const Value& risks, const Control& control);
/// For each component, its `load` and its `share` of its level.
Value loads_value(const Call& call, const Network& network, const State& state);

}  // namespace flowrel
