// Every measure, exact and bounded, against its definition on networks with risks.

#include <gtest/gtest.h>

#include <flowrel/flow.hpp>
#include <flowrel/question.hpp>
#include <flowrel/unions.hpp>
#include <numeric>

#include "stdlib/solver/queries/breakdown.hpp"
#include "tests/solver/by_method.hpp"
#include "tests/solver/definitions.hpp"
#include "tests/solver/woven.hpp"
#include "tests/support/seeds.hpp"

namespace flowrel::testing {
namespace {

constexpr Mix kFewStates{.max_nodes = 5, .max_arcs = 5, .max_level = 4, .undirected = 60};

Network risky_network(std::uint64_t seed) {
  Dice dice(seed);
  return with_random_risks(mixed_network(seed, kFewStates), dice);
}

/// A random demand with fractions, or with several sinks a list for each case.
std::vector<DemandCase> random_demand(const Network& network, Dice& dice) {
  std::vector<DemandCase> cases(dice.between(1, 4));
  for (DemandCase& demand : cases) {
    demand.probability = Rational(1, std::ssize(cases));
    for (std::size_t i = 0; i < network.sinks().size() && network.sinks().size() > 1; ++i)
      demand.amount += demand.of_sinks.emplace_back(dice.between(0, 3));
    if (demand.of_sinks.empty()) demand.amount = Rational(dice.between(0, 9), 2);
  }
  return cases;
}

/// The mean of `value(network with the case's demands, amount, state)`.
template <class Value>
Rational mean_over(const Question& question, const Value& value) {
  Rational mean;
  for (const DemandCase& demand : question.demand) {
    const Network network = demand.of_sinks.empty() ? question.network : question.network.with_demands(demand.of_sinks);
    mean += demand.probability *
            mean_of(network, [&](const State& state) { return Rational(value(network, demand.amount, state)); });
  }
  return mean;
}

void expect_exact_and_enclosed(const Question& question, const std::vector<Rational>& expected) {
  Control control;
  ASSERT_EQ(solve(question, control), expected);
  // Every stage on the way must enclose the answer too.
  BoundsGoal goal;
  goal.on_bounds = [&](const std::vector<Enclosure>& known) {
    ASSERT_EQ(known.size(), expected.size());
    for (std::size_t i = 0; i < known.size(); ++i)
      ASSERT_TRUE(known[i].lower <= expected[i] && expected[i] <= known[i].upper) << "number " << i;
  };
  const std::vector<Enclosure> known = bounds(question, goal, control);
  for (std::size_t i = 0; i < known.size(); i += question.measure == Measure::kImportance ? 3 : 1)
    ASSERT_EQ(known[i].lower, expected[i]);
}

std::vector<Rational> importance_by_definition(const Network& network,
                                               const std::function<bool(const State&)>& succeeds) {
  const std::size_t components = network.components().size();
  std::vector<std::array<Rational, 2>> given(components + network.risks().size());  // the lowest level, and the highest
  Rational reliability;
  for_each_case(network,
                [&](const State& own, unsigned struck, const State& left, const std::vector<Rational>& factors) {
                  if (!succeeds(left)) return;
                  reliability += std::accumulate(factors.begin(), factors.end(), Rational(1), std::multiplies());
                  for (std::size_t i = 0; i < given.size(); ++i) {
                    Rational others = 1;
                    for (std::size_t k = 0; k < factors.size(); ++k) others *= k == i ? 1 : factors[k];
                    const bool strikes = i >= components && (struck >> (i - components) & 1U) != 0;
                    if (i < components ? own[i] == network.components()[i].capacity.min() : strikes)
                      given[i][0] += others;
                    if (i < components ? own[i] == network.components()[i].capacity.max() : !strikes)
                      given[i][1] += others;
                  }
                });
  std::vector<Rational> numbers;
  for (const auto& [lowest, highest] : given)
    numbers.insert(numbers.end(), {highest - lowest, highest - reliability,
                                   reliability == 1 ? 0 : (highest - reliability) / (1 - reliability)});
  return numbers;
}

TEST(Questions, ReliabilityFollowsRisksWithEveryMethod) {
  Control control;
  for (std::uint64_t seed = 0; seed < scaled(120U); ++seed) {
    const Network network = risky_network(seed);
    SCOPED_TRACE(describe(network) + "seed " + std::to_string(seed));
    Dice dice(seed);
    const Question question{network, Measure::kReliability, random_demand(network, dice)};
    const Rational exact = mean_over(question, [](const Network& own, const Rational& amount, const State& state) {
      return cheapest_cut(own, state) >= amount ? 1 : 0;
    });
    expect_exact_and_enclosed(question, {exact});
    for (const Method method :
         {Method::kFrontier, Method::kDecomposition, Method::kDMcs, Method::kDMps, Method::kEnumeration})
      ASSERT_EQ(solve(question, control, method).front(), exact);
  }
}

TEST(Questions, MeansFollowRisks) {
  const Control control;
  for (std::uint64_t seed = 200; seed < 270; ++seed) {
    const Network network = risky_network(seed);
    SCOPED_TRACE(describe(network) + "seed " + std::to_string(seed));
    Dice dice(seed);
    Question question{network, Measure::kExpectedShortfall, random_demand(network, dice)};
    const Rational shortfall = mean_over(question, [](const Network& own, const Rational& amount, const State& state) {
      return std::max(amount - cheapest_cut(own, state), Rational());
    });
    expect_exact_and_enclosed(question, {shortfall});
    expect_exact_and_enclosed({network, Measure::kExpectedFlow},
                              {mean_of(network, [&](const State& state) { return cheapest_cut(network, state); })});

    Capacity largest = 0;
    while (mean_of(network, [&](const State& state) { return cheapest_cut(network, state) > largest ? 1 : 0; }) >=
           Rational(1, 4))
      ++largest;
    expect_exact_and_enclosed({.network = network, .measure = Measure::kMaxDemand, .target = {1, 4}}, {largest});

    question.measure = Measure::kSinkShortfalls;
    question.priority = {network.sinks().back().node};
    std::vector<Rational> of_sinks{shortfall};
    for (std::size_t sink = 0; sink < network.sinks().size() && network.sinks().size() > 1; ++sink) {
      of_sinks.resize(sink);
      of_sinks.push_back(mean_over(question, [&](const Network& own, const Rational&, const State& state) {
        return *own.sinks()[sink].demand - sink_flows(own, state, question.priority, control)[sink];
      }));
    }
    expect_exact_and_enclosed(question, of_sinks);
  }
}

TEST(Questions, ImportanceAndBudgetsFollowRisks) {
  Control control;
  for (std::uint64_t seed = 300; seed < 360; ++seed) {
    const Network network = risky_network(seed);
    SCOPED_TRACE(describe(network) + "seed " + std::to_string(seed));
    const Capacity demand = std::min<Capacity>(1 + seed % 2, network.declared_demand());
    const std::optional<Rational> budget = seed % 3 == 0 ? std::optional<Rational>(4 * demand) : std::nullopt;
    std::map<State, bool> known;
    const auto succeeds = [&](const State& state) {
      const auto [place, is_new] = known.try_emplace(state);
      if (!is_new) return place->second;
      const std::optional<Rational> cost = min_cost(network, demand, state, control);
      return place->second = cost && (!budget || *cost <= *budget);
    };
    expect_exact_and_enclosed({network, Measure::kImportance, {{demand}}, budget},
                              importance_by_definition(network, succeeds));
    expect_exact_and_enclosed({network, Measure::kReliability, {{demand}}, budget},
                              {mean_of(network, [&](const State& state) { return succeeds(state) ? 1 : 0; })});
  }
}

TEST(Questions, ConnectivityAndUnionsFollowRisks) {
  Control control;
  for (std::uint64_t seed = 400; seed < 480; ++seed) {
    const Network network = risky_network(seed);
    SCOPED_TRACE(describe(network) + "seed " + std::to_string(seed));
    Question question{network, Measure::kConnectivity};
    for (NodeId node = 0; node < std::ssize(network.nodes()); ++node) {
      if (!network.is_source(node)) question.terminals.push_back(node);
    }
    const Rational connected = mean_of(network, [&](const State& state) {
      return std::all_of(question.terminals.begin(), question.terminals.end(),
                         [&](NodeId node) { return cheapest_cut(network.with_sinks({{node}}), state) > 0; })
                 ? 1
                 : 0;
    });
    expect_exact_and_enclosed(question, {connected});
    ASSERT_EQ(solve(question, control, Method::kFrontier).front(), connected);
    ASSERT_EQ(solve(question, control, Method::kDecomposition).front(), connected);

    State half = network.max_state();
    for (Capacity& level : half) level /= 2;
    ASSERT_EQ(pr_above(network, {half}, {}, control),
              mean_of(network, [&](const State& state) { return is_at_most(half, state) ? 1 : 0; }));
    ASSERT_EQ(pr_below(network, {half}, {}, control),
              mean_of(network, [&](const State& state) { return is_at_most(state, half) ? 1 : 0; }));
  }
}

// Too large for the definition, and large enough for risks to be open over many steps or to be tried case by case.
TEST(Questions, SweepsWithRisksEqualDecomposition) {
  Control control;
  int with_spanning_risks = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    Dice dice(seed);
    Network network = woven_network(seed);
    for (int left = dice.between(1, 4); left > 0; --left) {
      Risk risk{"risk" + std::to_string(left), {dice.between(1, 4), 5}, {dice.between(0, 1), 2}};
      for (std::size_t i = 0; i < network.components().size(); ++i) {
        if (dice.percent(left == 1 ? 25 : 10)) risk.hits.push_back(i);
      }
      network.add_risk(risk);
    }
    const Question question{network, Measure::kImportance, {{1 + seed % 2}}};
    ASSERT_EQ(solve(question, control, Method::kFrontier), solve(question, control, Method::kDecomposition))
        << "seed " << seed;
    with_spanning_risks += Breakdown(question, Method::kFrontier, control).tasks().size() > 1 ? 1 : 0;
  }
  EXPECT_GT(with_spanning_risks, 5);
  EXPECT_LT(with_spanning_risks, 38);
}

}  // namespace
}  // namespace flowrel::testing
