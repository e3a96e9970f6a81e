#pragma once

#include "stdlib/solver/service/sink_shares.hpp"
#include "stdlib/solver/simulation/steps.hpp"

namespace flowrel::simulation {

/// What each store holds.
using Held = std::vector<Capacity>;

/// The flows of one step: from the sources, then from the stores, and then to the stores.
class Dispatcher {
 public:
  Dispatcher(const Steps& steps, const Control& control);

  /// Lets the sources serve all that they can, and returns the shortfall. Over several steps, it is at least that of
  /// each.
  Capacity serve(Step first, Step end, const Outages& outages);
  /// After `serve`: the parts of the network that are short.
  [[nodiscard]] std::vector<Region> short_regions();
  /// After a `serve` with no shortfall: whether all the stores can then take all that they want at once.
  bool can_charge_all(const Held& held);
  /// After `serve`: discharges and charges the stores, and returns the shortfall that is left.
  Capacity dispatch(Held& held);
  /// The same for two sets of stores, each on its own.
  void dispatch_both(Held& first, Held& second);
  /// Whether, since `serve`, no sink and no store has wanted more than the sources could give it.
  [[nodiscard]] bool was_calm() const { return is_calm_; }
  /// After a `dispatch` that left a shortfall: what each sink lacks when that is shared fairly.
  const std::vector<double>& fair_shortfalls();

  /// Roughly in nanoseconds, so far.
  [[nodiscard]] double work() const { return static_cast<double>(flows_) * work_of_flow_; }

 private:
  /// Sends up to `amount` more, all of it through a link that was closed. Returns how much.
  Capacity send_through(std::size_t link, Capacity amount);

  const Steps& steps_;
  Flow flow_;
  SinkShares shares_;
  State levels_;
  Capacity demand_ = 0;
  Capacity shortfall_ = 0;  // of the sources alone
  bool is_calm_ = false;
  Flow::Snapshot served_;
  std::vector<std::size_t> order_;
  VertexSet side_;
  State coarse_levels_;
  std::vector<double> lacks_;
  std::uint64_t flows_ = 0;
  double work_of_flow_;
};

}  // namespace flowrel::simulation
