#pragma once

#include <memory>
#include <shared_mutex>
#include <unordered_map>

#include "stdlib/solver/traffic/flows.hpp"

namespace flowrel::traffic {

/// A component that is below its highest level.
struct Fall {
  std::size_t component = 0;
  Capacity level = 0;
  bool operator==(const Fall&) const = default;
};
/// A state, in the order of the components.
using Falls = std::vector<Fall>;

/// Whether no level of the state is above that which the falls leave.
bool has_all(const State& levels, const Falls& falls);

/// Routings that took some work to find, by the state that each was found for. All threads may use it at once.
class KeptRoutings {
 public:
  struct Entry {
    Falls falls;
    Loads loads;
    std::unique_ptr<const Flows> flows{};  // may be missing; they may differ from the loads by a rounding
    Rational shortfall{};                  // what the routing leaves out, which no routing of that state can better
  };

  explicit KeptRoutings(std::size_t most_bytes) : bytes_left_(most_bytes) {}

  /// Once memory is short it keeps only the loads, and then nothing.
  void keep(Entry entry, const Control& control);
  /// The routings of states that have some of these falls and no others, those with most first. They stay valid.
  void find_within(const State& levels, const Falls& falls, std::vector<const Entry*>& found) const;

 private:
  mutable std::shared_mutex mutex_;
  std::unordered_map<std::uint64_t, Entry> entries_;
  std::size_t bytes_left_;
  std::size_t bytes_of_flows_ = 0;
};

}  // namespace flowrel::traffic
