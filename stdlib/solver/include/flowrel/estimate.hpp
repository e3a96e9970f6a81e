#pragma once

#include <cstdint>
#include <flowrel/control.hpp>
#include <flowrel/network.hpp>
#include <optional>
#include <utility>
#include <vector>

namespace flowrel {

inline constexpr std::uint64_t kMaxSamples = 10'000'000'000;

enum class SamplingMethod {
  kAuto,   // concentrates on failures where that pays
  kPlain,  // independent states, and a count of those that fail
};

struct SamplingOptions {
  std::uint64_t samples = 20'000;
  std::uint64_t seed = 1;
  std::optional<Rational> budget{};
  SamplingMethod method = SamplingMethod::kAuto;
};

/// A random result, not an exact one. The numbers are rationals so that 1 - 10^-40 keeps its digits.
struct Estimate {
  Rational value;
  Rational lower;  // a 95% confidence interval
  Rational upper;
  std::uint64_t samples = 0;
};

/// Estimates the probability that `demand` can be sent. A seed gives the same result on any number of threads.
Estimate estimate_reliability(const Network& network, Capacity demand, const SamplingOptions& options,
                              Control& control);
/// The weighted mean of independent estimates, whose weights sum to 1.
Estimate mix_estimates(const std::vector<std::pair<Rational, Estimate>>& parts);

}  // namespace flowrel
