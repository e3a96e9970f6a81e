#pragma once

#include <memory>
#include <span>

#include "stdlib/solver/sampling/bottleneck.hpp"

namespace flowrel::sampling {

/// Puts samples to the judge of the model's criterion.
class FailureTest {
 public:
  FailureTest(const Model& model, const Control& control)
      : model_(model), judge_(model.criterion->judge(model.question.network, model.graph, control)) {}

  bool fails(const Sample& sample) { return !judge_->succeeds(sample.levels, model_.loads[sample.load].demand); }
  /// Whether the sample would fail with one variable at `rank`. The sample is left as it was.
  bool fails_with(Sample& sample, std::size_t variable, Rank rank);
  /// The highest rank of one variable at which the sample fails, given one at which it does and one at which not.
  Rank last_failing_rank(Sample& sample, std::size_t variable, Rank failing, Rank succeeding);
  /// A bottleneck that blocks the sample, which must be the one that has just failed.
  Bottleneck explain(const Sample& sample);
  /// For the witness and the flow of the last sample.
  [[nodiscard]] Judge& judge() { return *judge_; }

 private:
  void raise_all_that_can(std::span<const std::size_t> group, const Sample& original, Bottleneck& box);

  const Model& model_;
  std::unique_ptr<Judge> judge_;
  Sample raised_;
};

}  // namespace flowrel::sampling
