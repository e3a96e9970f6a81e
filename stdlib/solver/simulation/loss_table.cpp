#include "stdlib/solver/simulation/loss_table.hpp"

#include <cassert>
#include <cmath>
#include <numeric>

namespace flowrel::simulation {
namespace {

/// Leaves out each band that another covers.
void keep_outermost(std::vector<Band>& bands) {
  std::ranges::sort(bands, std::greater(), [](const Band& band) { return std::pair(band.loss, band.up_to); });
  std::vector<Band> kept;
  for (const Band& band : bands) {
    if (band.loss > 0 && band.up_to > (kept.empty() ? 0 : kept.back().up_to)) kept.push_back(band);
  }
  bands = std::move(kept);
}

}  // namespace

LossTable::LossTable(std::vector<Exposure> exposures, Capacity of_interest) : exposures_(std::move(exposures)) {
  for (Exposure& exposure : exposures_) keep_outermost(exposure.bands);
  std::erase_if(exposures_, [](const Exposure& exposure) { return exposure.bands.empty(); });
  choose_cell(of_interest);
  for (Exposure& exposure : exposures_) {
    for (Band& band : exposure.bands) band.loss = std::min<Capacity>((band.loss + cell_ - 1) / cell_, reach_);
    keep_outermost(exposure.bands);
  }
  const std::size_t width = exposures_.size() + 1;
  tails_.assign((reach_ + 1) * width, 0);
  for (Cells cells = 1; cells <= reach_; ++cells) {
    for (std::size_t i = exposures_.size(); i-- > 0;) {
      double sum = 0;
      double below = 0;
      for (const Band& band : exposures_[i].bands)
        sum += (band.up_to - std::exchange(below, band.up_to)) * tail(i + 1, cells - band.loss);
      tails_[cells * width + i] = sum + (1 - below) * tail(i + 1, cells);
    }
  }
  for (Cells cells = 0; cells <= reach_; ++cells) at_least_.push_back(tail(0, cells));
  at_least_.push_back(0);

  constexpr double kTimesLikelier = 5;
  Cells fewer = 0;
  Cells more = 0;
  for (Cells cells = 0; cells <= never(); ++cells) {
    while (fewer < reach_ && at_least(fewer + 1) >= kTimesLikelier * at_least(cells)) ++fewer;
    likelier_.push_back(fewer);
    while (kTimesLikelier * at_least(more) > at_least(cells)) ++more;
    rarer_.push_back(more);
  }
}

// Few exposures get fine cells, since a loss that only just fits a margin may be far likelier than any that does not.
void LossTable::choose_cell(Capacity of_interest) {
  constexpr std::size_t kFewExposures = 8;
  constexpr std::size_t kMostEntries = std::size_t{1} << 22U;
  const std::size_t count = exposures_.size();
  const std::size_t wanted = count <= kFewExposures ? 4096 : std::max<std::size_t>(1024, 8 * count);
  const auto most_cells = static_cast<Capacity>(std::clamp<std::size_t>(kMostEntries / (count + 1), 2, wanted));
  Capacity common = 0;
  double largest = 0;
  double mean = 0;
  double squares = 0;
  for (const Exposure& exposure : exposures_) {
    total_ += exposure.bands.front().loss;
    double below = 0;
    for (const Band& band : exposure.bands) {
      const auto loss = static_cast<double>(band.loss);
      const double probability = band.up_to - std::exchange(below, band.up_to);
      common = std::gcd(common, band.loss);
      largest = std::max(largest, loss);
      mean += probability * loss;
      squares += probability * loss * loss;
    }
  }
  if (total_ == 0) return;
  const double far = std::max(static_cast<double>(of_interest), mean) + 8 * std::sqrt(squares) + 3 * largest;
  const Capacity range = far < static_cast<double>(total_) ? static_cast<Capacity>(far) : total_;
  cell_ = common * ((range / common + most_cells - 1) / most_cells);
  reach_ = static_cast<Cells>((range + cell_ - 1) / cell_);
}

LossTable::Cells LossTable::cells_above(Capacity margin) const {
  if (margin < 0) return 0;
  return margin >= total_ ? never() : static_cast<Cells>(std::min<Capacity>(margin / cell_ + 1, reach_));
}

LossTable::Cells LossTable::cells_lost(const Quantiles& quantiles) const {
  Capacity lost = 0;
  for (const auto& [chain, bands] : exposures_) {
    if (quantiles[chain] <= bands.back().up_to)
      lost += std::ranges::lower_bound(bands, quantiles[chain], {}, &Band::up_to)->loss;
  }
  return static_cast<Cells>(std::min<Capacity>(lost, reach_));
}

void LossTable::condition(Cells cells, Random& random, Quantiles& quantiles) const {
  assert(at_least(cells) > 0);
  Capacity left = cells;
  for (std::size_t i = 0; i < exposures_.size() && left > 0; ++i) {
    double point = random.unit() * tail(i, left);
    double below = 0;
    Band chosen{1, 0};
    for (const Band& band : exposures_[i].bands) {
      point -= (band.up_to - below) * tail(i + 1, left - band.loss);
      if (point <= 0) {
        chosen = band;
        break;
      }
      below = band.up_to;
    }
    double& quantile = quantiles[exposures_[i].chain];
    quantile = below + (chosen.up_to - below) * quantile;
    left -= chosen.loss;
  }
}

}  // namespace flowrel::simulation
