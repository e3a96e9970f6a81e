#pragma once

#include <flowrel/scenarios.hpp>

namespace flowrel {

/// `failure_scenarios` for a network with cases: the likeliest of those of all cases.
std::vector<FailureScenario> scenarios_over_cases(const Question& question, std::size_t count, const Control& control);

}  // namespace flowrel
