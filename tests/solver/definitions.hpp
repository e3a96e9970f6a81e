#pragma once

#include <flowrel/network.hpp>
#include <functional>

// Answers straight from the definitions, for tiny networks. They share no code with the solver's algorithms.
namespace flowrel::testing {

/// V(X), as the cheapest of all ways to part the vertices.
Capacity cheapest_cut(const Network& network, const State& state);
/// Visits every vector from 0 to M, in lexicographic order.
void for_each_vector(const Network& network, const std::function<void(const State&)>& visit);
/// The total probability of the states that pass the test.
Rational probability_that(const Network& network, const std::function<bool(const State&)>& test);
Rational cost_of(const Network& network, const State& state);
bool is_at_most(const State& a, const State& b);

}  // namespace flowrel::testing
