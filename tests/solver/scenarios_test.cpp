#include <gtest/gtest.h>

#include <algorithm>
#include <flowrel/flow.hpp>
#include <flowrel/scenarios.hpp>

#include "tests/solver/definitions.hpp"
#include "tests/support/networks.hpp"
#include "tests/support/seeds.hpp"

namespace flowrel::testing {
namespace {

Capacity flow_under_risks(const Network& network, const State& own, const std::vector<std::size_t>& risks) {
  State state = own;
  for (const std::size_t place : risks) {
    const Risk& risk = network.risks()[place];
    for (const std::size_t hit : risk.hits) state[hit] = std::min(state[hit], risk.left_of(own[hit]));
  }
  return cheapest_cut(network, state);
}

std::optional<FailureScenario> scenario_by_definition(const Network& network, Capacity demand, const State& own,
                                                      const std::vector<std::size_t>& risks) {
  FailureScenario scenario{own, risks, flow_under_risks(network, own, risks), 1};
  if (scenario.flow >= demand) return std::nullopt;
  for (const std::size_t risk : risks) {
    std::vector<std::size_t> others = risks;
    std::erase(others, risk);
    if (flow_under_risks(network, own, others) < demand) return std::nullopt;
    scenario.probability *= network.risks()[risk].probability;
  }
  for (std::size_t i = 0; i < own.size(); ++i) {
    const Distribution& capacity = network.components()[i].capacity;
    scenario.probability *= capacity.at_most(own[i]);
    const auto next =
        std::find_if(capacity.begin(), capacity.end(), [&](const Outcome& o) { return o.level > own[i]; });
    if (next == capacity.end()) continue;
    State raised = own;
    raised[i] = next->level;
    if (flow_under_risks(network, raised, risks) < demand) return std::nullopt;
  }
  return scenario.probability.is_zero() ? std::nullopt : std::optional(scenario);
}

std::vector<FailureScenario> scenarios_by_definition(const Network& network, Capacity demand) {
  std::vector<FailureScenario> all;
  for_each_vector(network, [&](const State& own) {
    for (std::size_t i = 0; i < own.size(); ++i) {
      if (network.components()[i].capacity.between(own[i], own[i]).is_zero()) return;
    }
    for (unsigned struck = 0; struck < 1U << network.risks().size(); ++struck) {
      std::vector<std::size_t> risks;
      for (std::size_t risk = 0; risk < network.risks().size(); ++risk) {
        if ((struck >> risk & 1U) != 0) risks.push_back(risk);
      }
      if (const auto scenario = scenario_by_definition(network, demand, own, risks)) all.push_back(*scenario);
    }
  });
  std::stable_sort(all.begin(), all.end(), [](const auto& a, const auto& b) { return a.probability > b.probability; });
  return all;
}

TEST(FailureScenarios, AreTheLikeliestOfTheDefinition) {
  const Control control;
  std::size_t compared = 0;
  for (std::uint64_t seed = 1; seed <= scaled(500U); ++seed) {
    Dice dice(seed);
    const Network network = with_random_risks(mixed_network(seed, {.max_nodes = 4, .max_arcs = 6}), dice);
    SCOPED_TRACE(seed);
    const Capacity most = std::min(max_flow(network, control), network.declared_demand());
    const Capacity demand = std::min<Capacity>(dice.between(1, std::max<int>(most, 1)), network.declared_demand());
    const std::vector<FailureScenario> all = scenarios_by_definition(network, demand);
    for (const std::size_t count : {1, 3, 1000}) {
      const std::vector<FailureScenario> found = failure_scenarios(network, demand, count, control);
      ASSERT_EQ(found.size(), std::min(count, all.size()));
      for (std::size_t i = 0; i < found.size(); ++i, ++compared) {
        EXPECT_EQ(found[i].probability, all[i].probability);
        EXPECT_EQ(std::count(all.begin(), all.end(), found[i]), 1);
        EXPECT_EQ(std::count(found.begin(), found.end(), found[i]), 1);
      }
    }
  }
  EXPECT_GT(compared, scaled(1000));
}

TEST(FailureScenarios, DoNotVisitEveryTie) {
  // 12 paths of 10 equal arcs have 10^12 equally likely cuts.
  Network network;
  network.add_source(network.node("s"));
  network.add_sink(network.node("t"));
  for (int path = 0; path < 12; ++path) {
    for (int arc = 0; arc < 10; ++arc) {
      const NodeId from = network.node(arc == 0 ? "s" : std::to_string(10 * path + arc));
      const NodeId to = network.node(arc == 9 ? "t" : std::to_string(10 * path + arc + 1));
      network.add_arc({"", from, to, Distribution({{0, {1, 10}}, {1, {9, 10}}})});
    }
  }
  const std::vector<FailureScenario> found = failure_scenarios(network, 1, 5, Control());
  ASSERT_EQ(found.size(), 5);
  EXPECT_EQ(found.back().probability, Rational(1, 10).pow(12));
}

TEST(MinCost, IsThatOfTheCheapestStateThatMeetsTheDemand) {
  const Control control;
  for (std::uint64_t seed = 1; seed <= scaled(80U); ++seed) {
    const Network network = mixed_network(seed, {.max_nodes = 4, .max_arcs = 5});
    const Capacity demand = std::min<Capacity>(1 + seed % 3, network.declared_demand());
    std::optional<Rational> cheapest;
    for_each_vector(network, [&](const State& state) {
      const Rational cost = cost_of(network, state);
      if ((!cheapest || cost < *cheapest) && cheapest_cut(network, state) >= demand) cheapest = cost;
    });
    EXPECT_EQ(min_cost(network, demand, network.max_state(), control), cheapest) << describe(network);
  }
}

}  // namespace
}  // namespace flowrel::testing
