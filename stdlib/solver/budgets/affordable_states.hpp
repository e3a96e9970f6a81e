#pragma once

#include <map>

#include "stdlib/solver/budgets/up_sets.hpp"
#include "stdlib/solver/points/flow_diagram.hpp"

namespace flowrel {

/// One way to succeed: by a flow that costs at most `budget`, each unit of which needs `unit` of capacity.
struct Allowance {
  Capacity unit = 1;
  Cost budget = 0;
};

/// The states that can carry an affordable flow, as a decision diagram that is built without listing the flows.
///
/// For a node of the flows' diagram and the money that is left, the states of the later links that can finish the flow
/// are the union, over the node's edges, of what the child allows where the link carries that load. That set stays the
/// same over a range of money, so it is found once for each range.
class AffordableStates {
 public:
  AffordableStates(FlowDiagram flows, std::vector<Allowance> allowances, const ExposedLevels& levels,
                   const Control& control);

  /// Goes on for that many steps. Returns whether it is done.
  bool advance(std::uint64_t steps);
  [[nodiscard]] std::size_t node_count() const { return sets_.node_count(); }
  /// Once it is done. There is none if no state is affordable.
  [[nodiscard]] std::optional<LevelDiagram> diagram() &&;

 private:
  /// The states that can finish a flow with any amount of money from `least` to `most`.
  struct Finishers {
    UpSets::Id set;
    Cost least, most;
  };
  struct Stage {
    std::vector<std::map<Cost, Finishers>> known;  // for each node, by `most`
    // The node that is under way, so that the next turn goes on where this one stopped.
    bool is_under_way = false;
    std::uint32_t edge = 0;
    std::size_t child = 0;
    Finishers found{};
    std::vector<UpSets::Id> children;
  };

  Finishers finishers(std::uint32_t depth, std::uint32_t node, Cost money);

  FlowDiagram flows_;
  std::vector<Allowance> allowances_;  // those still to do
  const ExposedLevels& levels_;
  UpSets sets_;
  std::vector<std::vector<Cost>> cheapest_;
  std::vector<Stage> stages_;  // one for each layer
  UpSets::Id so_far_ = UpSets::kNoState;
};

}  // namespace flowrel
