// What one state of a network with traffic carries, against the definition.

#include <gtest/gtest.h>

#include <flowrel/traffic_state.hpp>
#include <numeric>

#include "stdlib/solver/traffic/deliveries.hpp"
#include "stdlib/solver/traffic/free_carrier.hpp"
#include "tests/solver/traffic_definition.hpp"
#include "tests/support/networks.hpp"
#include "tests/support/seeds.hpp"

namespace flowrel::testing {
namespace {

State mostly_high_state(const Network& network, Dice& dice) {
  State state = network.max_state();
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (dice.percent(20)) state[i] = dice.between(0, static_cast<int>(std::min<Capacity>(state[i], 9)));
  }
  return state;
}

const Rational kTrifle = Rational(10).pow(-30);

class TrafficState : public ::testing::TestWithParam<Routing> {
 protected:
  static Network network_of(std::uint64_t seed) { return random_traffic_network(seed, {GetParam(), 6, 9}); }

  Control control_;
};

TEST_P(TrafficState, FitsUpToItsLargestScaleAndNoFurther) {
  int ties = 0;
  for (std::uint64_t seed = 0; seed < scaled(300U); ++seed) {
    SCOPED_TRACE(seed);
    const Network network = network_of(seed);
    Dice dice(seed);
    const State state = mostly_high_state(network, dice);
    const std::optional<Rational> scale = defined_max_scale(network, state);
    ASSERT_EQ(max_scale(network, state, control_), scale);
    if (!scale) continue;
    ties += *scale > 0 ? 1 : 0;
    ASSERT_TRUE(traffic_fits(network, state, *scale, control_));
    ASSERT_TRUE(traffic_fits(network, state, *scale * (1 - kTrifle), control_));
    ASSERT_FALSE(traffic_fits(network, state, *scale + kTrifle, control_));
  }
  EXPECT_GT(ties, scaled(150));
}

TEST_P(TrafficState, OneCarrierJudgesManyStatesWithTrueWitnesses) {
  int bounds = 0;
  for (std::uint64_t seed = 0; seed < scaled(100U); ++seed) {
    SCOPED_TRACE(seed);
    const Network network = network_of(seed);
    Dice dice(seed);
    const Rational factor =
        defined_max_scale(network, network.max_state()).value_or(1) * Rational(dice.between(2, 6), 6) +
        (dice.percent(20) ? kTrifle : 0);
    traffic::Carriers carriers(network);
    const auto carrier = carriers.at(factor, control_);
    std::vector<State> successes;
    std::vector<traffic::LengthBound> broken;
    for (int left = 12; left > 0; --left) {
      const State state = mostly_high_state(network, dice);
      const Rational shortfall = defined_shortfall(network, state, factor);
      ASSERT_EQ(carrier->shortfall(state), shortfall);
      ASSERT_EQ(carrier->fits(state), shortfall == 0);
      if (shortfall == 0) {
        carrier->used(successes.emplace_back());
        ASSERT_TRUE(std::equal(state.begin(), state.end(), successes.back().begin(), std::greater_equal<>()));
        ASSERT_TRUE(defined_fits(network, successes.back(), factor));
      } else if (carrier->broken() != nullptr) {
        ASSERT_TRUE(broken.emplace_back(*carrier->broken()).offered(state) < broken.back().needed);
        ++bounds;
      }
    }
    for (const traffic::LengthBound& bound : broken) {
      for (const State& state : successes) ASSERT_TRUE(bound.offered(state) >= bound.needed);
    }
  }
  EXPECT_EQ(bounds > scaled(200), GetParam() == Routing::kFree);
}

TEST_P(TrafficState, LoadsAreARoutingWhoseFullestComponentIsEmptiest) {
  for (std::uint64_t seed = 0; seed < scaled(150U); ++seed) {
    SCOPED_TRACE(seed);
    const Network network = network_of(seed);
    const State state = network.max_state();
    const std::optional<Rational> scale = defined_max_scale(network, state);
    const TrafficLoads found = traffic_loads(network, state, control_);
    ASSERT_EQ(!found.lost_lines.empty(), scale == 0);
    if (scale == 0) continue;
    Rational fullest;
    Rational parts = 1;
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (state[i] != kUnlimited && found.loads[i] > 0) fullest = std::max(fullest, found.loads[i] / state[i]);
      parts *= (found.loads[i] * parts).denominator();
    }
    ASSERT_EQ(fullest, scale ? 1 / *scale : 0);
    State just_enough;
    for (const Rational& load : found.loads) just_enough.push_back((load * parts).to_int64().value());
    ASSERT_TRUE(defined_fits(network, just_enough, parts));
  }
}

