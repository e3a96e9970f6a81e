#include <gtest/gtest.h>

#include <flowrel/errors.hpp>
#include <flowrel/flow.hpp>
#include <flowrel/reliability.hpp>
#include <numeric>

#include "stdlib/solver/frontier/sweep/lanes.hpp"
#include "tests/solver/definitions.hpp"
#include "tests/support/networks.hpp"
#include "tests/support/seeds.hpp"

namespace flowrel::testing {
namespace {

/// Dense enough that the reductions leave something to sweep.
constexpr Mix kTangled{.max_nodes = 7, .max_arcs = 13, .max_level = 3, .undirected = 70};

Rational solved_by(Method method, const Network& network, Capacity demand, int threads = 1) {
  Control control;
  control.set_threads(threads);
  return reliability(network, demand, control, {method});
}

Network with_levels_scaled(Network network, Capacity factor, Capacity jitter, Dice& dice) {
  for (std::size_t i = 0; i < network.components().size(); ++i) {
    std::vector<Outcome> outcomes(network.components()[i].capacity.begin(), network.components()[i].capacity.end());
    for (Outcome& outcome : outcomes)
      outcome.level = outcome.level * factor + dice.between(0, static_cast<int>(jitter));
    network.set_capacity(i, Distribution(outcomes));
  }
  std::vector<Capacity> demands;
  for (const Sink& sink : network.sinks()) demands.push_back(*sink.demand * factor);
  return network.with_demands(demands);
}

class EveryEngine : public ::testing::TestWithParam<Method> {};

TEST_P(EveryEngine, EqualsEnumeration) {
  for (std::uint64_t seed = 0; seed < scaled(2000U); ++seed) {
    const Network network = mixed_network(seed);
    const Capacity demand = std::min<Capacity>(1 + seed % 4, network.declared_demand());
    ASSERT_EQ(solved_by(GetParam(), network, demand), solved_by(Method::kEnumeration, network, demand))
        << describe(network) << "demand " << demand;
  }
}

INSTANTIATE_TEST_SUITE_P(Methods, EveryEngine,
                         ::testing::Values(Method::kAuto, Method::kFrontier, Method::kDecomposition, Method::kDMcs,
                                           Method::kDMps));

class FrontierOn : public ::testing::TestWithParam<frontier::Instructions> {
  void SetUp() override { frontier::use_instructions(GetParam()); }
  void TearDown() override { frontier::use_instructions(frontier::Instructions::kAvx512); }
};

TEST_P(FrontierOn, TangledNetworksEqualDecomposition) {
  for (std::uint64_t seed = 0; seed < scaled(1500U); ++seed) {
    const Network network = mixed_network(seed, kTangled);
    const Capacity demand = std::min<Capacity>(1 + seed % 5, max_flow(network, Control()));
    ASSERT_EQ(solved_by(Method::kFrontier, network, demand), solved_by(Method::kDecomposition, network, demand))
        << describe(network) << "demand " << demand;
  }
}

TEST_P(FrontierOn, LargeCapacitiesEqualDecomposition) {
  for (std::uint64_t seed = 0; seed < scaled(300U); ++seed) {
    Dice dice(seed);
    const std::array<Capacity, 4> factors = {40, 9000, 400'000'000'000, 10'000'000'000'000'000};
    const Capacity factor = factors[seed % factors.size()];
    const Network network = with_levels_scaled(mixed_network(seed, kTangled), factor, seed % 3 * 4, dice);
    const Capacity demand = max_flow(network, Control()) / 3 * 2;
    ASSERT_EQ(solved_by(Method::kFrontier, network, demand), solved_by(Method::kDecomposition, network, demand))
        << describe(network) << "demand " << demand;
  }
}

/// Makes the arcs too wide to limit, so that a demand of one a terminal is met exactly when all are reached.
Rational connectivity_by_flow(const Network& network, const std::vector<NodeId>& terminals) {
  Network flows;
  for (const Node& node : network.nodes()) flows.node(node.name);
  const auto wide = [&](const Distribution& capacity) {
    return Distribution({{0, capacity.at_most(0)}, {100, capacity.at_least(1)}});
  };
  for (const Component& part : network.components()) {
    if (part.kind == Component::Kind::kArc)
      flows.add_arc({part.name, part.from, part.to, wide(part.capacity), part.direction});
    if (part.kind == Component::Kind::kNode) flows.add_node_capacity(part.from, wide(part.capacity));
    if (part.kind == Component::Kind::kSource) flows.add_source(part.from, wide(part.capacity));
  }
  for (const NodeId source : network.sources()) {
    if (!flows.is_source(source)) flows.add_source(source);
  }
  flows.add_sink(flows.node("end"));
  for (const NodeId terminal : terminals) flows.add_arc({"", terminal, flows.node("end"), 1});
  return solved_by(Method::kDecomposition, flows, std::ssize(terminals));
}

TEST_P(FrontierOn, ConnectivityEqualsAFlowToEachTerminal) {
  Control control;
  for (std::uint64_t seed = 0; seed < scaled(1500U); ++seed) {
    Mix mix = kTangled;
    mix.undirected = seed % 2 == 0 ? 100 : 60;
    mix.max_level = 1;
    mix.failing_node = 25;
    const Network network = mixed_network(seed, mix);
    Dice dice(seed);
    std::vector<NodeId> terminals;
    for (NodeId node = 0; node < std::ssize(network.nodes()); ++node) {
      if (seed % 3 == 0 || dice.percent(40)) terminals.push_back(node);
    }
    ASSERT_EQ(connectivity(network, terminals, control), connectivity_by_flow(network, terminals))
        << describe(network) << ::testing::PrintToString(terminals);
  }
}

INSTANTIATE_TEST_SUITE_P(Instructions, FrontierOn,
                         ::testing::Values(frontier::Instructions::kPortable, frontier::Instructions::kAvx2,
                                           frontier::Instructions::kAvx512));

TEST(Frontier, MatchesPublishedGrids) {
  // The first from jg-codes/msreliability, the second from junkawahara/reliability_tdzdd.
  EXPECT_EQ(solved_by(Method::kFrontier, grid_network(3, 3, four_state_line()), 3),
            Rational(3622039819903993, 4096000000000000));
  const Distribution link({{0, {1, 10}}, {1, {9, 10}}});
  EXPECT_EQ(solved_by(Method::kAuto, grid_network(8, 8, link), 1).to_decimal(10), "0.9756612645");
}

TEST(Frontier, AKeptDiagramAnswersForOtherProbabilities) {
  Control control;
  for (std::uint64_t seed = 0; seed < scaled(200U); ++seed) {
    Network network = mixed_network(seed, kTangled);
    const Capacity demand = std::min<Capacity>(2, network.declared_demand());
    Dice dice(seed);
    for (int round = 0; round < 3; ++round) {
      for (std::size_t i = 0; i < network.components().size(); ++i) {
        const Distribution old = network.components()[i].capacity;
        // Long denominators, so that weights take several limbs.
        const Rational shift = old[0].probability / (Rational(dice.between(2, 9)).pow(seed % 2 * 30) + 1);
        std::vector<Outcome> outcomes(old.begin(), old.end());
        outcomes.front().probability -= shift;
        outcomes.back().probability += shift;
        network.set_capacity(i, Distribution(outcomes));
      }
      ASSERT_EQ(reliability(network, demand, control, {Method::kFrontier}),
                solved_by(Method::kDecomposition, network, demand))
          << describe(network);
      ASSERT_EQ(flow_distribution(network, control).at_least(demand),
                solved_by(Method::kDecomposition, network, demand));
    }
  }
}

TEST(Frontier, PlansAlikeHoweverTheArcsAreWritten) {
  const Network grid = grid_network(4, 7, four_state_line());
  const auto statistics_of = [](const Network& network) {
    Control control;
    (void)reliability(network, 2, control);
    return control.take_statistics();
  };
  const auto expected = statistics_of(grid);
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    std::vector<Component> arcs = grid.components();
    std::shuffle(arcs.begin(), arcs.end(), std::mt19937_64(seed));
    Network shuffled;
    const auto node = [&](NodeId old) { return shuffled.node(grid.nodes()[old].name); };
    for (const Component& arc : arcs)
      shuffled.add_arc({arc.name, node(arc.to), node(arc.from), arc.capacity, arc.direction});
    shuffled.add_source(node(grid.sources().front()));
    shuffled.add_sink(node(grid.sinks().front().node));
    EXPECT_EQ(statistics_of(shuffled), expected);
  }
}

TEST(FlowDistribution, AndItsKinAgreeWithEachDemandAlone) {
  Control control;
  for (std::uint64_t seed = 0; seed < scaled(500U); ++seed) {
    const Network network = mixed_network(seed, kTangled);
    const Distribution flow = flow_distribution(network, control);
    ASSERT_EQ(flow.max(), max_flow(network, control)) << describe(network);
    Rational served;
    Capacity at_even_odds = 0;
    for (Capacity demand = 1; demand <= flow.max(); ++demand) {
      const Rational alone = solved_by(Method::kDecomposition, network, demand);
      served += alone;
      if (alone >= Rational(1, 2)) at_even_odds = demand;
      ASSERT_EQ(flow.at_least(demand), alone) << describe(network);
      ASSERT_EQ(performance_index(network, demand, control), flow.between(demand, demand)) << describe(network);
      ASSERT_EQ(expected_shortfall(network, demand, control), demand - served) << describe(network);
    }
    ASSERT_EQ(performance_index(network, 0, control), flow.at_most(0)) << describe(network);
    ASSERT_EQ(max_demand(network, {1, 2}, control), at_even_odds) << describe(network);
  }
}

TEST(Reliability, AChainOfBlocksIsAProduct) {
  Network chain;
  const int blocks = 300;
  for (int i = 0; i < blocks; ++i) {
    const auto node = [&](const char* kind, int index) { return chain.node(kind + std::to_string(index)); };
    for (const auto& [from, to] : {std::pair(node("s", i), node("u", i)),
                                   {node("s", i), node("v", i)},
                                   {node("u", i), node("v", i)},
                                   {node("u", i), node("s", i + 1)},
                                   {node("v", i), node("s", i + 1)}}) {
      chain.add_arc({"", from, to, Distribution({{0, {1, 10}}, {1, {9, 10}}}), Direction::kUndirected});
    }
  }
  chain.add_source(chain.node("s0"));
  chain.add_sink(chain.node("s" + std::to_string(blocks)));
  EXPECT_EQ(solved_by(Method::kAuto, chain, 1), Rational(97848, 100000).pow(blocks));
}

TEST(Reliability, ALimitNamesTheWidth) {
  Control control;
  control.set_memory_limit(memory_in_use() + (64U << 20U));
  try {
    (void)reliability(grid_network(30, 30, four_state_line()), 3, control);
    FAIL() << "a 30 x 30 grid was solved in 64 MiB";
  } catch (const LimitError& limit) {
    EXPECT_NE(std::string(limit.what()).find("width"), std::string::npos);
    EXPECT_EQ(limit.hint(), "") << "advice is for the front end to give";
  }
}

}  // namespace
}  // namespace flowrel::testing
