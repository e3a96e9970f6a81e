#pragma once

#include <array>
#include <functional>

#include "stdlib/solver/points/flow_diagram.hpp"
#include "stdlib/solver/structure/tuple_table.hpp"

namespace flowrel {

/// A lower bound on the probability that some flow of a diagram fits the levels and the budget.
///
/// The sweep takes the links in the diagram's order. Its state is a set of *candidates*: flows on the links so far that
/// fit their levels, each as a node of the diagram and what it has cost. To give a candidate up can only lose
/// successes, and it makes states equal. So each state keeps those that help enough in a sample of *futures*, which
/// are levels of the links still to come. The sample steers, and has no part in the guarantee.
class CandidateSweep {
 public:
  /// The diagram has a flow within the budget. Each unit of flow needs `unit` of capacity. The network has no risks.
  CandidateSweep(FlowDiagram flows, Cost budget, Capacity unit, const Network& network, const Control& control);

  /// Adds its own work to `work`. Before each layer it asks for the probability that a state may lose by giving up one
  /// candidate.
  Rational run(const std::function<double()>& threshold, double& work) const;

  static constexpr std::size_t kBytesPerEdge = 300;

 private:
  /// What a flow costs beyond the cheapest of all, in steps, rounded up.
  using Excess = std::int16_t;
  /// In units of 2^-63, rounded down.
  using Mass = std::uint64_t;
  using InEachFuture = std::array<Excess, 128>;

  struct Outcome {
    Capacity most_load;
    Mass probability, with_higher_ones;
  };
  struct Stage {
    std::vector<Outcome> outcomes;
    std::vector<Excess> excess;           // of each edge
    std::vector<InEachFuture> finishing;  // for each node, the least excess of the rest of the flow
  };
  class States;

  /// What a load above its link's level counts for in a future.
  [[nodiscard]] Excess overload_fine() const { return static_cast<Excess>(most_excess_ + 1); }
  void price_edges(Cost budget);
  void sample_futures(std::size_t depth);
  void extend(std::size_t depth, const States& before, States& after, double& work) const;
  void thin(std::size_t depth, const States& before, double threshold, States& after, double& work) const;

  FlowDiagram flows_;
  const Control& control_;
  std::vector<Stage> stages_;  // one for each layer, and one for the end
  Excess most_excess_ = 0;     // that the budget affords
};

}  // namespace flowrel
