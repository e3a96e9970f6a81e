#pragma once

#include <cstdint>
#include <flowrel/control.hpp>
#include <flowrel/network.hpp>
#include <flowrel/question.hpp>
#include <optional>
#include <utility>
#include <vector>

namespace flowrel {

inline constexpr std::uint64_t kMaxSamples = 10'000'000'000;
/// To reach a `relative` width, an estimate takes at most this many times the samples that it began with.
inline constexpr std::uint64_t kMaxSampleGrowth = 1000;

enum class SamplingMethod {
  kAuto,   // concentrates on failures where that pays
  kPlain,  // independent states from their true distribution
};

struct SamplingOptions {
  std::uint64_t samples = 20'000;
  std::uint64_t seed = 1;
  std::optional<Rational> budget{};  // for a question that has none of its own
  SamplingMethod method = SamplingMethod::kAuto;
  /// Sampling goes on until each interval's width is at most this times 1 - upper for a probability of success, or
  /// times the lower end for a mean. Importance and the sinks' shortfalls compare with the largest lower end.
  std::optional<Rational> relative{};
  /// Or until it is at most this wide.
  std::optional<Rational> gap{};
};

/// A random result, not an exact one. The numbers are rationals so that 1 - 10^-40 keeps its digits.
struct Estimate {
  Rational value;
  Rational lower;  // a 95% confidence interval
  Rational upper;
  std::uint64_t samples = 0;
  bool is_too_wide = false;  // the samples ran out before the answer was as tight as `relative` or `gap` asks
};

/// A Monte Carlo estimate of each number of the answer, for any measure but kMaxDemand. A seed gives the same result on
/// any number of threads.
std::vector<Estimate> estimate(const Question& question, const SamplingOptions& options, Control& control);

/// Estimates the probability that `demand` can be sent.
Estimate estimate_reliability(const Network& network, Capacity demand, const SamplingOptions& options,
                              Control& control);
/// The weighted mean of independent estimates of probabilities, whose weights sum to 1.
Estimate mix_estimates(const std::vector<std::pair<Rational, Estimate>>& parts);

}  // namespace flowrel