TEST_P(TrafficState, NoLineCanGetMoreButFromOneThatComesBeforeIt) {
  int short_lines = 0;
  for (std::uint64_t seed = 0; seed < scaled(80U); ++seed) {
    SCOPED_TRACE(seed);
    const Network network = network_of(seed);
    const std::vector<TrafficLine>& lines = network.traffic()->lines;
    Dice dice(seed);
    const State state = mostly_high_state(network, dice);
    for (const Sharing sharing : {Sharing::kFair, Sharing::kPriority}) {
      const traffic::Delivery delivery = traffic::Deliveries(network, control_).of(state, 1, sharing);
      const std::vector<Rational>& got = delivery.amounts;
      ASSERT_TRUE(defined_most_for(network, delivery.used, 0, got));
      for (std::size_t line = 0; line < lines.size(); ++line) {
        if (got[line] == lines[line].demand) continue;
        ++short_lines;
        std::vector<Rational> least = got;
        for (std::size_t other = 0; other < lines.size(); ++other) {
          const bool comes_after = sharing == Sharing::kFair
                                       ? got[other] * lines[line].demand > got[line] * lines[other].demand
                                       : other > line;
          if (comes_after) least[other] = 0;
        }
        ASSERT_EQ(defined_most_for(network, state, line, least), got[line]);
      }
    }
  }
  EXPECT_GT(short_lines, scaled(40));
}

INSTANTIATE_TEST_SUITE_P(EachRouting, TrafficState, ::testing::Values(Routing::kFree, Routing::kShortest));

TEST(TrafficProgram, TheExactSimplexNeedsNoProposal) {
  const Control control;
  for (std::uint64_t seed = 0; seed < scaled(150U); ++seed) {
    SCOPED_TRACE(seed);
    const Network network = random_traffic_network(seed, {Routing::kFree, 6, 9});
    const State state = network.max_state();
    const std::optional<Rational> scale = defined_max_scale(network, state);
    if (scale.value_or(0) == 0) continue;
    const traffic::TrafficGraph graph(network);
    traffic::Program program(graph, graph.commodities, state, graph.amounts_at(3), control,
                             traffic::Program::Proposer::kNone);
    ASSERT_EQ(program.solve({traffic::Aim::Kind::kMostInAll}).value,
              3 * graph.total - defined_shortfall(network, state, 3));
    const traffic::Solution<Rational> best = program.solve({});
    ASSERT_EQ(best.value, *scale / 3);
    const std::vector<std::optional<Rational>> fixed(best.is_limiting.size(), best.value);
    const traffic::Solution<Rational> leanest = program.solve({traffic::Aim::Kind::kLeastLoads, fixed});
    const std::vector<Rational> loads = program.loads(leanest);
    ASSERT_EQ(std::accumulate(loads.begin(), loads.end(), Rational()), -leanest.value);
  }
}

TEST(TrafficProgram, TheExactSimplexGoesOnFromAnyBasis) {
  const Control control;
  // The most of x + y with x + 2y <= 4, 3x + y <= 6 and x >= 1. The third column repeats the first.
  for (unsigned chosen = 0; chosen < 64; ++chosen) {
    traffic::ExactSimplex simplex({4, 6, -1}, control);
    simplex.add({{{0, 1}, {1, 3}, {2, -1}}, 1});
    simplex.add({{{0, 2}, {1, 1}}, 1});
    simplex.add({{{0, 1}, {1, 3}, {2, -1}}, 1});
    traffic::Basis basis;
    for (int i = 0; i < 3; ++i) {
      if ((chosen >> i & 1U) != 0) basis.columns.push_back(i);
      if ((chosen >> (3 + i) & 1U) != 0) basis.tight_rows.push_back(i);
    }
    simplex.start_from(basis);
    simplex.solve();
    const std::vector<Rational> values = simplex.values();
    EXPECT_EQ(values[0] + values[2], Rational(8, 5));
    EXPECT_EQ(values[1], Rational(6, 5));
    EXPECT_EQ(simplex.prices(), (std::vector<Rational>{{2, 5}, {1, 5}, 0}));
  }
}

// Okamura and Seymour's example, with other capacities.
TEST(TrafficProgram, EveryCutCanHaveRoomWhileTheTrafficDoesNotFit) {
  const Control control;
  int gaps = 0;
  for (std::uint64_t seed = 0; seed < scaled(40U); ++seed) {
    Dice dice(seed);
    Network network;
    for (const char* name : {"p", "q", "x", "y", "z"}) network.node(name);
    for (int arc = 0; arc < 6; ++arc)
      network.add_arc({"", arc % 2, 2 + arc / 2, dice.between(10, 12), Direction::kUndirected});
    network = network.with_traffic(
        std::make_shared<const Traffic>(Traffic{{{"", 0, 1, 10}, {"", 2, 3, 10}, {"", 3, 4, 10}, {"", 4, 2, 10}}}));
    const State state = network.max_state();
    for (unsigned side = 1; side < 31; ++side) {
      const auto crosses = [&](NodeId a, NodeId b) { return (side >> a & 1U) != (side >> b & 1U); };
      Rational room;
      for (const Component& arc : network.components()) room += crosses(arc.from, arc.to) ? arc.capacity.max() : 0;
      for (const TrafficLine& line : network.traffic()->lines) room -= crosses(line.from, line.to) ? line.demand : 0;
      ASSERT_GE(room, 0);
    }
    ASSERT_EQ(max_scale(network, state, control), defined_max_scale(network, state));
    ASSERT_FALSE(traffic_fits(network, state, 1, control));
    const TrafficObstacle obstacle = traffic_obstacle(network, state, 1, control);
    gaps += obstacle.binding.size() == 6 && !obstacle.is_cut ? 1 : 0;
  }
  EXPECT_EQ(gaps, scaled(40));
}

}  // namespace
}  // namespace flowrel::testing
