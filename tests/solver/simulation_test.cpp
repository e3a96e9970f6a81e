// `simulate` against the probabilities of all histories, and its two methods against each other.

#include <gtest/gtest.h>

#include <cmath>
#include <flowrel/cases.hpp>
#include <set>

#include "stdlib/solver/model/message.hpp"
#include "tests/solver/histories.hpp"
#include "tests/support/networks.hpp"
#include "tests/support/seeds.hpp"

namespace flowrel::testing {
namespace {

constexpr std::array kBothSimulations{SimulationMethod::kPlain, SimulationMethod::kRare};

Distribution unit_of(Capacity size, const Rational& outage) { return Distribution({{0, outage}, {size, 1 - outage}}); }

Network with_steps(const Network& network, std::vector<Case> cases, std::vector<Store> stores) {
  return network.with_cases(std::make_shared<const Cases>(std::move(cases)))
      .with_stores(std::make_shared<const Stores>(Stores{std::move(stores)}));
}

RepairTimes repaired_in(const Network& network, const Rational& steps) {
  RepairTimes repair(network.components().size() + network.risks().size(), steps);
  return repair;
}

/// Anything that a network and its cases can hold, with few enough random parts to list all histories.
Network tiny_system(std::uint64_t seed) {
  Dice dice(seed);
  Network network = mixed_network(seed, {.max_nodes = 4, .max_arcs = 7, .max_level = 4, .extra_terminal = 40});
  const auto any = [&](const auto& list) { return static_cast<std::size_t>(dice.between(0, std::ssize(list) - 1)); };
  const std::array random{any(network.components()), any(network.components())};
  for (std::size_t i = 0; i < network.components().size(); ++i) {
    if (i != random[0] && i != random[1])
      network.set_capacity(i, dice.percent(15) ? Distribution::unlimited() : dice.between(1, 4));
  }
  const std::set hits{random[0], any(network.components())};
  if (dice.percent(50)) network.add_risk({"storm", {1, 8}, {dice.between(0, 1), 2}, {hits.begin(), hits.end()}});
  std::vector<Case> cases(dice.between(2, 4));
  for (Case& each : cases) {
    for (std::size_t sink = 0; sink < network.sinks().size(); ++sink)
      each.demands.emplace_back(sink, dice.between(0, 4));
    if (dice.percent(25))
      each.capacities = {{random[1], random_distribution(dice, 4)}};
    else if (dice.percent(40))
      each.capacities = {{any(network.components()), dice.between(0, 5)}};
    if (dice.percent(15)) each.fails = {{random[0], {dice.between(1, 4), 4}}};
    if (!network.risks().empty() && dice.percent(30)) each.risks = {{0, {dice.between(0, 2), 2}}};
  }
  std::vector<Store> stores(dice.between(0, 2));
  for (std::size_t i = 0; i < stores.size(); ++i) {
    stores[i] = {"store " + std::to_string(i), static_cast<NodeId>(any(network.nodes())), {dice.between(1, 8), 2}};
    if (dice.percent(60)) stores[i].at = network.sinks()[any(network.sinks())].node;
    if (dice.percent(70)) stores[i].power = Rational(dice.between(1, 4), 2);
    if (dice.percent(50)) stores[i].efficiency = Rational(dice.between(2, 3), 4);
    if (dice.percent(40)) stores[i].start = stores[i].energy;
  }
  return with_steps(network, std::move(cases), std::move(stores));
}

/// From the shortest that is allowed to many times that.
RepairTimes tiny_repair_times(const Network& network, Dice& dice) {
  RepairTimes repair = repaired_in(network, 1);
  for (const Case& each : network.cases()->listed()) {
    const Network given = network_in(network, each);
    for (std::size_t i = 0; i < given.components().size(); ++i) {
      const Distribution& own = given.components()[i].capacity;
      repair[i] = std::max(repair[i], 1 / own.at_least(own.max()));
    }
  }
  if (!network.risks().empty()) repair.back() = 2;
  for (Rational& time : repair) time *= dice.between(1, 4);
  return repair;
}

/// How often intervals hold the truth.
class Coverage {
 public:
  void add(const Estimate& found, double truth) {
    constexpr double kRounding = 1e-7;
    const double lower = found.lower.to_double() - kRounding;
    const double upper = found.upper.to_double() + kRounding;
    const double width = upper - lower;
    EXPECT_TRUE(lower - width <= truth && truth <= upper + width)
        << truth << " is far from " << lower << " to " << upper;
    if (truth == 0 || width < 1e-5) return;
    ++intervals_;
    held_ += lower <= truth && truth <= upper ? 1 : 0;
  }

