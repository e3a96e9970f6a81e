#include "stdlib/solver/simulation/strait.hpp"

#include <cmath>
#include <map>

namespace flowrel::simulation {
namespace {

double mean_loss_under(const Law& law) {
  double mean = 0;
  for (std::size_t rank = 0; rank < law.top(); ++rank) {
    mean +=
        (law.at_most[rank] - (rank > 0 ? law.at_most[rank - 1] : 0)) * static_cast<double>(law.losses.front()[rank]);
  }
  return mean;
}

}  // namespace

Seasons::Seasons(const Steps& steps) : of_step(steps.count(), 0), mean_loss(steps.count(), 0) {
  constexpr std::size_t kMostSeasons = 8;
  for (const Chain& chain : steps.chains()) {
    if (chain.is_risk || chain.laws.size() == 1) continue;
    for (Step step = 0; step < steps.count(); ++step) mean_loss[step] += mean_loss_under(chain.law_in(step));
  }
  for (double width = 0.1;; width *= 1.5) {
    std::map<double, std::size_t> seasons;
    for (Step step = 0; step < steps.count() && seasons.size() <= kMostSeasons; ++step) {
      const double band = std::floor(std::log1p(mean_loss[step]) / width);
      of_step[step] = static_cast<std::uint8_t>(seasons.try_emplace(band, seasons.size()).first->second);
    }
    count = seasons.size();
    if (count <= kMostSeasons) return;
  }
}

std::vector<std::size_t> chains_into(const Steps& steps, const Region& region) {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < steps.chains().size(); ++i) {
    const Chain& chain = steps.chains()[i];
    if (!chain.is_risk && std::ranges::binary_search(region.links, steps.link_of(chain.input))) found.push_back(i);
  }
  return found;
}

Strait::Strait(const Steps& steps, const Seasons& seasons, const Region& region, std::vector<std::size_t> struck)
    : steps_(&steps), seasons_(&seasons), struck_(std::move(struck)), needs_(steps.count()) {
  const std::vector<std::size_t> chains = chains_into(steps, region);
  std::vector<Capacity> margins = steps.margins(region.links, region.sinks);
  bool has_seasons = false;
  for (const std::size_t index : chains) {
    const Chain& chain = steps.chains()[index];
    has_seasons = has_seasons || (chain.laws.size() > 1 && chain.low > 0);
    if (std::ranges::find_first_of(chain.risks, struck_) == chain.risks.end()) continue;
    for (Step step = 0; step < steps.count(); ++step)
      margins[step] -= loss_at(chain, chain.law_in(step), chain.law_in(step).top());
  }
  Capacity power = 0;
  for (const std::size_t store : region.stores) power += steps.stores()[store].offer(steps.stores()[store].energy());
  const Capacity of_interest = std::ranges::min(margins) + power;
  for (std::size_t season = 0; season < (has_seasons ? seasons.count : 1); ++season) {
    std::vector<Exposure> exposures;
    exposures.reserve(chains.size());
    for (const std::size_t chain : chains) exposures.push_back(exposure_of(chain, season));
    tables_.emplace_back(std::move(exposures), of_interest);
  }
  for (Step step = 0; step < steps.count(); ++step) {
    const LossTable& table = table_in(step);
    const LossTable::Cells past_stores = table.cells_above(margins[step] + power);
    needs_[step] = {table.cells_above(margins[step]), table.cells_above(margins[step] + power / 2), past_stores,
                    table.rarer_than(past_stores)};
  }
}

Capacity Strait::loss_at(const Chain& chain, const Law& law, std::size_t rank) const {
  Capacity loss = law.losses.front()[rank];
  for (std::size_t i = 0; i < chain.risks.size(); ++i) {
    if (std::ranges::binary_search(struck_, chain.risks[i])) loss = std::max(loss, law.losses[i + 1][rank]);
  }
  return loss;
}

// What it loses even at its highest rank is taken from the margin instead.
Exposure Strait::exposure_of(std::size_t chain, std::size_t season) const {
  const Chain& own = steps_->chains()[chain];
  std::vector<bool> occurs(own.laws.size(), own.laws.size() == 1);
  for (Step step = 0; step < own.law_of_step.size(); ++step) {
    if (seasons_->of_step[step] == season) occurs[own.law_of_step[step]] = true;
  }
  Exposure exposure{chain};
  for (std::size_t i = 0; i < own.laws.size(); ++i) {
    const Law& law = own.laws[i];
    for (std::size_t rank = 0; occurs[i] && rank < law.top(); ++rank)
      exposure.bands.push_back({law.at_most[rank], loss_at(own, law, rank) - loss_at(own, law, law.top())});
  }
  return exposure;
}

double Strait::strike_probability(Step step) const {
  double probability = 1;
  for (const std::size_t risk : struck_) probability *= steps_->chains()[risk].strike_probability(step);
  return probability;
}

bool Strait::is_struck(Step step, const Quantiles& quantiles) const {
  return std::ranges::all_of(
      struck_, [&](std::size_t risk) { return quantiles[risk] <= steps_->chains()[risk].strike_probability(step); });
}

void Strait::condition(Step step, LossTable::Cells cells, Random& random, Quantiles& quantiles) const {
  for (const std::size_t risk : struck_) quantiles[risk] *= steps_->chains()[risk].strike_probability(step);
  table_in(step).condition(cells, random, quantiles);
}

std::size_t Strait::size() const {
  std::size_t words = 2 * needs_.size();
  for (const LossTable& table : tables_) words += table.size();
  return words;
}

}  // namespace flowrel::simulation
