// The sweep under plans that no search would pick. Its pruning has to hold for every tree, not only the good ones.

#include <gtest/gtest.h>

#include <flowrel/flow.hpp>

#include "stdlib/solver/frontier/cut_tables/cut_space.hpp"
#include "stdlib/solver/frontier/diagram/evaluate.hpp"
#include "stdlib/solver/frontier/frontier.hpp"
#include "stdlib/solver/frontier/sweep/sweep.hpp"
#include "stdlib/solver/race/exact_blocks.hpp"
#include "stdlib/solver/reduce/reduction.hpp"
#include "tests/solver/by_method.hpp"
#include "tests/solver/woven.hpp"

namespace flowrel::frontier {
namespace {

/// Copies a step and all that feeds it, each branch just before the step that adds it, as a Plan must have them.
int copy_in_order(const Plan& from, int index, Plan& to) {
  if (index == kNone) return kNone;
  Step step = from.steps[index];
  step.previous = copy_in_order(from, step.previous, to);
  step.branch = copy_in_order(from, step.branch, to);
  to.steps.push_back(step);
  return static_cast<int>(to.steps.size() - 1);
}

/// Joins sets of components at random, mostly ones that touch, so that the tree stays narrow enough to be quick.
Plan random_plan(const ReducedNetwork& reduced, testing::Dice& dice) {
  struct Group {
    std::uint64_t nodes;
    int component;
    int step = kNone;
  };
  std::vector<Group> groups;
  groups.reserve(reduced.components.size());
  for (int i = 0; i < std::ssize(reduced.components); ++i) {
    groups.push_back(
        {std::uint64_t{1} << reduced.components[i].from | std::uint64_t{1} << reduced.components[i].to, i});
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
    if (main.step == kNone) main.step = add({kNone, main.component, kNone});
    main.step = add({main.step, added.step == kNone ? added.component : kNone, added.step});
    main.nodes |= added.nodes;
  }
  Plan ordered;
  copy_in_order(plan, groups[0].step, ordered);
  return ordered;
}

/// The largest block of a network, with the flows that decomposition finds for it.
struct SweptBlock {
  SweptBlock(Network of, FlowWindow window)
      : network(std::move(of)), blocks({plain_flow(), network, window}, true, control) {}

  [[nodiscard]] bool is_worth_sweeping() const {
    return !blocks.tasks().empty() && task().block->components.size() > 1;
  }
  [[nodiscard]] const Task& task() const { return blocks.tasks().back(); }
  [[nodiscard]] Shape shape() const { return {*task().block, *task().pool, task().window.floor}; }
  [[nodiscard]] LevelProbabilities probabilities() const { return {*task().block, *task().pool}; }

  [[nodiscard]] Distribution by_decomposition() const {
    const MonotoneEvent event = event_of(task(), control);
    Decomposition boxes(event, {}, control);
    boxes.run();
    return boxes.finish().lower.verdict.distribution();
  }

  /// The flows, and the number of states in all the layers.
  [[nodiscard]] std::pair<Distribution, std::size_t> by_sweep(const Plan& plan, const Pruning& pruning = {}) const {
    const Shape own = shape();
    const LevelProbabilities weights = probabilities();
    CutSpace space(own, plan, control, pruning);
    Sweep sweep(space, &weights, Sweep::Keeps::kNoEdges, control);
    RandomLevel flow = sweep.finish().flow();
    for (Capacity& level : flow.levels) level = own.in_own_units(level);
    return {flow.distribution(), sweep.total_states()};
  }

