#pragma once

#include <flowrel/control.hpp>
#include <utility>
#include <vector>

#include "stdlib/solver/flow/prices.hpp"
#include "stdlib/solver/flow/residual.hpp"

namespace flowrel {

/// Cheapest flows, by successive shortest paths.
class CheapestFlow {
 public:
  CheapestFlow(const FlowGraph& graph, const Prices& prices, const Control& control);

  /// Whether `demand` can be sent within the budget when the first links have these levels and the rest their maxima.
  bool send(const State& levels, Capacity demand);
  /// What the link carries after a `send` that succeeded.
  [[nodiscard]] Capacity usage(std::size_t link) const;

 private:
  bool find_cheapest_path();

  ResidualShape shape_;
  NodeId source_;
  NodeId sink_;
  Cost budget_;
  Pulse pulse_;
  State maxima_;
  std::vector<Cost> price_;  // an edge's; negative for one that takes flow back
  std::vector<Capacity> room_;
  std::vector<Cost> potential_;
  std::vector<Cost> distance_;
  std::vector<EdgeId> way_in_;
  std::vector<std::pair<Cost, NodeId>> heap_;
};

}  // namespace flowrel
