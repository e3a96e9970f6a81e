#pragma once

#include <array>

#include "stdlib/solver/simulation/loss_table.hpp"

namespace flowrel::simulation {

/// The steps in a few groups, within each of which the components fail about as often.
struct Seasons {
  explicit Seasons(const Steps& steps);

  std::vector<std::uint8_t> of_step;
  std::size_t count = 1;
  /// For each step, the mean of what is lost by the components whose losses are not alike in all steps.
  std::vector<double> mean_loss;
};

/// A bottleneck through all the steps: a region that is short without its stores, while some risks strike. Its links
/// lose alike in all the steps of a season, or are taken at their worst, and a step only moves the margin.
class Strait {
 public:
  /// The region is short: at all; by over half of what its stores can give in a step; by over all that; by far more.
  static constexpr std::size_t kDepths = 4;

  /// `struck` are the chains of risks.
  Strait(const Steps& steps, const Seasons& seasons, const Region& region, std::vector<std::size_t> struck);

  [[nodiscard]] const LossTable& table_in(Step step) const {
    return tables_[tables_.size() == 1 ? 0 : seasons_->of_step[step]];
  }
  [[nodiscard]] LossTable::Cells cells_needed(Step step, std::size_t depth) const { return needs_[step][depth]; }
  [[nodiscard]] double strike_probability(Step step) const;
  [[nodiscard]] bool is_struck(Step step, const Quantiles& quantiles) const;
  /// The probability that it is short in that step, or a little more.
  [[nodiscard]] double probability(Step step) const {
    return strike_probability(step) * table_in(step).at_least(cells_needed(step, 0));
  }
  [[nodiscard]] bool may_be_short(Step step, const Quantiles& quantiles) const {
    return is_struck(step, quantiles) && table_in(step).cells_lost(quantiles) >= cells_needed(step, 0);
  }
  /// Turns uniform quantiles into ones with which the risks strike and at least so many cells are lost.
  void condition(Step step, LossTable::Cells cells, Random& random, Quantiles& quantiles) const;
  /// In words, which also measure the work of making it.
  [[nodiscard]] std::size_t size() const;

 private:
  [[nodiscard]] Capacity loss_at(const Chain& chain, const Law& law, std::size_t rank) const;
  [[nodiscard]] Exposure exposure_of(std::size_t chain, std::size_t season) const;

  const Steps* steps_;
  const Seasons* seasons_;
  std::vector<std::size_t> struck_;
  std::vector<LossTable> tables_;  // one, or one for each season
  std::vector<std::array<LossTable::Cells, kDepths>> needs_;
};

/// The chains of the components on the region's links, in order.
std::vector<std::size_t> chains_into(const Steps& steps, const Region& region);

}  // namespace flowrel::simulation
