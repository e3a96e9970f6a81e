#pragma once

#include "interpreter/builtins/builtin.hpp"

namespace flowrel {

/// The last step of `with`: `changed` gets the cases of the call, or else those of the network that it was made from.
Network with_cases_of(const Call& call, const Network& original, Network changed);

}  // namespace flowrel
