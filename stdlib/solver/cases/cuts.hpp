#pragma once

#include "stdlib/solver/cases/situations.hpp"

namespace flowrel {

/// Cuts of a network with sinks. A cut is *short* when its links together have less than the demand. The shortfall of a
/// state is the largest deficit of any cut.
class Cuts {
 public:
  /// All cuts that can be short, if the network has only a few regions once the links that never limit are contracted.
  /// Otherwise those that are most often short when failures are made more frequent.
  Cuts(const Situations& situations, const Control& control);

  [[nodiscard]] std::size_t size() const { return random_.size(); }
  /// Whether a state falls short only if one of these cuts does, before any risk strikes.
  [[nodiscard]] bool are_complete() const { return are_complete_; }
  /// In the situations' graph, in order.
  [[nodiscard]] const std::vector<std::size_t>& links(std::size_t cut) const { return links_[cut]; }
  /// The cut's random components, by their places among those, in order.
  [[nodiscard]] const std::vector<std::size_t>& random_part(std::size_t cut) const { return random_[cut]; }
  /// What they must add up to: the demand less the cut's set levels, and at least 0.
  [[nodiscard]] Capacity need(std::size_t situation, std::size_t cut) const { return needs_[situation * size() + cut]; }

 private:
  std::vector<std::vector<std::size_t>> links_;
  std::vector<std::vector<std::size_t>> random_;
  std::vector<Capacity> needs_;
  bool are_complete_ = false;
};

/// The cases of a year whose wind farms can fail, or that has risks, all differ in what is random. If that is confined
/// to a few components and risks, this is the same network with their outcomes as further cases, which share a profile.
std::optional<Network> with_few_profiles(const Situations& situations, const Control& control);

}  // namespace flowrel
