#pragma once

#include <flowrel/estimate.hpp>

namespace flowrel::sampling {

/// Whether the question is one of traffic.
bool needs_remainder_estimate(const Question& question);

/// Judges the likeliest states one by one, and samples only from the rest. Where failures are rare the rest is light,
/// so the estimate stays sharp with no help from the criterion. Where it would not, and bottlenecks and splitting can
/// take the question, they do.
std::vector<Estimate> estimate_remainder(const Question& question, const SamplingOptions& options, Control& control);

}  // namespace flowrel::sampling
