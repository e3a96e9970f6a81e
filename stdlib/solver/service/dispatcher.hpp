#pragma once

#include "stdlib/solver/cases/situations.hpp"

namespace flowrel {

/// What one state does for each customer.
struct Shares {
  std::vector<Rational> lacks;
  std::vector<bool> is_connected;
  /// Every state from these levels of the components up to the one that was served gives the same result: it has fewer
  /// flows to choose from, but still the best. That holds though the shares are not monotone.
  State used;
};

/// Serves the customers in one state after another. A state is as in `Situations`, after the risks.
class Dispatcher {
 public:
  Dispatcher() = default;
  Dispatcher(const Dispatcher&) = delete;
  Dispatcher& operator=(const Dispatcher&) = delete;
  virtual ~Dispatcher() = default;

  /// For sinks or for traffic. The situations and the Control must outlive it.
  static std::unique_ptr<Dispatcher> of(const Situations& situations, const Control& control);

  /// By the question's way of sharing and its priority. The reference holds until the next call.
  virtual const Shares& share_out(const Situation& situation, const State& levels) = 0;
  /// The part of the demand that cannot be served.
  virtual double shortfall(const Situation& situation, const State& levels) = 0;
  /// The shortfall of the last call of `shortfall`, were that one component at another level.
  virtual double shortfall_with(std::size_t component, Capacity level) = 0;
};

std::unique_ptr<Dispatcher> dispatcher_of_traffic(const Situations& situations, const Control& control);
/// Bounds and estimates of an importance by shortfall take it that no failure helps. Throws InputError where one can.
void refuse_signed_shortfall_importance(const Question& question);

/// What each customer asks for, in the network's units.
std::vector<Rational> demands_of_customers(const Situations& situations, const Situation& situation);

}  // namespace flowrel
