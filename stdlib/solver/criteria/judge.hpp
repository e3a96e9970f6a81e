#pragma once

#include <optional>
#include <stdexcept>
#include <vector>

#include "stdlib/solver/flow/prices.hpp"

namespace flowrel {

/// What every success meets: the sum of weight * level is at least demand_weight * demand + offset. A cut has the
/// weights 1 and needs the demand. A budget gives other weights, by the duality of cheapest flows.
struct Inequality {
  struct Term {
    std::size_t link = 0;
    Cost weight = 0;  // above 0
  };

  std::vector<Term> terms{};  // in the order of the links
  Cost demand_weight = 0;
  Cost offset = 0;
};

/// Judges one state after another, and keeps what it can of the last one's work. A state gives the levels of the first
/// links of the judge's graph, and the other links are at their highest.
///
/// Each result has a *witness*, which settles many other states: for a success the levels that it used, and for a
/// failure an inequality that it breaks.
class Judge {
 public:
  Judge() = default;
  Judge(const Judge&) = delete;
  Judge& operator=(const Judge&) = delete;
  virtual ~Judge() = default;

  virtual bool succeeds(const State& levels, Capacity demand) = 0;
  /// The same for `high`, with a witness that uses few levels above those of `low`.
  virtual bool succeeds_in_box(const State& /*low*/, const State& high, Capacity demand) {
    return succeeds(high, demand);
  }

  /// How much of what is asked the state cannot carry. Only the judges of traffic, whose amounts are fractions, tell.
  virtual Rational shortfall(const State& /*levels*/, Capacity /*demand*/) {
    throw std::logic_error("this judge knows no shortfall");
  }

  // These three concern the state that was judged last.

  /// After a failure: how much of the demand got through, where that has a meaning.
  [[nodiscard]] virtual Capacity carried() const { return 0; }
  /// Sets the levels of the first links to those that the success needed, or that carried the part of the demand.
  virtual void used(State& levels) = 0;
  /// After a failure. Nothing if no inequality is known.
  virtual std::optional<Inequality> broken() { return std::nullopt; }

  /// Most changes of one level are taken back at once. A judge may remember its work, to go back to it.
  [[nodiscard]] virtual bool can_go_back() const { return false; }
  virtual void remember() {}
  virtual void go_back() {}
};

}  // namespace flowrel
