#pragma once

#include <cassert>

#include "stdlib/solver/cases/situations.hpp"

namespace flowrel {

/// The distribution of a sum of components, whose levels below a cap are multiples of a step. Every entry is a sum of
/// products of probabilities, with no difference among them, so its relative error is a rounding for each operation.
class SupplyTable {
 public:
  /// An amount as whole steps, rounded down, and the rest.
  struct Amount {
    std::int64_t steps;
    double rest;
  };

  /// The sum of no components. It answers for amounts up to `cap`.
  SupplyTable(Capacity step, Capacity cap) : step_(step), cap_(cap) { add_up(); }
  /// A level from the cap up is as good as any higher one, so it need not be a multiple of the step.
  [[nodiscard]] std::int64_t steps_of(Capacity level) const {
    assert(level >= cap_ || level % step_ == 0);
    return (std::min(level, cap_) + step_ - 1) / step_;
  }
  /// With these components added.
  [[nodiscard]] SupplyTable plus(const Profile& profile, const std::vector<std::size_t>& places) const;

  /// The sum is from `least` to `most` steps.
  [[nodiscard]] std::int64_t least() const { return least_; }
  [[nodiscard]] std::int64_t most() const { return least_ + std::ssize(at_) - 1; }
  [[nodiscard]] double at(std::int64_t steps) const { return at_[steps - least_]; }
  [[nodiscard]] Amount split(Capacity amount) const {
    if (step_ == 1) return {amount, 0};
    const Capacity rest = (amount % step_ + step_) % step_;
    return {(amount - rest) / step_, static_cast<double>(rest)};
  }

  /// The probability that the sum is less than the amount.
  [[nodiscard]] double below(std::int64_t steps) const {
    return below_[std::clamp<std::int64_t>(steps - least_, 0, std::ssize(at_))];
  }
  [[nodiscard]] double below(Amount need) const { return below(need.steps + (need.rest > 0 ? 1 : 0)); }
  /// The mean of what the sum lacks of the amount.
  [[nodiscard]] double deficit(Amount need) const {
    const std::int64_t place = need.steps - least_;
    if (place < 0) return 0;
    if (place < std::ssize(at_)) return deficit_[place] + need.rest * below_[place + 1];
    return deficit_.back() + static_cast<double>((place - std::ssize(at_)) * step_) + need.rest;
  }

 private:
  void add_up();

  Capacity step_;
  Capacity cap_;
  std::int64_t least_ = 0;
  std::vector<double> at_{1};
  std::vector<double> below_;    // each number of steps from the least, and one more
  std::vector<double> deficit_;  // likewise
};

}  // namespace flowrel
