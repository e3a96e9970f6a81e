#pragma once

#include "stdlib/solver/criteria/criterion.hpp"

namespace flowrel {

/// The demand can be sent. A kind of success that asks more of the flow starts from this one.
class FlowCriterion : public Criterion {
 public:
  using Criterion::Criterion;
  FlowCriterion() : Criterion({.need = Need::kFlow, .can_be_swept = true, .least_successes = "d-MPs"}) {}

  [[nodiscard]] FlowGraph graph_of(const Network& network) const override { return normal_form(network); }
  [[nodiscard]] std::unique_ptr<Judge> judge(const Network& network, const FlowGraph& graph,
                                             const Control& control) const override;
  [[nodiscard]] std::vector<State> least_successes(const Network& network, Capacity demand, std::uint64_t most,
                                                   Control& control) const override;
};

}  // namespace flowrel
