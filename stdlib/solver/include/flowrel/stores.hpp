#pragma once

// Batteries, tanks and buffers, which carry a surplus from one step to a later one. `Network::with_stores` puts them on
// a network, and `simulate` follows them through its cases.

#include <flowrel/network.hpp>
#include <optional>
#include <string>
#include <vector>

namespace flowrel {

/// Its amounts are in the user's terms, whatever the network's unit. It is no component, and never fails.
struct Store {
  std::string name{};
  NodeId at = 0;
  Rational energy{};                // the most that it holds
  std::optional<Rational> power{};  // the most that it takes or gives in a step
  Rational efficiency = 1;          // the share that it keeps of what it takes
  Rational start{};                 // what it holds before the first step
  bool operator==(const Store&) const = default;
};

struct Stores {
  std::vector<Store> listed{};  // in a network, at least one
};

/// Throws InputError for an amount that is out of range. `Network::with_stores` checks every store; this serves a
/// caller that can say where one was written.
void check_store(const Network& network, const Store& store);
/// For whatever treats each case on its own: throws InputError if the network has stores.
void refuse_stores(const Network& network);

}  // namespace flowrel
