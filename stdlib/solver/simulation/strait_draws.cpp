#include "stdlib/solver/simulation/strait_draws.hpp"

namespace flowrel::simulation {
namespace {

/// The masses of ever wider misses, over that of the short draws. Most cost only one flow.
constexpr std::array kNearMisses{0.24, 0.12, 0.06, 0.03};
constexpr double kTrueShare = 0.05;

}  // namespace

StraitDraws::StraitDraws(const Steps& steps, const std::vector<Strait>& straits, const Emphasis& emphasis)
    : steps_(steps), straits_(straits), emphasis_(emphasis), running_total_(steps.count(), 0) {
  for (const Strait& strait : straits) {
    for (Step step = 0; step < steps.count(); ++step) running_total_[step] += mass_of(strait, step);
  }
  for (Step step = 1; step < steps.count(); ++step) running_total_[step] += running_total_[step - 1];
  true_share_ = running_total_.back() > 0 ? emphasis.doubt * kTrueShare : 1;
}

template <class Visit>
void StraitDraws::for_each_layer(const Strait& strait, Step step, Visit visit) const {
  const LossTable& table = strait.table_in(step);
  const double strikes = strait.strike_probability(step);
  double short_mass = 0;
  for (std::size_t depth = 0; depth < Strait::kDepths; ++depth) {
    const LossTable::Cells cells = strait.cells_needed(step, depth);
    const double mass = emphasis_.depths[depth] * strikes * table.at_least(cells);
    if (mass > 0) visit(cells, mass);
    short_mass += mass;
  }
  if (short_mass == 0) return;
  LossTable::Cells cells = strait.cells_needed(step, 0);
  for (const double share : kNearMisses)
    visit(cells = table.likelier_than(cells), emphasis_.doubt * share * short_mass);
}

double StraitDraws::mass_of(const Strait& strait, Step step) const {
  double total = 0;
  for_each_layer(strait, step, [&](LossTable::Cells /*cells*/, double mass) { total += mass; });
  return total;
}

Step StraitDraws::draw(Random& random, Quantiles& quantiles) const {
  quantiles.resize(steps_.chains().size());
  for (double& quantile : quantiles) quantile = random.unit();
  if (random.unit() <= true_share_) return random.below(steps_.count());
  double point = random.unit() * running_total_.back();
  const Step step = std::ranges::lower_bound(running_total_, point) - running_total_.begin();
  point -= step > 0 ? running_total_[step - 1] : 0;
  // Rounding may carry the point past the last layer, which is then the one.
  const Strait* chosen = nullptr;
  LossTable::Cells needed = 0;
  for (auto strait = straits_.begin(); strait != straits_.end() && point > 0; ++strait) {
    for_each_layer(*strait, step, [&](LossTable::Cells cells, double mass) {
      if (point <= 0) return;
      point -= mass;
      chosen = &*strait;
      needed = cells;
    });
  }
  if (chosen != nullptr) chosen->condition(step, needed, random, quantiles);
  return step;
}

double StraitDraws::density(Step step, const Quantiles& quantiles) const {
  double sum = 0;
  for (const Strait& strait : straits_) {
    if (strait.probability(step) == 0 || !strait.is_struck(step, quantiles)) continue;
    const LossTable& table = strait.table_in(step);
    const LossTable::Cells lost = table.cells_lost(quantiles);
    const double strikes = strait.strike_probability(step);
    for_each_layer(strait, step, [&](LossTable::Cells cells, double mass) {
      if (lost >= cells) sum += mass / (strikes * table.at_least(cells));
    });
  }
  return true_share_ / static_cast<double>(steps_.count()) +
         (sum > 0 ? (1 - true_share_) * sum / running_total_.back() : 0);
}

double StraitDraws::least_density() const {
  return true_share_ / static_cast<double>(steps_.count()) +
         (true_share_ < 1 ? (1 - true_share_) * emphasis_.depths.front() / running_total_.back() : 0);
}

double StraitDraws::work() const {
  return 100 + 10.0 * static_cast<double>(steps_.chains().size()) + 30.0 * static_cast<double>(straits_.size());
}

}  // namespace flowrel::simulation