  /// The numbers of one run err together, so this allows for the chance of a fifth as many.
  void expect_honest(int fewest) const {
    ASSERT_GE(intervals_, fewest);
    EXPECT_GE(held_, 0.95 * intervals_ - 3 * std::sqrt(0.95 * 0.05 * 5 * intervals_)) << "of " << intervals_;
    ::testing::Test::RecordProperty("held", std::to_string(held_) + " of " + std::to_string(intervals_));
  }

 private:
  int intervals_ = 0;
  int held_ = 0;
};

class EachSimulation : public ::testing::TestWithParam<SimulationMethod> {};
INSTANTIATE_TEST_SUITE_P(Simulation, EachSimulation, ::testing::ValuesIn(kBothSimulations));

TEST_P(EachSimulation, CoversTheMeansOverAllHistories) {
  Control control;
  control.set_threads(1);
  Coverage coverage;
  for (std::uint64_t seed = 0; seed < scaled(100U); ++seed) {
    const Network network = tiny_system(seed);
    SCOPED_TRACE("seed " + std::to_string(seed));
    Dice dice(seed);
    const RepairTimes repair = tiny_repair_times(network, dice);
    const std::size_t period = dice.between(1, 3);
    const std::vector<double> truths = means_over_all_histories(network, repair, period);
    // With no loss to find, it would look for one until its work runs out.
    const SimulationOptions options{
        period, {1, 5}, truths[0] == 0 ? std::optional(0.0) : std::nullopt, seed, GetParam()};
    const std::vector<Estimate> found = listed(simulate(network, repair, options, control));
    for (std::size_t i = 0; i < truths.size(); ++i) coverage.add(found[i], truths[i]);
  }
  coverage.expect_honest(scaled(200));
}

/// Towns in a ring of lines that fail, each with units of its own and a demand that follows the time of day.
struct Towns {
  const char* name;
  int towns = 3;
  int steps = 72;
  int peak = 22;
  Rational repair = 6;
  Rational energy = 12;
  Rational efficiency{9, 10};
  int stores = 3;
  int first_hour = 0;
  bool has_storms = false;
  Rational outage{1, 25};

