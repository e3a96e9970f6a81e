// Every question takes every kind of success. An event that restates a flow must so get the answers of that flow.

#include <gtest/gtest.h>

#include <flowrel/decisions.hpp>
#include <flowrel/errors.hpp>
#include <flowrel/estimate.hpp>
#include <flowrel/flow.hpp>
#include <flowrel/scenarios.hpp>

#include "tests/solver/definitions.hpp"
#include "tests/support/networks.hpp"

namespace flowrel::testing {
namespace {

/// Calls `check` with two questions that mean the same: one by its demand, and one by an event.
void for_each_restated_flow(int seeds, Measure measure,
                            const std::function<void(const Question&, const Question&, Dice&)>& check) {
  const Control control;
  for (int seed = 0; seed < seeds; ++seed) {
    Dice dice(seed);
    const Network network = with_random_risks(mixed_network(seed, {.max_nodes = 4, .max_arcs = 6}), dice);
    SCOPED_TRACE(describe(network));
    const Capacity demand =
        std::min<Capacity>({dice.between(1, 3), max_flow(network, control), network.declared_demand()});
    if (demand == 0) continue;
    Question by_event{network, measure};
    by_event.event = [&](const State& state) { return cheapest_cut(network, state) >= demand; };
    by_event.is_monotone = true;
    check({network, measure, {{demand}}}, by_event, dice);
  }
}

TEST(Criteria, AnEventHasAnImportance) {
  Control control;
  int covered = 0;
  int estimated = 0;
  for_each_restated_flow(60, Measure::kImportance, [&](const Question& by_flow, const Question& by_event, Dice&) {
    const std::vector<Rational> exact = solve(by_flow, control);
    EXPECT_EQ(solve(by_event, control), exact);
    const std::vector<Enclosure> rough = bounds(by_event, {{1, 4}}, control);
    const std::vector<Estimate> sampled = estimate(by_event, {.samples = 200}, control);
    for (std::size_t i = 0; i < exact.size(); ++i, ++estimated) {
      EXPECT_TRUE(rough[i].lower <= exact[i] && exact[i] <= rough[i].upper);
      covered += sampled[i].lower <= exact[i] && exact[i] <= sampled[i].upper ? 1 : 0;
    }
  });
  EXPECT_GT(estimated, 300);
  EXPECT_GT(covered, 0.93 * estimated);
}

TEST(Criteria, AnEventHasScenarios) {
  const Control control;
  std::size_t compared = 0;
  for_each_restated_flow(200, Measure::kReliability, [&](const Question& by_flow, const Question& by_event, Dice&) {
    for (const std::size_t count : {2, 1000}) {
      std::vector<FailureScenario> expected = failure_scenarios(by_flow, count, control);
      for (FailureScenario& scenario : expected) scenario.flow = 0;
      EXPECT_EQ(failure_scenarios(by_event, count, control), expected);
      compared += expected.size();
    }
  });
  EXPECT_GT(compared, 300);
}

TEST(Criteria, AnEventHasBestUpgrades) {
  Control control;
  int improved = 0;
  for_each_restated_flow(60, Measure::kReliability, [&](const Question& by_flow, const Question& by_event, Dice& dice) {
    std::vector<UpgradeOption> options;
    for (std::size_t i = 0; i < by_flow.network.components().size(); ++i)
      options.emplace_back(Upgrade{i, random_distribution(dice, 3), dice.between(1, 3)});
    const UpgradePlan expected = plan_upgrades(by_flow, options, {4}, control).value();
    const UpgradePlan found = plan_upgrades(by_event, options, {4}, control).value();
    EXPECT_EQ(found.reliability.lower, expected.reliability.lower);
    EXPECT_EQ(found.price, expected.price);
    improved += expected.chosen.empty() ? 0 : 1;
    options.emplace_back(NewArc{{"", 0, 1, 1}, 1});
    EXPECT_THROW(plan_upgrades(by_event, options, {4}, control), InputError);
  });
  EXPECT_GT(improved, 10);
}

TEST(Criteria, AnEventThatIsNotMonotoneHasNoScenariosAndNoImportance) {
  Control control;
  const Network network = grid_network(2, 2, four_state_line());
  Question question{network};
  question.event = [](const State& state) { return state[0] == 1; };
  EXPECT_THROW(failure_scenarios(question, 3, control), InputError);
  question.measure = Measure::kImportance;
  EXPECT_THROW(solve(question, control), InputError);
  question.is_monotone = true;  // a false claim
  EXPECT_THROW(solve(question, control), InputError);
}

}  // namespace
}  // namespace flowrel::testing
