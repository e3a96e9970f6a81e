#pragma once

#include <cstddef>
#include <vector>

namespace flowrel::sampling {

/// An estimate, and how far its 95% interval reaches on each side.
struct Interval {
  double value = 0;
  double below = 0;
  double above = 0;

  [[nodiscard]] Interval times(double factor) const { return {value * factor, below * factor, above * factor}; }
  /// The sum of two independent estimates.
  [[nodiscard]] Interval plus(const Interval& other) const;
};

/// The sums of independent observations of several numbers, none of them negative.
class Tally {
 public:
  explicit Tally(std::size_t numbers = 0) : sums_(numbers, 0), squares_(numbers, 0) {}

  /// Counts an observation whose numbers are 0 until `record` says otherwise, at most once for each.
  void begin_observation() { ++count_; }
  void record(std::size_t number, double value) {
    sums_[number] += value;
    squares_[number] += value * value;
  }
  void add(const Tally& other);
  /// Passes all that it holds to a message's writer or reader.
  template <class Carrier>
  void carry(Carrier& carrier) {
    carrier(count_, quantile_, sums_, squares_);
  }

  [[nodiscard]] std::size_t size() const { return sums_.size(); }
  [[nodiscard]] double count() const { return count_; }
  [[nodiscard]] double mean(std::size_t number) const { return count_ > 0 ? sums_[number] / count_ : 0; }
  /// The estimated variance of the mean.
  [[nodiscard]] double mean_variance(std::size_t number) const;

  /// A score interval, as Wilson's is for a proportion: the true mean may be further out because of observations too
  /// rare to have been seen, each of which would move the mean down by `fall` or up by `rise`. So it has a width even
  /// when all the observations are equal.
  [[nodiscard]] Interval score_interval(std::size_t number, double fall, double rise) const;
  /// For observations that may be anything from 0 to `most`.
  [[nodiscard]] Interval bounded_interval(std::size_t number, double most) const;

 private:
  double count_ = 0;
  double quantile_ = 0;  // Student's, for the count after the last `add`
  std::vector<double> sums_;
  std::vector<double> squares_;
};

}  // namespace flowrel::sampling
