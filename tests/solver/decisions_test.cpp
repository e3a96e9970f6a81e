#include <gtest/gtest.h>

#include <flowrel/decisions.hpp>
#include <flowrel/flow.hpp>
#include <flowrel/reliability.hpp>

#include "tests/solver/by_method.hpp"
#include "tests/solver/definitions.hpp"
#include "tests/solver/woven.hpp"
#include "tests/support/seeds.hpp"

namespace flowrel::testing {
namespace {

constexpr Mix kKnotted{.max_nodes = 7, .max_arcs = 12, .max_level = 3, .undirected = 70};

Rational by_boxes(const Network& network, Capacity demand) {
  Control control;
  return reliability(network, demand, control, {Method::kDecomposition});
}

Network with_capacity(Network network, std::size_t component, const Distribution& capacity) {
  network.set_capacity(component, capacity);
  return network;
}

Capacity fair_demand(const Network& network, std::uint64_t seed) {
  return std::min<Capacity>(1 + seed % 3, network.declared_demand());
}

TEST(Importance, EqualsSolvingWithEachComponentFixed) {
  Control control;
  for (std::uint64_t seed = 0; seed < scaled(500U); ++seed) {
    const Network network = seed % 10 == 0 ? woven_network(seed / 10) : mixed_network(seed, kKnotted);
    const Capacity demand = seed % 10 == 0 ? 2 : fair_demand(network, seed);
    const Rational whole = by_boxes(network, demand);
    const std::vector<Importance> found = importance(network, demand, control);
    for (std::size_t i = 0; i < found.size(); ++i) {
      const Distribution& capacity = network.components()[i].capacity;
      const Rational highest = by_boxes(with_capacity(network, i, capacity.max()), demand);
      const Rational lowest = by_boxes(with_capacity(network, i, capacity.min()), demand);
      ASSERT_EQ(found[i].birnbaum, highest - lowest) << describe(network) << i;
      ASSERT_EQ(found[i].improvement, highest - whole) << describe(network) << i;
      ASSERT_EQ(found[i].criticality * (1 - whole), highest - whole) << describe(network) << i;
    }
  }
}

TEST(Importance, HoldsForLongFractionsOnSeveralThreads) {
  Control control;
  control.set_threads(3);
  const Rational rare = Rational(1, 7).pow(30);
  const Network grid = grid_network(4, 6, Distribution({{0, rare}, {1, {1, 3}}, {2, Rational(2, 3) - rare}}));
  const std::vector<Importance> found = importance(grid, 2, control);
  for (std::size_t i = 0; i < found.size(); i += 5) {
    EXPECT_EQ(found[i].birnbaum,
              reliability(with_capacity(grid, i, 2), 2, control) - reliability(with_capacity(grid, i, 0), 2, control));
  }
}

TEST(BestUpgrades, EqualsTryingEverySet) {
  Control control;
  for (std::uint64_t seed = 0; seed < scaled(150U); ++seed) {
    const Network network = mixed_network(seed, kKnotted);
    const Capacity demand = fair_demand(network, seed);
    Dice dice(seed);
    std::vector<Upgrade> options(5);
    for (Upgrade& option : options) {
      option.component = dice.between(0, static_cast<int>(network.components().size()) - 1);
      option.capacity = random_distribution(dice, 4);
      option.price = dice.between(0, 5);
    }
    const Rational budget = dice.between(0, 10);
    const auto outcome_of =
        [&](const std::vector<std::size_t>& chosen) -> std::optional<std::pair<Rational, Rational>> {
      Network changed = network;
      std::vector<bool> is_changed(network.components().size(), false);
      Rational price;
      for (const std::size_t i : chosen) {
        if (is_changed[options[i].component]) return std::nullopt;
        is_changed[options[i].component] = true;
        changed.set_capacity(options[i].component, options[i].capacity);
        price += options[i].price;
      }
      if (price > budget) return std::nullopt;
      return std::pair(by_boxes(changed, demand), -price);
    };
    std::optional<std::pair<Rational, Rational>> best;
    for (unsigned set = 0; set < 1U << options.size(); ++set) {
      std::vector<std::size_t> chosen;
      for (std::size_t i = 0; i < options.size(); ++i) {
        if ((set >> i & 1U) != 0) chosen.push_back(i);
      }
      best = std::max(best, outcome_of(chosen));
    }
    const UpgradeChoice found = best_upgrades(network, demand, options, budget, control);
    ASSERT_EQ(std::pair(found.reliability, -found.price), best) << describe(network);
    ASSERT_EQ(outcome_of(found.chosen), best) << describe(network);
  }
}

// The rate at which a single repair takes the network from missing the demand to meeting it, summed over all cases.
TEST(Outages, EqualTheRateOfRepairsThatEndOne) {
  Control control;
  for (std::uint64_t seed = 0; seed < scaled(60U); ++seed) {
    Dice dice(seed);
    const Network network = with_random_risks(mixed_network(seed, {.max_nodes = 4, .max_arcs = 4}), dice);
    const std::vector<DemandCase> demand{{fair_demand(network, seed), {1, 3}}, {fair_demand(network, 0), {2, 3}}};
    const std::size_t components = network.components().size();
    std::vector<Rational> repair(components + network.risks().size());
    for (Rational& time : repair) time = dice.between(1, 9);
    const auto flow_of = [&](const State& own, unsigned struck) {
      State left = own;
      for (std::size_t i = 0; i < network.risks().size(); ++i) {
        const Risk& risk = network.risks()[i];
        for (const std::size_t hit : risk.hits) {
          if ((struck >> i & 1U) != 0) left[hit] = std::min(left[hit], risk.left_of(own[hit]));
        }
      }
      return max_flow(network, left, control);
    };
    Rational unavailability;
    Rational frequency;
    for_each_case(network, [&](const State& own, unsigned struck, const State&, const std::vector<Rational>& factors) {
      Rational probability = 1;
      for (const Rational& factor : factors) probability *= factor;
      for (const DemandCase& each : demand) {
        if (probability.is_zero() || flow_of(own, struck) >= each.amount) continue;
        unavailability += probability * each.probability;
        for (std::size_t i = 0; i < repair.size(); ++i) {
          State mended = own;
          if (i < components) mended[i] = network.components()[i].capacity.max();
          const unsigned still_struck = i < components ? struck : struck & ~(1U << (i - components));
          if (flow_of(mended, still_struck) >= each.amount) frequency += probability * each.probability / repair[i];
        }
      }
    });
    const Outages found = outages(network, demand, repair, control);
    ASSERT_EQ(found.unavailability, unavailability) << describe(network);
    ASSERT_EQ(found.frequency, frequency) << describe(network);
    ASSERT_EQ(found.duration.has_value(), !frequency.is_zero() || unavailability.is_zero());
    ASSERT_EQ(found.duration.value_or(0) * frequency, frequency.is_zero() ? 0 : unavailability);
  }
}

/// A seeded question with options of every kind, and the price and the reliability of each set of them.
struct UpgradeStudy {
  struct Result {
    Rational price;
    Rational reliability;
  };

