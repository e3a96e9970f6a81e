#include "stdlib/solver/traffic/findings.hpp"

#include "stdlib/solver/traffic/balancer.hpp"

namespace flowrel::traffic {
namespace {

/// Kept routings only save time, so they get a small share of what is left.
std::size_t bytes_for_routings(const Control& control) {
  constexpr std::size_t kMost = std::size_t{512} << 20U;
  return std::min(control.room() / 8, kMost);
}

}  // namespace

Findings::Findings(std::shared_ptr<const TrafficGraph> graph, State top, Rational factor, const Control& control)
    : graph(std::move(graph)),
      top(std::move(top)),
      factor(std::move(factor)),
      grid(this->graph->amounts_at(this->factor)),
      whole(bytes_for_routings(control)),
      thinned(bytes_for_routings(control)) {}

const Flows* Findings::first_routing(const Control& control) {
  constexpr double kSharpness = 4;  // more would take long ways round for a little relief
  const std::lock_guard lock(first_mutex_);
  if (!has_tried_first_) first_ = balanced_flows(*graph, grid, top, kSharpness, control);
  has_tried_first_ = true;
  return first_ ? &*first_ : nullptr;
}

void Findings::add_bound(LengthBound bound) {
  const std::lock_guard lock(mutex_);
  bounds_.push_back(std::move(bound));
  bound_count_ = bounds_.size();
}

void Findings::catch_up(std::vector<const LengthBound*>& known) const {
  if (known.size() == bound_count_) return;
  const std::lock_guard lock(mutex_);
  while (known.size() < bounds_.size()) known.push_back(&bounds_[known.size()]);
}

}  // namespace flowrel::traffic
