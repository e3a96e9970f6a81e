#include <gtest/gtest.h>

#include <flowrel/errors.hpp>
#include <flowrel/flow.hpp>
#include <flowrel/points.hpp>
#include <set>

#include "tests/solver/definitions.hpp"
#include "tests/support/networks.hpp"
#include "tests/support/seeds.hpp"

namespace flowrel::testing {
namespace {

PathSplit split_over_minimal_paths(const Network& network, Capacity demand) {
  PathSplit split{network, demand};
  for_each_minimal_path(
      network, [&](const ComponentList& path) { split.paths.push_back(path); }, Control());
  return split;
}

std::optional<State> state_needed_by(const PathSplit& split, const State& units) {
  std::vector<Rational> sums(split.network.components().size());
  for (std::size_t path = 0; path < units.size(); ++path) {
    if (units[path] == 0) continue;
    const std::optional<std::vector<Rational>> loads = split.load(path, units[path]);
    if (!loads) return std::nullopt;
    for (std::size_t i = 0; i < loads->size(); ++i) sums[split.paths[path][i]] += (*loads)[i];
  }
  for (const PathSplit::Limit& limit : split.limits) {
    Rational total;
    for (std::size_t path = 0; path < units.size(); ++path) total += limit.weights[path] * units[path];
    if (total > limit.most) return std::nullopt;
  }
  State state;
  for (const Rational& sum : sums) state.push_back(*sum.ceil().to_int64());
  return is_at_most(state, split.network.max_state()) ? std::optional(state) : std::nullopt;
}

std::vector<State> path_points_by_definition(const PathSplit& split) {
  std::set<State> all;
  State units(split.paths.size());
  const std::function<void(std::size_t, Capacity)> spread = [&](std::size_t path, Capacity left) {
    if (path == units.size()) {
      if (const auto state = left == 0 ? state_needed_by(split, units) : std::nullopt) all.insert(*state);
      return;
    }
    for (Capacity taken = 0; taken <= left; ++taken) {
      units[path] = taken;
      spread(path + 1, left - taken);
    }
  };
  spread(0, split.demand);
  std::vector<State> minimal;
  for (const State& state : all) {
    if (std::none_of(minimal.begin(), minimal.end(), [&](const State& x) { return is_at_most(x, state); }))
      minimal.push_back(state);
  }
  return minimal;
}

TEST(PathPoints, WithPlainLoadsAreTheDMps) {
  Control control;
  for (int seed = 0; seed < scaled(150); ++seed) {
    const Network network = supergraph(mixed_network(seed, {.max_arcs = 9}));
    SCOPED_TRACE(describe(network));
    for (Capacity d = 0; d <= 4; ++d) {
      ASSERT_EQ(path_points(split_over_minimal_paths(network, d), control),
                d_mps({network, d}, PathMethod::kAuto, control).to_vector(control));
    }
  }
  const Network grid = grid_network(4, 4, 2);
  EXPECT_EQ(path_points(split_over_minimal_paths(grid, 2), control),
            d_mps({grid, 2}, PathMethod::kAuto, control).to_vector(control));
}

// The loads need not rise with the units, and the weights may be negative.
TEST(PathPoints, EqualTheDefinitionUnderAnyLoadsAndLimits) {
  int with_several = 0;
  for (int seed = 0; seed < scaled(300); ++seed) {
    Dice dice(seed);
    const Network network = supergraph(mixed_network(seed, {.max_nodes = 4, .max_arcs = 8, .max_level = 6}));
    SCOPED_TRACE(describe(network));
    PathSplit split = split_over_minimal_paths(network, dice.between(0, 4));
    if (!split.paths.empty() && dice.percent(20)) split.paths[0].push_back(split.paths[0].front());
    const Rational hair = dice.percent(25) ? Rational(10).pow(-25) : 0;  // too fine for a machine word
    split.load = [&](std::size_t path, Capacity units) -> std::optional<std::vector<Rational>> {
      Dice own(seed * 1000 + path * 10 + units);
      if (own.percent(15)) return std::nullopt;
      std::vector<Rational> loads(split.paths[path].size());
      for (Rational& load : loads) load = Rational(own.between(0, 3 * units), 3) + hair;
      return loads;
    };
    for (int left = dice.between(0, 2); left > 0; --left) {
      PathSplit::Limit& limit = split.limits.emplace_back(PathSplit::Limit{{}, {dice.between(-1, 14), 3}});
      while (limit.weights.size() < split.paths.size()) limit.weights.emplace_back(dice.between(-1, 4), 2);
    }
    const std::vector<State> points = path_points(split, Control());
    ASSERT_EQ(points, path_points_by_definition(split));
    with_several += points.size() > 1 ? 1 : 0;
  }
  EXPECT_GT(with_several, scaled(30));
}

TEST(PathPoints, ALargeDemandIsAnsweredOrRefusedAtOnce) {
  const Network line = grid_network(1, 3, kMaxCapacity / 4);
  EXPECT_EQ(path_points(split_over_minimal_paths(line, 1'000'000'000'000), Control()),
            std::vector<State>{State(2, 1'000'000'000'000)});
  const Network grid = grid_network(3, 3, 1'000'000'000);
  EXPECT_THROW(path_points(split_over_minimal_paths(grid, 1'000'000'000), Control()), LimitError);
}

// These 8,512 paths are far from the limit in tries for a long while, but each try causes much pruning.
TEST(PathPoints, ThousandsOfPathsAreRefusedEarly) {
  const Network grid = grid_network(5, 5, 3);
  EXPECT_THROW(path_points(split_over_minimal_paths(grid, 3), Control()), LimitError);
}

}  // namespace
}  // namespace flowrel::testing
