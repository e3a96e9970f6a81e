#pragma once

#include <flowrel/estimate.hpp>

#include "stdlib/solver/sampling/batches.hpp"

namespace flowrel::sampling {

/// Judges the likeliest states one by one, and samples only from the rest. Where failures are rare the rest is light,
/// so the estimate stays sharp with no help from the criterion. Nothing if the question is not one of traffic, or if
/// the estimate would not be sharp and bottlenecks and splitting can take it.
std::optional<std::vector<Estimate>> estimate_remainder(const Batches& batches, const Question& question,
                                                        const SamplingOptions& options, Control& control);

}  // namespace flowrel::sampling
