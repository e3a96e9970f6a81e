#pragma once

#include <flowrel/decisions.hpp>
#include <map>
#include <memory>
#include <set>

#include "stdlib/solver/cases/envelopes.hpp"
#include "stdlib/solver/criteria/criterion.hpp"
#include "stdlib/solver/model/random_level.hpp"

namespace flowrel {

/// Places in the list of options.
using OptionSet = std::vector<std::size_t>;

inline const Rational& price_of_option(const UpgradeOption& option) {
  return std::visit([](const auto& own) -> const Rational& { return own.price; }, option);
}
/// A name that no node, component or risk has.
std::string unused_name(const Network& network);

/// Stands for new arcs whose ends are not known yet. It starts at a source of its own unless `from` is given, and leads
/// to every sink unless `to` is. Any cut that could fall short and that such an arc crosses, the shortcut crosses too.
struct Shortcut {
  std::optional<NodeId> from;
  std::optional<NodeId> to;
  Distribution capacity;
  std::size_t count = 1;  // independent arcs, side by side
};

/// A network that is at least as reliable as any with the options `chosen` and some of those `open`. A component or a
/// risk with open options gets the best of all that it could still become, so no option need be an improvement.
struct UpgradeTrial {
  OptionSet chosen;
  OptionSet open{};
  std::vector<Shortcut> shortcuts{};
};

/// The cases of the trial's network. Levels above `enough` count as that.
std::shared_ptr<const Cases> cases_of_trial(const Network& network, const std::vector<UpgradeOption>& options,
                                            const UpgradeTrial& trial, Capacity enough);

/// Finds the reliability of the networks that a search for upgrades tries. Where the expected shortfall is minimized, 1
/// less that stands in its place.
class UpgradeTrials {
 public:
  /// With a `gap` of 0 the answers are exact.
  UpgradeTrials(const Question& question, const std::vector<UpgradeOption>& options, Rational gap, Control& control);
  ~UpgradeTrials();

  /// Whether bounds that are still wider than the gap tell the search all that it needs.
  using IsEnough = std::function<bool(const Enclosure&)>;
  Enclosure reliability(UpgradeTrial trial, const IsEnough& is_enough);
  [[nodiscard]] Network network_of(const UpgradeTrial& trial) const;
  [[nodiscard]] Rational price_of(const OptionSet& chosen) const;
  [[nodiscard]] const Criterion& criterion() const { return *criterion_; }
  [[nodiscard]] std::size_t solved() const { return solved_; }

  /// Options that exclude each other have the same *subject*: the component, the risk or the name that they concern.
  [[nodiscard]] std::size_t subject_of(std::size_t option) const { return subjects_[option]; }

 private:
  struct Skeleton;
  /// What a component with options can be. kAsItIs stands for taking none.
  using Possibilities = OptionSet;
  static constexpr std::size_t kAsItIs = SIZE_MAX;
  struct Changeable {
    std::set<Capacity> levels{};  // of all that it can be
    Distribution at_best{};
    std::map<std::pair<Possibilities, Capacity>, RandomLevel> written_over_levels{};  // for each cap
  };

  [[nodiscard]] std::map<std::size_t, Possibilities> possibilities_in(const UpgradeTrial& trial) const;
  [[nodiscard]] Distribution capacity_of(std::size_t component, const Possibilities& possibilities) const;
  const RandomLevel& over_all_levels(std::size_t component, const Possibilities& possibilities, Capacity cap);
  [[nodiscard]] std::vector<Rational> risk_probabilities(const UpgradeTrial& trial) const;
  [[nodiscard]] OptionSet arcs_in(const UpgradeTrial& trial) const;
  /// With the trial's arcs and risks, and each component at its best.
  [[nodiscard]] Network outline_of(const UpgradeTrial& trial) const;
  void add_shortcut(const Shortcut& shortcut, Network& network) const;
  [[nodiscard]] Enclosure as_reliability(const Enclosure& answer) const;
  Rational solve_exactly(const UpgradeTrial& trial);
  Enclosure bound(const UpgradeTrial& trial, const IsEnough& is_enough);

  const Question& question_;
  const Network& network_;
  std::unique_ptr<const Criterion> criterion_;
  const std::vector<UpgradeOption>& options_;
  Rational gap_;
  Control& control_;
  Capacity enough_ = 1;  // a level that meets every demand, under any risks that leave a share
  std::vector<std::size_t> subjects_;
  std::map<std::size_t, Changeable> changeable_;  // by component
  std::unique_ptr<Skeleton> skeleton_;
  std::map<std::pair<OptionSet, OptionSet>, Enclosure> known_;
  std::size_t solved_ = 0;
};

}  // namespace flowrel
