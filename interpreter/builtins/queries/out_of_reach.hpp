#pragma once

#include <flowrel/question.hpp>

#include "interpreter/builtins/builtin.hpp"

namespace flowrel {

/// Runs `work`, an exact query. If that looks out of reach, meets a limit or is interrupted, the user hears why, the
/// bounds that a moment's work gives for `question`, and the calls that will answer it, or `advice` if that is given.
/// `context` goes before the bounds, where they could be mistaken for the answer.
void with_bounds_to_fall_back_on(const Call& call, const Question& question, const std::function<void(Control&)>& work,
                                 const std::string& advice = {}, const std::string& context = {});

/// The exact answer of a measure, in its own shape.
Value exact_answer(const Call& call, const Question& question, Method method = Method::kAuto);

/// Such as "so far, 0.93 <= R(15000) <= 0.94", or nothing where the answer is not one number.
std::string so_far_text(const Question& question, const std::vector<Enclosure>& known);

}  // namespace flowrel
