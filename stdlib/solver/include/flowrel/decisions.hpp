#pragma once

#include <flowrel/control.hpp>
#include <flowrel/enclosure.hpp>
#include <flowrel/network.hpp>
#include <flowrel/question.hpp>
#include <optional>
#include <variant>
#include <vector>

namespace flowrel {

/// How much the reliability R depends on one component.
struct Importance {
  Rational birnbaum;     // R at its highest possible level minus R at its lowest
  Rational improvement;  // R at its highest minus R
  Rational criticality;  // improvement / (1 - R), or 0 where R is 1
};

/// For every component in order, and then every risk, whose highest level is not to strike.
std::vector<Importance> importance(const Network& network, Capacity demand, Control& control);

/// How often the demand is missed and for how long, in the long run and in the unit of the repair times.
struct Outages {
  Rational unavailability;           // 1 - R
  Rational frequency;                // of the outages that begin
  std::optional<Rational> duration;  // their mean; 0 if there are none, and nothing if they never end
};

/// `repair` has a positive time for every component in order, and then every risk: the mean time after which it is
/// wholly restored. The frequency is the sum of improvement / repair.
Outages outages(const Network& network, const std::vector<DemandCase>& demand, const std::vector<Rational>& repair,
                Control& control);

/// Another capacity for one component, at a price. It holds in every case.
struct Upgrade {
  std::size_t component = 0;
  Distribution capacity{};
  Rational price{};
  Rational fails_factor = 1;    // on the component's `fails` in every case; from 0 to 1
  bool keeps_capacity = false;  // `capacity` is then not used
};

struct UpgradeChoice {
  std::vector<std::size_t> chosen;  // places in the list of options, increasing
  Rational price;
  Rational reliability;
};

/// The affordable set of options, at most one a component, with the highest reliability; of equals, the cheapest.
UpgradeChoice best_upgrades(const Network& network, Capacity demand, const std::vector<Upgrade>& options,
                            const std::optional<Rational>& budget, Control& control);

/// One more arc between nodes of the network, at a price. Those that share a name are alternatives.
struct NewArc {
  Arc arc{};
  Rational price{};
};

/// Another probability for one risk, at a price.
struct RiskChange {
  std::size_t risk = 0;
  Rational probability{};
  Rational price{};
};

using UpgradeOption = std::variant<Upgrade, NewArc, RiskChange>;

struct UpgradeGoal {
  std::optional<Rational> budget{};
  /// Asks for the cheapest set with at least this reliability and, of equally cheap ones, the most reliable.
  std::optional<Rational> target{};
  /// If positive, the search works from bounds. No affordable set is then more reliable than the plan's lower bound
  /// plus the gap. With a target, the plan surely reaches it, and no cheaper set reaches the target plus the gap.
  Rational gap{};
  /// Gives the best set that is found in this time, with a bound.
  std::optional<double> seconds{};
};

struct UpgradePlan {
  std::vector<std::size_t> chosen;  // places in the list of options, increasing
  Rational price;
  Enclosure reliability;  // exact unless the goal has a gap or seconds
  Enclosure shortfall{};  // in its place, if that was minimized
  /// With seconds: what no set can beat. That is a reliability or a shortfall, or with a target a price.
  std::optional<Rational> bound{};
  bool is_proved = true;  // to be the best
};

/// The best set of options, with at most one for each component, risk or named new arc. Without a target it is the most
/// reliable within the budget and, of equals, the cheapest. Gives nothing if no set is found to reach the target.
std::optional<UpgradePlan> plan_upgrades(const Network& network, const std::vector<DemandCase>& demand,
                                         const std::vector<UpgradeOption>& options, const UpgradeGoal& goal,
                                         Control& control);
/// The same for any question of success. An event sees the network's own components, so it takes no new arcs. A
/// question of kExpectedShortfall has that minimized, and the target is then the most that is allowed.
std::optional<UpgradePlan> plan_upgrades(const Question& question, const std::vector<UpgradeOption>& options,
                                         const UpgradeGoal& goal, Control& control);

/// The network's cases, or null, as they are with these options.
std::shared_ptr<const Cases> upgraded_cases(const Network& network, const std::vector<UpgradeOption>& options,
                                            const std::vector<std::size_t>& chosen);

/// Guaranteed bounds on Pr(V >= demand), for networks of any width.
Enclosure bounds(const Network& network, Capacity demand, const BoundsGoal& goal, Control& control);

}  // namespace flowrel
