#pragma once

#include <compare>
#include <tuple>

#include "stdlib/solver/sampling/model.hpp"

namespace flowrel::sampling {

/// A reason to fail. It *blocks* a sample that meets all its conditions and has sum(weight * level) < need, and every
/// sample that it blocks fails.
///
/// The sum is that of a judge's inequality. Where the judge knows none, there are only conditions.
struct Bottleneck {
  struct Term {
    std::size_t index = 0;
    Cost weight = 0;
    friend auto operator<=>(const Term&, const Term&) = default;
  };
  struct Condition {
    std::size_t variable = 0;
    Rank at_most = 0;
    friend auto operator<=>(const Condition&, const Condition&) = default;
  };

  std::vector<Term> terms{};            // of components' variables, in order
  std::vector<Term> outlets{};          // of sinks
  std::vector<Condition> conditions{};  // in order, and on no variable that has a term
  Cost demand_weight = 0;
  Cost offset = 0;

  /// Blocks the samples that break the inequality.
  static Bottleneck of(const Model& model, const Inequality& inequality);

  /// What the terms must add up to.
  [[nodiscard]] Cost need(const Load& load) const;
  [[nodiscard]] bool meets_conditions(const Sample& sample) const;
  [[nodiscard]] bool blocks(const Model& model, const Sample& sample) const;
  /// False if no change of that variable can matter.
  [[nodiscard]] bool may_depend_on(const Model& model, std::size_t variable) const;
  /// The risks that hit its terms, as variables in order.
  [[nodiscard]] std::vector<std::size_t> risks(const Model& model) const;

  friend bool operator==(const Bottleneck&, const Bottleneck&) = default;
  // Written out, since libc++ 16 has no <=> for vectors.
  friend bool operator<(const Bottleneck& a, const Bottleneck& b) {
    return std::tie(a.terms, a.outlets, a.conditions, a.demand_weight, a.offset) <
           std::tie(b.terms, b.outlets, b.conditions, b.demand_weight, b.offset);
  }
};

}  // namespace flowrel::sampling
