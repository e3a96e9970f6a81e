#pragma once

#include <flowrel/simulate.hpp>

#include "interpreter/builtins/builtin.hpp"

namespace flowrel {

/// A copy with the stores of a map such as `stores(g)` gives.
Network with_stores_given(const Network& network, const Argument& given);
/// `capacity_credit` by simulation. The call has the arguments g, better, sink, repair, relative, seconds and seed.
Value simulated_credit_of(const Call& call, std::size_t sink);

}  // namespace flowrel