  Control control;
  Network network;
  TaskBlocks blocks;
};

/// A woven network, every other one with a few small risks, at a demand of up to 3.
std::unique_ptr<SweptBlock> woven_block(std::uint64_t seed) {
  testing::Dice dice(seed);
  Network network = testing::woven_network(seed);
  for (int left = seed % 4 < 2 ? 0 : dice.between(1, 3); left > 0; --left) {
    const int third = static_cast<int>(network.components().size()) / 3;
    const auto hit = [&](int part) {
      const int index = part * third + dice.between(0, third - 1);
      return static_cast<std::size_t>(index);
    };
    network.add_risk({"risk" + std::to_string(left), {1, 3}, {dice.between(0, 1), 2}, {hit(0), hit(1), hit(2)}});
  }
  const Capacity cap = dice.between(1, 3);
  return std::make_unique<SweptBlock>(std::move(network), FlowWindow{seed % 3 == 0 ? 1 : cap, cap});
}

TEST(Sweep, AnyPlanGivesTheFlowsOfDecomposition) {
  int compared = 0;
  int with_branches = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const auto block = woven_block(seed);
    if (!block->is_worth_sweeping()) continue;
    testing::Dice dice(seed);
    const Plan plan = random_plan(*block->task().block, dice);
    ASSERT_EQ(block->by_sweep(plan).first, block->by_decomposition())
        << testing::describe(block->network) << "seed " << seed;
    ++compared;
    with_branches +=
        std::any_of(plan.steps.begin(), plan.steps.end(), [](const Step& step) { return step.branch != kNone; }) ? 1
                                                                                                                 : 0;
  }
  EXPECT_GT(compared, 200);
  EXPECT_GT(with_branches, 100);
}

// The struck-risk rule in a branch would be unsound if the line that it joins had the risk's variable too.
TEST(Sweep, ARiskIsDecidedBeforeAnyBranchSharesIt) {
  int shared_with_the_line = 0;
  int decided_in_the_branch = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const auto block = woven_block(seed);
    if (block->network.risks().empty() || !block->is_worth_sweeping()) continue;
    testing::Dice dice(seed);
    const Shape shape = block->shape();
    const CutSteps cut(shape, random_plan(*block->task().block, dice));
    const std::vector<Future> futures = summarise_futures(cut, shape.window.cap, {}, block->control);
    for (const Step& join : cut.steps) {
      if (join.branch == kNone) continue;
      const Future& branch = futures[join.branch];
      const Scope& of_line = futures[join.previous].scope;
      for (std::size_t i = 0; i < branch.scope.size(); ++i) {
        if (!cut.is_risk(branch.scope[i])) continue;
        const bool is_shared = std::binary_search(of_line.begin(), of_line.end(), branch.scope[i]);
        const bool is_decided = (branch.decided_risks >> i & 1U) != 0;
        ASSERT_FALSE(is_shared && is_decided) << "seed " << seed;
        shared_with_the_line += is_shared ? 1 : 0;
        decided_in_the_branch += is_decided ? 1 : 0;
      }
    }
  }
  EXPECT_GT(shared_with_the_line, 20);
  EXPECT_GT(decided_in_the_branch, 5);
}

struct PruningRule {
  const char* name;
  bool Pruning::*is_on;
};

class EachPruningRule : public ::testing::TestWithParam<PruningRule> {};

TEST_P(EachPruningRule, SavesStatesAndChangesNoFlow) {
  int fired = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const auto block = woven_block(seed);
    if (!block->is_worth_sweeping()) continue;
    testing::Dice dice(seed);
    const Plan plan =
        seed % 5 == 0
            ? random_plan(*block->task().block, dice)
            : PlanSearch(block->shape(), StateKind::kCutTable, PlanSearch::Form::kLine, block->control).best();
    // One rule can do another's work, so the rule is also tried with no other on.
    const Pruning none{false, false, false, false, false, false};
    bool has_saved = false;
    for (Pruning on : {Pruning(), none}) {
      Pruning off = on;
      on.*GetParam().is_on = true;
      off.*GetParam().is_on = false;
      const auto [with_rule, states] = block->by_sweep(plan, on);
      const auto [without_rule, more_states] = block->by_sweep(plan, off);
      ASSERT_EQ(with_rule, without_rule) << testing::describe(block->network) << "seed " << seed;
      has_saved = has_saved || states < more_states;
    }
    fired += has_saved ? 1 : 0;
  }
  EXPECT_GE(fired, 8);
}

INSTANTIATE_TEST_SUITE_P(Pruning, EachPruningRule,
                         ::testing::Values(PruningRule{"failure", &Pruning::failure},
                                           PruningRule{"clipping", &Pruning::clipping},
                                           PruningRule{"weak_nodes", &Pruning::weak_nodes},
                                           PruningRule{"islands", &Pruning::islands},
                                           PruningRule{"island_alternatives", &Pruning::island_alternatives},
                                           PruningRule{"struck_risks", &Pruning::struck_risks}),
                         [](const auto& info) { return info.param.name; });

/// A network so well joined that every plan has about that width. A dozen arcs are random, and the rest are certain and
/// small, so that no reduction removes them and decomposition is quick.
Network wide_network(int width, testing::Dice& dice) {
  Network network;
  const int nodes = width + 3;
  for (int node = 0; node < nodes; ++node) network.node(std::to_string(node));
  for (int from = 0; from < nodes; ++from) {
    for (int to = from + 1; to < nodes; ++to) {
      if (from > 0 || to < nodes - 1)
        network.add_arc({"", from, to, 1, dice.percent(30) ? Direction::kDirected : Direction::kUndirected});
    }
  }
  network.add_source(0);
  network.add_sink(nodes - 1);
  for (int random = 0; random < 12; ++random) {
    // Half of them leave the source, so that the flow depends on them.
    const int arc = dice.between(0, random % 2 == 0 ? nodes - 3 : static_cast<int>(network.components().size()) - 1);
    network.set_capacity(arc, Distribution({{0, {1, 3}}, {dice.between(1, 3), {2, 3}}}));
  }
  return network;
}

class AtWidth : public ::testing::TestWithParam<int> {};

