#pragma once

#include <vector>

#include "stdlib/solver/reduce/mesh.hpp"
#include "stdlib/solver/reduce/random_level.hpp"

namespace flowrel::frontier {

/// The capacities of a network under reduction, each a component's or a combination of two earlier ones.
/// Term i < network.components().size() is component i.
class Terms {
 public:
  enum class Rule { kGiven, kMinimum, kSum };
  struct Term {
    RandomLevel value;
    Rule rule = Rule::kGiven;
    TermId left = 0;
    TermId right = 0;
    std::size_t components = 1;
  };
  /// Whether a term keeps its value once it is part of another, as going back through the reductions needs.
  enum class History { kForget, kKeep };

  Terms(const Network& network, Capacity cap, History history);

  /// Gives a component another capacity, before any reduction.
  void replace(TermId component, RandomLevel value) { terms_[component].value = std::move(value); }
  TermId add_certain(Capacity level);
  TermId add_minimum(TermId left, TermId right);
  TermId add_sum(TermId left, TermId right, const Control& control);

  [[nodiscard]] const Term& operator[](TermId id) const { return terms_[id]; }
  [[nodiscard]] std::size_t size() const { return terms_.size(); }
  [[nodiscard]] Capacity cap() const { return cap_; }
  [[nodiscard]] bool never_limits(TermId id) const { return terms_[id].value.levels.front() >= cap_; }
  [[nodiscard]] bool carries_nothing(TermId id) const { return terms_[id].value.levels.back() == 0; }

 private:
  TermId add_combined(RandomLevel value, Rule rule, TermId left, TermId right);

  std::vector<Term> terms_;
  Capacity cap_;
  History history_;
};

}  // namespace flowrel::frontier
