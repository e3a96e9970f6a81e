#pragma once

#include <flowrel/errors.hpp>
#include <optional>
#include <span>

#include "stdlib/solver/flow/max_flow.hpp"
#include "stdlib/solver/sampling/failure_test.hpp"

namespace flowrel::sampling {

/// Every measure is made of means over samples. These are the numbers that are observed, each scaled to be at most 1.
/// The first says whether the sample fails, and all the others are 0 unless it does.
inline constexpr std::size_t kFailure = 0;
/// For a measure of shortfall, as shares of the largest demand: the total, and then each sink's if they are asked for.
inline constexpr std::size_t kShortfall = 1;
constexpr std::size_t shortfall_of_sink(std::size_t sink) { return 2 + sink; }
/// For importance: a variable's Birnbaum measure, and its improvement.
constexpr std::size_t birnbaum_of(std::size_t variable) { return 1 + 2 * variable; }
constexpr std::size_t improvement_of(std::size_t variable) { return 2 + 2 * variable; }

/// For a user's event that proves not to be as monotone as was claimed.
InputError not_monotone();
bool measures_shortfall(Measure measure);
std::size_t count_of_numbers(const Model& model);

/// Finds the numbers of one sample after another.
class Observer {
 public:
  /// The numbers that are not 0.
  using Numbers = std::vector<std::pair<std::size_t, double>>;

  Observer(const Model& model, const Control& control);

  bool fails(const Sample& sample) { return test_.fails(sample); }
  /// Birnbaum's measure comes multiplied by the probability of the variable's worst outcome.
  const Numbers& of_failure(Sample& sample);
  /// A second way to the importance of these variables, from samples of the true distribution, whether they fail or
  /// not. It is the better one for a variable that is less often down than the network is. Birnbaum's measure comes as
  /// it is, and the improvement divided by the probability that the variable is below its top.
  const Numbers& of_any_sample(Sample& sample, std::span<const std::size_t> variables);

 private:
  void check_that_it_fails(const Sample& sample);
  /// The probability of the variable's outcomes at which the failure persists, or nothing if all do.
  std::optional<double> failing_share(Sample& sample, std::size_t variable, const Bottleneck& bottleneck);
  void add_sink_shortfalls(const Sample& sample);

  const Model& model_;
  FailureTest test_;
  std::vector<std::size_t> serving_order_;
  std::optional<Flow> serving_flow_;
  State used_;
  Numbers numbers_;
};

}  // namespace flowrel::sampling
