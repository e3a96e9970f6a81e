#include "stdlib/solver/queries/spanning_risks.hpp"

#include <algorithm>

#include "stdlib/solver/engines/task_blocks.hpp"
#include "stdlib/solver/order/plan_search.hpp"

namespace flowrel {
namespace {

using frontier::kNone;

/// For each risk of a shape, the share of the plan's steps after which it has hit both processed and unprocessed
/// components.
std::vector<double> shares_open(const frontier::Shape& shape, const frontier::Plan& plan) {
  std::vector<double> shares;
  for (auto risk = std::ssize(shape.exposures); risk < std::ssize(shape.levels); ++risk) {
    std::vector<int> hits;  // among the components that each step has processed
    for (const frontier::Step& step : plan.steps) {
      const auto of = [&](int earlier) { return earlier == kNone ? 0 : hits[earlier]; };
      const auto is_risk = [&](const frontier::Shape::Exposure& exposure) { return exposure.risk == risk; };
      const bool is_hit = step.input != kNone &&
                          std::any_of(shape.exposures[step.input].begin(), shape.exposures[step.input].end(), is_risk);
      hits.push_back(of(step.previous) + of(step.branch) + (is_hit ? 1 : 0));
    }
    const auto open =
        std::count_if(hits.begin(), hits.end(), [&](int count) { return 0 < count && count < hits.back(); });
    shares.push_back(static_cast<double>(open) / static_cast<double>(hits.size()));
  }
  return shares;
}

}  // namespace

std::vector<std::size_t> spanning_risks(const Task& task, const Control& control) {
  constexpr std::size_t kFewestComponents = 16;  // decomposition is quick on a smaller block, with any risks
  constexpr std::size_t kMostRisks = 14;         // the cases of more would take minutes, however small each is
  constexpr double kLeastShareOpen = 0.4;        // of the steps; one that is open for fewer seldom meets the widest
  constexpr double kWorkOfSearch = 0.01;         // seconds; a rough plan shows which risks stay open
  if (task.network.risks().empty()) return {};
  std::vector<std::size_t> spanning;
  const TaskBlocks blocks(task, true, control);
  for (const Task& block : blocks.tasks()) {
    if (block.block->components.size() < kFewestComponents) continue;
    const frontier::Shape shape(*block.block, *block.pool, task.window.cap);
    if (shape.risk_count() == 0) continue;
    frontier::PlanSearch search(shape, frontier::StateKind::kCutTable, frontier::PlanSearch::Form::kNarrowLine,
                                control);
    search.run(kWorkOfSearch, 0, control);
    const std::vector<double> shares = shares_open(shape, search.best());
    const std::vector<frontier::CapacityId> inputs = block.pool->inputs_of(*block.block);
    for (std::size_t i = 0; i < shares.size(); ++i) {
      const frontier::CapacityId risk = inputs[shape.exposures.size() + i];
      const bool is_joined = (*block.pool)[risk].rule != frontier::CapacityPool::Rule::kGiven;
      if (shares[i] > kLeastShareOpen && !is_joined) spanning.push_back(risk - task.network.components().size());
    }
  }
  if (spanning.size() > kMostRisks) spanning.clear();
  return spanning;
}

}  // namespace flowrel
