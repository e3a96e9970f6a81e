#include "stdlib/solver/reduce/terms.hpp"

namespace flowrel::frontier {

Terms::Terms(const Network& network, Capacity cap, History history) : cap_(cap), history_(history) {
  const std::vector<Component>& components = network.components();
  terms_.reserve(components.size());
  for (std::size_t i = 0; i < components.size(); ++i) {
    const bool repeats = i > 0 && components[i].capacity == components[i - 1].capacity;
    terms_.push_back({repeats ? terms_.back().value : RandomLevel::of(components[i].capacity, cap)});
  }
}

TermId Terms::add_certain(Capacity level) {
  terms_.push_back({RandomLevel::certain(std::min(level, cap_))});
  return static_cast<TermId>(terms_.size() - 1);
}

TermId Terms::add_minimum(TermId left, TermId right) {
  return add_combined(minimum(terms_[left].value, terms_[right].value), Rule::kMinimum, left, right);
}

TermId Terms::add_sum(TermId left, TermId right, const Control& control) {
  return add_combined(capped_sum(terms_[left].value, terms_[right].value, cap_, control), Rule::kSum, left, right);
}

TermId Terms::add_combined(RandomLevel value, Rule rule, TermId left, TermId right) {
  if (history_ == History::kForget) terms_[left].value = terms_[right].value = {};
  const std::size_t components = terms_[left].components + terms_[right].components;
  terms_.push_back({std::move(value), rule, left, right, components});
  return static_cast<TermId>(terms_.size() - 1);
}

}  // namespace flowrel::frontier
