// The sweep under plans that no search would pick. Its pruning has to hold for every tree, not only the good ones.

#include <gtest/gtest.h>

#include <flowrel/flow.hpp>

#include "stdlib/solver/engines/engine.hpp"
#include "stdlib/solver/frontier/cut_space.hpp"
#include "stdlib/solver/frontier/frontier.hpp"
#include "stdlib/solver/frontier/sweep.hpp"
#include "stdlib/solver/reduce/reduction.hpp"
#include "tests/solver/woven.hpp"

namespace flowrel::frontier {
namespace {

/// Joins sets of parts at random, mostly ones that touch, so that the tree stays narrow enough to be quick.
Plan random_plan(const Mesh& mesh, testing::Dice& dice) {
  struct Group {
    std::uint64_t nodes;
    int part;
    int step = kNone;
  };
  std::vector<Group> groups;
  groups.reserve(mesh.parts.size());
  for (int i = 0; i < std::ssize(mesh.parts); ++i) {
    groups.push_back({std::uint64_t{1} << mesh.parts[i].from | std::uint64_t{1} << mesh.parts[i].to, i});
  }
  Plan plan;
  const auto add = [&](const Step& step) {
    plan.steps.push_back(step);
    return static_cast<int>(plan.steps.size() - 1);
  };
  while (groups.size() > 1) {
    const int last = static_cast<int>(groups.size()) - 1;
    std::swap(groups[dice.percent(75) ? 0 : dice.between(0, last)], groups[0]);
    for (int tries = 0; tries < 6; ++tries) {
      const int other = dice.between(1, last);
      if (std::popcount(groups[other].nodes & groups[0].nodes) > std::popcount(groups[last].nodes & groups[0].nodes)) {
        std::swap(groups[other], groups[last]);
      }
    }
    const Group added = groups.back();
    groups.pop_back();
    Group& main = groups[0];
    if (main.step == kNone) main.step = add({kNone, main.part, kNone});
    main.step = add({main.step, added.step == kNone ? added.part : kNone, added.step});
    main.nodes |= added.nodes;
  }
  return plan;
}

TEST(Sweep, AnyPlanGivesTheFlowsOfDecomposition) {
  Control control;
  int compared = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    const Network network = testing::woven_network(seed);
    testing::Dice dice(seed);
    const Capacity cap = std::min<Capacity>(dice.between(1, 3), max_flow(network, control));
    if (cap == 0) continue;
    const Capacity floor = seed % 3 == 0 ? 1 : cap;
    Terms terms(network, cap, Terms::History::kForget);
    for (const Mesh& block : reduce_flow(flow_mesh(network, terms), terms, control)) {
      if (block.parts.size() == 1) continue;
      Shape shape{block, {}, {floor, cap}};
      for (const Part& part : block.parts) shape.levels.push_back(terms[part.term].value.levels);
      CutSpace space(shape, random_plan(block, dice), control);
      const Distribution found =
          Sweep(space, control).solve(Frontier(block, terms, floor, control).chances()).distribution();
      for (Capacity demand = floor; demand <= cap; ++demand) {
        ASSERT_EQ(found.at_least(demand), decompose(flow_graph_of(block, terms), demand, UINT64_MAX, control).lower)
            << testing::describe(network) << "seed " << seed << ", demand " << demand;
      }
      ++compared;
    }
  }
  EXPECT_GT(compared, 250);
}

}  // namespace
}  // namespace flowrel::frontier
