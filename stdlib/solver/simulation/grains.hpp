#pragma once

#include <algorithm>
#include <flowrel/stores.hpp>
#include <vector>

namespace flowrel::simulation {

/// A store, with its amounts in grains. What is not a whole number of them is rounded in the store's favour, so that a
/// demand that it just meets is met.
class CountedStore {
 public:
  CountedStore(const Store& store, const Rational& grain, Capacity most_flow);

  [[nodiscard]] Capacity energy() const { return energy_; }
  [[nodiscard]] Capacity start() const { return start_; }
  /// The most that it can give, or take, in a step when it holds `held`.
  [[nodiscard]] Capacity offer(Capacity held) const { return std::min(held, power_); }
  [[nodiscard]] Capacity intake(Capacity held) const;
  /// What it holds after it has taken `taken` in each of so many steps, or less once it is full.
  [[nodiscard]] Capacity charged(Capacity held, Capacity taken, std::size_t steps = 1) const;
  /// At full power.
  [[nodiscard]] bool outlasts(Capacity held, const CountedStore& other, Capacity held_by_other) const;
  [[nodiscard]] double steps_to_fill() const;

 private:
  Capacity energy_;
  Capacity start_;
  Capacity power_;         // no more than can flow
  Capacity stated_power_;  // 0 if it has no limit
  Capacity kept_;          // the efficiency is kept_ / taken_
  Capacity taken_;
};

/// Stores hold fractions, but flows are whole. So a simulation counts in grains, of which the network's unit has as
/// many as fit a word, and which divide the stores' amounts and the first few products of their efficiencies.
class Grains {
 public:
  /// `demand` is the largest total of any step, and `terms` the most amounts that are ever added up.
  Grains(const Network& network, Capacity demand, std::size_t terms);

  /// A level or a demand. One above all that can flow in a step counts as that much.
  [[nodiscard]] Capacity of(Capacity level) const { return std::min(level, most_flow_) * in_unit_; }
  /// In the user's terms.
  [[nodiscard]] const Rational& size() const { return size_; }

 private:
  Capacity most_flow_;
  Capacity in_unit_ = 1;
  Rational size_;
};

}  // namespace flowrel::simulation
