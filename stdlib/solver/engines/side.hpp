#pragma once

namespace flowrel {

/// Which bound a simplification keeps: it may only weaken the network, or only strengthen it.
enum class Side { kLower, kUpper };

}  // namespace flowrel