  [[nodiscard]] Network network() const {
    Network ring;
    const NodeId plants = ring.node("plants");
    ring.add_source(plants);
    for (int town = 1; town <= towns; ++town) ring.add_sink(ring.node(std::to_string(town)), 0);
    for (int town = 1; town <= towns; ++town) {
      ring.add_arc({"", town, town % towns + 1, unit_of(4, outage), Direction::kUndirected});
      ring.add_arc({"", plants, town, Distribution({{0, outage / 2}, {6, outage}, {12, 1 - 3 * outage / 2}})});
      for (const Capacity size : {7, 9}) ring.add_arc({"", plants, town, unit_of(size + town % 3, outage)});
    }
    if (has_storms) {
      ring.add_risk({"gale", outage / 4, 0, {0, 4}});
      ring.add_risk({"frost", outage / 4, {1, 2}, {1, 2, 5}});
    }
    std::vector<Case> cases(steps);
    for (int step = 0; step < steps; ++step) {
      for (int town = 0; town < towns; ++town)
        cases[step].demands.emplace_back(town, peak - std::abs((step + first_hour + town) % 24 - 17));
      if (has_storms && step / 12 == 3) cases[step].fails = {{3, {1, 5}}};
    }
    std::vector<Store> listed;
    listed.reserve(stores);
    for (int i = 0; i < stores; ++i)
      listed.push_back({std::to_string(i), i % towns + 1, energy + i, 3 + i % 2, efficiency});
    return with_steps(ring, std::move(cases), std::move(listed));
  }
};

class LargerSystem : public ::testing::TestWithParam<Towns> {};
INSTANTIATE_TEST_SUITE_P(Simulation, LargerSystem,
                         ::testing::Values(Towns{.name = "SeveralStores", .stores = 5},
                                           Towns{.name = "NeverFull", .energy = 1000, .efficiency = {1, 20}},
                                           Towns{.name = "LongRepairs", .peak = 28, .repair = 300},
                                           Towns{.name = "FirstHours", .steps = 12, .first_hour = 16},
                                           Towns{.name = "CommonShortfalls", .peak = 35},
                                           Towns{.name = "Storms", .has_storms = true},
                                           Towns{.name = "ManyTowns", .towns = 12, .steps = 24, .peak = 24}),
                         [](const auto& each) { return std::string(each.param.name); });

TEST_P(LargerSystem, RareStepsAgreeWithWholeHistories) {
  const Network network = GetParam().network();
  Control control;
  control.set_threads(1);
  const auto by = [&](SimulationMethod method) {
    const SimulationOptions options{.relative = {1, std::max(scaled(8), 2)}, .method = method};
    return listed(simulate(network, repaired_in(network, GetParam().repair), options, control));
  };
  const std::vector<Estimate> plain = by(SimulationMethod::kPlain);
  const std::vector<Estimate> rare = by(SimulationMethod::kRare);
  ASSERT_GT(plain[0].lower, 0);
  for (std::size_t i = 0; i < plain.size(); ++i) {
    // Nearly four standard errors of the difference.
    const double allowed =
        std::hypot((plain[i].upper - plain[i].lower).to_double(), (rare[i].upper - rare[i].lower).to_double());
    EXPECT_NEAR(rare[i].value.to_double(), plain[i].value.to_double(), allowed) << "number " << i;
  }
}

/// A town behind `lines` lines, of which it needs one, with a tank that lasts for a step.
Network tank_behind_lines(int lines, const Rational& outage, std::size_t steps) {
  Network network;
  network.add_source(network.node("s"));
  network.add_sink(network.node("t"), 1);
  for (int i = 0; i < lines; ++i) network.add_arc({"", 0, 1, unit_of(2, outage)});
  return with_steps(network, std::vector<Case>(steps), {{"tank", 1, 1, {}, 1, 1}});
}

// A step is short when all lines are down in it and in the one before. Their history is drawn in blocks, which this
// crosses.
TEST(Simulation, CoversAClosedFormHoweverRare) {
  Control control;
  control.set_threads(1);
  Coverage coverage;
  for (std::uint64_t seed = 0; seed < scaled(20U); ++seed) {
    const double outage = std::pow(10, -2.0 - static_cast<double>(seed % 5));
    const Network network = tank_behind_lines(3, Rational::from_double(outage), 200);
    const Simulation found = simulate(network, repaired_in(network, 10), {.relative = {1, 10}, .seed = seed}, control);
    const double stay = std::pow(0.9, 3);
    const double scale = std::pow(outage, -3);
    const auto add = [&](const Estimate& number, double truth) {
      const Rational factor = Rational::from_double(scale);
      coverage.add({number.value * factor, number.lower * factor, number.upper * factor}, truth);
    };
    add(found.total.short_steps, 199 * stay);
    add(found.events, stay + 198 * stay * (1 - stay));
    EXPECT_FALSE(found.events.is_too_wide);
  }
  coverage.expect_honest(scaled(40));
}

TEST(Simulation, TrialChoosesByHowRareShortfallsAre) {
  const auto method_for = [](const Network& network) {
    Control control;
    simulate(network, repaired_in(network, 6), {.relative = {1, 10}}, control);
    const Control::Statistics notes = control.take_statistics();
    return std::ranges::find(notes, "method", [](const auto& note) { return note.first; })->second;
  };
  EXPECT_EQ(method_for(Towns{.name = "", .peak = 35}.network()), "whole histories");
  EXPECT_EQ(method_for(Towns{.name = "", .outage = {1, 100'000}}.network()), "rare steps");
}

TEST_P(EachSimulation, SeedGivesTheSameDigitsOnAnyNumberOfThreads) {
  const Network network = Towns{.name = "", .peak = 26, .has_storms = true}.network();
  const auto digits = [&](int threads, std::uint64_t seed, std::optional<double> seconds = {}) {
    Control control;
    control.set_threads(threads);
    std::vector<Rational> all;
    for (const Estimate& each :
         listed(simulate(network, repaired_in(network, 6), {24, {1, 2}, seconds, seed, GetParam()}, control)))
      all.insert(all.end(), {each.value, each.lower, each.upper});
    return all;
  };
  const std::vector<Rational> alone = digits(1, 1);
  EXPECT_EQ(alone, digits(3, 1));
  EXPECT_EQ(alone, digits(2, 1, 1e6));
  EXPECT_NE(alone, digits(1, 2));
}

TEST_P(EachSimulation, UnseenLossKeepsRoomInTheInterval) {
  Network network = tank_behind_lines(1, {1, 2}, 30);
  network = network.with_stores(std::make_shared<const Stores>(Stores{{{"tank", 1, 29, {}, 1, 29}}}));
  Control control;
  const Simulation found = simulate(network, {2}, {.seconds = 0, .method = GetParam()}, control);
  EXPECT_EQ(found.total.short_steps.lower, 0);
  EXPECT_GT(found.total.short_steps.upper, Rational(1, 2).pow(30));
  EXPECT_TRUE(found.total.short_steps.is_too_wide);
}

TEST(Simulation, CreditCoversThatOfExactShortfalls) {
  Network bare;
  bare.add_source(bare.node("s"));
  bare.add_sink(bare.node("t"), 0);
  for (const Capacity size : {40, 50, 60}) bare.add_arc({"", 0, 1, unit_of(size, {1, 20})});
  const auto system = [&](Capacity more, std::vector<Store> stores) {
    std::vector<Case> cases;
    for (const Capacity demand : {50, 70, 105, 95}) cases.push_back({.demands = {{0, demand + more}}});
    return with_steps(bare, std::move(cases), std::move(stores));
  };
  const std::vector<Store> battery{{"battery", 1, 30, 20, {3, 4}}};
  const RepairTimes repair = repaired_in(bare, 3);
  const double present = means_over_all_histories(system(0, {}), repair, 1)[1];
  Capacity credit = 0;
  while (means_over_all_histories(system(credit + 1, battery), repair, 1)[1] <= present) ++credit;
  ASSERT_GT(credit, 5);
  Control control;
  for (const SimulationMethod method : kBothSimulations) {
    const SimulationOptions options{.relative = {1, 10}, .method = method};
    const Estimate found = simulated_credit({system(0, {}), repair}, {system(0, battery), repair}, 0, options, control);
    EXPECT_TRUE(found.lower <= credit && credit <= found.upper && found.upper - found.lower <= 2)
        << credit << " against " << found.lower << " to " << found.upper;
    // With the same random numbers, a unit that never fails is worth exactly its size, though it is declared first.
    Network firm;
    firm.add_source(firm.node("s"));
    firm.add_sink(firm.node("t"), 0);
    firm.add_arc({"firm", 0, 1, 7});
    for (const Component& unit : bare.components()) firm.add_arc({unit.name, 0, 1, unit.capacity});
    const Network present_one = system(0, battery);
    firm = firm.with_cases(present_one.cases()).with_stores(present_one.stores());
    const Estimate exact = simulated_credit({present_one, repair}, {firm, repaired_in(firm, 3)}, 0, options, control);
    EXPECT_EQ(std::pair(exact.lower, exact.upper), std::pair(Rational(7), Rational(7)));
  }
}

TEST(Simulation, StoresAreComparedAndSent) {
  const Network network = Towns{""}.network();
  const Message message = MessageWriter()(network).take();
  EXPECT_EQ(MessageReader(message).next<Network>(), network);
  EXPECT_NE(network, network.with_stores(nullptr));
  EXPECT_NE(network, (Towns{.name = "", .energy = 13}.network()));
}

}  // namespace
}  // namespace flowrel::testing
