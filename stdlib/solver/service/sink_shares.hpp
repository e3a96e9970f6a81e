#pragma once

#include "stdlib/solver/flow/max_flow.hpp"

namespace flowrel {

/// Divides the flow of one state among sinks. The last links of the graph are their outlets, whose levels are their
/// demands.
class SinkShares {
 public:
  /// The graph and the Control must outlive it.
  SinkShares(const FlowGraph& graph, std::size_t sinks, const Control& control)
      : graph_(graph), first_outlet_(graph.links.size() - sinks), flow_(graph, control), lacks_(sinks) {}

  /// What each sink lacks when the least share of any demand is as large as possible, then the next least, and so on.
  /// `levels` has one for every link. The reference holds until the next call.
  const std::vector<Rational>& fairly(const State& levels);
  /// The same when each sink in turn takes all that it can.
  const std::vector<Rational>& in_order(const State& levels, const std::vector<std::size_t>& order);
  /// Levels of the components that are enough for the last result.
  [[nodiscard]] const State& used() const { return used_; }

 private:
  using Sinks = std::vector<std::size_t>;

  [[nodiscard]] Capacity demand_of(std::size_t sink) const { return (*levels_)[first_outlet_ + sink]; }
  void begin(const State& levels);
  void restart(Capacity scale, Capacity most_needed);
  void note_usage(Capacity scale);
  std::pair<Sinks, Capacity> take_short_ones(Sinks& sinks);
  void share_among(Sinks sinks, Capacity amount);
  void offer_equal_shares(const Sinks& sinks, Capacity parts, Capacity scale);

  const FlowGraph& graph_;
  std::size_t first_outlet_;
  Flow flow_;
  const State* levels_ = nullptr;
  std::vector<Rational> lacks_;
  State used_;
  State scaled_;
  VertexSet far_;
  Capacity total_ = 0;
  Sinks worse_off_;
};

}  // namespace flowrel
