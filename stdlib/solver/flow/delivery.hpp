#pragma once

#include <optional>

#include "stdlib/solver/flow/max_flow.hpp"
#include "stdlib/solver/flow/min_cost_flow.hpp"

namespace flowrel {

/// Decides whether a state delivers the demand, within the budget if there is one.
class Delivery {
 public:
  Delivery(const FlowGraph& graph, Capacity demand, const Prices& prices, const Control& control)
      : demand_(demand), flow_(graph, control) {
    if (prices.binds()) cheapest_.emplace(graph, prices, control);
  }

  /// `levels` are those of the first links; the rest are at their maxima. Each call starts from an empty flow.
  bool succeeds(const State& levels) {
    if (cheapest_) return cheapest_->send(levels, demand_);
    flow_.restart(levels);
    return flow_.augment(demand_) == demand_;
  }
  /// What the link carries after a success.
  [[nodiscard]] Capacity usage(std::size_t link) const {
    return cheapest_ ? cheapest_->usage(link) : flow_.usage(link);
  }

 private:
  Capacity demand_;
  Flow flow_;
  std::optional<CheapestFlow> cheapest_;
};

}  // namespace flowrel