  /// `arcs` of the options are new arcs. Only the sets of at most `most_price` are solved.
  UpgradeStudy(std::uint64_t seed, int count, int arcs, const Rational& most_price)
      : dice(seed), network(with_random_risks(mixed_network(seed, {.max_nodes = arcs > 8 ? 4 : 6}), dice)) {
    demand = {{fair_demand(network, seed)}};
    if (seed % 3 == 1) demand = {{0, {1, 8}}, {demand[0].amount * Rational(1, 2), {3, 8}}, {demand[0].amount, {1, 2}}};
    if (seed % 3 == 2) {
      demand = {{0, {1, 3}}, {0, {1, 3}}, {0, {1, 3}}};
      for (DemandCase& each : demand) {
        for (std::size_t i = 0; i < network.sinks().size(); ++i)
          each.amount += each.of_sinks.emplace_back(dice.between(0, 3));
      }
    }
    for (int i = 0; i < count; ++i) options.push_back(random_option(i < arcs, dice.between(arcs > 8 ? 2 : 0, 4)));
    try_sets({}, 0, most_price);
  }

  UpgradeOption random_option(bool is_arc, const Rational& price) {
    const auto one_of = [this](const auto& items) { return dice.between(0, static_cast<int>(items.size()) - 1); };
    if (is_arc) {
      return NewArc{{dice.percent(25) ? "same" : "", one_of(network.nodes()), one_of(network.nodes()),
                     random_distribution(dice, 3), dice.percent(50) ? Direction::kDirected : Direction::kUndirected},
                    price};
    }
    if (!network.risks().empty() && dice.percent(40))
      return RiskChange{static_cast<std::size_t>(one_of(network.risks())), {dice.between(0, 6), 6}, price};
    return Upgrade{static_cast<std::size_t>(one_of(network.components())), random_distribution(dice, 9), price};
  }

