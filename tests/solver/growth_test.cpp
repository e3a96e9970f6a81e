// The shortcuts that keep a query's cost near the size of its answer, against the definitions.

#include <gtest/gtest.h>

#include <flowrel/decisions.hpp>
#include <flowrel/errors.hpp>
#include <flowrel/flow.hpp>
#include <flowrel/reliability.hpp>
#include <flowrel/scenarios.hpp>

#include "stdlib/solver/queries/star.hpp"
#include "tests/solver/definitions.hpp"
#include "tests/support/networks.hpp"
#include "tests/support/seeds.hpp"

namespace flowrel::testing {
namespace {

/// Three arms of one or two sinks, behind a hub that may be a source, have a capacity, or be fed by an arc.
Network random_star(Dice& dice) {
  Network star;
  const NodeId hub = star.node("hub");
  const NodeId source = dice.percent(40) ? hub : star.node("plant");
  star.add_source(source);
  if (source != hub) star.add_arc({"", source, hub, random_distribution(dice, 6)});
  if (dice.percent(30)) star.add_node_capacity(hub, random_distribution(dice, 5));
  std::vector<NodeId> sinks;
  for (int arm = 0; arm < 3; ++arm) {
    for (int length = dice.percent(30) ? 2 : 1, i = 0; i < length; ++i) {
      const NodeId from = i == 0 ? hub : sinks.back();
      sinks.push_back(star.node(std::to_string(sinks.size())));
      star.add_arc({"", from, sinks.back(), random_distribution(dice, 3),
                    dice.percent(50) ? Direction::kDirected : Direction::kUndirected});
    }
  }
  std::swap(sinks[dice.between(0, 2)], sinks.back());
  for (const NodeId sink : sinks) star.add_sink(sink, dice.between(0, 2));
  return star;
}

TEST(Growth, TheShortfallsOfAStarAreThoseOfTheDefinition) {
  Control control;
  for (int seed = 0; seed < scaled(100); ++seed) {
    Dice dice(seed);
    const Network star = random_star(dice);
    SCOPED_TRACE(describe(star));
    const Question question{star, Measure::kSinkShortfalls, {{star.declared_demand()}}};
    const std::vector<Rational> found = sink_shortfalls_of_star(question, control).value();
    for (std::size_t i = 0; i < found.size(); ++i) {
      EXPECT_EQ(found[i], mean_of(star, [&](const State& state) {
                  return *star.sinks()[i].demand - sink_flows(star, state, {}, control)[i];
                }));
    }
  }
}

// Decomposition by name takes the network as it is written, and so every risk apart.
TEST(Growth, RisksWithTheSameEffectAreJoined) {
  Control control;
  int uncertain = 0;
  for (int seed = 0; seed < scaled(100); ++seed) {
    Dice dice(seed);
    Network network = with_random_risks(mixed_network(seed, {.max_nodes = 4, .max_arcs = 5}), dice);
    const Capacity demand = std::min<Capacity>({2, max_flow(network, control), network.declared_demand()});
    if (network.risks().empty() || demand == 0) continue;
    for (int copy = dice.between(2, 4); copy > 0; --copy) {
      Risk twin = network.risks().front();
      twin.name = "twin " + std::to_string(copy);
      twin.probability = Rational(dice.between(0, 9), 9);
      network.add_risk(twin);
    }
    SCOPED_TRACE(describe(network));
    const Question question{network, Measure::kImportance, {{demand}}};
    const std::vector<Rational> exact = solve(question, control, Method::kDecomposition);
    EXPECT_EQ(solve(question, control), exact);
    uncertain += exact[exact.size() - 3].is_zero() ? 0 : 1;
  }
  EXPECT_GT(uncertain, scaled(10));
}

TEST(Growth, TheImportanceAlongAChainHasItsClosedForm) {
  Control control;
  Network chain = grid_network(1, 201, 1);
  Rational whole = 1;
  const auto works = [](std::size_t arc) { return Rational(990 + static_cast<int>(arc % 7), 1000); };
  for (std::size_t arc = 0; arc < 200; whole *= works(arc++))
    chain.set_capacity(arc, Distribution({{0, 1 - works(arc)}, {1, works(arc)}}));
  const std::vector<Importance> found = importance(chain, 1, control);
  for (std::size_t arc = 0; arc < 200; ++arc) {
    EXPECT_EQ(found[arc].birnbaum, whole / works(arc));
    EXPECT_EQ(found[arc].criticality, (whole / works(arc) - whole) / (1 - whole));
  }
}

// Large units make a wide cut, and thin lines narrow ones. The search by an event's witnesses knows nothing of cuts.
TEST(Growth, TheScenariosOfAPowerSystemAreThoseOfTheSameEvent) {
  const Control control;
  const auto unit = [](Capacity size, int odds) { return Distribution({{0, {1, odds}}, {size, {odds - 1, odds}}}); };
  for (int seed = 0; seed < scaled(20); ++seed) {
    Dice dice(seed);
    Network system;
    system.add_source(system.node("plants"));
    for (int bus = 1; bus <= 5; ++bus) system.add_sink(system.node(std::to_string(bus)), dice.between(10, 40));
    for (NodeId bus = 1; bus <= 5; ++bus) {
      system.add_arc({"", 0, bus, unit(dice.between(20, 150), dice.between(5, 30))});
      system.add_arc(
          {"", bus, bus % 5 + 1, unit(dice.between(20, 90), dice.between(20, 2000)), Direction::kUndirected});
    }
    const Capacity demand = system.declared_demand();
    Question by_event{system};
    by_event.event = [&](const State& state) { return max_flow(system, state, control) >= demand; };
    by_event.is_monotone = true;
    std::vector<FailureScenario> found = failure_scenarios(system, demand, 8, control);
    for (FailureScenario& scenario : found) scenario.flow = 0;
    EXPECT_EQ(found, failure_scenarios(by_event, 8, control)) << describe(system);
  }
}

TEST(Growth, AStoppedSearchForScenariosListsWhatItHasFound) {
  Control control;
  int checks = 0;
  control.on_check([&] {
    if (++checks == 30) throw LimitError(Limit::kTime, "the time is up");
  });
  try {
    failure_scenarios(grid_network(7, 7, Distribution({{0, {1, 10}}, {1, {9, 10}}})), 1, SIZE_MAX, control);
    FAIL() << "it has listed millions of cuts";
  } catch (const LimitError& limit) {
    EXPECT_NE(std::string(limit.what()).find("at 0] with about 0.01; "), std::string::npos) << limit.what();
  }
}

TEST(Growth, LongFractionsKeepTheirOrder) {
  const Rational power = Rational(9999, 10000).pow(500);
  for (const Rational& step : {Rational(1, 7), Rational(1, 10).pow(60)}) {
    EXPECT_LT(power, power + step);
    EXPECT_GT(-power, -power - step);
  }
  EXPECT_LE(power, power * 3 / 3);
}

}  // namespace
}  // namespace flowrel::testing
