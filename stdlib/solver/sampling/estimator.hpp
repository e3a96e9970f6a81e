#pragma once

#include <array>
#include <flowrel/estimate.hpp>

#include "stdlib/solver/sampling/batches.hpp"
#include "stdlib/solver/sampling/known_failures.hpp"
#include "stdlib/solver/sampling/splitting.hpp"

namespace flowrel::sampling {

/// Estimates the means of a model's numbers, which observer.hpp lists.
///
/// Each is its mean over the known failures, which are cheap to sample well, plus its mean over all other failures,
/// which take flows to find. Both parts are unbiased, whatever the survey and the search found or missed.
class Estimator {
 public:
  /// Plans the work, and takes the first `options.samples` samples.
  Estimator(const Model& model, const SamplingOptions& options, const Batches& batches, Control& control);

  /// For a shortfall, in the network's own units; for importance, the measure itself.
  [[nodiscard]] Interval mean_of(std::size_t number) const;
  [[nodiscard]] std::uint64_t samples() const;
  /// Takes more samples for the part that adds most to that number's interval, but no more than `limit` in all.
  /// False if the limit allows none.
  bool tighten(std::size_t number, std::uint64_t limit);

 private:
  /// The independent runs that make up an estimate. The last is for importance, as in Observer::of_any_sample.
  enum Part : std::size_t { kKnown, kOther, kDirect, kParts };
  struct Progress {
    Tally tally;
    std::uint64_t batches = 0;
    std::uint64_t samples = 0;
  };

  void find_known_failures(std::uint64_t samples);
  void choose_direct_numbers();
  std::uint64_t samples_to_split(std::uint64_t samples);
  void extend(Part part, std::uint64_t samples);
  [[nodiscard]] Tally sample_independently(Part part, std::uint64_t samples, Random random) const;
  [[nodiscard]] Tally split(std::uint64_t particles, Random random) const;

  [[nodiscard]] Interval part_of(Part part, std::size_t number) const;
  [[nodiscard]] double largest_value(std::size_t number) const;
  [[nodiscard]] double size_of_unseen_failure(std::size_t number) const;
  [[nodiscard]] double weight_of_unseen_failure() const;

  const Model& model_;
  const Batches& batches_;
  Control& control_;
  Random random_;
  std::size_t numbers_;
  std::vector<double> times_;
  double rough_failure_probability_ = 1;
  KnownFailures known_;
  std::uint64_t particles_ = 0;  // of each population; 0 if the other failures are sampled plainly
  std::vector<bool> is_direct_;  // for each number
  std::vector<std::size_t> direct_variables_;
  std::array<Progress, kParts> parts_;
};

}  // namespace flowrel::sampling
