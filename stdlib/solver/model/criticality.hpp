#pragma once

#include <algorithm>
#include <flowrel/enclosure.hpp>
#include <flowrel/network.hpp>

namespace flowrel {

/// That a component is at its highest level, or that a risk does not strike. Risks count on after the components.
inline Rational probability_of_highest(const Network& network, std::size_t input) {
  const std::vector<Component>& components = network.components();
  if (input >= components.size()) return 1 - network.risks()[input - components.size()].probability;
  return components[input].capacity[components[input].capacity.size() - 1].probability;
}

/// Bounds on the improvement over the probability of failure. Where a failure can help, the improvement may be
/// negative. Failure at the highest level is then at most that overall, over the probability of that level.
inline Enclosure criticality_within(const Enclosure& improvement, const Enclosure& failure, const Rational& highest) {
  const Rational least = highest.is_zero() ? Rational(-kMaxCapacity) : 1 - 1 / highest;
  const auto share = [&](const Rational& part, const Rational& whole) -> Rational {
    if (part.is_zero() || part >= whole) return part.sign();
    return whole.is_zero() ? least : std::max(part / whole, least);
  };
  return {share(improvement.lower, improvement.lower < 0 ? failure.lower : failure.upper),
          share(improvement.upper, improvement.upper < 0 ? failure.upper : failure.lower)};
}

}  // namespace flowrel
