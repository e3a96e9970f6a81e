#pragma once

#include <optional>

#include "stdlib/solver/boxes/boxes.hpp"
#include "stdlib/solver/scenarios/causes.hpp"

namespace flowrel::scenarios {

/// A lower bound on what it costs to fail within a range of steps, and a good place to split the range.
struct Outlook {
  double bound = 0;
  std::size_t cause = 0;
  std::size_t step = 0;
  std::optional<NodeId> vertex{};  // if set, the split is by its side of the cut instead
};

/// For a range whose least steps succeed, from the witnesses of any criterion. Gives nothing if all of it succeeds.
///
/// A failure must take away a level that the witness of that success used. With all those causes at their worst there
/// may be a second success, whose witness must be broken by other causes, and so on. Their least costs add up.
std::optional<Outlook> outlook_by_witnesses(const MonotoneEvent& event, const Causes& causes, const StepRange& range);

}  // namespace flowrel::scenarios
