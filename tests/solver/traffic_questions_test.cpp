// The questions of a network with traffic, against a sum over all its states.

#include <gtest/gtest.h>

#include <cmath>
#include <flowrel/decisions.hpp>
#include <flowrel/errors.hpp>
#include <flowrel/estimate.hpp>
#include <flowrel/scenarios.hpp>
#include <map>

#include "stdlib/solver/likely/likeliest_states.hpp"
#include "stdlib/solver/likely/remainder.hpp"
#include "tests/solver/traffic_definition.hpp"
#include "tests/support/networks.hpp"
#include "tests/support/seeds.hpp"

namespace flowrel::testing {
namespace {

/// The probability of each state that the components and the risks can leave.
std::map<State, Rational> possible_states(const Network& network) {
  const std::vector<Risk>& risks = network.risks();
  std::map<State, Rational> states;
  for (unsigned struck = 0; struck < 1U << risks.size(); ++struck) {
    Rational chance = 1;
    for (std::size_t i = 0; i < risks.size(); ++i)
      chance *= (struck >> i & 1U) != 0 ? risks[i].probability : 1 - risks[i].probability;
    State state(network.components().size());
    const std::function<void(std::size_t, const Rational&)> fill = [&](std::size_t place, const Rational& so_far) {
      if (place == state.size()) return void(states[state] += so_far);
      for (const Outcome& outcome : network.components()[place].capacity) {
        state[place] = outcome.level;
        for (std::size_t i = 0; i < risks.size(); ++i) {
          const bool is_hit =
              (struck >> i & 1U) != 0 && std::count(risks[i].hits.begin(), risks[i].hits.end(), place) > 0;
          if (is_hit) state[place] = std::min(state[place], risks[i].left_of(outcome.level));
        }
        fill(place + 1, so_far * outcome.probability);
      }
    };
    if (chance > 0) fill(0, chance);
  }
  return states;
}

Rational mean_over_states(const Network& network, const std::function<Rational(const State&)>& value) {
  Rational mean;
  for (const auto& [state, probability] : possible_states(network)) mean += probability * value(state);
  return mean;
}

/// Remembers each state's largest scale, which decides it at every factor.
class DefinedTraffic {
 public:
  explicit DefinedTraffic(const Network& network) : network_(network) {}

  bool fits(const State& state, const Rational& factor) {
    const auto [place, is_new] = scales_.try_emplace(state);
    if (is_new) place->second = defined_max_scale(network_, state);
    return place->second.value_or(factor) >= factor;
  }
  /// `variant` may have other probabilities.
  Rational reliability(const Network& variant, const std::vector<DemandCase>& demand) {
    return mean_over_states(variant, [&](const State& state) {
      Rational share;
      for (const DemandCase& each : demand) share += fits(state, each.amount) ? each.probability : 0;
      return share;
    });
  }

 private:
  const Network& network_;
  std::map<State, std::optional<Rational>> scales_;
};

Network at_extreme(Network network, std::size_t input, bool is_highest) {
  if (input < network.components().size()) {
    const Distribution own = network.components()[input].capacity;
    network.set_capacity(input, is_highest ? own.max() : own.min());
    return network;
  }
  std::vector<Risk> risks = network.risks();
  risks[input - network.components().size()].probability = is_highest ? 0 : 1;
  return network.with_risks(risks);
}

class TrafficQuestions : public ::testing::TestWithParam<Routing> {
 protected:
  static Network network_of(std::uint64_t seed) {
    const Network network = random_traffic_network(seed, {GetParam(), 4, 5});
    Dice dice(seed);
    return seed % 3 == 0 ? with_random_risks(network, dice) : network;
  }
  static std::vector<DemandCase> demand_of(std::uint64_t seed) {
    return seed % 4 == 0 ? std::vector<DemandCase>{{{1, 3}, {1, 4}}, {1, {1, 2}}, {0, {1, 4}}}
                         : std::vector<DemandCase>{{{1, 2}}};
  }

  /// Checks the exact answer, and the bounds on the way to it.
  void expect_answer(const Question& question, const std::vector<Rational>& expected) {
    ASSERT_EQ(solve(question, control_), expected);
    BoundsGoal goal;
    goal.on_bounds = [&](const std::vector<Enclosure>& known) {
      for (std::size_t i = 0; i < known.size(); ++i) {
        ASSERT_TRUE(known[i].lower <= expected[i] && expected[i] <= known[i].upper) << "number " << i;
      }
    };
    EXPECT_TRUE(bounds(question, goal, control_).front().is_exact());
  }

