// Upgrades by loss and in a given time, and capacity credits, against trying everything.

#include <gtest/gtest.h>

#include <flowrel/decisions.hpp>
#include <flowrel/service.hpp>

#include "stdlib/solver/queries/upgrade_guide.hpp"
#include "tests/solver/case_definitions.hpp"
#include "tests/support/seeds.hpp"

namespace flowrel::testing {
namespace {

std::vector<UpgradeOption> random_case_options(const Network& network, Dice& dice) {
  std::vector<UpgradeOption> options;
  const auto any_node = [&] { return dice.between(0, static_cast<int>(network.nodes().size()) - 1); };
  for (int i = 0; i < 5; ++i) {
    const auto component = static_cast<std::size_t>(dice.between(0, static_cast<int>(network.components().size()) - 1));
    const Rational price = dice.between(1, 3);
    if (i == 0) {
      options.emplace_back(NewArc{{"new", any_node(), any_node(), random_distribution(dice, 3)}, price});
    } else if (i == 1 && !network.risks().empty()) {
      options.emplace_back(RiskChange{0, {1, 8}, price});
    } else if (dice.percent(50)) {
      options.emplace_back(Upgrade{component, random_distribution(dice, 4), price});
    } else {
      options.emplace_back(Upgrade{component, {}, price, {1, 4}, true});
    }
  }
  return options;
}

/// The loss and the price of a set, or nothing if two of its options have one subject.
std::optional<std::pair<Rational, Rational>> loss_and_price(const Network& original,
                                                            const std::vector<UpgradeOption>& options, unsigned set,
                                                            Measure measure) {
  Network network = original.with_cases(nullptr);
  std::vector<Case> cases(original.cases()->listed().begin(), original.cases()->listed().end());
  std::set<std::size_t> taken;
  Rational price;
  for (std::size_t i = 0; i < options.size(); ++i) {
    if ((set >> i & 1U) == 0) continue;
    price += price_of_option(options[i]);
    if (const auto* added = std::get_if<NewArc>(&options[i])) network.add_arc(added->arc);
    if (const auto* change = std::get_if<RiskChange>(&options[i])) {
      std::vector<Risk> risks = network.risks();
      risks[0].probability = change->probability;
      network = network.with_risks(risks);
      for (Case& in : cases) std::erase_if(in.risks, [](const auto& own) { return own.first == 0; });
    }
    const auto* upgrade = std::get_if<Upgrade>(&options[i]);
    if (upgrade == nullptr) continue;
    if (!taken.insert(upgrade->component).second) return std::nullopt;
    if (!upgrade->keeps_capacity) network.set_capacity(upgrade->component, upgrade->capacity);
    for (Case& in : cases) {
      std::erase_if(in.capacities,
                    [&](const auto& own) { return own.first == upgrade->component && !upgrade->keeps_capacity; });
      for (auto& [component, fails] : in.fails) fails *= component == upgrade->component ? upgrade->fails_factor : 1;
    }
  }
  network = network.with_cases(std::make_shared<const Cases>(cases, original.cases()->probabilities()));
  Control control;
  const Rational answer = solve(declared_question(network, measure), control).front();
  return std::pair(measure == Measure::kReliability ? 1 - answer : answer, price);
}

TEST(CaseUpgrades, AreTheBestOfAllSets) {
  for (int seed = 0; seed < scaled(40); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Network network = mixed_network(seed, {.max_nodes = 5, .max_arcs = 6, .extra_terminal = 50});
    if (seed % 3 == 0) network = with_random_risks(network, dice);
    network = with_random_cases(network, dice, 3, true);
    const std::vector<UpgradeOption> options = random_case_options(network, dice);
    const Measure measure = seed % 4 == 0 ? Measure::kReliability : Measure::kExpectedShortfall;
    const auto as_answer = [&](const Rational& loss) { return measure == Measure::kReliability ? 1 - loss : loss; };
    std::vector<std::pair<Rational, Rational>> affordable;
    for (unsigned set = 0; set < 1U << options.size(); ++set) {
      if (const auto own = loss_and_price(network, options, set, measure); own && own->second <= 4)
        affordable.push_back(*own);
    }
    const auto [least_loss, its_price] = *std::min_element(affordable.begin(), affordable.end());
    Control control;
    for (const UpgradeGoal& goal : {UpgradeGoal{4}, UpgradeGoal{.budget = 4, .seconds = 1000},
                                    UpgradeGoal{.budget = 4, .target = as_answer(least_loss)}}) {
      const UpgradePlan plan = plan_upgrades(declared_question(network, measure), options, goal, control).value();
      EXPECT_EQ((measure == Measure::kReliability ? plan.reliability : plan.shortfall).lower, as_answer(least_loss));
      EXPECT_EQ(plan.price, its_price);
      EXPECT_TRUE(plan.is_proved);
      EXPECT_EQ(plan.bound, goal.seconds ? std::optional(as_answer(least_loss)) : std::nullopt);
    }
  }
}

/// A grid of mains whose every node is a customer, under some earthquakes.
Network shaken_grid(int size, Capacity capacity, Dice& dice) {
  Network grid = grid_network(size, size, capacity);
  std::vector<Sink> sinks;
  for (NodeId node = 0; node < size * size; ++node) {
    if (!grid.is_source(node)) sinks.push_back({node, dice.between(1, 3)});
  }
  std::vector<Case> quakes(3);
  for (Case& quake : quakes) {
    for (std::size_t i = 0; i < grid.components().size(); ++i)
      quake.fails.emplace_back(i, Rational(dice.between(0, 8), 32));
  }
  return grid.with_sinks(sinks).with_cases(std::make_shared<const Cases>(quakes));
}

std::vector<UpgradeOption> retrofits_of(const Network& network) {
  std::vector<UpgradeOption> options;
  for (std::size_t i = 0; i < network.components().size(); ++i)
    options.emplace_back(Upgrade{i, {}, 1 + i % 2, {1, 8}, true});
  return options;
}

TEST(CaseUpgrades, GuidesProposeNearlyTheBest) {
  for (int seed = 0; seed < 2; ++seed) {
    Dice dice(seed);
    const Network network = shaken_grid(3, seed % 2 == 0 ? 100 : 9, dice);
    const Question question = declared_question(network, Measure::kExpectedShortfall);
    const std::vector<UpgradeOption> options = retrofits_of(network);
    Control control;
    UpgradeTrials trials(question, options, 0, control);
    const auto loss = [&](const OptionSet& chosen) {
      return solve(question.on(trials.network_of({chosen})), control).front();
    };
    const Rational best = plan_upgrades(question, options, {3}, control).value().shortfall.lower;
    const std::unique_ptr<ConnectionGuide> lanes = ConnectionGuide::of(question, options, trials, control);
    ASSERT_NE(lanes, nullptr);
    EXPECT_EQ(lanes->is_whole_loss(), seed % 2 == 0);
    const std::unique_ptr<UpgradeGuide> sampled =
        lanes->is_whole_loss() ? nullptr : sample_guide(question, options, trials, 1000, control);
    OptionSet proposed;
    propose_upgrades(sampled ? *sampled : *lanes, options, trials, 3,
                     [&](const OptionSet& chosen) { proposed = chosen; });
    EXPECT_GE(loss({}) - loss(proposed), Rational(9, 10) * (loss({}) - best)) << seed;
    const Enclosure in_lanes = lanes->loss({proposed});
    EXPECT_LE(in_lanes.lower, loss(proposed));
    EXPECT_EQ(in_lanes.upper >= loss(proposed), lanes->is_whole_loss());
  }
}

// Whatever the time allows, the plan is affordable, its shortfall is enclosed, and the bound is below every set's.
TEST(CaseUpgrades, AreHonestWhenTimeRunsOut) {
  Dice dice(1);
  const Network network = shaken_grid(5, 100, dice);
  const Question question = declared_question(network, Measure::kExpectedShortfall);
  const std::vector<UpgradeOption> options = retrofits_of(network);
  Control control;
  const UpgradeTrials trials(question, options, 0, control);
  Rational highest_bound;
  Rational least_loss = kMaxCapacity;
  for (const double seconds : {0.01, 0.3, 1.0}) {
    const UpgradePlan plan = plan_upgrades(question, options, {.budget = 8, .seconds = seconds}, control).value();
    const Rational loss = solve(question.on(trials.network_of({plan.chosen})), control).front();
    EXPECT_TRUE(plan.price <= 8 && plan.shortfall.lower <= loss && loss <= plan.shortfall.upper);
    highest_bound = std::max(highest_bound, plan.bound.value());
    least_loss = std::min(least_loss, loss);
  }
  EXPECT_LE(highest_bound, least_loss);
}

TEST(CapacityCredit, IsTheLargestAmountThatFits) {
  for (int seed = 0; seed < scaled(30); ++seed) {
    Dice dice(seed);
    const Network network =
        with_random_cases(mixed_network(seed, {.max_nodes = 4, .max_arcs = 4}), dice, seed % 2 == 0 ? 2 : 9, true);
    Network better = network;
    better.add_arc({"new", network.sources().front(), network.sinks().front().node, random_distribution(dice, 9)});
    const auto shortfall_with = [](const Network& of, Capacity more) {
      std::vector<Case> cases(of.cases()->all().begin(), of.cases()->all().end());
      for (Case& in : cases) {
        if (find_change(in.demands, 0) == nullptr)
          in.demands.emplace(in.demands.begin(), 0, *of.sinks().front().demand);
        in.demands.front().second += more;
      }
      const Network raised = of.with_cases(std::make_shared<const Cases>(cases, Cases::Probabilities::kGiven));
      return answer_by_definition(declared_question(raised, Measure::kExpectedShortfall)).front();
    };
    Control control;
    const Enclosure credit = capacity_credit(network, better, 0, 1000, control);
    ASSERT_TRUE(credit.is_exact()) << seed;
    EXPECT_LE(shortfall_with(better, *credit.lower.to_int64()), shortfall_with(network, 0)) << seed;
    EXPECT_GT(shortfall_with(better, *credit.lower.to_int64() + 1), shortfall_with(network, 0)) << seed;
  }
}

}  // namespace
}  // namespace flowrel::testing
