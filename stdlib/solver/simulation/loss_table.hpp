#pragma once

#include "stdlib/solver/model/random.hpp"
#include "stdlib/solver/simulation/steps.hpp"

namespace flowrel::simulation {

/// The quantiles up to `up_to` lose at least this much.
struct Band {
  double up_to = 0;
  Capacity loss = 0;
};

/// What a chain loses. In a table, its bands have increasing quantiles and decreasing losses above 0.
struct Exposure {
  std::size_t chain = 0;
  std::vector<Band> bands{};
};

/// The distribution of what some chains lose together, from which they can be drawn given that it is large. It counts
/// in cells, and rounds each loss up to whole ones. So a loss that passes a margin always passes it here.
class LossTable {
 public:
  using Cells = std::int32_t;

  /// Takes the bands in any order. The table reaches well past a loss of `of_interest`.
  LossTable(std::vector<Exposure> exposures, Capacity of_interest);

  /// The fewest cells that a loss above the margin has. None has as many as `never`.
  [[nodiscard]] Cells cells_above(Capacity margin) const;
  [[nodiscard]] Cells never() const { return reach_ + 1; }
  /// The probability of losing at least so many.
  [[nodiscard]] double at_least(Cells cells) const { return at_least_[cells]; }
  /// Fewer cells, which are lost several times as often if any are.
  [[nodiscard]] Cells likelier_than(Cells cells) const { return likelier_[cells]; }
  /// More cells, which are lost several times less often.
  [[nodiscard]] Cells rarer_than(Cells cells) const { return rarer_[cells]; }
  [[nodiscard]] Cells cells_lost(const Quantiles& quantiles) const;
  /// Turns uniform quantiles into ones that lose at least so many cells, which must be possible.
  void condition(Cells cells, Random& random, Quantiles& quantiles) const;
  /// The numbers that it holds.
  [[nodiscard]] std::size_t size() const { return tails_.size(); }

 private:
  /// The probability that the exposures from `first` on lose at least so many cells.
  [[nodiscard]] double tail(std::size_t first, Capacity cells) const {
    return cells <= 0 ? 1 : tails_[static_cast<std::size_t>(cells) * (exposures_.size() + 1) + first];
  }
  void choose_cell(Capacity of_interest);

  std::vector<Exposure> exposures_;  // in cells
  Capacity total_ = 0;               // of the largest losses, in grains
  Capacity cell_ = 1;
  Cells reach_ = 0;  // a larger loss counts as this
  std::vector<double> tails_;
  std::vector<double> at_least_;
  std::vector<Cells> likelier_;
  std::vector<Cells> rarer_;
};

}  // namespace flowrel::simulation
