#include <gtest/gtest.h>

#include <array>
#include <flowrel/errors.hpp>
#include <flowrel/estimate.hpp>
#include <flowrel/flow.hpp>

#include "stdlib/solver/sampling/failure_test.hpp"
#include "stdlib/solver/sampling/interval.hpp"
#include "stdlib/solver/sampling/splitting.hpp"
#include "tests/solver/by_method.hpp"
#include "tests/solver/definitions.hpp"
#include "tests/support/networks.hpp"

namespace flowrel::testing {
namespace {

Distribution up_or_down(Capacity up, const Rational& down) { return Distribution({{0, down}, {up, 1 - down}}); }

bool covers(const Estimate& estimate, const Rational& exact) {
  return estimate.lower <= exact && exact <= estimate.upper;
}

/// The same network, with every level but the highest a thousand times rarer.
Network made_reliable(Network network) {
  for (std::size_t i = 0; i < network.components().size(); ++i) {
    const Distribution& capacity = network.components()[i].capacity;
    std::vector<Outcome> outcomes{{capacity.max(), {999, 1000}}};
    for (const Outcome& outcome : capacity) outcomes.push_back({outcome.level, outcome.probability / 1000});
    network.set_capacity(i, Distribution::merged(std::move(outcomes)));
  }
  return network;
}

TEST(Estimate, CoversTheExactValueOnMixedNetworks) {
  Control control;
  for (const bool rare : {false, true}) {
    int trials = 0;
    int covered = 0;
    for (std::uint64_t seed = 0; trials < 200; ++seed) {
      const Network mixed = mixed_network(seed, {.max_arcs = 10});
      const Network network = rare ? made_reliable(mixed) : mixed;
      const Capacity demand = (max_flow(network, control) + 1) / 2;
      const std::optional<Rational> budget = seed % 2 == 0 ? std::optional<Rational>(7 * demand) : std::nullopt;
      if (demand == 0) continue;
      const Rational exact = by_method(Method::kDecomposition, {network, demand, budget}, control);
      const Estimate estimate = estimate_reliability(network, demand, {1000, seed, budget}, control);
      if (exact == 0 || exact == 1) {
        EXPECT_TRUE(estimate.lower == exact && estimate.upper == exact) << describe(network);
        continue;
      }
      ASSERT_TRUE(estimate.lower <= estimate.value && estimate.value <= estimate.upper &&
                  estimate.lower < estimate.upper);
      ++trials;
      covered += covers(estimate, exact) ? 1 : 0;
    }
    EXPECT_GE(covered, 182) << "rare: " << rare;  // of 200: 95% falls short of this once in 170 runs
  }
}

TEST(Estimate, PlainIntervalsCoverNeitherTooSeldomNorTooOften) {
  Control control;
  const Network network = grid_network(2, 3, up_or_down(1, {1, 5}));
  const Rational exact = by_method(Method::kDecomposition, {network, 1}, control);
  int covered = 0;
  for (std::uint64_t seed = 0; seed < 1000; ++seed)
    covered += covers(estimate_reliability(network, 1, {500, seed}, control), exact) ? 1 : 0;
  EXPECT_NEAR(covered, 950, 22);
}

TEST(Estimate, IsWithinAQuarterAtOneInABillion) {
  Control control;
  const Network network = grid_network(3, 3, up_or_down(400'000'000'000, {1, 45'000}));
  const Rational failure = 1 - by_method(Method::kDecomposition, {network, 1}, control);
  const Estimate estimate = estimate_reliability(network, 1, {20'000, 5}, control);
  EXPECT_TRUE(covers(estimate, 1 - failure));
  EXPECT_LT(1 - estimate.lower, failure * Rational(5, 4));
  EXPECT_GT(1 - estimate.upper, failure * Rational(3, 4));
}

TEST(Estimate, SplittingAloneIsUnbiasedWithRisksAndARandomDemand) {
  Control control;
  Network network = grid_network(3, 3, up_or_down(2, {1, 1000}));
  network.add_risk({"flood", {1, 1000}, {1, 2}, {0, 2, 5}});
  const Question question{network, Measure::kReliability, {{3, {1, 500}}, {2, {249, 500}}, {1, {1, 2}}}};
  const double failure = (1 - solve(question, control).front()).to_double();
  const sampling::Model model(question, question.demand);
  const sampling::Survey survey = sampling::survey_failures(model, 100, Random(0), control);
  double total = 0;
  for (int seed = 1; seed <= 100; ++seed) {
    const sampling::SplittingRun run = sampling::run_splitting(model, survey.times, 100, Random(seed), control);
    total += run.weight * static_cast<double>(run.failures.size());
  }
  EXPECT_NEAR(total / 100 / failure, 1, 0.2);
}

TEST(Estimate, ABottleneckBlocksTheSampleThatItExplainsAndOnlyFailures) {
  Control control;
  for (int seed = 0; seed < 150; ++seed) {
    Dice dice(seed);
    const Network network = with_random_risks(mixed_network(seed, {.max_arcs = 6, .max_level = 2}), dice);
    SCOPED_TRACE(describe(network));
    const std::array measures{Measure::kReliability, Measure::kConnectivity, Measure::kQuickestReliability};
    Question question{network, measures[seed % 3], {{2, {1, 2}}, {1, {1, 2}}}};
    if (seed % 2 == 0) question.budget = seed % 20;
    if (question.measure == Measure::kConnectivity) question.demand = {{1}};
    question.terminals = {0, 1};
    question.time = 6;
    const sampling::Model model(question, question.demand);
    sampling::FailureTest test(model, control);
    std::vector<sampling::Sample> successes;
    std::vector<sampling::Bottleneck> bottlenecks;
    sampling::Sample sample = model.best_sample();
    for (Random random(seed); successes.size() + bottlenecks.size() < 60;) {
      model.draw(random, sample);
      if (test.fails(sample)) {
        EXPECT_TRUE(bottlenecks.emplace_back(test.explain(sample)).blocks(model, sample));
      } else {
        successes.push_back(sample);
      }
    }
    for (const sampling::Bottleneck& bottleneck : bottlenecks) {
      for (const sampling::Sample& success : successes) ASSERT_FALSE(bottleneck.blocks(model, success));
    }
  }
}

TEST(Estimate, TwoObservationsTakeStudentsQuantile) {
  sampling::Tally total(1);
  for (const double value : {99.0, 101.0}) {
    sampling::Tally one(1);
    one.begin_observation();
    one.record(0, value);
    total.add(one);
  }
  EXPECT_NEAR(total.score_interval(0, 0, 0).above, 12.706, 0.001);
}

TEST(Estimate, TheThreadsChangeNothing) {
  Control one;
  Control several;
  one.set_threads(1);
  several.set_threads(4);
  for (const int rarity : {10, 1000}) {
    const Network network = grid_network(3, 3, up_or_down(1, {1, rarity}));
    const Estimate alone = estimate_reliability(network, 1, {5000, 9}, one);
    const Estimate shared = estimate_reliability(network, 1, {5000, 9}, several);
    EXPECT_TRUE(alone.value == shared.value && alone.lower == shared.lower && alone.upper == shared.upper);
    EXPECT_NE(estimate_reliability(network, 1, {5000, 10}, one).lower, alone.lower);
  }
}

TEST(Estimate, HasAWidthThoughNoFailureIsSeen) {
  Control control;
  const Network network = grid_network(2, 2, up_or_down(1, Rational(10).pow(-200)));
  const Rational exact = by_method(Method::kDecomposition, {network, 1}, control);
  for (const std::uint64_t samples : {1, 2, 100, 1000}) {
    EXPECT_TRUE(covers(estimate_reliability(network, 1, {samples}, control), exact)) << samples;
  }
  EXPECT_THROW(estimate_reliability(network, 1, {0}, control), InputError);
}

}  // namespace
}  // namespace flowrel::testing