  void try_sets(const std::vector<std::size_t>& chosen, std::size_t next, const Rational& most_price) {
    Network changed = network;
    std::vector<Risk> risks = network.risks();
    std::set<std::string> subjects;
    Rational price;
    for (const std::size_t i : chosen) {
      std::string subject;
      if (const auto* upgrade = std::get_if<Upgrade>(&options[i])) {
        subject = network.components()[upgrade->component].name;
        changed.set_capacity(upgrade->component, upgrade->capacity);
      } else if (const auto* change = std::get_if<RiskChange>(&options[i])) {
        subject = risks[change->risk].name;
        risks[change->risk].probability = change->probability;
      } else {
        Arc arc = std::get<NewArc>(options[i]).arc;
        subject = std::exchange(arc.name, "added " + std::to_string(i));
        changed.add_arc(arc);
      }
      price += std::visit([](const auto& own) { return own.price; }, options[i]);
      if (price > most_price || (!subject.empty() && !subjects.insert(subject).second)) return;
    }
    changed = changed.with_risks(risks);
    results[chosen] = {price, solve({changed, Measure::kReliability, demand}, control, Method::kDecomposition).front()};
    for (std::size_t i = next; i < options.size(); ++i) {
      std::vector<std::size_t> more = chosen;
      more.push_back(i);
      try_sets(more, i + 1, most_price);
    }
  }

  /// No set may do better than the plan by more than the gap.
  void check(const UpgradeGoal& goal) {
    const std::optional<UpgradePlan> plan = plan_upgrades(network, demand, options, goal, control);
    ASSERT_TRUE(plan || goal.target);
    if (plan) {
      const Result& own = results.at(plan->chosen);
      ASSERT_EQ(plan->price, own.price);
      ASSERT_LE(own.price, goal.budget.value_or(own.price));
      ASSERT_LE(plan->reliability.lower, own.reliability);
      ASSERT_GE(plan->reliability.upper, own.reliability);
      ASSERT_LE(plan->reliability.gap(), goal.gap);
      ASSERT_GE(plan->reliability.lower, goal.target.value_or(0));
    }
    for (const auto& [chosen, other] : results) {
      if (other.price > goal.budget.value_or(other.price)) continue;
      if (goal.target && (!plan || other.price < plan->price)) {
        ASSERT_LT(other.reliability, *goal.target + goal.gap);
      } else if (!goal.target || other.price == plan->price) {
        ASSERT_LE(other.reliability, plan->reliability.lower + goal.gap);
        if (goal.gap.is_zero() && other.reliability == plan->reliability.lower) {
          ASSERT_GE(other.price, plan->price);
        }
      }
    }
  }

  /// The reliability of some set, so that the target is met exactly.
  Rational some_target() {
    return std::next(results.begin(), dice.between(0, static_cast<int>(results.size()) - 1))->second.reliability;
  }

  Dice dice;
  Control control;
  Network network;
  std::vector<DemandCase> demand;
  std::vector<UpgradeOption> options;
  std::map<std::vector<std::size_t>, Result> results;
};

TEST(PlanUpgrades, NoSetDoesBetterForAnyGoal) {
  for (std::uint64_t seed = 0; seed < scaled(90U); ++seed) {
    UpgradeStudy study(seed, 5, static_cast<int>(seed % 4), 100);
    SCOPED_TRACE(describe(study.network) + std::to_string(seed));
    const Rational budget = study.dice.between(0, 8);
    const Rational gap = seed % 5 == 0 ? Rational(1, 20) : Rational();
    study.check({{}, {}, gap});
    study.check({budget, {}, gap});
    study.check({{}, study.some_target(), gap});
    study.check({budget, study.some_target(), gap});
    study.check({{}, Rational(19, 20), gap});
  }
}

TEST(PlanUpgrades, ShortcutsRuleOutNoBestArcAmongMany) {
  for (std::uint64_t seed = 0; seed < 45; ++seed) {
    const Rational budget = 3 + seed % 2;
    UpgradeStudy study(seed, 24, 22, budget);
    SCOPED_TRACE(describe(study.network) + std::to_string(seed));
    study.check({budget});
    study.check({budget, study.some_target()});
  }
}

TEST(PlanUpgrades, StaysWithinTheGapWhereBoundsAreNotExact) {
  Control control;
  const Network grid = grid_network(5, 5, four_state_line());
  std::vector<UpgradeOption> options;
  for (const std::size_t component : {0, 1, 20, 39}) options.emplace_back(Upgrade{component, 3, 1});
  const Rational gap(1, 50);
  const Rational best = plan_upgrades(grid, {{3}}, options, {1}, control).value().reliability.lower;
  const UpgradePlan plan = plan_upgrades(grid, {{3}}, options, {1, {}, gap}, control).value();
  ASSERT_EQ(plan.chosen.size(), 1);
  const Rational own =
      reliability(with_capacity(grid, std::get<Upgrade>(options[plan.chosen[0]]).component, 3), 3, control);
  EXPECT_TRUE(plan.reliability.lower <= own && own <= plan.reliability.upper);
  EXPECT_LE(best, plan.reliability.lower + gap);
}

}  // namespace
}  // namespace flowrel::testing
