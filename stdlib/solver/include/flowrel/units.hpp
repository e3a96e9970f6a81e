#pragma once

// Capacities that are not whole. The solver counts in whole units, and a level L of a network stands for the amount
// L * network.unit(). The unit is 1 over a whole number, and 1 exactly if every capacity and declared demand is whole.
// Only then are the shares that risks leave rounded down: any other unit is fine enough to make them exact.

#include <flowrel/network.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace flowrel {

/// An outcome in the user's terms.
struct StatedOutcome {
  std::optional<Rational> amount;  // nothing is unlimited
  Rational probability;
};

/// A random capacity that is in no network yet, and so has a unit of its own.
struct StatedCapacity {
  StatedCapacity(Distribution counted = {}, Rational in_unit = 1)
      : levels(std::move(counted)), unit(std::move(in_unit)) {}
  /// Throws as a Distribution does.
  explicit StatedCapacity(const std::vector<StatedOutcome>& outcomes);

  /// The levels counted in a unit that divides this one's.
  [[nodiscard]] Distribution in_unit(const Rational& finer) const;

  Distribution levels;
  Rational unit = 1;
};

/// The largest unit that divides both `unit` and `amount`.
Rational common_unit(const Rational& unit, const Rational& amount);

/// The amount in the network's unit, which is first made finer if it must be. Levels that were taken from the network
/// before are then stale. Throws LimitError if the levels would pass kMaxCapacity.
Capacity admit(Network& network, const Rational& amount);
Distribution admit(Network& network, const StatedCapacity& capacity);

/// What `read` returns, with none of it stale. It may admit amounts, and is called again if that changed the unit.
template <class Read>
auto in_one_unit(const Network& network, Read read) {
  for (Rational unit = network.unit();; unit = network.unit()) {
    auto result = read();
    if (network.unit() == unit) return result;
  }
}

/// Gives a finished network the unit that its amounts and risks call for, whatever it has held on the way.
void settle_unit(Network& network);

/// A risk that leaves a share which is rounded down, and would no longer be in a finer unit; or null.
const Risk* rounding_risk(const Network& network);
/// Throws InputError unless the unit is 1. `what` is such as "a budget".
void require_whole(const Network& network, std::string_view what);

/// A level in the user's terms, such as `12.5`, `1/3` or `inf`.
std::string amount_text(const Network& network, Capacity level);

}  // namespace flowrel
