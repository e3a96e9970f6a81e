#include "stdlib/solver/reduce/capacity_pool.hpp"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <map>

namespace flowrel::frontier {

CapacityPool::CapacityPool(const Network& network, Capacity cap, History history)
    : entries_(network.components().size()),
      risks_(&network.risks()),
      first_risk_(static_cast<CapacityId>(entries_.size())),
      cap_(cap),
      history_(history) {
  assert(cap > 0);
  std::map<std::pair<std::vector<std::size_t>, Rational>, std::vector<CapacityId>> alike;
  for (const Risk& risk : network.risks()) {
    if (risk.leaves < 1 && risk.probability > 0)
      alike[{risk.hits, risk.leaves}].push_back(static_cast<CapacityId>(entries_.size()));
    entries_.push_back({RandomLevel::of(Distribution({{0, risk.probability}, {cap, 1 - risk.probability}}), cap)});
  }
  for (auto& [effect, risks] : alike) {
    for (const CapacityId risk : joined_risks(std::move(risks))) {
      for (const std::size_t hit : effect.first) entries_[hit].risks.push_back(risk);
    }
  }
  for (CapacityId i = 0; i < first_risk_; ++i) std::sort(entries_[i].risks.begin(), entries_[i].risks.end());
  const std::vector<Component>& components = network.components();
  for (CapacityId i = 0; i < first_risk_; ++i) {
    const bool repeats =
        i > 0 && components[i].capacity == components[i - 1].capacity && entries_[i].risks == entries_[i - 1].risks;
    entries_[i].value = repeats ? entries_[i - 1].value : RandomLevel::of(components[i].capacity, own_cap(i));
  }
}

// Two are left apart, since their cases can be tried one by one, and those of a joined risk cannot.
std::vector<CapacityId> CapacityPool::joined_risks(std::vector<CapacityId> risks) {
  if (risks.size() <= 2) return risks;
  // In pairs, so that the numbers multiplied are of like size.
  for (std::size_t i = 0; i + 1 < risks.size(); i += 2) risks.push_back(add_minimum(risks[i], risks[i + 1]));
  return {risks.back()};
}

const Risk& CapacityPool::risk_at(CapacityId risk) const {
  while (entries_[risk].rule != Rule::kGiven) risk = entries_[risk].left;
  return (*risks_)[risk - first_risk_];
}

Capacity CapacityPool::own_cap(CapacityId id) const {
  Rational enough = cap_;
  for (const CapacityId risk : entries_[id].risks) {
    if (risk_at(risk).leaves > 0) enough = std::max(enough, (cap_ / risk_at(risk).leaves).ceil());
  }
  return enough > kMaxCapacity ? kUnlimited : *enough.to_int64();
}

bool CapacityPool::carries_nothing(CapacityId id) const {
  const auto surely_takes_all = [&](CapacityId risk) {
    return entries_[risk].value.levels.back() == 0 && risk_at(risk).leaves.is_zero();
  };
  return entries_[id].value.levels.back() == 0 ||
         std::any_of(entries_[id].risks.begin(), entries_[id].risks.end(), surely_takes_all);
}

CapacityId CapacityPool::add_certain(Capacity level) {
  entries_.push_back({RandomLevel::certain(std::min(level, cap_))});
  return static_cast<CapacityId>(entries_.size() - 1);
}

bool CapacityPool::can_take_minimum(CapacityId left, CapacityId right) const {
  if (entries_[left].risks.size() < entries_[right].risks.size()) std::swap(left, right);
  const std::vector<CapacityId>& more = entries_[left].risks;
  const std::vector<CapacityId>& fewer = entries_[right].risks;
  return std::includes(more.begin(), more.end(), fewer.begin(), fewer.end()) && own_cap(left) == cap_;
}

CapacityId CapacityPool::add_minimum(CapacityId left, CapacityId right) {
  assert(can_take_minimum(left, right));
  return add_combined(minimum(entries_[left].value, entries_[right].value), Rule::kMinimum, left, right);
}

CapacityId CapacityPool::add_sum(CapacityId left, CapacityId right, const Control& control) {
  assert(can_add(left, right));
  return add_combined(capped_sum(entries_[left].value, entries_[right].value, cap_, control), Rule::kSum, left, right);
}

CapacityId CapacityPool::add_combined(RandomLevel value, Rule rule, CapacityId left, CapacityId right) {
  Entry combined{std::move(value), {}, rule, left, right, entries_[left].components + entries_[right].components};
  std::set_union(entries_[left].risks.begin(), entries_[left].risks.end(), entries_[right].risks.begin(),
                 entries_[right].risks.end(), std::back_inserter(combined.risks));
  if (history_ == History::kForget) entries_[left].value = entries_[right].value = {};
  entries_.push_back(std::move(combined));
  return static_cast<CapacityId>(entries_.size() - 1);
}

std::vector<CapacityId> CapacityPool::inputs_of(const ReducedNetwork& block) const {
  std::vector<CapacityId> inputs;
  std::vector<CapacityId> risks;
  for (const ReducedComponent& component : block.components) {
    inputs.push_back(component.capacity);
    risks.insert(risks.end(), entries_[component.capacity].risks.begin(), entries_[component.capacity].risks.end());
  }
  std::sort(risks.begin(), risks.end());
  std::unique_copy(risks.begin(), risks.end(), std::back_inserter(inputs));
  return inputs;
}

}  // namespace flowrel::frontier
