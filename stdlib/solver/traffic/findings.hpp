#pragma once

#include <atomic>
#include <deque>
#include <mutex>

#include "stdlib/solver/traffic/kept_routings.hpp"
#include "stdlib/solver/traffic/length_bound.hpp"

namespace flowrel::traffic {

/// One graph's traffic at one factor, and what has been found out about it. All threads may use it at once.
class Findings {
 public:
  /// `top` has each component's highest level.
  Findings(std::shared_ptr<const TrafficGraph> graph, State top, Rational factor, const Control& control);

  /// A routing of the highest state that leaves room everywhere if it can. Null if some line has no way.
  const Flows* first_routing(const Control& control);
  void add_bound(LengthBound bound);
  /// Adds the bounds that `known` does not have yet. They stay valid.
  void catch_up(std::vector<const LengthBound*>& known) const;

  const std::shared_ptr<const TrafficGraph> graph;
  const State top;
  const Rational factor;
  const Grid grid;
  KeptRoutings whole;    // that carry all the traffic
  KeptRoutings thinned;  // that carry as much as their state can

 private:
  mutable std::mutex mutex_;
  std::deque<LengthBound> bounds_;
  std::atomic<std::size_t> bound_count_ = 0;
  std::mutex first_mutex_;
  bool has_tried_first_ = false;
  std::optional<Flows> first_;
};

}  // namespace flowrel::traffic
