#pragma once

#include "stdlib/solver/traffic/flows.hpp"

namespace flowrel::traffic {

/// Moves flow off overloaded channels, a commodity at a time. Unlike a detour, a move may undo the commodity's own
/// flow, so traffic turns off early instead of going up to the failure and back.
class Rerouter {
 public:
  explicit Rerouter(const TrafficGraph& graph);

  /// Returns whether the flows now fit. Where no move is left, up to `rounds` times, it pushes the excess onto full
  /// channels that have not had any yet, in the hope that other commodities can leave those.
  bool repair(Flows& flows, const Loads& room, int rounds);

 private:
  /// An edge, which the way takes forward or against the origin's flow.
  struct Step {
    int edge = -1;
    bool undoes = false;
  };

  [[nodiscard]] Amount excess(int channel) const { return flows_->loads()[channel] - (*room_)[channel]; }
  [[nodiscard]] bool may_overload(int channel) const {
    return troubles_[channel] < tolerance_ && (*room_)[channel] > 0;
  }
  bool relieve(int channel);
  void move_origin(std::size_t origin, int edge);
  bool find_way(const Amount* flow, const Edge& around);
  void move_pinned(std::size_t pinned, std::size_t path, int channel);

  const TrafficGraph& graph_;
  std::vector<std::vector<std::pair<std::size_t, std::size_t>>> paths_over_;  // each channel: pinned lines and paths
  Flows* flows_ = nullptr;
  const Loads* room_ = nullptr;
  std::vector<int> troubles_;  // how often each channel could not be relieved
  int tolerance_ = 0;          // a channel with fewer troubles than this may be overloaded
  std::size_t first_origin_ = 0;
  std::vector<Step> via_;
  std::vector<int> queue_;
};

}  // namespace flowrel::traffic
