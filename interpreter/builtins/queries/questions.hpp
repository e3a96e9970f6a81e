#pragma once

// What the three verbs share: a measure called by its own name, `bounds` and `estimate`.

#include <flowrel/question.hpp>

#include "interpreter/builtins/builtin.hpp"

namespace flowrel {

/// The network in a unit that is fine enough for the amounts in `given`: a list, or a map whose keys are lists.
const Network& network_for_amounts(const Call& call, const Argument& given, const Network& network);
/// The call's network for the state vectors in `given`. Their levels need be whole only if its capacities all are.
const Network& network_for_states(const Call& call, const Argument& given);
/// The call's network, for a function that counts whole units.
const Network& whole_network(const Call& call, std::string_view what);
/// The most that may be spent, or nothing. It warns of a budget on a network that has no costs.
std::optional<Rational> read_budget(const Call& call, const Argument& given, const Network& network);

/// The question of a measure that is called by its own name.
Question read_question(const Call& call, Measure measure);
/// The same about `network`, which is the call's own in a finer unit.
Question read_question(const Call& call, Measure measure, const Network& network);
/// A reliability or an importance in which the call's `event` says what success is.
Question read_event_in_place_of_demand(const Call& call, Measure measure, const Network& network);
/// The question of `bounds` or `estimate`: the measure is `of`, and its arguments are among the call's.
Question read_question_of(const Call& call);

/// What a number of the solver's answer, by its place, is multiplied by for the user: the network's unit for an amount,
/// and otherwise 1.
Rational unit_of_answer(const Question& question, std::size_t place = 0);
/// The measure's own shape and the user's units, for one value for each number of the solver's answer. `ranks` has a
/// number for each too, by which an importance is sorted.
Value shaped_answer(const Question& question, std::vector<Value> numbers, const std::vector<Rational>& ranks);

/// Such as `bounds(g, demand, of: importance)`: the call of `verb` that asks this question.
std::string call_text(std::string_view verb, const Question& question);

}  // namespace flowrel
