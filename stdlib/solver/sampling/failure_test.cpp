#include "stdlib/solver/sampling/failure_test.hpp"

#include <cassert>

namespace flowrel::sampling {

bool FailureTest::fails_with(Sample& sample, std::size_t variable, Rank rank) {
  // Only a judge that moves its work from state to state gains by starting from the sample itself.
  const std::optional<bool> failed = judge_->can_go_back() ? std::optional(fails(sample)) : std::nullopt;
  if (failed) judge_->remember();
  const Rank before = sample.ranks[variable];
  model_.set_rank(sample, variable, rank);
  const bool fails_now = fails(sample);
  model_.set_rank(sample, variable, before);
  if (failed && *failed != fails_now) judge_->go_back();
  return fails_now;
}

Rank FailureTest::last_failing_rank(Sample& sample, std::size_t variable, Rank failing, Rank succeeding) {
  assert(failing < succeeding);
  while (succeeding - failing > 1) {
    const Rank middle = failing + (succeeding - failing) / 2;
    (fails_with(sample, variable, middle) ? failing : succeeding) = middle;
  }
  return failing;
}

Bottleneck FailureTest::explain(const Sample& sample) {
  if (const std::optional<Inequality> inequality = judge_->broken()) {
    Bottleneck bottleneck = Bottleneck::of(model_, *inequality);
    assert(bottleneck.blocks(model_, sample));
    return bottleneck;
  }
  // Every variable is raised as far as the sample still fails. Those that cannot reach their top are the conditions,
  // which hold for this demand and every larger one.
  std::vector<std::size_t> lowered;
  for (std::size_t v = 0; v < sample.ranks.size(); ++v) {
    if (sample.ranks[v] < model_.variables[v].top()) lowered.push_back(v);
  }
  Bottleneck box{.demand_weight = 1, .offset = 1 - model_.loads[sample.load].demand};
  raised_ = sample;
  raise_all_that_can(lowered, sample, box);
  return box;
}

// Few variables matter, so they are tried in halves.
void FailureTest::raise_all_that_can(std::span<const std::size_t> group, const Sample& original, Bottleneck& box) {
  if (group.empty()) return;
  for (const std::size_t v : group) model_.set_rank(raised_, v, model_.variables[v].top());
  if (fails(raised_)) return;
  for (const std::size_t v : group) model_.set_rank(raised_, v, original.ranks[v]);
  if (group.size() > 1) {
    raise_all_that_can(group.first(group.size() / 2), original, box);
    raise_all_that_can(group.subspan(group.size() / 2), original, box);
    return;
  }
  const std::size_t v = group.front();
  const Rank failing = last_failing_rank(raised_, v, raised_.ranks[v], model_.variables[v].top());
  model_.set_rank(raised_, v, failing);
  box.conditions.push_back({v, failing});
}

}  // namespace flowrel::sampling
