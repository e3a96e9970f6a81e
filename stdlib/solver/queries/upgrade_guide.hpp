#pragma once

#include "stdlib/solver/queries/upgrade_trials.hpp"

namespace flowrel {

/// A quick, rough measure of what options do to the loss: the expected shortfall, or the probability of failure. It
/// only proposes plans, and decides nothing that is reported.
class UpgradeGuide {
 public:
  struct Reading {
    double loss = 0;
    /// For each option, how much lower the loss is with it than with no option for its subject, the others being as
    /// they are. It is 0 for a rival of a chosen one.
    std::vector<double> gains{};
  };

  UpgradeGuide() = default;
  UpgradeGuide(const UpgradeGuide&) = delete;
  UpgradeGuide& operator=(const UpgradeGuide&) = delete;
  virtual ~UpgradeGuide() = default;

  virtual Reading read(const OptionSet& chosen) = 0;
};

/// The shortfall of the sinks that are cut off, from one diagram for all cases and options. No shortfall is less.
class ConnectionGuide : public UpgradeGuide {
 public:
  /// Null if there is no such diagram.
  static std::unique_ptr<ConnectionGuide> of(const Question& question, const std::vector<UpgradeOption>& options,
                                             const UpgradeTrials& trials, Control& control);

  /// Whether that is all the shortfall, with any of the options.
  [[nodiscard]] virtual bool is_whole_loss() const = 0;
  /// Bounds on it, with each subject that has open options at its best.
  virtual Enclosure loss(const UpgradeTrial& trial) = 0;
};

/// From a fixed sample of failed states, in which each option lifts its component by the quantile that was drawn. It
/// spends about `seconds` on the sample. Null for a question that is not about flows or traffic.
std::unique_ptr<UpgradeGuide> sample_guide(const Question& question, const std::vector<UpgradeOption>& options,
                                           const UpgradeTrials& trials, double seconds, const Control& control);

/// Sets of options that the guide finds good, each better than the last. With no budget, they are the sets that a
/// greedy choice passes through.
void propose_upgrades(UpgradeGuide& guide, const std::vector<UpgradeOption>& options, const UpgradeTrials& trials,
                      const std::optional<Rational>& budget, const std::function<void(const OptionSet&)>& propose);

/// `plan_upgrades` for a goal with `seconds`.
std::optional<UpgradePlan> plan_upgrades_in_time(const Question& question, const std::vector<UpgradeOption>& options,
                                                 const UpgradeGoal& goal, Control& control);

}  // namespace flowrel
