// Unions of vectors under shared risks.

#include <gtest/gtest.h>

#include <flowrel/unions.hpp>

#include "tests/solver/by_method.hpp"
#include "tests/solver/definitions.hpp"
#include "tests/support/networks.hpp"
#include "tests/support/seeds.hpp"

namespace flowrel::testing {
namespace {

TEST(UnionsUnderRisks, EqualTheDefinition) {
  Control control;
  for (int seed = 0; seed < scaled(120); ++seed) {
    Dice dice(seed);
    const Network network = with_random_risks(mixed_network(seed, {.max_nodes = 4, .max_arcs = 4}), dice);
    SCOPED_TRACE(describe(network));
    std::vector<State> vectors(dice.between(0, 5), network.max_state());
    for (State& vector : vectors) {
      for (Capacity& level : vector) level = dice.between(0, static_cast<int>(level));
    }
    const bool strict = dice.percent(40);
    const auto definition = [&](bool above) {
      return mean_of(network, [&](const State& x) {
        const auto covers = [&](const State& v) {
          return (above ? is_at_most(v, x) : is_at_most(x, v)) && !(strict && v == x);
        };
        return std::any_of(vectors.begin(), vectors.end(), covers) ? 1 : 0;
      });
    };
    const Rational above = definition(true);
    const Rational below = definition(false);
    for (const UnionMethod method : {UnionMethod::kAuto, UnionMethod::kDisjointProducts}) {
      ASSERT_EQ(pr_above(network, vectors, {method, strict}, control), above);
      ASSERT_EQ(pr_below(network, vectors, {method, strict}, control), below);
    }
  }
}

TEST(UnionsUnderRisks, TakeManyRisksWhereFewAreOpenAtOnce) {
  Control control;
  Network ladder = grid_network(2, 12, four_state_line());
  for (std::size_t i = 0; i + 1 < ladder.components().size(); ++i)
    ladder.add_risk({"duct" + std::to_string(i), {1, 50}, {static_cast<int>(i % 2), 2}, {i, i + 1}});
  const Rational exact = reliability(ladder, 1, control);
  EXPECT_EQ(by_method(Method::kDMps, {ladder, 1}, control), exact);
  EXPECT_EQ(by_method(Method::kDMcs, {ladder, 1}, control), exact);
}

TEST(UnionsUnderRisks, RisksThatDoTheSameCountAsOne) {
  Control control;
  Network line = grid_network(1, 4, 1);
  for (int i = 0; i < 100; ++i) line.add_risk({"storm" + std::to_string(i), {1, 100}, 0, {0, 2}});
  EXPECT_EQ(pr_above(line, {{1, 1, 1}}, {}, control), Rational(99, 100).pow(100));
}

}  // namespace
}  // namespace flowrel::testing
