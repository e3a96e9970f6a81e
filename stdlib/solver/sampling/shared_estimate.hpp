#pragma once

// Every process runs the whole estimate, whose plan depends on the question and the seed alone. Only the batches are
// divided, and each process adds them in their order, so the digits do not depend on the number of processes.

#include <flowrel/estimate.hpp>

#include "stdlib/solver/sampling/batches.hpp"

namespace flowrel::sampling {

/// The estimate of a question that has been checked.
std::vector<Estimate> estimate_with(const Batches& batches, const Question& question, const SamplingOptions& options,
                                    Control& control);

/// Whether there are idle processes, the question can be sent to them, and it is large enough.
bool is_worth_sharing(const Question& question, const SamplingOptions& options, const Control& control);
std::vector<Estimate> estimate_together(const Question& question, const SamplingOptions& options, Control& control);
/// Another process's part in a Job::kSamples.
void serve_samples(Processes& processes, const Message& orders, const Control& control);

}  // namespace flowrel::sampling
