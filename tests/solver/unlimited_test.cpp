#include <gtest/gtest.h>

#include <algorithm>
#include <flowrel/errors.hpp>
#include <flowrel/flow.hpp>
#include <flowrel/points.hpp>
#include <flowrel/reliability.hpp>

#include "tests/support/networks.hpp"
#include "tests/support/seeds.hpp"

namespace flowrel::testing {
namespace {

/// More than any finite cut of these networks.
constexpr Capacity kAmple = 100;

/// Makes some components' top levels unlimited, and adds enough unlimited arcs to overflow a sum of them.
std::optional<Network> unlimited_network(std::uint64_t seed) {
  Dice dice(seed);
  Network network = mixed_network(seed, {.max_nodes = 5, .max_arcs = 6});
  for (std::size_t i = 0; i < network.components().size(); ++i) {
    if (!dice.percent(40)) continue;
    std::vector<Outcome> outcomes(network.components()[i].capacity.begin(), network.components()[i].capacity.end());
    outcomes.back().level = kUnlimited;
    network.set_capacity(i, Distribution(outcomes));
  }
  const NodeId inner = dice.between(0, static_cast<int>(network.nodes().size()) - 1);
  for (int copies = seed % 3 == 0 ? 6 : 0; copies > 0; --copies) {
    network.add_arc({"wide" + std::to_string(copies), network.sources()[0], inner, kUnlimited, Direction::kUndirected});
  }
  try {
    network.check_complete();
  } catch (const InputError&) {
    return std::nullopt;
  }
  return network;
}

TEST(UnlimitedCapacity, ActsAsAnAmpleOne) {
  Control control;
  int compared = 0;
  for (std::uint64_t seed = 1; seed <= scaled(120U); ++seed) {
    const std::optional<Network> drawn = unlimited_network(seed);
    if (!drawn || !drawn->has_unlimited()) continue;
    ++compared;
    SCOPED_TRACE(seed);
    const Network& network = *drawn;
    const Network ample = network.with_unlimited_as(kAmple);
    const Capacity demand = std::min<Capacity>(2, network.declared_demand());
    EXPECT_EQ(max_flow(network, control), max_flow(ample, control));
    EXPECT_EQ(flow_distribution(network, control), flow_distribution(ample, control));
    EXPECT_EQ(reliability(network, demand, control), reliability(ample, demand, control));
    EXPECT_EQ(d_mps({network, demand}, PathMethod::kAuto, control).to_vector(control),
              d_mps({ample, demand}, PathMethod::kAuto, control).to_vector(control));
    std::vector<State> points = d_mcs({ample, demand}, CutMethod::kAuto, control).to_vector(control);
    for (State& point : points) std::replace(point.begin(), point.end(), kAmple, kUnlimited);
    for (const CutMethod method : {CutMethod::kAuto, CutMethod::kDefinition, CutMethod::kYeh, CutMethod::kForghani}) {
      EXPECT_EQ(d_mcs({network, demand}, method, control).to_vector(control), points);
    }
  }
  EXPECT_GT(compared, scaled(50));
}

}  // namespace
}  // namespace flowrel::testing
