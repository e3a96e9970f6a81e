#pragma once

#include <flowrel/cases.hpp>
#include <flowrel/question.hpp>

#include "stdlib/solver/service/connection_diagram.hpp"

namespace flowrel {

/// Whether the demand says what each sink should get, and not just how much they should get together.
bool has_demand_for_each_sink(const Question& question);
/// Whether every level is 0 or enough for all the sinks together, and each sink has a demand of its own. A sink then
/// gets everything if it is connected, and otherwise nothing.
bool only_connection_matters(const Question& question);

/// Each component's probability of being at 0 in a case.
std::vector<Rational> down_probabilities(const Network& network, const Case& in);
/// The mean of what each sink asks for in a case or, with `counts_only`, the probability that it asks for anything.
std::vector<Rational> mean_demands(const Question& question, const Case& in, bool counts_only = false);

/// Whether each of some nodes is reached from a source, in each case of a network.
class Connections {
 public:
  /// Sweeps once, if that takes no more than `most_states` states. `may_change` lists components that will be given
  /// other probabilities.
  Connections(const Network& network, std::vector<NodeId> targets, std::size_t most_states, Control& control,
              const std::vector<std::size_t>& may_change = {});
  /// As many as the memory allows.
  static std::size_t affordable_states(const Control& control);

  /// The network with the outcomes of its risks as further cases, if they are few. The other functions take its cases.
  [[nodiscard]] const Network& network() const { return network_; }
  /// Null unless one sweep served all the targets.
  [[nodiscard]] const ConnectionDiagram* diagram() const {
    return swept_.size() == targets_.size() && diagram_ ? &*diagram_ : nullptr;
  }

  /// Whether the sweep found that the target is joined to a source by what never fails.
  [[nodiscard]] bool is_always_reached(std::size_t target) const { return is_root_[target]; }
  /// For each target, the probability that it is not reached. Each that the sweep did not serve takes a solve.
  std::vector<Rational> cut_off(const Case& in);
  /// The odds of some cases, one in each lane. Lanes beyond them repeat the last.
  [[nodiscard]] LaneOdds odds_of(std::span<const Case> cases) const;

 private:
  Network network_;
  std::vector<NodeId> targets_;
  std::vector<std::size_t> swept_;  // places among the targets
  std::vector<bool> is_root_ = std::vector<bool>(targets_.size(), false);
  Control& control_;
  std::optional<ConnectionDiagram> diagram_;
  std::optional<std::pair<std::vector<Rational>, std::vector<Rational>>> last_;  // the hours of a year mostly repeat it
};

std::vector<NodeId> nodes_of_sinks(const Network& network);

}  // namespace flowrel
