#include <gtest/gtest.h>

#include <algorithm>
#include <flowrel/diophantine.hpp>
#include <flowrel/errors.hpp>
#include <flowrel/flow.hpp>
#include <flowrel/points.hpp>
#include <flowrel/quickest.hpp>
#include <flowrel/random_network.hpp>
#include <flowrel/unions.hpp>
#include <map>
#include <numeric>
#include <set>

#include "stdlib/solver/points/flow_diagram.hpp"
#include "stdlib/solver/points/state_sorter.hpp"
#include "stdlib/solver/structure/cut_count.hpp"
#include "tests/solver/by_method.hpp"
#include "tests/solver/definitions.hpp"
#include "tests/support/networks.hpp"
#include "tests/support/seeds.hpp"

namespace flowrel::testing {
namespace {

using States = std::vector<State>;

constexpr std::array kCutMethods = {CutMethod::kAuto, CutMethod::kDefinition, CutMethod::kMaximal,
                                    CutMethod::kYeh,  CutMethod::kForghani,   CutMethod::kBudget};

/// Seeded networks with few enough vectors to visit them all.
std::vector<Network> tiny_networks(std::size_t count, Capacity most_vectors = 2000) {
  std::vector<Network> networks;
  for (int seed = 0; networks.size() < count; ++seed) {
    const Network network = mixed_network(seed, {5, 8, 1 + seed % 3, 50, 15, 40});
    Capacity vectors = 1;
    for (const Capacity top : network.max_state()) vectors *= top + 1;
    if (vectors <= most_vectors) networks.push_back(network);
  }
  return networks;
}

/// The vectors that pass the test, but not after one step of any component in the given direction.
States boundary(const Network& network, int step, const std::function<bool(const State&)>& test) {
  const State top = network.max_state();
  States points;
  for_each_vector(network, [&](State state) {
    if (!test(state)) return;
    for (std::size_t i = 0; i < state.size(); ++i) {
      state[i] += step;
      if (state[i] >= 0 && state[i] <= top[i] && test(state)) return;
      state[i] -= step;
    }
    points.push_back(state);
  });
  return points;
}

States within_budget(const Network& network, States points, const std::optional<Rational>& budget) {
  std::erase_if(points, [&](const State& point) { return budget && cost_of(network, point) > *budget; });
  return points;
}

/// No budget, and one that a point in the middle of the list just meets.
std::vector<std::optional<Rational>> budgets_for(const Network& network, const States& points) {
  return {std::nullopt, points.empty() ? 0 : cost_of(network, points[points.size() / 2])};
}

TEST(Diophantine, ListsAndCountsEverySolutionInOrder) {
  const Control control;
  for (const Network& network : tiny_networks(30, 300)) {
    std::map<Capacity, States> by_sum;
    for_each_vector(network,
                    [&](const State& x) { by_sum[std::accumulate(x.begin(), x.end(), Capacity{0})].push_back(x); });
    for (Capacity total = -1, last = by_sum.rbegin()->first + 1; total <= last; ++total) {
      Diophantine system(total, network.max_state());
      States solutions;
      while (system.next()) solutions.push_back(system.solution());
      ASSERT_EQ(solutions, by_sum[total]);
      ASSERT_EQ(system.count(control), solutions.size());
      ASSERT_EQ(system.has_more_than(3, control), solutions.size() > 3);
    }
  }
  EXPECT_EQ(Diophantine(1'000'000'000, {1'000'000'000, 1'000'000'000}).count(control), 1'000'000'001);
  EXPECT_TRUE(Diophantine(50'000, State(100'000, 1)).has_more_than(kMaxListedVectors, control));
}

TEST(Structure, TheRoughCountOfCutsIsNearTheTrueOne) {
  const Control control;
  for (const Network& network :
       {grid_network(4, 6, 1), grid_network(5, 5, 1), grid_network(4, 5, 1, Direction::kDirected)}) {
    RoughCount exact;
    const auto count = [&](const ComponentList& cut) {
      exact = {exact.lists + 1, exact.names + static_cast<double>(cut.size())};
    };
    for_each_minimal_cut(network, count, control);
    const RoughCount rough = rough_count_of_cuts(network, 1e9, control);
    EXPECT_NEAR(rough.lists / exact.lists, 1, 0.5);
    EXPECT_NEAR(rough.names / exact.names, 1, 0.5);
  }
}

TEST(Structure, CutsAndPathsAreTheBoundaryOfConnection) {
  const Control control;
  for (Network network : tiny_networks(150)) {
    for (std::size_t i = 0; i < network.components().size(); ++i) network.set_capacity(i, 1);
    SCOPED_TRACE(describe(network));
    const auto as_vectors = [&](auto for_each, Capacity member) {
      States vectors;
      const auto keep = [&](const ComponentList& components) {
        vectors.emplace_back(network.components().size(), 1 - member);
        for (const std::size_t i : components) vectors.back()[i] = member;
      };
      for_each(network, keep, control);
      std::sort(vectors.begin(), vectors.end());
      return vectors;
    };
    const auto connected = [&](const State& x) { return max_flow(network, x, control) > 0; };
    ASSERT_EQ(as_vectors(for_each_minimal_path, 1), boundary(network, -1, connected));
    ASSERT_EQ(as_vectors(for_each_minimal_cut, 0), boundary(network, 1, std::not_fn(connected)));
  }
}

TEST(BoundaryPoints, EveryMethodEqualsTheDefinition) {
  Control control;
  for (const Network& network : tiny_networks(200, 800)) {
    SCOPED_TRACE(describe(network));
    std::map<State, Capacity> flow;
    for_each_vector(network, [&](const State& x) { flow[x] = max_flow(network, x, control); });
    for (Capacity d = 0; d <= flow.rbegin()->second + 1; ++d) {
      SCOPED_TRACE(d);
      const auto carries_d = [&](const State& x) { return flow[x] == d; };
      const States upper = boundary(network, 1, carries_d);
      for (const auto& budget : budgets_for(network, upper)) {
        const States expected = within_budget(network, upper, budget);
        for (const CutMethod method : kCutMethods) {
          ASSERT_EQ(d_mcs({network, d, budget}, method, control).to_vector(control), expected)
              << static_cast<int>(method);
          const SearchReport report = search_report({network, d, budget}, method, control);
          ASSERT_EQ(report.found, expected.size());
          ASSERT_EQ(report.steps.size(), report.candidates);
        }
        ASSERT_EQ(count_d_mcs({network, d, budget}, control), expected.size());
      }
      const States lower = boundary(network, -1, carries_d);
      for (const auto& budget : budgets_for(network, lower)) {
        const States expected = within_budget(network, lower, budget);
        for (const PathMethod method : {PathMethod::kAuto, PathMethod::kPaths}) {
          ASSERT_EQ(d_mps({network, d, budget}, method, control).to_vector(control), expected)
              << static_cast<int>(method);
        }
        ASSERT_EQ(count_d_mps({network, d, budget}, control), expected.size());
      }
    }
  }
}

TEST(BoundaryPoints, TheFastSearchesAgreeWithOthersPastEnumeration) {
  Control control;
  for (int seed = 0; seed < scaled(300); ++seed) {
    const Network network = mixed_network(seed, {7, 14, 3, 70, 12, 25});
    SCOPED_TRACE(describe(network));
    const Capacity top = max_flow(network, control);
    if (top == 0) continue;
    const Capacity d = 1 + seed % top;
    const States upper = d_mcs({network, d - 1}, CutMethod::kForghani, control).to_vector(control);
    ASSERT_EQ(d_mcs({network, d - 1}, CutMethod::kAuto, control).to_vector(control), upper);
    ASSERT_EQ(count_d_mcs({network, d - 1}, control), upper.size());

    for (const auto& budget : {std::optional<Rational>(), std::optional<Rational>(6 * d)}) {
      const AcyclicFlows flows({network, d, budget}, control);
      States walked;
      States listed;
      ASSERT_TRUE(walk_acyclic_flows(
          flows, [&](const State& x) { walked.push_back(x); }, 1U << 30U, control));
      std::sort(walked.begin(), walked.end());
      const std::size_t few_at_a_time = 200 + 4 * walked.size();
      list_points(
          *build_flow_diagram(flows, 1U << 30U, control), few_at_a_time, [&](const State& x) { listed.push_back(x); },
          control);
      ASSERT_EQ(listed, walked);
    }
  }
}

TEST(BoundaryPoints, GiveTheSameReliabilityAsTheOtherEngines) {
  Control control;
  for (int seed = 0; seed < scaled(200); ++seed) {
    const Network network = mixed_network(seed, {.max_arcs = 10});
    SCOPED_TRACE(describe(network));
    for (Capacity d = 1; d <= std::min(max_flow(network, control) + 2,
                                       network.sinks().size() > 1 ? network.declared_demand() : kMaxCapacity);
         ++d) {
      const Rational exact = by_method(Method::kDecomposition, {network, d}, control);
      ASSERT_EQ(by_method(Method::kDMcs, {network, d}, control), exact);
      ASSERT_EQ(by_method(Method::kDMps, {network, d}, control), exact);
      ASSERT_EQ(by_method(Method::kDMps, {network, d, 5 * d}, control),
                by_method(Method::kDecomposition, {network, d, 5 * d}, control));
    }
  }
}

TEST(BoundaryPoints, ThePerformanceIndexCountsStatesBelowAnAffordablePoint) {
  Control control;
  for (const Network& network : tiny_networks(60, 500)) {
    SCOPED_TRACE(describe(network));
    for (Capacity d = 0; d < 3; ++d) {
      const States all = d_mcs({network, d}, CutMethod::kDefinition, control).to_vector(control);
      const Rational budget = *budgets_for(network, all).back();
      const States points = within_budget(network, all, budget);
      ASSERT_EQ(performance_index_within(network, d, budget, control), probability_that(network, [&](const State& x) {
                  return max_flow(network, x, control) == d &&
                         std::any_of(points.begin(), points.end(), [&](const State& y) { return is_at_most(x, y); });
                }));
    }
  }
}

Network side_by_side(int arcs, const Distribution& capacity) {
  Network network = grid_network(1, 2, capacity);
  while (--arcs > 0) network.add_arc({"", 0, 1, capacity});
  return network;
}

TEST(BoundaryPoints, HugeCapacitiesAreAnsweredOrRefusedAtOnce) {
  Control control;
  constexpr Capacity kHuge = 1'000'000'000;
  const Network pair = side_by_side(2, kHuge);
  EXPECT_EQ(count_d_mcs({pair, kHuge}, control), kHuge + 1);
  for (const CutMethod method : kCutMethods) {
    EXPECT_THROW(d_mcs({pair, kHuge}, method, control), LimitError);
    EXPECT_EQ(d_mcs({pair, 2 * kHuge - 1}, method, control).size(), 2);
  }
  EXPECT_THROW(d_mps({pair, kHuge}, PathMethod::kAuto, control), LimitError);
  EXPECT_THROW(d_mps({pair, kHuge}, PathMethod::kPaths, control), LimitError);
  const Network square = grid_network(2, 2, kHuge);
  EXPECT_EQ(count_d_mps({square, 2 * kHuge - 1}, control), 2);
  EXPECT_EQ(count_d_mcs({square, 2 * kHuge - 1}, control), 4);
  EXPECT_THROW(d_mcs({square, kHuge}, CutMethod::kAuto, control), LimitError);
  EXPECT_THROW(d_mcs({grid_network(3, 3, 100'000), 100'000}, CutMethod::kAuto, control), LimitError);
  const Network ladder = grid_network(2, 3, 150);
  EXPECT_EQ(d_mcs({ladder, 200}, CutMethod::kAuto, control).to_vector(control),
            d_mcs({ladder, 200}, CutMethod::kForghani, control).to_vector(control));
}

TEST(BoundaryPoints, CountsMatchKnownValues) {
  Control control;
  // Self-avoiding paths between opposite corners: OEIS A007764.
  EXPECT_EQ(count_d_mps({grid_network(7, 7, 1), 1}, control), 575'780'564);
  // From the d-mp program of francesquini.
  EXPECT_EQ(d_mps({grid_network(4, 4, 3), 3}, PathMethod::kAuto, control).size(), 30'380);
  // C(44, 4): forty units over five arcs.
  EXPECT_EQ(count_d_mcs({side_by_side(5, 40), 40}, control), 135'751);
}

TEST(BoundaryPoints, AreTheSameForAnyThreadCount) {
  const Network grid = grid_network(4, 4, 3);
  const auto listed = [&](CutMethod method, int threads) {
    Control control;
    control.set_threads(threads);
    EXPECT_EQ(count_d_mcs({grid, 3}, control), 11744);
    States points;
    d_mcs({grid, 3}, method, control).for_each([&](const State& point) { points.push_back(point); }, control);
    return points;
  };
  const States published = listed(CutMethod::kForghani, 1);
  for (const int threads : {1, 2, 5}) EXPECT_EQ(listed(CutMethod::kAuto, threads), published);
}

TEST(StateSorter, MergesWhatDoesNotFitItsBuffer) {
  const Control control;
  Dice dice(1);
  for (State maxima{3, 0, 1000, 1}; maxima.size() < 8; maxima.push_back(kMaxCapacity)) {  // one to four words
    std::set<State> expected;
    StateSorter sorter(maxima, 1000);
    std::vector<StateSorter::Word> packed;
    for (int i = 0; i < 3000; ++i) {
      State state = maxima;
      for (Capacity& level : state) level -= dice.between(0, static_cast<int>(std::min<Capacity>(level, 30)));
      if (!expected.insert(state).second) continue;
      dice.percent(50) ? sorter.add(state) : sorter.packing().append(state, packed);
    }
    sorter.add_packed(packed);
    EXPECT_EQ(std::move(sorter).into_list().to_vector(control), States(expected.begin(), expected.end()));
  }
}

TEST(Unions, EveryMethodEqualsTheDefinition) {
  Control control;
  Dice dice(7);
  for (const Network& network : tiny_networks(120, 600)) {
    SCOPED_TRACE(describe(network));
    States vectors(dice.between(0, 9), network.max_state());
    for (State& vector : vectors) {
      for (Capacity& level : vector) level = dice.between(0, static_cast<int>(level));
    }
    const bool strict = dice.percent(50);
    const auto chance_of = [&](bool above) {
      return probability_that(network, [&](const State& x) {
        return std::any_of(vectors.begin(), vectors.end(), [&](const State& y) {
          return (above ? is_at_most(y, x) : is_at_most(x, y)) && !(strict && x == y);
        });
      });
    };
    const Rational above = chance_of(true);
    const Rational below = chance_of(false);
    for (const UnionMethod method : {UnionMethod::kAuto, UnionMethod::kInclusionExclusion,
                                     UnionMethod::kDisjointProducts, UnionMethod::kDecomposition}) {
      ASSERT_EQ(pr_above(network, vectors, {method, strict}, control), above) << static_cast<int>(method);
      ASSERT_EQ(pr_below(network, vectors, {method, strict}, control), below) << static_cast<int>(method);
    }
  }
}

TEST(Unions, LongListsAreForTheOtherMethods) {
  Control control;
  const Network grid = grid_network(3, 3, four_state_line());
  const States points = d_mps({grid, 3}, PathMethod::kAuto, control).to_vector(control);
  EXPECT_THROW(pr_above(grid, points, {UnionMethod::kInclusionExclusion}, control), LimitError);
  for (const UnionMethod method : {UnionMethod::kAuto, UnionMethod::kDisjointProducts, UnionMethod::kDecomposition}) {
    EXPECT_EQ(pr_above(grid, points, {method}, control), by_method(Method::kDecomposition, {grid, 3}, control));
  }
}

TEST(Quickest, EqualsTheDefinition) {
  Control control;
  Dice dice(3);
  for (const Network& declared : tiny_networks(150, 600)) {
    const Network network = supergraph(declared.with_demands(State(declared.sinks().size(), 2)));
    const Network plain = declared.with_demands(State(declared.sinks().size(), 2));
    SCOPED_TRACE(describe(network));
    std::vector<ComponentList> paths;
    for_each_minimal_path(
        network, [&](const ComponentList& path) { paths.push_back(path); }, control);
    const Transmission task{network, dice.between(1, 4), Rational(dice.between(2, 20), 2),
                            dice.percent(50) ? std::optional<Capacity>(dice.between(1, 2)) : std::nullopt};
    const auto in_time = [&](const State& x) {
      return std::any_of(paths.begin(), paths.end(), [&](const ComponentList& path) {
        Capacity capacity = kUnlimited;
        Rational lead;
        for (const std::size_t i : path) {
          capacity = std::min(capacity, x[i]);
          lead += network.components()[i].lead;
        }
        return capacity >= task.rate.value_or(1) &&
               lead + Rational(task.amount, task.rate.value_or(capacity)).ceil() <= *task.time;
      });
    };
    const Rational exact = probability_that(network, in_time);
    ASSERT_EQ(quickest_points(task, control), boundary(network, -1, in_time));
    ASSERT_EQ(quickest_reliability(task, control), exact);
    if (plain.sinks().size() == 1) continue;
    ASSERT_EQ(quickest_reliability({plain, task.amount, task.time, task.rate}, control), exact);
  }
}

TEST(RandomNetwork, IsConnectedAndKeepsToItsShape) {
  const Control control;
  for (int seed = 0; seed < 50; ++seed) {
    const Network network = random_network({9, 5, 16, {1, 2}}, seed, control);
    EXPECT_EQ(network.nodes().size(), 9);
    EXPECT_TRUE(network.components().size() >= 8 && network.components().size() <= 16);
    for (const Capacity top : network.max_state()) EXPECT_TRUE(top >= 1 && top <= 5);
    for (NodeId node = 1; node < 9; ++node) EXPECT_GT(max_flow(network.with_sinks({{node}}), control), 0);
  }
  // Models rely on a seed's network never changing.
  EXPECT_EQ(random_network({5, 9, 10, {1, 2}}, 1, control).max_state(), State({2, 5, 1, 3, 9, 1, 2}));
  EXPECT_THROW(random_network({9, 5, 7, 1}, 1, control), InputError);
}

}  // namespace
}  // namespace flowrel::testing
