#include "stdlib/solver/simulation/history.hpp"

#include <cassert>
#include <cmath>

namespace flowrel::simulation {

void draw_quantiles(const std::vector<Chain>& chains, std::uint64_t seed, Quantiles& quantiles) {
  quantiles.resize(chains.size());
  for (std::size_t i = 0; i < chains.size(); ++i) quantiles[i] = Random(seed ^ chains[i].name).unit();
}

History::History(const Steps& steps) : steps_(steps), blocks_(steps.count() / kBlock + 1), outages_(steps.chains()) {
  for (const Chain& chain : steps.chains()) {
    const double high_rate = std::log1p(-chain.redraw * chain.low);
    paces_.push_back(
        {chain.name, chain.low, std::exp(kBlock * high_rate), 1 / high_rate, 1 / std::log1p(-chain.redraw)});
  }
}

void History::begin(Step origin, const Quantiles& quantiles, std::uint64_t seed) {
  seed_ = seed;
  for (Edge* edge : {&earliest_, &latest_}) {
    edge->step = origin;
    edge->quantiles = quantiles;
  }
  std::vector<Spell>& block = blocks_[origin / kBlock];
  block.clear();
  for (std::size_t chain = 0; chain < paces_.size(); ++chain) {
    if (quantiles[chain] <= paces_[chain].low) block.push_back({chain, origin, origin, quantiles[chain]});
  }
}

const Outages& History::outages_in(Step first, Step end) {
  assert(first < end && end <= steps_.count());
  while (earliest_.step > first) extend(earliest_);
  while (latest_.step + 1 < end) extend(latest_);
  outages_.clear();
  for (Step block = first / kBlock; block * kBlock < end; ++block) {
    for (const Spell& spell : blocks_[block]) {
      if (spell.first < end && spell.last >= first) outages_.lower(spell.chain, spell.quantile);
    }
    work_ += 5.0 * static_cast<double>(blocks_[block].size());
  }
  return outages_;
}

void History::extend(Edge& edge) {
  const Step block = edge.beyond(1) / kBlock;
  if (block != edge.step / kBlock) blocks_[block].clear();
  const Step count =
      edge.is_forward ? std::min((block + 1) * kBlock, steps_.count()) - 1 - edge.step : edge.step - block * kBlock;
  const std::uint64_t seed = scramble(seed_ ^ scramble(2 * block + (edge.is_forward ? 1 : 0)));
  for (std::size_t chain = 0; chain < paces_.size(); ++chain) {
    const Pace& pace = paces_[chain];
    Random random(seed ^ pace.name);
    const double draw = random.unit();
    if (draw > pace.stays_high || edge.quantiles[chain] <= pace.low) walk(chain, edge, count, draw, random);
  }
  edge.step = edge.beyond(count);
  work_ += 4.0 * static_cast<double>(paces_.size());
}

// A high quantile that is drawn afresh and stays high changes nothing, so only the draws that make it low are made.
void History::walk(std::size_t chain, Edge& edge, Step count, double first_draw, Random& random) {
  const Chain& own = steps_.chains()[chain];
  const Pace& pace = paces_[chain];
  double& quantile = edge.quantiles[chain];
  double draw = first_draw;
  for (Step at = 0;; draw = random.unit()) {
    work_ += 30;
    const bool is_low = quantile <= pace.low;
    const double stays = std::log(draw) * (is_low ? pace.low_scale : pace.high_scale);
    const Step next = stays < static_cast<double>(count - at) ? at + 1 + static_cast<Step>(stays) : count + 1;
    if (is_low && next > 1) {
      const Step near = edge.beyond(std::max<Step>(at, 1));
      const Step far = edge.beyond(next - 1);
      blocks_[near / kBlock].push_back({chain, std::min(near, far), std::max(near, far), quantile});
    }
    if (next > count) return;
    at = next;
    // Between two steps, the law of the later one decides, in whichever direction the history is drawn.
    const Step later = edge.beyond(edge.is_forward ? at : at - 1);
    if (own.laws.size() == 1 || random.unit() * own.redraw <= own.law_in(later).redraw)
      quantile = random.unit() * (is_low ? 1 : pace.low);
  }
}

}  // namespace flowrel::simulation
