#pragma once

#include "stdlib/solver/traffic/flows.hpp"

namespace flowrel::traffic {

/// Sends what a channel can no longer take round it, from its tail to its head, over what the others have to spare.
/// That is a routing whatever traffic the channel had, so it needs only the loads.
class Detours {
 public:
  explicit Detours(const TrafficGraph& graph);

  /// Returns whether the channel's load is now within its room. No other load passes its own, and the loads are those
  /// of a routing either way.
  bool relieve(int channel, const Loads& room, Loads& loads);

 private:
  bool find_way(const Edge& around, const Loads& room, const Loads& loads, std::vector<int>& way);

  const TrafficGraph& graph_;
  std::vector<char> has_pinned_load_;
  /// For each channel, the channels of its shortest detour so far, which will most likely serve again.
  std::vector<std::vector<int>> usual_ways_;
  std::vector<int> way_;
  std::vector<int> via_;
  std::vector<int> queue_;
};

}  // namespace flowrel::traffic
