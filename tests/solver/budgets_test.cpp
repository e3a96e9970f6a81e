// The methods for a budget, each alone, against engines that share nothing with them.

#include <gtest/gtest.h>

#include <flowrel/flow.hpp>

#include "stdlib/solver/budgets/affordable_part.hpp"
#include "stdlib/solver/budgets/affordable_states.hpp"
#include "stdlib/solver/budgets/candidate_sweep.hpp"
#include "stdlib/solver/race/engine_kinds.hpp"
#include "tests/solver/definitions.hpp"
#include "tests/solver/engines.hpp"
#include "tests/support/networks.hpp"
#include "tests/support/seeds.hpp"

namespace flowrel::testing {
namespace {

Answer by_engine(EngineFactory* add, const Task& task) {
  Control control;
  const MonotoneEvent event = event_of(task, control);
  Contest contest{task, event, control};
  Engines engines;
  add(contest, engines);
  while (true) {
    if (Found found = engines.front()->take_turn({}, control); found.is_exact) return std::move(*found.lower);
  }
}

Rational by_affordable_states(const Task& task) {
  return by_engine(add_affordable_states, task).verdict.at_least(task.window.cap);
}

/// The probability of success, and then that given the lowest and the highest level of each component and each risk
/// that may or may not strike, if the answer has those.
std::vector<Rational> numbers_of(const Answer& answer, const Task& task) {
  std::vector<Rational> numbers{answer.verdict.at_least(task.window.cap)};
  const std::size_t components = task.network.components().size();
  for (std::size_t i = 0; i < answer.conditionals.size(); ++i) {
    if (i >= components && task.network.risks()[i - components].probability.denominator() == 1) continue;
    numbers.insert(numbers.end(), {answer.conditionals[i].at_lowest(), answer.conditionals[i].at_highest()});
  }
  return numbers;
}

bool is_at_most_everywhere(const std::vector<Rational>& low, const std::vector<Rational>& high) {
  return std::equal(low.begin(), low.begin() + std::min(std::ssize(low), std::ssize(high)), high.begin(),
                    std::less_equal<>());
}

Network priced_grid(int side, Dice& dice, int dearest = 9) {
  const Network free = grid_network(side, side, four_state_line());
  Network grid;
  for (const Node& node : free.nodes()) grid.node(node.name);
  for (const Component& arc : free.components())
    grid.add_arc({"", arc.from, arc.to, arc.capacity, Direction::kUndirected, dice.between(1, dearest)});
  grid.add_source(free.sources().front());
  grid.add_sink(free.sinks().front().node);
  return grid;
}

Network with_capacities_times(Network network, Capacity factor) {
  for (std::size_t i = 0; i < network.components().size(); ++i) {
    std::vector<Outcome> outcomes(network.components()[i].capacity.begin(), network.components()[i].capacity.end());
    for (Outcome& outcome : outcomes) outcome.level *= factor;
    network.set_capacity(i, Distribution(outcomes));
  }
  return network;
}

TEST(AffordableStates, EqualEnumerationWithSeveralTerminalsAndRisks) {
  Control control;
  int uncertain = 0;
  for (int seed = 0; seed < scaled(400); ++seed) {
    Dice dice(seed);
    const Capacity unit = dice.percent(25) ? 2 : 1;
    const Network network = with_random_risks(with_capacities_times(mixed_network(seed), unit), dice);
    SCOPED_TRACE(describe(network));
    const Capacity demand = std::min(unit * dice.between(1, 3), max_flow(network, control));
    if (demand == 0) continue;
    const Question question{network, Measure::kReliability, {{demand}}, Rational(demand * dice.between(0, 24), 2)};
    const Rational exact = solve(question, control, Method::kEnumeration).front();
    ASSERT_EQ(by_affordable_states({*flow_within_budget(question), network, {demand, demand}}), exact);
    uncertain += 0 < exact && exact < 1 ? 1 : 0;
  }
  EXPECT_GT(uncertain, scaled(100));
}

TEST(AffordableStates, EqualDecompositionForPathsInTime) {
  Control control;
  int uncertain = 0;
  for (int seed = 0; seed < scaled(300); ++seed) {
    Dice dice(seed);
    const Network network = with_random_risks(supergraph(mixed_network(seed, {.max_nodes = 7, .max_arcs = 12})), dice);
    SCOPED_TRACE(describe(network));
    const Capacity amount = dice.between(1, 6);
    Question question{network, Measure::kQuickestReliability, {{amount}}};
    if (dice.percent(25)) question.rate = dice.between(1, 2);
    if (dice.percent(75)) {
      question.time = Rational(dice.between(2, 24), 2);
    } else if (dice.percent(75)) {
      question.budget = amount * dice.between(0, 12);
    }
    const Rational exact = solve(question, control, Method::kDecomposition).front();
    ASSERT_EQ(by_affordable_states({*path_in_time(question), network, {amount, amount}}), exact);
    uncertain += 0 < exact && exact < 1 ? 1 : 0;
  }
  EXPECT_GT(uncertain, scaled(100));
}

TEST(AffordableStates, GiveTheConditionalsOfDecomposition) {
  const Control control;
  int compared = 0;
  for (int seed = 0; seed < scaled(300); ++seed) {
    Dice dice(seed);
    const Network network = with_random_risks(mixed_network(seed), dice);
    SCOPED_TRACE(describe(network));
    const Capacity demand = std::min<Capacity>(dice.between(1, 3), max_flow(network, control));
    if (demand == 0) continue;
    const Question question{network, Measure::kImportance, {{demand}}, Rational(demand * dice.between(0, 24), 2)};
    const auto criterion = flow_within_budget(question);
    const Task task{*criterion, network, {demand, demand}, true};
    const std::vector<Rational> exact = numbers_of(by_engine(add_decomposition, task), task);
    if (exact.front().is_zero()) continue;
    ASSERT_EQ(numbers_of(by_engine(add_affordable_states, task), task), exact);
    ++compared;
  }
  EXPECT_GT(compared, scaled(100));
}

TEST(BoundsWithinABudget, EveryFlowOfAnAffordablePartIsAffordable) {
  Control control;
  int narrowed = 0;
  for (int seed = 0; seed < scaled(400); ++seed) {
    Dice dice(seed);
    const Network network = mixed_network(seed, {.max_arcs = 10});
    SCOPED_TRACE(describe(network));
    const Capacity demand = dice.percent(50) ? network.declared_demand() : 1;
    const std::optional<Rational> least = min_cost(network, demand, network.max_state(), control);
    if (demand == 0 || !least) continue;
    const Rational budget = *least * Rational(dice.between(4, 10), 4);
    const std::optional<Network> part =
        affordable_part(network, demand, budget, seed % 2 == 0 ? Resistance::kByCost : Resistance::kAlike, control);
    if (!part) continue;
    for (int trial = 0; trial < 30; ++trial) {
      State state = network.max_state();
      State in_part = part->max_state();
      for (std::size_t i = 0; i < state.size(); ++i) {
        if (dice.percent(30)) state[i] = dice.between(0, static_cast<int>(state[i]));
        in_part[i] = std::min(in_part[i], state[i]);
      }
      if (cheapest_cut(*part, in_part) < demand) continue;
      ASSERT_LE(min_cost(network, demand, state, control).value(), budget);
      narrowed += part->max_state() != network.max_state() ? 1 : 0;
    }
  }
  EXPECT_GT(narrowed, scaled(500));
}

TEST(BoundsWithinABudget, EachEngineKeepsItsSide) {
  Control control;
  std::map<std::string, int> inexact;
  for (int seed = 0; seed < scaled(90); ++seed) {
    Dice dice(seed);
    const Network network = with_random_risks(seed % 3 == 0 ? priced_grid(3, dice) : mixed_network(seed), dice);
    SCOPED_TRACE(describe(network));
    const Capacity demand = std::min<Capacity>(dice.between(1, 2), max_flow(network, control));
    if (demand == 0) continue;
    const Rational budget = *min_cost(network, demand, network.max_state(), control) * Rational(dice.between(4, 8), 4);
    const Question question{network, Measure::kImportance, {{demand}}, budget};
    const auto criterion = flow_within_budget(question);
    const Task task{*criterion, network, {demand, demand}, true};
    const std::vector<Rational> exact = numbers_of(by_engine(add_decomposition, task), task);

    const MonotoneEvent event = event_of(task, control);
    for (const auto& [name, engine] : engines_for_bounds(task, event, control)) {
      for (const double work : {2e-4, 2e-3, 1e-2, 1e-1}) {
        SCOPED_TRACE(name);
        const Found found = engine->take_turn({work, 1}, control);
        ASSERT_TRUE(!found.lower || is_at_most_everywhere(numbers_of(*found.lower, task), exact));
        ASSERT_TRUE(!found.upper || is_at_most_everywhere(exact, numbers_of(*found.upper, task)));
        ASSERT_TRUE(!found.is_exact || is_at_most_everywhere(exact, numbers_of(*found.lower, task)));
        const std::optional<Answer>& bound = found.lower ? found.lower : found.upper;
        inexact[name] += bound && numbers_of(*bound, task).front() != exact.front() ? 1 : 0;
        if (found.is_exact || std::isinf(found.needs)) break;
      }
    }
  }
  for (const char* name : {"affordable states", "no budget", "an affordable part"})
    EXPECT_GT(inexact[name], scaled(10)) << name;
}

TEST(BoundsWithinABudget, CandidatesRiseToTheAnswerAndNeverPassIt) {
  Control control;
  int thinned = 0;
  for (int seed = 0; seed < scaled(200); ++seed) {
    Dice dice(seed);
    const Capacity unit = dice.percent(25) ? 2 : 1;
    const Network network = with_capacities_times(seed % 4 == 0 ? priced_grid(3, dice) : mixed_network(seed), unit);
    SCOPED_TRACE(describe(network));
    const Capacity demand = std::min(unit * dice.between(1, 3), max_flow(network, control));
    if (demand == 0) continue;
    const Rational budget = *min_cost(network, demand, network.max_state(), control) + dice.between(0, 12);
    const Question question{network, Measure::kReliability, {{demand}}, budget};
    const Rational exact = solve(question, control, Method::kDecomposition).front();

    const PricedFlows priced = flow_within_budget(question)->priced_flows(network, demand, ExposedLevels(network));
    const auto& [load_unit, money] = *priced.budgets.begin();
    const Prices prices = Prices(priced.graph).with_budget(Prices(priced.graph).in_units(money));
    const AcyclicFlows flows(priced.graph, priced.demand, prices, control);
    const CandidateSweep sweep(*build_flow_diagram(flows, 1'000'000, control, Cycles::kAllowed), prices.budget(),
                               load_unit, network, control);
    double work = 0;
    const Rational coarse = sweep.run([] { return 0.1; }, work);
    const Rational whole = sweep.run([] { return 0.0; }, work);
    ASSERT_LE(coarse, exact);
    ASSERT_LE(whole, exact);
    ASSERT_LT(exact - whole, Rational(1, 1'000'000'000));
    thinned += coarse < whole - Rational(1, 1000) ? 1 : 0;
  }
  EXPECT_GT(thinned, scaled(20));
}

// The budget has far more units than the sweep has steps of cost, so the costs are rounded.
TEST(BoundsWithinABudget, EncloseTheAnswerUnderCostsOfManyDigits) {
  Control control;
  for (int seed = 0; seed < scaled(10); ++seed) {
    Dice dice(seed);
    const Network grid = priced_grid(3, dice, 99'999);
    const Rational budget = *min_cost(grid, 2, grid.max_state(), control) * Rational(dice.between(11, 20), 10);
    const Question question{grid, Measure::kReliability, {{2}}, budget};
    const Rational exact = solve(question, control, Method::kDecomposition).front();
    const auto criterion = flow_within_budget(question);
    const Task task{*criterion, grid, {2, 2}};
    const MonotoneEvent event = event_of(task, control);
    Rational best;
    for (const auto& [name, engine] : engines_for_bounds(task, event, control)) {
      if (name == "candidate flows")
        best = std::max(best, numbers_of(*engine->take_turn({0.1}, control).lower, task)[0]);
    }
    EXPECT_LE(best, exact);
    EXPECT_GT(best, exact * Rational(4, 5));
  }
}

// Decomposition alone leaves a gap of 0.1 on both after seconds.
TEST(BoundsWithinABudget, CloseInOnATightBudgetAndOnALooseOne) {
  Control control;
  Dice dice(1);
  const Network grid = priced_grid(5, dice);
  const Rational least = *min_cost(grid, 3, grid.max_state(), control);
  const Question tight{grid, Measure::kReliability, {{3}}, least * Rational(11, 10)};
  const Enclosure closed = bounds(tight, {}, control).front();
  EXPECT_EQ(closed.lower, closed.upper);
  EXPECT_EQ(closed.lower, solve(tight, control, Method::kDMps).front());

  const Enclosure loose = bounds({grid, Measure::kReliability, {{3}}, 3 * least}, {{1, 200}}, control).front();
  EXPECT_GE(loose.lower, closed.lower);
  EXPECT_LE(loose.lower, solve({grid, Measure::kReliability, {{3}}}, control).front());
  EXPECT_LE(loose.gap(), Rational(1, 200));
}

// With every arc at the same cost, the cheapest flows across a grid are those that go only right and down.
TEST(AffordableStates, OnTheLeastBudgetAGridIsAsGoodAsADirectedOne) {
  Control control;
  const Network directed = grid_network(4, 5, four_state_line(), Direction::kDirected);
  Network grid;
  for (const Node& node : directed.nodes()) grid.node(node.name);
  for (const Component& arc : directed.components())
    grid.add_arc({"", arc.from, arc.to, arc.capacity, Direction::kUndirected, 1});
  grid.add_source(directed.sources().front());
  grid.add_sink(directed.sinks().front().node);
  const Rational exact = solve({directed, Measure::kReliability, {{3}}}, control).front();
  EXPECT_EQ(solve({grid, Measure::kReliability, {{3}}, 21}, control).front(), exact);

  // It comes to the same when it is stopped every few steps.
  const ExposedLevels levels(grid);
  const AcyclicFlows flows({grid, 3, 21}, control);
  AffordableStates states(*build_flow_diagram(flows, 1'000'000, control, Cycles::kAllowed), {{1, 21}}, levels, control);
  int turns = 1;
  while (!states.advance(100 * turns)) ++turns;
  EXPECT_GT(turns, 10);
  EXPECT_EQ(probability_of(*std::move(states).diagram(), levels, control), exact);
}

}  // namespace
}  // namespace flowrel::testing
