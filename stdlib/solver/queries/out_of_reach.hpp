#pragma once

#include <flowrel/control.hpp>
#include <flowrel/errors.hpp>
#include <flowrel/network.hpp>

namespace flowrel {

/// `limit`, with the bounds on Pr(V >= demand) that a moment's work gives, and the queries to try instead.
LimitError out_of_reach(const LimitError& limit, const Network& network, Capacity demand, const Control& control);
/// `limit`, with only the queries to try instead.
LimitError out_of_reach(const LimitError& limit);

}  // namespace flowrel
