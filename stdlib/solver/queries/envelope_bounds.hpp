#pragma once

#include "stdlib/solver/cases/look_ups.hpp"
#include "stdlib/solver/queries/answer_bounds.hpp"

namespace flowrel {

/// Whether it asks for a plain reliability or shortfall, in many situations that differ in demands or set capacities.
bool suits_envelopes(const Question& question);

/// Goes on from the loss that is `known` of each of the question's situations, if of any. All four arguments must
/// outlive the result.
std::unique_ptr<AnswerBounds> bounds_by_envelopes(const Question& question, std::span<const LookUps::Range> known,
                                                  const Control& setup, Control& control);

}  // namespace flowrel
