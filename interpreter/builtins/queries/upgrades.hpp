#pragma once

#include <flowrel/question.hpp>

#include "interpreter/builtins/builtin.hpp"

namespace flowrel {

/// The call's network in a unit that is fine enough for its options. The question is to be about this one.
const Network& network_for_options(const Call& call);
/// The result of `best_upgrades`, for the network and the demand of `question`.
Value best_upgrades_of(const Call& call, const Question& question);

}  // namespace flowrel
