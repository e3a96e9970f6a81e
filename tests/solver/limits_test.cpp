// Every query heeds its limits, and bounds repeat. No test here reads the clock.

#include <gtest/gtest.h>

#include <atomic>
#include <flowrel/cases.hpp>
#include <flowrel/decisions.hpp>
#include <flowrel/errors.hpp>
#include <flowrel/estimate.hpp>
#include <flowrel/points.hpp>
#include <flowrel/reliability.hpp>
#include <flowrel/scenarios.hpp>
#include <flowrel/simulate.hpp>
#include <flowrel/structure.hpp>

#include "stdlib/solver/model/shortening.hpp"
#include "tests/support/networks.hpp"

namespace flowrel::testing {
namespace {

Distribution working_with(const Rational& probability, Capacity level) {
  return Distribution({{0, 1 - probability}, {level, probability}});
}

/// A wide grid with costs and lead times.
Network too_wide() {
  const Network grid = grid_network(16, 16, four_state_line());
  Network network;
  for (const Node& node : grid.nodes()) network.node(node.name);
  Dice dice(1);
  for (const Component& arc : grid.components())
    network.add_arc({"", arc.from, arc.to, arc.capacity, arc.direction, dice.between(1, 9), dice.between(1, 9)});
  network.add_source(grid.sources().front());
  network.add_sink(grid.sinks().front().node, 3);
  return network;
}

struct Query {
  std::string name;
  std::function<void(Control&)> ask;
};

/// None of them would end within hours.
std::vector<Query> endless_queries(const Network& wide) {
  std::vector<Query> queries;
  const auto add = [&](const std::string& name, const Question& question) {
    queries.push_back({name, [=](Control& control) { solve(question, control); }});
    queries.push_back({"bounds of " + name, [=](Control& control) { bounds(question, {}, control); }});
    if (question.measure == Measure::kMaxDemand) return;
    queries.push_back({"estimate of " + name, [=](Control& control) { estimate(question, {kMaxSamples}, control); }});
  };
  add("reliability", {wide, Measure::kReliability, {{3}}});
  add("a budget", {wide, Measure::kReliability, {{3}}, 450});
  add("importance", {wide, Measure::kImportance, {{3}}});
  add("shortfall", {wide, Measure::kExpectedShortfall, {{3}}});
  add("sinks' shortfalls", {wide, Measure::kSinkShortfalls, {{3}}});
  add("mean flow", {wide, Measure::kExpectedFlow});
  add("connectivity", {.network = wide, .measure = Measure::kConnectivity, .terminals = {100, 200, 255}});
  add("quickest path", {.network = wide, .measure = Measure::kQuickestReliability, .demand = {{4}}, .time = 140});
  add("an event", {.network = wide,
                   .measure = Measure::kProbability,
                   .event = [](const State& state) { return std::ranges::count(state, 0) < 24; },
                   .is_monotone = true});
  for (const SimulationMethod method : {SimulationMethod::kPlain, SimulationMethod::kRare}) {
    queries.push_back({"simulate", [&wide, method](Control& control) {
                         simulate(wide.with_cases(std::make_shared<const Cases>(std::vector<Case>(50))),
                                  RepairTimes(480, 5), {.relative = {1, 1'000'000}, .seconds = 1e6, .method = method},
                                  control);
                       }});
  }
  const std::vector<Query> others{
      {"max_demand",
       [&](Control& control) {
         max_demand(wide, {1, 2}, control);
       }},
      {"flow_distribution", [&](Control& control) { flow_distribution(wide, control); }},
      {"performance_index", [&](Control& control) { performance_index(wide, 3, control); }},
      {"outages", [&](Control& control) { outages(wide, {{3}}, std::vector<Rational>(480, 1), control); }},
      {"failure_scenarios", [&](Control& control) { failure_scenarios(wide, 3, SIZE_MAX, control); }},
      {"best_upgrades",
       [&](Control& control) {
         best_upgrades(wide, 3, {{0, 3, 1}, {1, 3, 1}}, 1, control);
       }},
      {"count_d_mps",
       [&](Control& control) {
         count_d_mps({wide, 3}, control);
       }},
      {"minimal paths",
       [&](Control& control) {
         for_each_minimal_path(
             wide, [](const ComponentList&) {}, control);
       }},
      {"minimal cuts", [&](Control& control) {
         for_each_minimal_cut(
             wide, [](const ComponentList&) {}, control);
       }}};
  queries.insert(queries.end(), others.begin(), others.end());
  return queries;
}

// The limit is met at a given check. A query that never checked would not end, and one that swallowed the error would
// check again and again.
TEST(Limits, EveryQueryEndsWithinAFewChecksOfItsLimit) {
  const Network wide = too_wide();
  for (const Query& query : endless_queries(wide)) {
    for (const int limit : {1, 12}) {
      SCOPED_TRACE(query.name + ", stopped at check " + std::to_string(limit));
      std::atomic<int> checks = 0;
      Control control;
      control.on_check([&] {
        if (++checks >= limit) throw LimitError(Limit::kTime, "the time is up");
      });
      EXPECT_THROW(query.ask(control), LimitError);
      EXPECT_LE(checks, limit + 2 + 2 * control.threads());
    }
  }
}

TEST(Limits, BoundsOfManyCasesGiveWhatTheyHaveWithNoTimeAtAll) {
  Control control;
  const Network grid = grid_network(3, 3, working_with({9, 10}, 2000));
  Question question{grid, Measure::kImportance};
  for (int hour = 1; hour <= 400; ++hour) question.demand.push_back({10 * hour, {1, 400}});
  const std::vector<Enclosure> known = bounds(question, {0, 0.0}, control);
  const std::vector<Rational> exact = solve(question, control);
  ASSERT_EQ(known.size(), exact.size());
  for (std::size_t i = 0; i < exact.size(); ++i) EXPECT_TRUE(known[i].lower <= exact[i] && exact[i] <= known[i].upper);
}

TEST(Limits, BoundsOfALongChainAreRoundedOutwardUnlessTheyMustBeExact) {
  Control control;
  const Rational works(99'999, 100'000);
  const Network chain = grid_network(1, 401, working_with(works, 1));
  const Question question{chain, Measure::kImportance, {{1}}};
  const Enclosure birnbaum = bounds(question, {{1, 1000}}, control).front();
  EXPECT_TRUE(birnbaum.lower < works.pow(399) && works.pow(399) < birnbaum.upper);
  EXPECT_LT(birnbaum.lower.bit_size(), 2000);
  EXPECT_EQ(bounds(question, {}, control).front().upper, works.pow(399));
}

TEST(Limits, ShorteningKeepsEachProbabilityOnItsSide) {
  for (int seed = 0; seed < 200; ++seed) {
    Dice dice(seed);
    const RandomLevel exact = RandomLevel::of(random_distribution(dice, 5), 5);
    const RandomLevel lower = Shortening{2, Rounding::kDown}(exact);
    const RandomLevel upper = Shortening{2, Rounding::kUp}(exact);
    for (Capacity level = 0; level <= 5; ++level) {
      EXPECT_TRUE(lower.at_least(level) <= exact.at_least(level) && exact.at_least(level) <= upper.at_least(level));
      EXPECT_LE(upper.at_least(level) - lower.at_least(level), Rational(1, 4));
    }
    EXPECT_EQ(lower.at_least(0), 1);
  }
}

TEST(Limits, BoundsWithAGapDoNotDependOnEarlierQueries) {
  Control control;
  const Network grid = grid_network(6, 6, four_state_line());
  const Enclosure first = bounds(grid, 2, {{1, 10}}, control);
  reliability(grid, 2, control);
  const Enclosure second = bounds(grid, 2, {{1, 10}}, control);
  EXPECT_FALSE(first.is_exact());
  EXPECT_TRUE(first.lower == second.lower && first.upper == second.upper);
}

}  // namespace
}  // namespace flowrel::testing
