#pragma once

#include <flowrel/control.hpp>
#include <optional>
#include <vector>

namespace flowrel::frontier {

/// Steers a sweep whose layers are thinned by a threshold, so that it takes about a given work. A lower threshold keeps
/// more states, and the earlier sweeps show how many more.
class Pace {
 public:
  /// Leaves some hundreds of states in a layer.
  static constexpr double kCoarseThreshold = 1e-5;

  /// The work grows at least as the power `least_exponent` of the threshold's inverse, once it is past its fixed costs.
  explicit Pace(double least_exponent, double first_threshold = kCoarseThreshold)
      : least_exponent_(least_exponent), exponent_(least_exponent), threshold_(first_threshold) {}

  [[nodiscard]] double threshold() const { return threshold_; }

  /// Starts a sweep. It must also end within `seconds`, if that is given.
  void aim_at(double work, std::optional<double> seconds);
  /// The threshold for the next layer, once the sweep has taken `work`. It rises while the sweep is over its budget,
  /// and falls while it is under.
  double threshold_after(double work);
  void finish(double work);
  /// For a sweep of other steps than the last: only its total is a guide.
  void forget_steps() { work_after_.clear(); }

 private:
  /// The work that this sweep may take in all, which the clock can lower as it goes.
  [[nodiscard]] double budget(double work) const;

  double least_exponent_;
  double exponent_;
  double threshold_;
  double last_threshold_ = 0;
  double braked_ = 0;
  double sum_of_logarithms_ = 0;  // of this sweep's thresholds

  double aim_ = 0;
  double last_work_ = 0;
  std::optional<double> seconds_;
  Control::Clock::time_point start_;
  std::vector<double> work_after_;  // each step of the last sweep
  std::vector<double> work_now_;
};

}  // namespace flowrel::frontier
