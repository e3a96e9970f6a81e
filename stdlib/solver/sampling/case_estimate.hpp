#pragma once

#include <flowrel/estimate.hpp>

namespace flowrel::sampling {

/// The estimate of a question about a network with cases, of service, or of importance by shortfall.
std::vector<Estimate> estimate_with_cases(const Question& question, const SamplingOptions& options, Control& control);

/// An estimate for each case, and their weighted mean. It takes any measure that is a mean over the cases.
std::vector<Estimate> estimate_case_by_case(const Question& question, const SamplingOptions& options, Control& control);

/// The number of an answer whose interval is furthest from what the options ask, if any is too wide.
std::optional<std::size_t> too_wide_number(const Question& question, const std::vector<Estimate>& numbers,
                                           const SamplingOptions& options);

}  // namespace flowrel::sampling
