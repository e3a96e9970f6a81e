#pragma once

#include <flowrel/cases.hpp>
#include <flowrel/question.hpp>

#include "tests/support/networks.hpp"

// Answers about cases and service straight from the definitions, for tiny networks.
namespace flowrel::testing {

/// Cases that change capacities, failures, demands and risks at random. Some are impossible, some repeat, and their
/// probabilities may leave a rest.
Network with_random_cases(const Network& network, Dice& dice, int count, bool sets_demands);
/// A question with the declared demands, or those of the cases.
Question declared_question(const Network& network, Measure measure, Sharing sharing = Sharing::kFair);
/// The answer to such a question, by enumeration.
std::vector<Rational> answer_by_definition(const Question& question);

}  // namespace flowrel::testing
