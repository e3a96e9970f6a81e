#include <gtest/gtest.h>

#include <flowrel/decisions.hpp>
#include <flowrel/flow.hpp>
#include <flowrel/reliability.hpp>

#include "stdlib/solver/bounds/thinned_engines.hpp"
#include "stdlib/solver/bounds/thinning.hpp"
#include "stdlib/solver/race/exact_blocks.hpp"
#include "tests/solver/engines.hpp"
#include "tests/solver/woven.hpp"
#include "tests/support/seeds.hpp"

namespace flowrel::frontier {
namespace {

using testing::four_state_line;
using testing::grid_network;

/// Whether `low` is no better than `high` at every level, and given every level of each input.
bool is_at_most(const Answer& low, const Answer& high, const std::vector<Capacity>& levels) {
  bool holds = std::all_of(levels.begin(), levels.end(),
                           [&](Capacity level) { return low.verdict.at_least(level) <= high.verdict.at_least(level); });
  for (std::size_t i = 0; i < std::min(low.conditionals.size(), high.conditionals.size()); ++i) {
    const Conditionals& a = low.conditionals[i];
    const Conditionals& b = high.conditionals[i];
    for (std::size_t k = 0; k < std::min(a.numerators.size(), b.numerators.size()); ++k)
      holds = holds && a.numerators[k] * b.denominator <= b.numerators[k] * a.denominator;
  }
  return holds;
}

// A whole query would solve networks this small exactly, so each engine is tried alone, with too little work for that.
TEST(Bounds, EachEngineKeepsItsSide) {
  std::map<std::string, int> inexact;
  for (std::uint64_t seed = 0; seed < 36; ++seed) {
    Control control;
    control.set_threads(1 + static_cast<int>(seed % 2));
    testing::Dice dice(seed);
    Network network = grid_network(4, 4, 0);
    const int top = std::array{3, 9, 200, 40'000}[seed % 4];
    for (std::size_t i = 0; i < network.components().size(); ++i) {
      network.set_capacity(i, Distribution::merged({{0, {1, 11}},
                                                    {dice.between(1, top), {3, 11}},
                                                    {i % 3 == 0 ? top : 0, {i % 3 == 0 ? 7 : 0, 11}},
                                                    {top / 2, {i % 3 == 0 ? 0 : 7, 11}}}));
    }
    if (seed % 5 == 0) network.add_risk({"duct", {1, 5}, {static_cast<int>(seed % 2), 2}, {5, 7, 12}});
    const Capacity cap = std::max<Capacity>(max_flow(network, control) / 2, 1);
    const TaskBlocks blocks({plain_flow(), network, {seed % 3 == 0 ? 1 : cap, cap}, seed % 3 == 1}, true, control);
    const Task& task = blocks.tasks().back();
    const Answer exact = solve_blocks(blocks, Method::kFrontier, control).back();
    std::vector<Capacity> levels{task.window.floor, (task.window.floor + cap) / 2, cap};

    const MonotoneEvent event = event_of(task, control);
    control.forget_diagrams();
    auto engines = testing::engines_for_bounds(task, event, control);
    std::erase_if(engines, [](const auto& named) { return named.second->bid().has_value(); });
    for (const double work : {1e-4, 1.5e-3, 3e-3}) {
      for (const auto& [name, engine] : engines) {
        SCOPED_TRACE(name + ", seed " + std::to_string(seed));
        const Found found = engine->take_turn({work, 1}, control);
        ASSERT_TRUE(!found.lower || is_at_most(*found.lower, exact, levels));
        ASSERT_TRUE(!found.upper || is_at_most(exact, *found.upper, levels));
        ASSERT_TRUE(!found.is_exact || is_at_most(exact, *found.lower, levels));
        inexact[name] += !found.is_exact && (found.lower || found.upper) ? 1 : 0;
      }
    }
  }
  EXPECT_EQ(inexact.size(), 4);
  for (const auto& [name, count] : inexact) EXPECT_GT(count, 10) << name;
}

// A try is measured in counted work, not by the clock, so its result is the same on any machine.
TEST(Bounds, TheLowerBoundOfALongLineDoesNotDwindle) {
  Control control;
  const Network network = grid_network(4, 300, four_state_line());
  const TaskBlocks blocks({plain_flow(), network, {3, 3}}, true, control);
  const Task& task = blocks.tasks().back();
  const Rational exact = solve_blocks(blocks, Method::kFrontier, control).back().verdict.at_least(3);

  const MonotoneEvent event = event_of(task, control);
  Contest contest{task, event, control, Contest::Goal::kBounds};
  Engines engines;
  add_two_way_sweeps(contest, engines);
  const Found found = engines.front()->take_turn({0.1, 1}, control);
  ASSERT_TRUE(found.lower && !found.is_exact);
  EXPECT_LE(found.lower->verdict.at_least(3), exact);
  EXPECT_GT(found.lower->verdict.at_least(3).to_double(), exact.to_double() / 4);
}

TEST(Bounds, RoundingLowersEachProbabilityByNoMoreThanItReports) {
  for (std::uint64_t seed = 0; seed < testing::scaled(200U); ++seed) {
    const std::size_t limbs = 1 + seed % 2;
    const BigInt denominator = pow(BigInt(7), 46 + seed);
    const std::size_t width = limbs_in(denominator);
    const std::vector<BigInt> masses{denominator / 3, denominator / (seed + 2), 1};
    Layer layer;
    auto& shard = layer.shards.emplace_back(Layer::Shard{WordRows(1), WordRows(width)});
    shard.keys.grow_with_zeros(masses.size());
    shard.masses.grow_with_zeros(masses.size());
    for (std::size_t i = 0; i < masses.size(); ++i) copy_limbs(masses[i], shard.masses[i]);

    BigInt shorter = denominator;
    round_down(layer, shorter, limbs);
    const Rational reported = most_rounded_away(masses.size(), limbs);
    Rational lost;
    for (std::size_t i = 0; i < masses.size(); ++i) {
      const Rational fall = ratio(masses[i], denominator) - ratio(from_limbs(shard.masses[i], limbs), shorter);
      ASSERT_GE(fall, 0);
      lost += fall;
    }
    ASSERT_LE(lost, reported);
    ASSERT_LT(reported, Rational(10).pow(-18 * static_cast<std::int64_t>(limbs)));
  }
}

TEST(Bounds, EncloseTheExactValueAtEachGap) {
  Control control;
  const Network grid = grid_network(5, 5, four_state_line());
  std::vector<Enclosure> found;
  for (const int digits : {1, 2, 4}) {
    found.push_back(bounds(grid, 3, {Rational(10).pow(-digits)}, control));
    EXPECT_LE(found.back().gap(), Rational(10).pow(-digits));
  }
  const Rational exact = reliability(grid, 3, control);
  for (const Enclosure& known : found) EXPECT_TRUE(known.lower <= exact && exact <= known.upper);
  EXPECT_EQ(bounds(grid, 3, {0}, control).lower, exact);
}

TEST(Bounds, ReachANetworkTooWideToSweep) {
  Control control;
  const Enclosure known = bounds(grid_network(25, 25, four_state_line()), 2, {{1, 50}}, control);
  EXPECT_LE(known.gap(), Rational(1, 50));
  // Both corners must pass two units, each with probability 0.9875.
  EXPECT_LE(known.lower, Rational(9875, 10000).pow(2));
}

TEST(Bounds, AreTheSameOnAnyNumberOfThreadsWhileTheyAreFarFromExact) {
  const Network grid = grid_network(9, 9, four_state_line());
  std::vector<Enclosure> found;
  for (const int threads : {1, 3}) {
    Control control;
    control.set_threads(threads);
    found.push_back(bounds(grid, 3, {{1, 20}}, control));
  }
  EXPECT_FALSE(found[0].is_exact());
  EXPECT_EQ(found[0].lower, found[1].lower);
  EXPECT_EQ(found[0].upper, found[1].upper);
}

}  // namespace
}  // namespace flowrel::frontier
