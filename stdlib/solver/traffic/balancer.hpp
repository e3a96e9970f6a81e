#pragma once

#include "stdlib/solver/traffic/flows.hpp"
#include "stdlib/solver/traffic/shortest_tree.hpp"

namespace flowrel::traffic {

/// Evens out the channels' use. A channel's price grows exponentially with its share of its capacity, and each
/// commodity in turn shifts flow from dear paths to its cheapest ones, as in origin-based traffic assignment. The
/// sharper the prices, the nearer the flows come to the routing whose fullest channel is emptiest, and the prices to
/// the lengths that prove it. Floating point only chooses the shifts, which are whole.
class Balancer {
 public:
  struct Progress {
    double fullest;    // the largest share of an open channel's capacity that is used
    double bound;      // about the least that any routing can make that
    bool is_stranded;  // some flow has no way off the closed channels
  };

  /// The graph and the grid must outlive it.
  Balancer(const TrafficGraph& graph, const Grid& grid);

  void set_levels(const State& levels);
  /// A first routing of the grid's amounts. Nothing if some have no way.
  std::optional<Flows> start();
  /// Gives each commodity one turn.
  Progress sweep(Flows& flows, double sharpness);
  [[nodiscard]] const std::vector<double>& prices() const { return prices_; }

 private:
  [[nodiscard]] double fullest(const Flows& flows) const;
  void set_prices(const Flows& flows, double sharpness);
  void reprice(const Flows& flows, int channel);
  /// How much to shift from the channels of `dear_` to those of `cheap_`, which is at most `most`.
  [[nodiscard]] Amount worth_shifting(Amount most) const;
  double improve_origin(Flows& flows, std::size_t origin);
  bool shift_off(Flows& flows, std::size_t origin, int edge);
  double improve_pinned(Flows& flows, std::size_t pinned);
  [[nodiscard]] std::optional<std::size_t> cheapest_path(const PinnedLine& pinned) const;

  const TrafficGraph& graph_;
  const Grid& grid_;
  double scale_;
  std::vector<char> is_open_;
  std::vector<double> inverse_capacities_;
  std::vector<double> prices_;
  double sharpness_ = 1;
  double steepness_ = 1;  // the sharpness over the fullest share
  ShortestTree<double> tree_;
  std::vector<int> dear_;
  std::vector<int> cheap_;
  std::vector<int> dear_edges_;
  /// In the present shift, the vertices on the tree's path hold `stamp_`, and those on the flow's the next number.
  std::vector<std::uint64_t> marks_;
  std::uint64_t stamp_ = 0;
};

/// A routing of the grid's amounts that is near the best. Nothing if some have no way.
std::optional<Flows> balanced_flows(const TrafficGraph& graph, const Grid& grid, const State& levels,
                                    double final_sharpness, const Control& control);

}  // namespace flowrel::traffic
