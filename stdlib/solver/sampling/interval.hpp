#pragma once

#include <cstdint>

namespace flowrel::sampling {

/// The mean and spread of independent observations.
class Moments {
 public:
  void add(double observation) { add(Moments(1, observation)); }
  void add(const Moments& other);

  Moments() = default;
  [[nodiscard]] double count() const { return count_; }
  [[nodiscard]] double mean() const { return mean_; }
  /// The estimated variance of the mean.
  [[nodiscard]] double mean_variance() const { return count_ > 1 ? squares_ / (count_ - 1) / count_ : 0; }

 private:
  Moments(double count, double mean) : count_(count), mean_(mean) {}

  double count_ = 0;
  double mean_ = 0;
  double squares_ = 0;  // about the mean
};

/// An estimate, and how far its 95% interval reaches on each side.
struct Interval {
  double value = 0;
  double below = 0;
  double above = 0;

  [[nodiscard]] Interval times(double factor) const { return {value * factor, below * factor, above * factor}; }
  /// The sum of two independent estimates.
  [[nodiscard]] Interval plus(const Interval& other) const;
};

/// A score interval, as Wilson's is for a proportion: the true mean may be further out because of observations too rare
/// to have been seen, each of which would move the mean down by `fall` or up by `rise`. So it has a width even when all
/// the observations are equal.
Interval score_interval(const Moments& moments, double fall, double rise);
/// For observations from 0 to 1.
Interval unit_interval(const Moments& moments);

}  // namespace flowrel::sampling