TEST_P(AtWidth, ASweepEqualsDecomposition) {
  testing::Dice dice(GetParam());
  const Network network = wide_network(GetParam(), dice);
  const Capacity most = max_flow(network, Control());
  const SweptBlock block(network, {GetParam() % 2 == 0 ? most - 2 : most - 1, most - 1});
  const Plan plan = PlanSearch(block.shape(), StateKind::kCutTable, PlanSearch::Form::kLine, block.control).best();
  EXPECT_GE(plan.width, GetParam());
  const Distribution expected = block.by_decomposition();
  EXPECT_GT(expected.size(), 1);
  EXPECT_EQ(block.by_sweep(plan).first, expected);
}

INSTANTIATE_TEST_SUITE_P(Wide, AtWidth, ::testing::Values(5, 6, 7, 8, 9, 10, 12, 15));

TEST(Sweep, FreshSweepsGiveOneAnswerOnAnyNumberOfThreads) {
  const Network network = testing::grid_network(5, 5, testing::four_state_line());
  for (const int threads : {1, 2, 3, 5}) {
    Control control;
    control.set_threads(threads);
    ASSERT_EQ(control.diagram_bytes(), 0);
    EXPECT_EQ(testing::by_method(Method::kFrontier, {network, 3}, control).to_decimal(12), "0.893442754728");
  }
}

// The sweep starts while the search goes on. On this grid, the plan that is found later is only a little better.
TEST(Sweep, FollowsTheBestPlanFoundWhileItHasBarelyBegun) {
  const SweptBlock block(testing::grid_network(6, 6, testing::four_state_line()), {3, 3});
  Frontier frontier(*block.task().block, *block.task().pool, 3, Frontier::Goal::kFlow, block.control);
  frontier.flow();
  CutSpace space(frontier.shape(), frontier.planner().plan(), block.control);
  Sweep sweep(space, &frontier.probabilities(), Sweep::Keeps::kNoEdges, block.control);
  EXPECT_EQ(frontier.report().peak_states, sweep.finish().peak_states());
}

TEST(DiagramCache, BelongsToTheControlAndCanBeCleared) {
  const Network network = testing::grid_network(4, 4, testing::four_state_line());
  Control control;
  const Rational first = testing::by_method(Method::kFrontier, {network, 3}, control);
  const std::size_t of_plan = control.diagram_bytes();
  EXPECT_EQ(testing::by_method(Method::kFrontier, {network, 3}, control), first);
  EXPECT_GT(control.diagram_bytes(), of_plan);
  EXPECT_EQ(control.for_worker().diagram_bytes(), control.diagram_bytes());
  EXPECT_EQ(Control().diagram_bytes(), 0);
  control.forget_diagrams();
  EXPECT_EQ(control.diagram_bytes(), 0);
}

TEST(KeyLayout, AValueOutsideItsFieldIsAnError) {
  KeyLayout layout(8);
  layout.add(2, 4);
  KeyRows<std::uint8_t> rows(layout);
  Row<Word> key{};
  const auto pack = [&](std::uint8_t value) {
    rows.clear();
    rows.store(rows.put(0, Pack<std::uint8_t, 16>(value)), &key);
    return layout.read(key.data(), 0);
  };
  EXPECT_EQ(pack(4), 4);
  EXPECT_THROW(pack(5), std::logic_error);  // though it would fit the field's two bits
  EXPECT_THROW(pack(1), std::logic_error);
}

TEST(Diagram, GivesTheFlowsOfTheSweepWithAndWithoutMergedEdges) {
  std::ptrdiff_t merged_levels = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    testing::Dice dice(seed);
    // The longer denominators make weights of several limbs.
    const Rational rare = Rational(1, 7).pow(dice.between(1, 12));
    const SweptBlock block(testing::grid_network(3, 4, Distribution({{0, rare}, {1, rare}, {2, 1 - 2 * rare}})),
                           {seed % 3 == 0 ? 1 : 2, 2});
    const Plan plan = random_plan(*block.task().block, dice);
    const Distribution swept = block.by_sweep(plan).first;
    CutSpace space(block.shape(), plan, block.control);
    Sweep sweep(space, nullptr, Sweep::Keeps::kEdges, block.control);
    Diagram diagram;
    while (!sweep.is_done()) diagram.levels.emplace_back(sweep.step());
    diagram.flows = sweep.final_flows();
    diagram.reduce(block.control);
    ASSERT_EQ(evaluate(diagram, block.probabilities(), block.control).distribution(), swept) << "seed " << seed;
    diagram.merge_edges(block.control);
    ASSERT_EQ(evaluate(diagram, block.probabilities(), block.control).distribution(), swept) << "seed " << seed;
    merged_levels += std::count_if(diagram.levels.begin(), diagram.levels.end(),
                                   [](const Diagram::Level& level) { return level.merged.has_value(); });
  }
  EXPECT_GT(merged_levels, 30);
}

}  // namespace
}  // namespace flowrel::frontier