  /// With few samples, so that most states are left to them.
  void count_estimates(const Question& question, const std::vector<Rational>& expected, std::uint64_t samples) {
    const std::vector<Estimate> found = estimate(question, {.samples = samples, .seed = samples}, control_);
    for (std::size_t i = 0; i < found.size(); ++i) {
      open_ += found[i].lower < found[i].upper ? 1 : 0;
      missed_ += expected[i] < found[i].lower || found[i].upper < expected[i] ? 1 : 0;
    }
  }
  void expect_intervals_to_hold() const {
    EXPECT_GT(open_, scaled(10));
    EXPECT_LE(missed_, 2 + open_ / 10);
  }

  Control control_;
  int open_ = 0;
  int missed_ = 0;
};

TEST_P(TrafficQuestions, ReliabilityAndImportanceFollowTheDefinition) {
  int helpful_failures = 0;
  for (std::uint64_t seed = 0; seed < scaled(40U); ++seed) {
    SCOPED_TRACE(seed);
    const Network network = network_of(seed);
    const std::vector<DemandCase> demand = demand_of(seed);
    DefinedTraffic defined(network);
    const Rational reliability = defined.reliability(network, demand);
    const Question question{network, Measure::kReliability, demand};
    expect_answer(question, {reliability});
    ASSERT_EQ(solve(question, control_, Method::kEnumeration).front(), reliability);
    if (GetParam() == Routing::kFree) {
      ASSERT_EQ(solve(question, control_, Method::kDecomposition).front(), reliability);
    }
    std::vector<Rational> measures;
    for (std::size_t input = 0; input < network.components().size() + network.risks().size(); ++input) {
      const Rational at_highest = defined.reliability(at_extreme(network, input, true), demand);
      const Rational improvement = at_highest - reliability;
      helpful_failures += improvement < 0 ? 1 : 0;
      measures.insert(measures.end(), {at_highest - defined.reliability(at_extreme(network, input, false), demand),
                                       improvement, reliability == 1 ? 0 : improvement / (1 - reliability)});
    }
    expect_answer({network, Measure::kImportance, demand}, measures);
    count_estimates({network, Measure::kImportance, demand}, measures, 40);
  }
  EXPECT_TRUE(GetParam() == Routing::kShortest || helpful_failures == 0);
  EXPECT_LE(missed_, 2 + open_ / 10);
}

TEST_P(TrafficQuestions, EstimatesFromTheRestOfTheStatesHoldTheExactAnswer) {
  const Network grid = grid_network(2, 5, Distribution({{0, {1, 8}}, {3, {7, 8}}}));
  const Network network =
      grid.with_traffic(std::make_shared<const Traffic>(Traffic{{{"", 0, 2, 2}, {"", 5, 7, 1}}, GetParam()}));
  const Question question{network, Measure::kImportance, {{1}}};
  const std::vector<Rational> measures = solve(question, control_);
  const Rational reliability = solve({network, Measure::kReliability, {{1}}}, control_).front();
  for (std::uint64_t samples = 10; samples < 10 + scaled(10U); ++samples) {
    count_estimates(question, measures, samples);
    count_estimates({network, Measure::kReliability, {{1}}}, {reliability}, samples);
  }
  expect_intervals_to_hold();
}

TEST_P(TrafficQuestions, TheMeanShortfallFollowsTheDefinition) {
  for (std::uint64_t seed = 0; seed < scaled(30U); ++seed) {
    SCOPED_TRACE(seed);
    const Network network = network_of(seed);
    const Question question{network, Measure::kExpectedShortfall, demand_of(seed)};
    const Rational expected = mean_over_states(network, [&](const State& state) {
      Rational sum;
      for (const DemandCase& each : question.demand)
        sum += each.probability * defined_shortfall(network, state, each.amount);
      return sum;
    });
    expect_answer(question, {expected});
    count_estimates(question, {expected}, 16);
  }
  expect_intervals_to_hold();
}

TEST_P(TrafficQuestions, TheLargestFactorMeetsTheTargetAndTheNextDoesNot) {
  int positive = 0;
  for (std::uint64_t seed = 0; seed < scaled(40U); ++seed) {
    SCOPED_TRACE(seed);
    const Network network = network_of(seed);
    DefinedTraffic defined(network);
    const Question question{.network = network, .measure = Measure::kMaxDemand, .demand = {{{1, 7}}}, .target = {3, 5}};
    if (defined.reliability(network, {{1'000'000}}) >= question.target) {
      EXPECT_THROW(solve(question, control_), InputError);
      continue;
    }
    const Rational factor = solve(question, control_).front();
    positive += factor > 0 ? 1 : 0;
    ASSERT_TRUE((7 * factor).is_integer());
    ASSERT_GE(defined.reliability(network, {{factor}}), question.target);
    ASSERT_LT(defined.reliability(network, {{factor + Rational(1, 7)}}), question.target);
  }
  EXPECT_GT(positive, scaled(15));
}

TEST_P(TrafficQuestions, AScenarioIsMendedByUndoingAnyOneStep) {
  for (std::uint64_t seed = 1; seed < scaled(60U); seed += seed % 3 == 2 ? 2 : 1) {
    SCOPED_TRACE(seed);
    const Network network = network_of(seed);
    DefinedTraffic defined(network);
    std::vector<State> expected;
    for (const auto& entry : possible_states(network)) {
      const State& own = entry.first;
      bool is_scenario = !defined.fits(own, {1, 2});
      for (std::size_t i = 0; i < own.size() && is_scenario; ++i) {
        const Distribution& levels = network.components()[i].capacity;
        const auto next =
            std::find_if(levels.begin(), levels.end(), [&](const Outcome& each) { return each.level > own[i]; });
        if (next == levels.end()) continue;
        State raised = own;
        raised[i] = next->level;
        is_scenario = defined.fits(raised, {1, 2});
      }
      if (is_scenario) expected.push_back(own);
    }
    std::vector<State> found;
    for (const FailureScenario& scenario :
         failure_scenarios({network, Measure::kReliability, {{{1, 2}}}}, SIZE_MAX, control_))
      found.push_back(scenario.levels);
    std::sort(found.begin(), found.end());
    std::sort(expected.begin(), expected.end());
    ASSERT_EQ(found, expected);
  }
}

TEST_P(TrafficQuestions, TheBestUpgradesAreTheBestOfAllSets) {
  for (std::uint64_t seed = 1; seed < scaled(15U); ++seed) {
    SCOPED_TRACE(seed);
    const Network network = network_of(seed);
    const Distribution better({{0, {1, 50}}, {5, {49, 50}}});
    const Arc added{"", 0, 2, better, Direction::kUndirected, network.components()[0].cost};
    const std::vector<UpgradeOption> options{Upgrade{0, better, 1}, Upgrade{1, better, 1}, NewArc{added, 1}};
    Rational best;
    for (unsigned chosen = 0; chosen < 7; ++chosen) {
      Network upgraded = network;
      for (const std::size_t i : {0, 1}) {
        if ((chosen >> i & 1U) != 0) upgraded.set_capacity(i, better);
      }
      if (chosen >= 4) upgraded.add_arc(added);
      best = std::max(best, solve({upgraded, Measure::kReliability, {{1}}}, control_, Method::kEnumeration).front());
    }
    ASSERT_EQ(plan_upgrades({network, Measure::kReliability, {{1}}}, options, {2}, control_).value().reliability.lower,
              best);
  }
}

INSTANTIATE_TEST_SUITE_P(EachRouting, TrafficQuestions, ::testing::Values(Routing::kFree, Routing::kShortest));

/// Every other node of a ring sends 1 to the first.
Network ring_with_traffic(int nodes, const Rational& fails, Routing routing) {
  Network network;
  Traffic traffic{.routing = routing};
  for (NodeId node = 0; node < nodes; ++node) network.node(std::to_string(node));
  for (NodeId node = 0; node < nodes; ++node) {
    network.add_arc(
        {"", node, (node + 1) % nodes, Distribution({{0, fails}, {nodes, 1 - fails}}), Direction::kUndirected});
    if (node > 0) traffic.lines.push_back({"", node, 0, 1});
  }
  return network.with_traffic(std::make_shared<const Traffic>(traffic));
}

/// That at most one link is down.
Rational reliability_of_ring(int nodes, const Rational& fails) {
  return (1 - fails).pow(nodes - 1) * (1 + (nodes - 1) * fails);
}

TEST(LikeliestStates, RoundedMassesBoundTheAnswerAndThenGiveWayToExactOnes) {
  const Rational fails(1234567, 1000000007);
  const Network ring = ring_with_traffic(40, fails, Routing::kFree);
  const Question question{ring, Measure::kReliability, {{1}}};
  const auto criterion = criterion_of(question);
  std::vector<std::vector<Rational>> courses;
  for (const int threads : {1, 3}) {
    Control control;
    control.set_threads(threads);
    likely::LikeliestStates states({*criterion, ring, 1}, control);
    ASSERT_FALSE(states.tree().has_exact_masses);
    for (courses.emplace_back(); states.can_go_on();) {
      states.take_turn();
      const Enclosure failure = states.mean().within(1);
      ASSERT_TRUE(1 - failure.upper <= reliability_of_ring(40, fails) &&
                  reliability_of_ring(40, fails) <= 1 - failure.lower);
      courses.back().push_back(failure.gap());
    }
    EXPECT_EQ(courses.back().back(), 0);
  }
  EXPECT_EQ(courses.front(), courses.back());
}

TEST(LikeliestStates, WhatIsLeftCanLackOnlyWhatItsFailuresCarried) {
  // Each of 30 pairs has an arc of its own, so the ceiling is the answer itself.
  Network network;
  Traffic traffic;
  for (int pair = 0; pair < 30; ++pair) {
    const NodeId from = network.node("a" + std::to_string(pair));
    const NodeId to = network.node("b" + std::to_string(pair));
    network.add_arc({"", from, to, Distribution({{0, {1, 10}}, {9, {9, 10}}})});
    traffic.lines.push_back({"", from, to, 2});
  }
  network = network.with_traffic(std::make_shared<const Traffic>(traffic));
  Control control;
  const Enclosure found = bounds({network, Measure::kExpectedShortfall, {{1}}}, {59}, control).front();
  EXPECT_GE(found.upper, 6);
  EXPECT_LT(found.upper, Rational(601, 100));
}

TEST(LikeliestStates, TheRestIsDrawnByItsProbability) {
  constexpr int kDraws = 20'000;
  const Control control;
  Network network = ring_with_traffic(4, {1, 5}, Routing::kFree);
  network.set_capacity(1, four_state_line());
  const likely::StateTree tree(network, true, control);
  const likely::Remainder rest(tree, likely::rarity_of_likeliest(tree, 7, control), control);
  std::map<std::vector<std::size_t>, int> counts;
  Random random(1);
  std::vector<std::size_t> outcomes;
  for (int draw = 0; draw < kDraws; ++draw) {
    rest.draw(random, outcomes);
    ++counts[outcomes];
  }
  EXPECT_LE(counts.size(), 32 - 5);
  EXPECT_GE(counts.size(), 32 - 7);
  const auto weight_of = [&](const std::vector<std::size_t>& state) {
    double weight = 1;
    for (std::size_t i = 0; i < state.size(); ++i) weight *= static_cast<double>(tree.coordinates[i].weights[state[i]]);
    return weight;
  };
  double total = 0;
  for (const auto& [state, count] : counts) total += weight_of(state);
  for (const auto& [state, count] : counts) {
    const double expected = kDraws * weight_of(state) / total;
    EXPECT_NEAR(count, expected, 4.5 * std::sqrt(expected));
  }
}

TEST_P(TrafficQuestions, AnEstimateOfARareFailureIsSharpOnAnyThreads) {
  const Rational fails(1, 10'000'000);
  const Network ring = ring_with_traffic(12, fails, GetParam());
  const Question question{ring, Measure::kReliability, {{1}}};
  const Rational risk = 1 - reliability_of_ring(12, fails);
  control_.set_threads(1);
  const Estimate found = estimate(question, {2000}, control_).front();
  EXPECT_LT(found.upper - found.lower, risk / 5);
  EXPECT_LT((1 - found.value - risk).abs(), risk / 10);
  control_.set_threads(3);
  EXPECT_EQ(estimate(question, {2000}, control_).front().value, found.value);
}

TEST(TrafficEstimate, FailuresBeyondTheLikeliestStatesAreFoundBySplitting) {
  // Three of 24 parallel arcs are enough.
  Network network;
  const Rational fails(2, 5);
  for (int arc = 0; arc < 24; ++arc)
    network.add_arc({"", network.node("a"), network.node("b"), Distribution({{0, fails}, {1, 1 - fails}})});
  network = network.with_traffic(std::make_shared<const Traffic>(Traffic{{{"", 0, 1, {5, 2}}}}));
  Rational risk;
  for (int up = 0; up < 3; ++up) risk += Rational::choose(24, up) * (1 - fails).pow(up) * fails.pow(24 - up);
  Control control;
  const Estimate found = estimate({network, Measure::kReliability, {{1}}}, {1000}, control).front();
  EXPECT_LT((1 - found.value - risk).abs(), risk / 10);
  EXPECT_LT(found.upper - found.lower, risk);
}

TEST_P(TrafficQuestions, EveryMeasureHeedsTheTimeLimit) {
  const Network grid = grid_network(7, 7, Distribution({{0, {1, 10}}, {9, {9, 10}}}));
  const Network network =
      grid.with_traffic(std::make_shared<const Traffic>(Traffic{{{"", 0, 48, 1}, {"", 6, 42, 1}}, GetParam()}));
  for (const Measure measure : {Measure::kReliability, Measure::kImportance, Measure::kExpectedShortfall}) {
    const Question question{network, measure, {{1}}};
    control_.set_time_limit(0.03);
    EXPECT_THROW(solve(question, control_), LimitError);
    control_.set_time_limit(0.03);
    EXPECT_THROW(estimate(question, {10'000'000}, control_), LimitError);
    control_.set_time_limit(std::nullopt);
    EXPECT_GT(bounds(question, {0, 0.03}, control_).front().gap(), 0);
  }
}

}  // namespace
}  // namespace flowrel::testing
