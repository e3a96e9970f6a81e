#pragma once

#include "stdlib/solver/bounds/signatures.hpp"
#include "stdlib/solver/frontier/shared_sweep.hpp"

namespace flowrel::frontier {

/// The layer that a sweep has just made, as an engine may thin it. If the step was shared, the states are spread over
/// the processes, and each thins its own. The result is the same wherever they are.
class SweptLayer {
 public:
  /// `shared` may be null. `edges` lead to the layer, and follow its states as they are merged or dropped.
  SweptLayer(Sweep& sweep, SharedSweep* shared, Edges& edges) : sweep_(sweep), shared_(shared), edges_(edges) {}

  /// The step that made it.
  [[nodiscard]] int step() const { return sweep_.steps_done() - 1; }
  [[nodiscard]] std::size_t size() const { return sweep_.states_in(step()); }

  /// The states less likely than `least` count as failed. Gives their probability, as `units_above` counts it.
  DoubleWord drop_below(double least);
  /// Merges the states of each signature. Gives the work of the signatures, in seconds of one core.
  double merge_by_signature(const CutProgram& program, const LikelyFutures& futures, Resolution resolution, Side side);
  /// The `count` likeliest states, for a sweep from the other end. `format` must outlive the result.
  LikelyFutures likeliest(const TableFormat& format, std::size_t count);
  /// Shortens the masses to `limbs` limbs. Gives the most probability that this can have lost.
  Rational round_down(std::size_t limbs);

  /// Keeps only the `count` likeliest, likeliest first and as one shard of this process. Gives their probabilities.
  std::vector<double> keep_likeliest(std::size_t count);

 private:
  /// Calls `work` with this process's part of the layer, while any others do what `write` orders them.
  template <class Write, class Work>
  auto everywhere(const Write& write, const Work& work);

  Sweep& sweep_;
  SharedSweep* shared_;
  Edges& edges_;
};

/// Another process's side of what a SweptLayer does. It is a SweepServer::LayerWork.
void thin_own_part(MessageReader& orders, Sweep& sweep, StateSpace& space, Team& team);

}  // namespace flowrel::frontier
