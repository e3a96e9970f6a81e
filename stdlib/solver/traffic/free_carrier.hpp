#pragma once

#include <array>

#include "stdlib/solver/traffic/balancer.hpp"
#include "stdlib/solver/traffic/carrier.hpp"
#include "stdlib/solver/traffic/detours.hpp"
#include "stdlib/solver/traffic/findings.hpp"
#include "stdlib/solver/traffic/rerouter.hpp"

namespace flowrel::traffic {

/// The carrier for free routing. A state is settled by the cheapest of these that can:
///
/// 1. detours from the routing of a state just before it;
/// 2. a length bound that is known already;
/// 3. detours from a routing that was kept for some of its falls;
/// 4. rerouting;
/// 5. balancing, which ends in a routing or in lengths;
/// 6. the linear program in floating point, likewise;
/// 7. the linear program in fractions.
///
/// A routing in whole steps proves a success, and a length bound a failure, however they were found.
class FreeCarrier final : public Carrier {
 public:
  FreeCarrier(std::shared_ptr<Findings> findings, const Control& control);

  bool fits(const State& levels) override;
  Rational shortfall(const State& levels) override;
  void used(State& levels) const override;
  [[nodiscard]] const LengthBound* broken() const override { return broken_; }
  [[nodiscard]] double work() const override;

 private:
  /// A state that fits, and the loads that show it.
  struct Success {
    Falls falls;
    Loads loads;
  };
  /// A bound, and how much the highest state has to spare of it.
  struct KnownBound {
    const LengthBound* bound;
    Cost spare;
  };

  void take_state(const State& levels);
  bool settled_by(std::size_t tier, bool fits);
  bool detour_from(const Loads& loads);
  bool is_refuted(const Falls& harmless);
  bool learn(std::optional<LengthBound> bound);
  bool decide(const State& levels);
  std::optional<bool> balance(const State& levels, Flows& flows);
  bool solve_program(const State& levels, const Flows* near);
  void keep(Flows flows, bool was_hard);
  bool carries_as_much(const State& levels, const KeptRoutings::Entry& entry);
  Rational solve_shortfall(const State& levels);

  std::shared_ptr<Findings> findings_;
  const TrafficGraph& graph_;
  const Control& control_;
  PeriodicCheck checkpoint_;
  Detours detours_;
  Rerouter rerouter_;
  Balancer balancer_;
  BoundMaker bound_maker_;

  // The present state.
  Falls falls_;
  Loads room_;
  Loads loads_;
  const LengthBound* broken_ = nullptr;

  /// The first `depth_` are the latest successes, each with more falls than the one before.
  std::vector<Success> successes_;
  std::size_t depth_ = 0;
  std::vector<const LengthBound*> bounds_;
  /// For each component, the bounds in which it counts. Last come those that even the highest state breaks.
  std::vector<std::vector<KnownBound>> bounds_of_;
  std::vector<const KeptRoutings::Entry*> near_;
  std::array<std::uint64_t, 7> counts_{};  // of the states that each tier has settled
};

}  // namespace flowrel::traffic
