#include <gtest/gtest.h>

#include <flowrel/errors.hpp>
#include <flowrel/flow.hpp>
#include <numeric>

#include "stdlib/solver/engines/task.hpp"
#include "stdlib/solver/flow/max_flow.hpp"
#include "tests/solver/by_method.hpp"
#include "tests/solver/definitions.hpp"
#include "tests/support/networks.hpp"
#include "tests/support/seeds.hpp"

namespace flowrel::testing {
namespace {

TEST(Flow, StaysMaximalAndFeasibleWhileLevelsChange) {
  const Control control;
  for (int seed = 0; seed < scaled(300); ++seed) {
    const Network network = mixed_network(seed, {.max_arcs = 12, .max_level = 5, .failing_node = 25});
    SCOPED_TRACE(describe(network));
    const State top = network.max_state();
    State state = top;
    Flow flow(normal_form(network), control);
    Dice dice(seed);
    for (int change = 0; change < 12; ++change) {
      ASSERT_EQ(flow.augment(), cheapest_cut(network, state));
      State used = state;
      for (std::size_t i = 0; i < used.size(); ++i) used[i] = flow.usage(i);
      ASSERT_TRUE(is_at_most(used, state));
      ASSERT_EQ(max_flow(network, used, control), flow.value());
      const int link = dice.between(0, static_cast<int>(top.size()) - 1);
      state[link] = dice.between(0, static_cast<int>(top[link]));
      flow.set_level(link, state[link]);
    }
  }
}

TEST(Flow, EachSinkGetsWhatItAddsToThoseBeforeIt) {
  const Control control;
  for (int seed = 0; seed < scaled(200); ++seed) {
    const Network network = mixed_network(seed, {.extra_terminal = 70});
    const std::size_t count = network.sinks().size();
    if (count == 1) continue;
    SCOPED_TRACE(describe(network));
    std::vector<NodeId> priority;
    for (std::size_t i = count; i-- > 0;) priority.push_back(network.sinks()[i].node);
    const std::vector<Capacity> served = sink_flows(network, network.max_state(), priority, control);
    std::vector<Capacity> demands(count, 0);
    for (std::size_t i = count; i-- > 0;) {
      demands[i] = *network.sinks()[i].demand;
      EXPECT_EQ(std::accumulate(served.begin() + i, served.end(), Capacity{0}),
                cheapest_cut(network.with_demands(demands), network.max_state()));
    }
    EXPECT_EQ(max_flow(supergraph(network), control), max_flow(network, control));
  }
}

TEST(Decomposition, AgreesWithTheDefinition) {
  Control control;
  for (int seed = 0; seed < scaled(300); ++seed) {
    const Network network = mixed_network(seed);
    SCOPED_TRACE(describe(network));
    const Capacity most = max_flow(network, control);
    if (most == 0) continue;
    const MonotoneEvent flows = event_of({plain_flow(), network, {1, most}}, control);
    std::vector<Rational> exact;
    for (Capacity demand = 1; demand <= most; ++demand) {
      exact.push_back(by_method(Method::kEnumeration, {network, demand}, control));
      ASSERT_EQ(by_method(Method::kDecomposition, {network, demand}, control), exact.back());
    }
    for (const int boxes : {0, 1, 3, 10, 1'000'000}) {
      Decomposition decomposition(flows, {}, control);
      const bool is_done = decomposition.run(boxes);
      const BoxTally tally = decomposition.finish();
      ASSERT_EQ(tally.is_exact, is_done);
      ASSERT_TRUE(is_done || boxes <= 10);
      for (Capacity demand = 1; demand <= most; ++demand) {
        ASSERT_LE(tally.lower.verdict.at_least(demand), exact[demand - 1]);
        ASSERT_GE(tally.upper.verdict.at_least(demand), exact[demand - 1]);
      }
    }
  }
}

TEST(Decomposition, ABudgetAsksForAnAffordableStateThatDeliversBelow) {
  Control control;
  for (int seed = 0; seed < scaled(150); ++seed) {
    const Network network = mixed_network(seed, {.max_nodes = 4, .max_arcs = 5, .max_level = 2});
    SCOPED_TRACE(describe(network));
    const Capacity demand = 1 + seed % 2;
    const Rational budget(seed % 23, 2);
    std::vector<State> affordable;
    for_each_vector(network, [&](const State& state) {
      if (cost_of(network, state) <= budget && max_flow(network, state, control) >= demand) affordable.push_back(state);
    });
    const Rational exact = probability_that(network, [&](const State& state) {
      return std::any_of(affordable.begin(), affordable.end(), [&](const State& x) { return is_at_most(x, state); });
    });
    ASSERT_EQ(by_method(Method::kEnumeration, {network, demand, budget}, control), exact);
    ASSERT_EQ(by_method(Method::kDecomposition, {network, demand, budget}, control), exact);
    ASSERT_EQ(by_method(Method::kDMps, {network, demand, budget}, control), exact);
  }
}

TEST(Decomposition, TheSizeOfACapacityCostsNothing) {
  Control control;
  const Capacity huge = 400'000'000'000;
  const auto grid = [](Capacity up) { return grid_network(3, 3, Distribution({{0, {1, 10}}, {up, {9, 10}}})); };
  EXPECT_EQ(by_method(Method::kDecomposition, {grid(huge), huge + 1}, control),
            by_method(Method::kEnumeration, {grid(1), 2}, control));
}

TEST(Enumeration, RefusesWhatItCouldNeverFinish) {
  Control control;
  EXPECT_THROW(by_method(Method::kEnumeration, {grid_network(5, 5, four_state_line()), 1}, control), LimitError);
}

}  // namespace
}  // namespace flowrel::testing
