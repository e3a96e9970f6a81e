#pragma once

#include <functional>

#include "stdlib/solver/simulation/dispatcher.hpp"
#include "stdlib/solver/simulation/history.hpp"

namespace flowrel::simulation {

/// Takes the stores through a history, or through as little of one as will do.
class Course {
 public:
  /// Hears of a short step, and may ask `fair_shortfalls` about it.
  using OnShort = std::function<void(Step step, Capacity shortfall)>;

  /// The short steps that go with one, itself included.
  struct Company {
    std::size_t in_run = 0;
    std::size_t in_period = 0;
  };

  Course(const Steps& steps, const Control& control);

  /// Simulates all the steps.
  void run_whole(std::uint64_t seed, const OnShort& on_short);
  /// The shortfall of a step in which the chains have these quantiles, after a history that leads to them.
  Capacity shortfall_at(Step step, const Quantiles& quantiles, std::uint64_t seed);
  /// Of the step that was last found short, before anything else is asked.
  const std::vector<double>& fair_shortfalls() { return dispatcher_.fair_shortfalls(); }
  /// After a `shortfall_at` above 0: follows the same history further, both ways.
  Company company(Step period);

  /// Roughly in nanoseconds, so far.
  [[nodiscard]] double work() const { return history_.work() + dispatcher_.work(); }

 private:
  Capacity serve(Step first, Step end) { return dispatcher_.serve(first, end, history_.outages_in(first, end)); }
  /// Returns the step by whose beginning the stores' contents were known, or one past `end`. `on_short` hears of the
  /// steps from there.
  Step run(Step first, Step end, const OnShort& on_short);
  bool pass_calmly(Step first, Step end);
  /// Finds the short steps from `first`, or earlier, up to the origin.
  void settle(Step first);
  /// The first of these steps that is short without the stores, or `end`.
  Step first_strained(Step first, Step end);
  /// How many of the short steps that are known follow one another without a gap, up to the origin.
  [[nodiscard]] std::size_t run_up_to_origin() const;

  const Steps& steps_;
  History history_;
  Dispatcher dispatcher_;
  Held empty_;
  Held full_;
  Held start_;
  Step fill_steps_ = 1;  // of the slowest store, at full power
  Quantiles quantiles_;

  /// The contents, after a start that was empty and one that was full. Once they are equal, `held_` alone goes on.
  Held held_;
  Held held_if_full_;
  Held least_held_;
  bool is_known_ = false;

  Step origin_ = 0;
  Step known_from_ = 0;
  std::vector<Step> short_steps_;  // from `known_from_`, in order
  Capacity last_shortfall_ = 0;
};

}  // namespace flowrel::simulation
