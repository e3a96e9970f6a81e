// Cases, service and importance by shortfall, in all three verbs, against enumeration.

#include <gtest/gtest.h>

#include <flowrel/errors.hpp>
#include <flowrel/estimate.hpp>
#include <flowrel/reliability.hpp>
#include <flowrel/scenarios.hpp>
#include <flowrel/service.hpp>
#include <flowrel/unions.hpp>
#include <numeric>

#include "stdlib/solver/cases/look_ups.hpp"
#include "stdlib/solver/model/message.hpp"
#include "stdlib/solver/queries/answer_bounds.hpp"
#include "stdlib/solver/queries/envelope_bounds.hpp"
#include "tests/solver/case_definitions.hpp"
#include "tests/solver/definitions.hpp"
#include "tests/support/seeds.hpp"

namespace flowrel::testing {
namespace {

constexpr Mix kTinyWithSinks{.max_nodes = 4, .max_arcs = 4, .max_level = 2, .failing_node = 6, .extra_terminal = 50};

Network with_two_risks(const Network& network, Dice& dice) {
  std::vector<Risk> risks = with_random_risks(network, dice).risks();
  risks.resize(std::min<std::size_t>(risks.size(), 2));
  return network.with_risks(risks);
}

Network tiny_case_network(std::uint64_t seed, int cases) {
  Dice dice(seed);
  Network network = mixed_network(seed, kTinyWithSinks);
  if (seed % 4 == 0) network = with_two_risks(network, dice);
  return cases == 0 ? network : with_random_cases(network, dice, cases, seed % 3 != 0);
}

/// Several sinks behind arcs and nodes that fail or, if not `never_limits`, that may also be too small.
Network customer_network(std::uint64_t seed, bool never_limits, int undirected = 90) {
  Dice dice(seed);
  const auto capacity = [&] {
    const Rational up(dice.between(0, 5) + 5, 10);
    return Distribution({{0, 1 - up}, {never_limits ? 20 : dice.between(1, 7), up}});
  };
  Network network;
  const int nodes = dice.between(4, 5);
  for (int i = 0; i < nodes; ++i) network.node(std::to_string(i));
  dice.percent(30) ? static_cast<void>(network.add_source(0, capacity())) : network.add_source(0);
  for (int i = 0; i < 7; ++i) {
    const NodeId to = i + 1 < nodes ? i + 1 : dice.between(0, nodes - 1);
    network.add_arc({"", dice.between(0, i + 1 < nodes ? i : nodes - 1), to, capacity(),
                     dice.percent(undirected) ? Direction::kUndirected : Direction::kDirected});
  }
  if (dice.percent(40)) network.add_node_capacity(dice.between(0, nodes - 1), capacity());
  for (int i = nodes - 3; i < nodes; ++i) network.add_sink(i, dice.between(0, 4));
  return network;
}

/// Regions with units of a few sizes, ties that may fail, and hours that differ in load and wind.
Network tiny_year(std::uint64_t seed, int regions, int count_of_hours = 10) {
  Dice dice(seed);
  Network network;
  network.add_source(network.node("plants"));
  const int step = dice.between(1, 3);
  const auto unit = [&](int size) { return Distribution({{0, {1, 10}}, {size, {9, 10}}}); };
  for (int r = 1; r <= regions; ++r) {
    network.add_sink(network.node(std::to_string(r)), 1);
    network.add_arc({"", 0, r, 1});
  }
  for (int i = 0; i < 5; ++i) network.add_arc({"", 0, i % regions + 1, unit(step * dice.between(1, 4))});
  // A unit that covers any demand need not be a multiple of the others' step.
  if (seed % 4 == 0) network.add_arc({"", 0, 1, unit(10 * step + 1)});
  for (int r = 1; r <= regions && regions > 1; ++r)
    network.add_arc({"", r, r % regions + 1, r == 1 && seed % 2 == 0 ? unit(2 * step) : dice.between(0, 4),
                     Direction::kUndirected});
  if (seed % 5 == 0) network.add_risk({"storm", {1, 20}, {1, 2}, {0, static_cast<std::size_t>(regions)}});
  std::vector<Case> hours(count_of_hours);
  for (Case& hour : hours) {
    for (int r = 0; r < regions; ++r) {
      hour.capacities.emplace_back(r, dice.between(0, 3));
      hour.demands.emplace_back(r, dice.between(0, 10 * step / regions));
    }
    if (seed % 3 == 0 && dice.percent(50)) hour.fails.emplace_back(regions, Rational(1, 2));
  }
  return network.with_cases(std::make_shared<const Cases>(hours));
}

/// The exact answer is right, bounds enclose it at every turn, and they close on it.
void expect_solved_and_bounded(const Question& question) {
  SCOPED_TRACE("measure " + std::to_string(static_cast<int>(question.measure)));
  const std::vector<Rational> truth = answer_by_definition(question);
  Control control;
  control.set_threads(1);
  EXPECT_EQ(solve(question, control), truth);
  const auto encloses = [&](const std::vector<Enclosure>& known) {
    ASSERT_EQ(known.size(), truth.size());
    for (std::size_t i = 0; i < truth.size(); ++i)
      EXPECT_TRUE(known[i].lower <= truth[i] && truth[i] <= known[i].upper)
          << i << ": " << known[i].lower << ' ' << truth[i] << ' ' << known[i].upper;
  };
  const Rational gap(1, 100'000);
  const std::vector<Enclosure> last = bounds(question, {.gap = gap, .on_bounds = encloses}, control);
  encloses(last);
  EXPECT_TRUE(last.empty() || last.front().gap() <= gap);
}

/// Counts how many 95% intervals miss, and how many are not trivial.
struct CaseCoverage {
  void add(const Question& question, std::uint64_t seed) {
    const std::vector<Rational> truth = answer_by_definition(question);
    Control control;
    control.set_threads(1);
    const std::vector<Estimate> found = estimate(question, {.samples = 1500, .seed = seed}, control);
    ASSERT_EQ(found.size(), truth.size());
    for (std::size_t i = 0; i < truth.size(); ++i) {
      const Rational width = found[i].upper - found[i].lower;
      EXPECT_LE((found[i].value - truth[i]).abs(), 2 * width)
          << "seed " << seed << ", measure " << static_cast<int>(question.measure) << ", number " << i;
      if (truth[i].is_integer()) continue;
      ++intervals;
      misses += truth[i] < found[i].lower || truth[i] > found[i].upper ? 1 : 0;
      narrow += 2 * width < truth[i] ? 1 : 0;
    }
  }
  void expect_good() const {
    EXPECT_LE(misses, intervals / 12 + 4) << intervals;
    EXPECT_GT(narrow, intervals / 3);
  }

  int intervals = 0;
  int misses = 0;
  int narrow = 0;
};

const std::vector<Measure> kMeansOverCases{
    Measure::kReliability,  Measure::kExpectedShortfall, Measure::kExpectedFlow, Measure::kSinkShortfalls,
    Measure::kConnectivity, Measure::kService,           Measure::kImportance,   Measure::kShortfallImportance};

TEST(Cases, EveryMeasureIsTheWeightedMean) {
  for (int seed = 0; seed < scaled(40); ++seed) {
    const Network network = tiny_case_network(seed, seed % 10 == 1 ? 10 : 3);
    SCOPED_TRACE("seed " + std::to_string(seed) + '\n' + describe(network));
    for (const Measure measure : kMeansOverCases) expect_solved_and_bounded(declared_question(network, measure));
  }
}

TEST(Cases, EstimatesCoverTheTruth) {
  CaseCoverage coverage;
  for (int seed = 0; seed < scaled(20); ++seed) {
    const Network network = tiny_case_network(seed, seed % 2 == 0 ? 10 : 2);
    for (const Measure measure : kMeansOverCases) coverage.add(declared_question(network, measure), seed);
  }
  coverage.expect_good();
}

TEST(Cases, OtherProbabilitiesFollowThem) {
  Control control;
  for (int seed = 0; seed < scaled(60); seed += 3) {
    const Network network = tiny_case_network(seed, 3);
    const Distribution flows = flow_distribution(network, control);
    EXPECT_EQ(flows.mean(), answer_by_definition(declared_question(network, Measure::kExpectedFlow)).front()) << seed;
    if (network.sinks().size() == 1 || network.declared_demand() > 0) {
      EXPECT_EQ(performance_index(network, 1, control), flows.between(1, 1)) << seed;
    }
    Capacity largest = 0;
    while (flows.at_least(largest + 1) >= Rational(1, 4)) ++largest;
    EXPECT_EQ(max_demand(network, {1, 4}, control), largest) << seed;
    const Enclosure bounded =
        bounds({.network = network, .measure = Measure::kMaxDemand, .target = {1, 4}}, {}, control).front();
    EXPECT_TRUE(bounded.lower == largest && bounded.is_exact()) << seed;
    State vector(network.components().size(), 0);
    vector.front() = network.max_state().front();
    Rational above;
    for (const Case& in : network.cases()->all())
      above += in.probability * mean_of(network_in(network, in),
                                        [&](const State& state) { return state.front() >= vector.front() ? 1 : 0; });
    EXPECT_EQ(pr_above(network, {vector}, {}, control), above) << seed;
  }
}

TEST(Cases, ScenariosAreTheLikeliestOfAllCases) {
  const Control control;
  for (int seed = 0; seed < scaled(40); ++seed) {
    const Network network = tiny_case_network(seed, 4);
    std::vector<Rational> all;
    for (const Case& in : network.cases()->all()) {
      const Network given = network_in(network, in);
      for (const FailureScenario& own : failure_scenarios(given, given.declared_demand(), SIZE_MAX, control)) {
        if (!in.probability.is_zero()) all.push_back(in.probability * own.probability);
      }
    }
    std::sort(all.rbegin(), all.rend());
    all.resize(std::min<std::size_t>(all.size(), 4));
    std::vector<Rational> found;
    for (const FailureScenario& own :
         failure_scenarios(declared_question(network, Measure::kReliability), 4, control)) {
      found.push_back(own.probability);
      EXPECT_GE(network.cases()->all()[own.in_case].probability, own.probability);
    }
    EXPECT_EQ(found, all) << seed;
  }
}

TEST(Cases, ADemandBesideTheirOwnIsAnError) {
  const Network network = tiny_year(1, 2);
  Control control;
  EXPECT_THROW(reliability(network, 1, control), InputError);
  EXPECT_THROW(max_demand(network, {1, 2}, control), InputError);
  EXPECT_EQ(reliability(network), answer_by_definition(declared_question(network, Measure::kReliability)).front());
}

TEST(Cases, TravelBetweenProcesses) {
  const Network plain = tiny_case_network(4, 3);
  std::vector<Case> cases(plain.cases()->listed().begin(), plain.cases()->listed().end());
  cases[0].tags = {{"month", Rational(7, 2)}, {"kind", std::string("quake")}, {"peak", true}};
  const Network tagged = plain.with_cases(std::make_shared<const Cases>(cases, plain.cases()->probabilities()));
  const Message message = MessageWriter()(tagged).take();
  EXPECT_TRUE(MessageReader(message).next<Network>() == tagged);
  EXPECT_FALSE(plain == tagged);
}

TEST(Year, LookUpsEncloseEachHourAndCloseOnIt) {
  Control control;
  int loose = 0;
  for (int seed = 1; seed < scaled(40); ++seed) {
    if (seed % 5 == 0) continue;
    const Network network = tiny_year(seed, static_cast<int>(seed % 4) + 1);
    for (const Measure measure : {Measure::kReliability, Measure::kExpectedShortfall}) {
      const Question question = declared_question(network, measure);
      const Situations situations(question, control);
      const Cuts cuts(situations, control);
      ASSERT_TRUE(cuts.are_complete());
      const bool is_mean = measure == Measure::kExpectedShortfall;
      const auto look_ups =
          LookUps::of(situations, cuts, is_mean ? LookUps::Loss::kShortfall : LookUps::Loss::kFailure, control);
      for (std::size_t hour = 0; hour < situations.all().size(); ++hour) {
        const Network given = network_in(network, *situations.all()[hour].in);
        const Rational answer = solve(declared_question(given, measure), control).front();
        const double truth = (is_mean ? answer : 1 - answer).to_double();
        for (const double tolerance : {1.0, 0.5, 0.05, 1e-9}) {
          const LookUps::Range range = look_ups->refine(hour, tolerance, &control);
          EXPECT_TRUE(range.lower <= truth * (1 + 1e-12) && truth <= range.upper * (1 + 1e-12)) << seed << ' ' << hour;
          loose += range.upper > range.lower * 1.01 ? 1 : 0;
          EXPECT_TRUE(tolerance > 1e-9 || range.upper <= range.lower * (1 + 1e-8)) << seed << ' ' << hour;
        }
      }
    }
  }
  EXPECT_GT(loose, 10);
}

TEST(Year, AllVerbsAgreeWithEnumeration) {
  CaseCoverage coverage;
  for (int seed = 0; seed < scaled(10); ++seed) {
    SCOPED_TRACE(seed);
    const Network network = tiny_year(seed, static_cast<int>(seed % 2) + 2);
    for (const Measure measure : {Measure::kReliability, Measure::kExpectedShortfall, Measure::kSinkShortfalls}) {
      const Question question = declared_question(network, measure);
      Control control;
      EXPECT_NE(bounds_by_look_ups(question, control, control), nullptr);
      expect_solved_and_bounded(question);
      coverage.add(question, seed);
    }
  }
  coverage.expect_good();
}

TEST(Year, EnvelopesEncloseTheLossAndCloseOnIt) {
  for (int seed = 0; seed < scaled(24); ++seed) {
    SCOPED_TRACE(seed);
    const Network network = seed % 2 == 0 ? tiny_year(seed / 2, 2) : tiny_case_network(seed / 2, 6);
    for (const Measure measure : {Measure::kReliability, Measure::kExpectedShortfall}) {
      const Question question = declared_question(network, measure);
      const Rational truth = answer_by_definition(question).front();
      Control control;
      control.set_threads(1);
      const auto known = bounds_by_envelopes(question, {}, control, control);
      for (bool can_go_on = true; can_go_on;) {
        can_go_on = known->tighten(false);
        const Enclosure so_far = known->numbers().front();
        ASSERT_TRUE(so_far.lower <= truth && truth <= so_far.upper);
      }
      EXPECT_TRUE(known->numbers().front().is_exact());
    }
  }
}

TEST(Year, BoundsOnManyHoursEndInTheExactAnswer) {
  const Network network = tiny_year(3, 2, 70);
  const Question question = declared_question(network, Measure::kExpectedShortfall);
  ASSERT_TRUE(suits_envelopes(question));
  Control control;
  const Enclosure found = bounds(question, {}, control).front();
  EXPECT_EQ(found.lower, solve(question, control).front());
  EXPECT_TRUE(found.is_exact());
}

TEST(Cases, BoundsTakeTheDiagramThatCasesShare) {
  Dice dice(1);
  const Network grid = grid_network(3, 4, 1);
  std::vector<Case> quakes(300);
  for (Case& quake : quakes) {
    for (std::size_t i = 0; i < grid.components().size(); ++i)
      quake.fails.emplace_back(i, Rational(dice.between(0, 9), 20));
  }
  const Network shaken = grid.with_cases(std::make_shared<const Cases>(quakes));
  Control control;
  const Enclosure found = bounds({shaken, Measure::kReliability, {{2}}}, {}, control).front();
  for (const auto& [name, fact] : control.take_statistics()) EXPECT_TRUE(name != "rounds" || fact == "300") << fact;
  EXPECT_EQ(found.lower, reliability(shaken, 2, control));
  EXPECT_TRUE(found.is_exact());
}

TEST(Service, SharesAreFairOrInOrder) {
  CaseCoverage coverage;
  for (int seed = 0; seed < scaled(40); ++seed) {
    Dice dice(seed);
    Network network = customer_network(seed, false, 60);
    if (seed % 8 == 0) network = with_two_risks(network, dice);
    SCOPED_TRACE(describe(network));
    const Question question =
        declared_question(network, Measure::kService, seed % 4 == 3 ? Sharing::kPriority : Sharing::kFair);
    expect_solved_and_bounded(question);
    if (seed % 2 == 0) coverage.add(question, seed);
  }
  coverage.expect_good();
}

TEST(Service, OneSweepConnectsAllNodes) {
  int swept = 0;
  for (int seed = 0; seed < scaled(40); ++seed) {
    Dice dice(seed);
    Network network = customer_network(seed, true);
    if (seed % 7 == 0) network.add_risk({"flood", {1, 5}, 0, {1, 2}});
    if (seed % 2 == 0)
      network = network.with_cases(std::make_shared<const Cases>(
          std::vector<Case>{{.fails = {{1, {1, 3}}, {4, 1}}}, {.capacities = {{2, 0}, {3, 30}}, .demands = {{0, 5}}}}));
    SCOPED_TRACE("seed " + std::to_string(seed) + '\n' + describe(network));
    for (const Measure measure : {Measure::kService, Measure::kExpectedShortfall, Measure::kShortfallImportance}) {
      if (measure != Measure::kShortfallImportance || seed % 3 == 0)
        expect_solved_and_bounded(declared_question(network, measure));
    }
    std::vector<NodeId> nodes(network.nodes().size());
    std::iota(nodes.begin(), nodes.end(), 0);
    Control control;
    const std::vector<Rational> connected = connection_of_nodes(network, nodes, control);
    for (const auto& [name, fact] : control.take_statistics()) swept += fact == "one sweep for all nodes" ? 1 : 0;
    for (const NodeId node : nodes) EXPECT_EQ(connected[node], connectivity(network, {node}, control)) << node;
  }
  EXPECT_GT(swept, scaled(40) / 2);
}

TEST(Cases, LanesBoundTheConnectionOfOneSink) {
  for (int seed = 0; seed < scaled(15); ++seed) {
    Dice dice(seed);
    const Network customers = customer_network(seed, true);
    std::vector<Case> quakes(9);
    for (Case& quake : quakes) {
      quake.fails.emplace_back(dice.between(0, 6), Rational(dice.between(0, 3), 3));
      quake.demands = {{0, dice.between(0, 3)}};
    }
    const Network network =
        customers.with_sinks({customers.sinks()[seed % 3]}).with_cases(std::make_shared<const Cases>(quakes));
    SCOPED_TRACE(seed);
    expect_solved_and_bounded(
        declared_question(network, seed % 2 == 0 ? Measure::kReliability : Measure::kExpectedShortfall));
  }
}

TEST(Cases, LanesTakeTheDemandThatIsAskedOfOneSink) {
  const Network grid = grid_network(3, 3, 5).with_cases(
      std::make_shared<const Cases>(std::vector<Case>(9, {.fails = {{0, {1, 3}}, {1, {1, 4}}, {2, {1, 5}}}})));
  Control control;
  for (const Network& network : {grid, grid.with_demands({4})}) {
    for (const Measure measure : {Measure::kReliability, Measure::kExpectedShortfall}) {
      const Question question{network, measure, {{{3, 2}}}};
      const Rational truth = solve(question, control).front();
      const Enclosure known = bounds(question, {{1, 1000}}, control).front();
      EXPECT_TRUE(known.lower < truth && truth < known.upper);
    }
  }
}

TEST(Cases, EveryQueryHeedsItsLimit) {
  Dice dice(1);
  const Network grid = grid_network(16, 16, four_state_line());
  const Network wide = with_random_cases(grid.with_sinks({{100, 2}, {200, 2}, {255, 2}}), dice, 9, false);
  for (const Measure measure : {Measure::kReliability, Measure::kService, Measure::kShortfallImportance}) {
    const Question question = declared_question(wide, measure);
    Control control;
    control.on_check([] { throw LimitError(Limit::kTime, "the time is up"); });
    EXPECT_THROW(solve(question, control), LimitError);
    EXPECT_THROW(bounds(question, {}, control), LimitError);
    EXPECT_THROW(estimate(question, {kMaxSamples}, control), LimitError);
  }
}

TEST(Service, OneSweepConnectsAllNodesOfAGrid) {
  const Network grid = grid_network(6, 7, Distribution({{0, {1, 7}}, {1, {6, 7}}}));
  std::vector<NodeId> nodes(grid.nodes().size());
  std::iota(nodes.begin(), nodes.end(), 0);
  Control control;
  const std::vector<Rational> connected = connection_of_nodes(grid, nodes, control);
  for (NodeId node = 0; node < std::ssize(nodes); node += 5)
    EXPECT_EQ(connected[node], connectivity(grid, {node}, control));
}

TEST(Estimate, StopsAtTheGap) {
  Control control;
  for (const Network& network :
       {grid_network(3, 3, Distribution({{0, {1, 3}}, {1, {2, 3}}})).with_demands({1}), tiny_year(1, 3)}) {
    const Question question = declared_question(network, Measure::kReliability);
    const Estimate rough = estimate(question, {.samples = 200}, control).front();
    const Rational gap = (rough.upper - rough.lower) / 5;
    const Estimate fine = estimate(question, {.samples = 200, .gap = gap}, control).front();
    EXPECT_TRUE(fine.upper - fine.lower <= gap && 3 * (fine.upper - fine.lower) > gap);
  }
}

}  // namespace
}  // namespace flowrel::testing
