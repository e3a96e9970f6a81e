#pragma once

#include "stdlib/solver/engines/task_blocks.hpp"

namespace flowrel {

/// The exact birnbaum and improvement of each component and risk, summed over tasks.
class Gains {
 public:
  explicit Gains(std::size_t count) : birnbaum_(count), improvement_(count) {}

  /// Adds what one task gives, which has that weight in the reliability.
  void add(const TaskBlocks& blocks, std::vector<Answer> answers, const Rational& weight, const Control& control);
  /// Adds what no task tells of, once all tasks have been added.
  void add_to(std::size_t coordinate, const Rational& birnbaum, const Rational& improvement);
  /// The three measures of each. `loss` is the probability of failure, or the mean shortfall.
  [[nodiscard]] std::vector<Rational> measures(const Rational& loss, const Control& control) const;

 private:
  /// What the sums count in. Along a chain of blocks, each gain is a short multiple of the chain's long reliability.
  std::optional<Rational> unit_;
  std::vector<Rational> birnbaum_;
  std::vector<Rational> improvement_;
};

}  // namespace flowrel
