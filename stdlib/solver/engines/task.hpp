#pragma once

#include "stdlib/solver/boxes/boxes.hpp"
#include "stdlib/solver/criteria/criterion.hpp"
#include "stdlib/solver/model/flow_window.hpp"
#include "stdlib/solver/reduce/capacity_pool.hpp"

namespace flowrel {

/// The part of a question that an engine works on: one network and one case of the demand. Each state gets a *verdict*,
/// which is its flow as the window sees it or, for a question of yes or no, the cap or 0. An engine finds the
/// distribution of the verdict.
struct Task {
  const Criterion& criterion;
  const Network& network;  // with the sinks' demands and the risks' probabilities of this case
  FlowWindow window{};     // only a plain flow has a floor below the cap
  bool wants_conditionals = false;
  /// Even an amount of 0 can be late. It cannot serve as the verdict of success, so its window is 1.
  bool demands_nothing = false;
  /// If set, the task concerns only this block of the reduced network.
  const frontier::ReducedNetwork* block = nullptr;
  const frontier::CapacityPool* pool = nullptr;

  [[nodiscard]] const Criterion::Traits& traits() const { return criterion.traits(); }
  [[nodiscard]] Capacity demand() const { return demands_nothing ? 0 : window.cap; }
};

struct Answer {
  RandomLevel verdict;
  /// If they were wanted: for each component and then each risk, or for each input of a block. One that is empty or
  /// missing has no effect on the verdict.
  std::vector<Conditionals> conditionals{};

  /// The verdict `cap` with that probability, and otherwise 0.
  static Answer yes_with(const Rational& probability, Capacity cap) {
    return {RandomLevel::of(Distribution({{0, 1 - probability}, {cap, probability}}), cap)};
  }
};

/// A task's verdict on single states and boxes of them, with its risks as the last coordinates. The task's criterion
/// and network, and the Control, must outlive it.
MonotoneEvent event_of(const Task& task, const Control& control);

/// The verdict, if it is the same with every level at its lowest and at its highest.
std::optional<Capacity> certain_verdict(const MonotoneEvent& event);

}  // namespace flowrel
