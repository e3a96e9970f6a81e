// Quickest paths and users' events, against their definitions.

#include <gtest/gtest.h>

#include <flowrel/errors.hpp>
#include <flowrel/flow.hpp>
#include <flowrel/question.hpp>
#include <flowrel/quickest.hpp>
#include <numeric>
#include <utility>

#include "tests/solver/definitions.hpp"
#include "tests/support/networks.hpp"
#include "tests/support/seeds.hpp"

namespace flowrel::testing {
namespace {

constexpr Mix kSmallEnoughToList{.max_nodes = 5, .max_arcs = 5};

/// `network` has one sink.
bool sends_in_time(const Transmission& task, const std::vector<ComponentList>& paths, const State& state) {
  return std::any_of(paths.begin(), paths.end(), [&](const ComponentList& path) {
    Capacity capacity = kUnlimited;
    Rational time;
    Rational cost;
    for (const std::size_t i : path) {
      capacity = std::min(capacity, state[i]);
      time += task.network.components()[i].lead;
      cost += task.network.components()[i].cost * task.amount;
    }
    if (capacity < task.rate.value_or(std::min<Capacity>(task.amount, 1))) return false;
    if (task.amount > 0) time += Rational(task.amount, task.rate.value_or(capacity)).ceil();
    return time <= task.time.value_or(time) && cost <= task.budget.value_or(cost);
  });
}

void expect_every_way_to_give(const Question& question, const Rational& exact, std::initializer_list<Method> methods) {
  Control control;
  for (const Method method : methods) EXPECT_EQ(solve(question, control, method).front(), exact);
  const Enclosure rough = bounds(question, {{1, 10}}, control).front();
  EXPECT_TRUE(rough.lower <= exact && exact <= rough.upper);
}

TEST(QuickestPaths, EveryEngineEqualsTheDefinitionWithBudgetsAndRisks) {
  Control control;
  int uncertain = 0;
  for (int seed = 0; seed < scaled(250); ++seed) {
    Dice dice(seed);
    const Network network = with_random_risks(supergraph(mixed_network(seed, kSmallEnoughToList)), dice);
    SCOPED_TRACE(describe(network));
    Transmission task{network, dice.between(0, 4)};
    if (dice.percent(90)) task.time = Rational(dice.between(0, 24), 2);
    if (dice.percent(25)) task.rate = dice.between(1, 2);
    if (dice.percent(60)) task.budget = Rational(dice.between(0, 60), 2);
    if (dice.percent(10)) task.budget = Rational(10).pow(30);  // past a machine word
    std::vector<ComponentList> paths;
    for_each_minimal_path(
        network, [&](const ComponentList& path) { paths.push_back(path); }, control);
    const Rational exact = mean_of(network, [&](const State& x) { return sends_in_time(task, paths, x) ? 1 : 0; });
    uncertain += 0 < exact && exact < 1 ? 1 : 0;
    const Question question{
        network, Measure::kQuickestReliability, {{task.amount}}, task.budget, {}, {}, {}, task.time, task.rate};
    expect_every_way_to_give(question, exact,
                             {Method::kAuto, Method::kDecomposition, Method::kDMps, Method::kEnumeration});
  }
  EXPECT_GT(uncertain, scaled(50));
}

// Each stage has a quick, dear arc and a slow, cheap one, so the quickest way to a node is often the wrong one.
TEST(QuickestPaths, FindsThePathsWhereLeadAndCostBothBind) {
  Control control;
  for (int seed = 0; seed < 30; ++seed) {
    Dice dice(seed);
    Network network;
    network.add_source(network.node("0"));
    for (int stage = 0; stage < 5; ++stage) {
      const NodeId next = network.node(std::to_string(stage + 1));
      const Distribution capacity({{0, {1, 10}}, {1, {1, 5}}, {3, {7, 10}}});
      network.add_arc({"", stage, next, capacity, Direction::kUndirected, dice.between(3, 6), {dice.between(0, 3), 3}});
      network.add_arc({"", stage, next, capacity, Direction::kUndirected, dice.between(0, 1), {dice.between(4, 9), 2}});
    }
    network.add_sink(5);
    const Question question{network, Measure::kQuickestReliability, {{3}}, 42, {}, {}, {}, 12};
    expect_every_way_to_give(question, solve(question, control, Method::kDMps).front(), {Method::kDecomposition});
  }
}

TEST(UsersEvents, EqualTheDefinitionWithRisks) {
  Control control;
  for (int seed = 0; seed < scaled(120); ++seed) {
    Dice dice(seed);
    const Network network = with_random_risks(mixed_network(seed, kSmallEnoughToList), dice);
    SCOPED_TRACE(describe(network));
    const Capacity least = dice.between(2, 8);
    const auto total = [](const State& x) { return std::accumulate(x.begin(), x.end(), Capacity{0}); };
    const auto mean = [&](const Question& question) {
      return mean_of(network, [&](const State& x) { return question.event(x) ? 1 : 0; });
    };
    Question question{.network = network, .measure = Measure::kProbability};
    question.event = [&](const State& x) { return total(x) % 3 == least % 3; };
    EXPECT_EQ(solve(question, control).front(), mean(question));
    question.event = [&](const State& x) { return total(x) >= least && max_flow(network, x, control) >= 1; };
    question.is_monotone = true;
    expect_every_way_to_give(question, mean(question), {Method::kAuto, Method::kDecomposition, Method::kEnumeration});
  }
}

// A sum has the most ragged boundary that a monotone event can have, and so the most boxes.
TEST(UsersEvents, AMonotoneOneNeedsFewerCallsThanItHasStates) {
  for (int seed = 0; seed < 20; ++seed) {
    Dice dice(seed);
    Network network = grid_network(2, 3, four_state_line());
    network.set_capacity(dice.between(0, 6), Distribution({{0, {1, 7}}, {2, {6, 7}}}));
    std::vector<Outcome> many;
    for (Capacity level = 0; level < 12; ++level) many.push_back({level, {level + 1, 78}});
    network.set_capacity(dice.between(0, 6), Distribution(many));
    std::int64_t calls = 0;
    const Capacity least = dice.between(11, 16);
    Question question{.network = network, .measure = Measure::kProbability, .is_monotone = true};
    question.event = [&](const State& x) {
      ++calls;
      return std::accumulate(x.begin(), x.end(), Capacity{0}) >= least;
    };
    Control control;
    const Rational expected = solve(question, control, Method::kEnumeration).front();
    const std::int64_t states = std::exchange(calls, 0);
    EXPECT_EQ(solve(question, control).front(), expected) << "seed " << seed;
    EXPECT_LT(calls, states / 2) << "seed " << seed;
  }
}

TEST(UsersEvents, OneThatIsWronglySaidToBeMonotoneIsAnError) {
  Control control;
  const Network network = grid_network(2, 3, four_state_line());
  Question question{.network = network, .measure = Measure::kProbability, .is_monotone = true};
  for (const Capacity flow : {0, 1, 2, 3}) {
    question.event = [&](const State& x) { return max_flow(network, x, control) == flow; };
    EXPECT_THROW(solve(question, control), InputError);
  }
  question.is_monotone = false;
  EXPECT_THROW(bounds(question, {}, control), InputError);
}

}  // namespace
}  // namespace flowrel::testing
