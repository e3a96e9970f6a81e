#pragma once

#include <vector>

#include "stdlib/solver/model/random_level.hpp"
#include "stdlib/solver/reduce/reduced_network.hpp"

namespace flowrel::frontier {

/// The random capacities of a network under reduction. The first are the components', in order. Then comes one for each
/// risk, which is 0 if it strikes and the cap if not. Each of the rest is certain, or combines two earlier ones.
class CapacityPool {
 public:
  enum class Rule { kGiven, kMinimum, kSum };
  struct Entry {
    RandomLevel value;                // before any risk strikes
    std::vector<CapacityId> risks{};  // those that hit it, increasing
    Rule rule = Rule::kGiven;
    CapacityId left = 0;
    CapacityId right = 0;
    std::size_t components = 1;  // how many it stands for
  };
  /// Whether an entry keeps its value once it is combined, as going back through the reductions needs.
  enum class History { kForget, kKeep };

  /// The capping lemma: no level above `cap` need be told from `cap`.
  CapacityPool(const Network& network, Capacity cap, History history);

  /// The level from which a capacity gives the cap, whichever risks that leave it a share have struck.
  [[nodiscard]] Capacity own_cap(CapacityId id) const;
  /// Gives a component or a risk other probabilities, before any reduction.
  void replace(CapacityId id, RandomLevel value) { entries_[id].value = std::move(value); }
  CapacityId add_certain(Capacity level);

  /// The series lemma. A risk that takes all of either capacity takes all of their minimum. One must have every risk of
  /// the other, or a long chain would end as one arc with all of its risks open at once.
  [[nodiscard]] bool can_take_minimum(CapacityId left, CapacityId right) const;
  CapacityId add_minimum(CapacityId left, CapacityId right);
  /// The parallel lemma. A risk takes all of a sum only if it takes all of both capacities.
  [[nodiscard]] bool can_add(CapacityId left, CapacityId right) const {
    return entries_[left].risks == entries_[right].risks && own_cap(left) == cap_;
  }
  CapacityId add_sum(CapacityId left, CapacityId right, const Control& control);

  [[nodiscard]] const Entry& operator[](CapacityId id) const { return entries_[id]; }
  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] bool keeps_history() const { return history_ == History::kKeep; }
  [[nodiscard]] Capacity cap() const { return cap_; }
  /// What a risk leaves of `level`.
  [[nodiscard]] Capacity left_by(CapacityId risk, Capacity level) const { return risk_at(risk).left_of(level); }
  /// For several that are joined, any one of them.
  [[nodiscard]] const Risk& risk_at(CapacityId risk) const;
  [[nodiscard]] bool never_limits(CapacityId id) const {
    return entries_[id].risks.empty() && entries_[id].value.levels.front() >= cap_;
  }
  [[nodiscard]] bool carries_nothing(CapacityId id) const;

  /// The *inputs* of a block: the capacities of its components in order, and then the risks that hit any of them.
  [[nodiscard]] std::vector<CapacityId> inputs_of(const ReducedNetwork& block) const;

 private:
  /// Risks with the same hits and share act as one, which strikes when any of them does: their minimum.
  std::vector<CapacityId> joined_risks(std::vector<CapacityId> risks);
  CapacityId add_combined(RandomLevel value, Rule rule, CapacityId left, CapacityId right);

  std::vector<Entry> entries_;
  const std::vector<Risk>* risks_;
  CapacityId first_risk_;
  Capacity cap_;
  History history_;
};

}  // namespace flowrel::frontier
