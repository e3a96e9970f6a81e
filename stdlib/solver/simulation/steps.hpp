#pragma once

#include <utility>

#include "stdlib/solver/model/flow_graph.hpp"
#include "stdlib/solver/simulation/chains.hpp"

namespace flowrel::simulation {

/// One for each chain.
using Quantiles = std::vector<double>;

/// The lowest quantiles of the chains that may be below their highest level in some steps. These are mostly few.
class Outages {
 public:
  explicit Outages(const std::vector<Chain>& chains)
      : chains_(chains), quantiles_(chains.size(), 1), is_listed_(chains.size(), 0) {}

  void clear();
  void lower(std::size_t chain, double quantile) {
    quantiles_[chain] = std::min(quantiles_[chain], quantile);
    list(chain);
    for (const std::size_t target : chains_[chain].targets) list(target);
  }
  void assign(const Quantiles& quantiles);

  [[nodiscard]] const Quantiles& quantiles() const { return quantiles_; }
  /// The chains that were lowered, and those that they hit.
  [[nodiscard]] const std::vector<std::size_t>& listed() const { return listed_; }

 private:
  void list(std::size_t chain) {
    if (std::exchange(is_listed_[chain], 1) == 0) listed_.push_back(chain);
  }

  const std::vector<Chain>& chains_;
  Quantiles quantiles_;
  std::vector<std::uint8_t> is_listed_;
  std::vector<std::size_t> listed_;
};

/// A network's cases as steps, ready to be simulated. All amounts are in grains. The network must outlive it.
///
/// Components that join the same vertices share a link, so a region's generators cost a flow no more than one does.
/// After those links come two for each store, to discharge and to charge, and then an outlet for each sink.
class Steps {
 public:
  /// The repair times must have been checked.
  Steps(const Network& network, const RepairTimes& repair, const Control& control);

  [[nodiscard]] const Network& network() const { return network_; }
  [[nodiscard]] Step count() const { return count_; }
  [[nodiscard]] const std::vector<Chain>& chains() const { return chains_; }
  [[nodiscard]] const std::vector<CountedStore>& stores() const { return stores_; }
  [[nodiscard]] std::size_t sink_count() const { return network_.sinks().size(); }
  /// The largest total of a step, in the user's terms.
  [[nodiscard]] Rational largest_demand() const { return largest_demand_ * network_.unit(); }
  /// In the user's terms.
  [[nodiscard]] const Rational& grain() const { return grains_.size(); }

  [[nodiscard]] const FlowGraph& graph() const { return graph_; }
  [[nodiscard]] std::size_t link_of(std::size_t component) const { return link_of_[component]; }
  [[nodiscard]] std::size_t discharge(std::size_t store) const { return graph_.component_count + 2 * store; }
  [[nodiscard]] std::size_t charge(std::size_t store) const { return discharge(store) + 1; }
  [[nodiscard]] std::size_t outlet(std::size_t sink) const { return discharge(stores_.size()) + sink; }

  /// The level of each link, with the stores' closed. Over several steps it is no better than in any of them: an outlet
  /// has the largest demand, and any other link at most its lowest level.
  void levels_in(Step first, Step end, const Outages& outages, State& levels) const;
  /// For each step, the highest levels of `links` less the demands of `sinks`.
  [[nodiscard]] std::vector<Capacity> margins(const std::vector<std::size_t>& links,
                                              const std::vector<std::size_t>& sinks) const;

 private:
  void add_levels(const Control& control);
  [[nodiscard]] Capacity loss_in(Step step, std::size_t chain, const Quantiles& quantiles) const;

  const Network& network_;
  Step count_;
  Capacity largest_demand_;
  Grains grains_;
  std::vector<Chain> chains_;
  std::vector<CountedStore> stores_;
  FlowGraph graph_;
  std::vector<std::size_t> link_of_;  // for each link of the network's normal form
  State highest_;                     // of the links that do not vary
  std::vector<std::size_t> varying_;  // in order
  /// For each step, the highest level of each varying link. A demand is negative, so the least is always the worst.
  std::vector<Capacity> varied_;
};

/// A part of the graph whose sinks may lack supply.
struct Region {
  std::vector<std::size_t> links{};  // into it; each list is in order
  std::vector<std::size_t> sinks{};
  std::vector<std::size_t> stores{};
};

/// The connected parts that have a sink, of the vertices that `is_inside` flags.
std::vector<Region> regions_of(const Steps& steps, const std::vector<std::uint8_t>& is_inside);

}  // namespace flowrel::simulation
