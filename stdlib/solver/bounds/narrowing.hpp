#pragma once

#include "stdlib/solver/engines/side.hpp"
#include "stdlib/solver/reduce/capacity_pool.hpp"

namespace flowrel::frontier {

/// Makes a block that is too wide for any sweep narrower, by leaving only its more important nodes as they are.
class Narrowing {
 public:
  Narrowing(const ReducedNetwork& block, const CapacityPool& pool, const Control& control);

  /// The block with `kept` inner nodes untouched. For the lower bound the others are gone; for the upper they, and the
  /// arcs among them, have the capacity `unlimited`.
  [[nodiscard]] ReducedNetwork narrowed(std::size_t kept, Side side, CapacityId unlimited) const;
  [[nodiscard]] std::size_t inner_nodes() const { return for_lower_.size(); }

 private:
  const ReducedNetwork& block_;
  std::vector<NodeId> for_lower_;  // a route for the demand, then ever wider bands around it
  std::vector<NodeId> for_upper_;  // bottlenecks first
};

}  // namespace flowrel::frontier
