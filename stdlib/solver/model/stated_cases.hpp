#pragma once

#include <flowrel/cases.hpp>
#include <flowrel/units.hpp>

namespace flowrel {

/// Cases as they are read, in the user's terms: the unit that they need is known only at the end.
class StatedCases {
 public:
  [[nodiscard]] std::size_t size() const { return cases_.size(); }
  /// Its capacities are set below.
  Case& add();
  Case& operator[](std::size_t index) { return cases_[index]; }

  void set_capacity(std::size_t index, std::size_t component, StatedCapacity capacity);
  /// Cases share the certain capacities that they repeat. The amount must not be negative.
  void set_capacity(std::size_t index, std::size_t component, const Rational& amount);
  [[nodiscard]] bool sets_capacity(std::size_t index, std::size_t component) const;

  /// The network with these cases, or with none if there are none, in a unit that is fine enough.
  Network put_on(Network network, Cases::Probabilities probabilities) &&;

 private:
  struct HashOfAmount {
    std::size_t operator()(const Rational& amount) const { return amount.hash(); }
  };

  std::vector<Case> cases_;
  std::vector<Changes<std::size_t>> capacities_;  // for each case, as places in `stated_`
  std::vector<StatedCapacity> stated_;
  std::unordered_map<Rational, std::size_t, HashOfAmount> certain_;
};

}  // namespace flowrel
