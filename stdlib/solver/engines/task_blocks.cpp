#include "stdlib/solver/engines/task_blocks.hpp"

#include <algorithm>
#include <cassert>

#include "stdlib/solver/reduce/reduction.hpp"

namespace flowrel {
namespace {

using frontier::CapacityId;
using frontier::CapacityPool;

/// From the conditionals of a minimum or a sum, those of one of its two operands.
Conditionals through_operand(const CapacityPool& pool, CapacityId combined, const Conditionals& given,
                             CapacityId operand, CapacityId other) {
  const CapacityPool::Entry& entry = pool[combined];
  const RandomLevel& beside = pool[other].value;
  Conditionals result{{}, given.denominator * beside.denominator};
  for (const Capacity level : pool[operand].value.levels) {
    BigInt sum = 0;
    for (std::size_t i = 0; i < beside.size(); ++i) {
      const Capacity both = entry.rule == CapacityPool::Rule::kMinimum ? std::min(level, beside.levels[i])
                                                                       : std::min(level + beside.levels[i], pool.cap());
      const auto place = std::lower_bound(entry.value.levels.begin(), entry.value.levels.end(), both);
      assert(place != entry.value.levels.end() && *place == both);
      sum += beside.weights[i] * given.numerators[place - entry.value.levels.begin()];
    }
    result.numerators.push_back(std::move(sum));
  }
  return result;
}

}  // namespace

TaskBlocks::TaskBlocks(const Task& task, bool reduces, const Control& control)
    : coordinates_(task.network.components().size() + task.network.risks().size()) {
  if (!reduces) {
    tasks_.push_back(task);
    return;
  }
  pool_.emplace(task.network, task.window.cap,
                task.wants_conditionals ? CapacityPool::History::kKeep : CapacityPool::History::kForget);
  reduce(task, control);
}

TaskBlocks::TaskBlocks(const Task& task, CapacityPool pool, const Control& control)
    : coordinates_(task.network.components().size() + task.network.risks().size()), pool_(std::move(pool)) {
  reduce(task, control);
}

void TaskBlocks::reduce(const Task& task, const Control& control) {
  assert(task.traits().can_be_swept);
  CapacityPool& pool = *pool_;
  blocks_ = task.traits().need == Criterion::Need::kConnection
                ? reduce_connectivity(task.network, task.criterion.terminals(), pool, control)
                : reduce_flow(flow_network(task.network, pool), pool, control);
  std::stable_sort(blocks_.begin(), blocks_.end(),
                   [](const auto& a, const auto& b) { return a.components.size() < b.components.size(); });
  for (const frontier::ReducedNetwork& block : blocks_) {
    Task& own = tasks_.emplace_back(task);
    own.block = &block;
    own.pool = &*pool_;
  }
}

std::size_t TaskBlocks::component_count() const {
  std::size_t count = 0;
  for (const frontier::ReducedNetwork& block : blocks_) count += block.components.size();
  return count;
}

std::vector<TaskBlocks::WithinBlock> TaskBlocks::trace_back(std::vector<std::vector<Conditionals>> of_blocks,
                                                            const Control& control, const Shortening& shortened) const {
  std::vector<WithinBlock> all(pool_ ? pool_->size() : coordinates_);
  for (std::size_t block = 0; block < of_blocks.size(); ++block) {
    const std::vector<CapacityId> inputs = pool_ ? pool_->inputs_of(blocks_[block]) : std::vector<CapacityId>();
    for (std::size_t i = 0; i < of_blocks[block].size(); ++i)
      all[pool_ ? inputs[i] : i] = {block, shortened(std::move(of_blocks[block][i]))};
  }
  for (; all.size() > coordinates_; all.pop_back()) {
    const auto id = static_cast<CapacityId>(all.size() - 1);
    const CapacityPool::Entry& entry = (*pool_)[id];
    const auto& [block, given] = all.back();
    if (entry.rule == CapacityPool::Rule::kGiven || given.numerators.empty()) continue;
    control.check();
    all[entry.left] = {block, shortened(through_operand(*pool_, id, given, entry.left, entry.right))};
    all[entry.right] = {block, shortened(through_operand(*pool_, id, given, entry.right, entry.left))};
  }
  return all;
}

std::vector<Conditionals> TaskBlocks::constant_conditionals(std::size_t block, int value) const {
  // Without reductions only the first and the last level are ever read.
  if (!pool_) return std::vector<Conditionals>(coordinates_, {{value}});
  std::vector<Conditionals> all;
  for (const CapacityId input : pool_->inputs_of(blocks_[block]))
    all.push_back({std::vector<BigInt>((*pool_)[input].value.size(), value)});
  return all;
}

RandomLevel least_of(std::vector<RandomLevel> verdicts, Capacity cap, const Control& control,
                     const Shortening& shortened) {
  if (verdicts.empty()) return RandomLevel::certain(cap);
  for (RandomLevel& verdict : verdicts) verdict = shortened(std::move(verdict));
  // In pairs, so that the numbers multiplied are of like size.
  for (std::size_t i = 0; i + 1 < verdicts.size(); i += 2) {
    control.check();
    verdicts.push_back(shortened(minimum(std::exchange(verdicts[i], {}), std::exchange(verdicts[i + 1], {}))));
  }
  return std::move(verdicts.back());
}

std::optional<Answer> answer_of_lone_component(const Task& task) {
  if (task.block == nullptr || task.block->components.size() > 1 || !task.block->terminals.empty()) return std::nullopt;
  const CapacityPool::Entry& only = (*task.pool)[task.block->components.front().capacity];
  if (!only.risks.empty()) return std::nullopt;
  Answer answer{only.value};
  if (!task.wants_conditionals) return answer;
  Conditionals& given = answer.conditionals.emplace_back();
  for (const Capacity level : only.value.levels) given.numerators.emplace_back(level == task.window.cap ? 1 : 0);
  return answer;
}

}  // namespace flowrel
