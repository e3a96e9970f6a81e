#pragma once

#include "stdlib/solver/simulation/strait.hpp"

namespace flowrel::simulation {

struct Emphasis {
  /// How often to draw each depth of a strait, against its probability. A deep deficit is likelier to outlast the
  /// stores, and adds more to the shortfall.
  std::array<double, Strait::kDepths> depths{1, 0, 0, 1};
  /// Of the usual number of draws that look for bottlenecks which are not known.
  double doubt = 1;
};

/// Draws a step together with quantiles in which some strait is short, however rare that is (Karp and Luby, 1985).
///
/// A bottleneck that is not known mostly falls short when one that is known nearly does. So some draws are of such near
/// misses, and a few are from the true distribution: everything can be drawn, and no estimate is biased.
class StraitDraws {
 public:
  /// Both must outlive it.
  StraitDraws(const Steps& steps, const std::vector<Strait>& straits, const Emphasis& emphasis);

  Step draw(Random& random, Quantiles& quantiles) const;
  /// For any f, the mean of f / density over the draws is the sum over the steps of the mean of f.
  [[nodiscard]] double density(Step step, const Quantiles& quantiles) const;
  /// The least density where a strait is short.
  [[nodiscard]] double least_density() const;
  /// Of a draw, roughly in nanoseconds.
  [[nodiscard]] double work() const;

 private:
  /// Calls `visit` with the cells that each kind of draw from the strait loses at least, and with its mass.
  template <class Visit>
  void for_each_layer(const Strait& strait, Step step, Visit visit) const;
  [[nodiscard]] double mass_of(const Strait& strait, Step step) const;

  const Steps& steps_;
  const std::vector<Strait>& straits_;
  Emphasis emphasis_;
  std::vector<double> running_total_;  // of the steps' masses
  double true_share_;
};

}  // namespace flowrel::simulation
