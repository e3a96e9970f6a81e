#pragma once

#include <optional>

#include "stdlib/solver/flow/max_flow.hpp"
#include "stdlib/solver/scenarios/outlook.hpp"

namespace flowrel::scenarios {

/// A lower bound on what it costs to miss the demand within a range of steps. For a plain flow it is far closer
/// than that from witnesses.
///
/// To miss it, some cut must be brought below the demand. Lagrangian relaxation drops that condition and charges a
/// price for each unit that the cut still carries. Each link then has a best step of its own, and the best cut is a
/// minimum cut. Any price gives a bound, and Newton's method finds the best. A risk's cost is shared among its hits.
///
/// One price cannot suit both a narrow cut and a wide one. Where two such hold the bound down, the range is split by
/// the side of a vertex that tells them apart, so that each gets its own.
class CheapestFailure {
 public:
  CheapestFailure(FlowGraph graph, const Causes& causes, Capacity demand, const Control& control);

  /// The demand must be met at the range's least steps. Gives nothing if it is met throughout the range.
  std::optional<Outlook> within(const StepRange& range);

 private:
  /// One way to bring a link below the demand.
  struct Choice {
    double cost = 0;  // beyond the range's least steps
    Capacity level = 0;
    std::size_t step = 0;
    std::optional<std::size_t> risk{};
  };
  /// A cut with a choice for each link.
  struct Attack {
    double cost = 0;
    double carried = 0;
    std::vector<std::pair<std::size_t, Choice>> choices{};
    VertexSet near{};
  };

  void list_choices(const StepRange& range);
  /// The minimum cut of the flow at hand, with each link's best choice at that price.
  Attack attack_on_minimum_cut(double price);
  /// Also raises `bound` to what this price proves.
  Attack best_attack(double price, double& bound);
  [[nodiscard]] const Choice* best_choice(std::size_t link, double price) const;
  /// The bound that the attack's cut would give if it were the only one, at the best of some prices around `price`.
  [[nodiscard]] double bound_alone(const Attack& attack, double price) const;
  [[nodiscard]] std::optional<NodeId> vertex_that_parts(const Attack& one, const Attack& other) const;
  [[nodiscard]] Outlook split_of(const Attack& attack, const StepRange& range) const;

  std::size_t first_pin_;  // after the links come two for each vertex, which can hold it to the source or to the sink
  FlowGraph graph_;
  const Causes& causes_;
  Capacity demand_;
  Flow flow_;
  std::vector<std::vector<Choice>> choices_;  // for each link
  double most_carried_ = 0;                   // by a cut that misses the demand
  State levels_;
  VertexSet near_, far_;
};

}  // namespace flowrel::scenarios
