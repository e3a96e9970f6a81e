#include "stdlib/solver/service/sink_shares.hpp"

#include <algorithm>
#include <cassert>
#include <flowrel/errors.hpp>
#include <numeric>

namespace flowrel {

void SinkShares::begin(const State& levels) {
  levels_ = &levels;
  std::fill(lacks_.begin(), lacks_.end(), Rational());
  used_.assign(graph_.component_count, 0);
}

/// With every level multiplied by `scale`, and the outlets closed.
void SinkShares::restart(Capacity scale, Capacity most_needed) {
  scaled_.assign(levels_->size(), 0);
  for (std::size_t link = 0; link < first_outlet_; ++link)
    scaled_[link] = std::min((*levels_)[link], most_needed) * scale;
  flow_.restart(scaled_);
}

void SinkShares::note_usage(Capacity scale) {
  for (std::size_t i = 0; i < used_.size(); ++i) {
    if (const Capacity usage = flow_.usage(i); usage > used_[i] * scale) used_[i] = (usage + scale - 1) / scale;
  }
}

// An augmenting path ends at the super sink, so it never takes flow from a sink that was served earlier.
const std::vector<Rational>& SinkShares::in_order(const State& levels, const Sinks& order) {
  begin(levels);
  restart(1, kUnlimited);
  for (const std::size_t sink : order) {
    flow_.set_level(first_outlet_ + sink, demand_of(sink));
    const Capacity before = flow_.value();
    lacks_[sink] = demand_of(sink) - (flow_.augment() - before);
  }
  note_usage(1);
  return lacks_;
}

const std::vector<Rational>& SinkShares::fairly(const State& levels) {
  begin(levels);
  flow_.restart(levels);
  total_ = flow_.augment();
  note_usage(1);
  Sinks sinks;
  for (std::size_t sink = 0; sink < lacks_.size(); ++sink) {
    if (demand_of(sink) > 0) sinks.push_back(sink);
  }
  auto [short_ones, amount] = take_short_ones(sinks);
  worse_off_.clear();
  share_among(std::move(short_ones), amount);
  return lacks_;
}

/// Takes out the sinks that could use more than the present flow gives them, and returns them with what they get.
std::pair<SinkShares::Sinks, Capacity> SinkShares::take_short_ones(Sinks& sinks) {
  flow_.sink_side(far_);
  std::pair<Sinks, Capacity> short_ones({}, 0);
  std::erase_if(sinks, [&](std::size_t sink) {
    if (far_[graph_.links[first_outlet_ + sink].tail] == 0) return false;
    short_ones.first.push_back(sink);
    short_ones.second += flow_.usage(first_outlet_ + sink);
    return true;
  });
  return short_ones;
}

// Fujishige's decomposition (1980). These sinks get `amount` together, once those that are worse off have all that they
// can get. If they cannot all have the same share of their demands, a cut parts those that get less from the rest.
void SinkShares::share_among(Sinks sinks, Capacity amount) {
  const auto is_full = [&](std::size_t sink) {
    return flow_.usage(first_outlet_ + sink) == flow_.level(first_outlet_ + sink);
  };
  while (!sinks.empty()) {
    Capacity asked = 0;
    for (const std::size_t sink : sinks) asked += demand_of(sink);
    const Capacity common = std::gcd(amount, asked);
    const Capacity scale = asked / common;
    if (amount > 0) offer_equal_shares(sinks, amount / common, scale);
    if (amount == 0 || std::all_of(sinks.begin(), sinks.end(), is_full)) {
      const Rational lacking(asked - amount, asked);
      for (const std::size_t sink : sinks)
        lacks_[sink] = sinks.size() == 1 ? Rational(asked - amount) : lacking * demand_of(sink);
      worse_off_.insert(worse_off_.end(), sinks.begin(), sinks.end());
      return;
    }
    auto [short_ones, scaled_amount] = take_short_ones(sinks);
    assert(!sinks.empty() && scaled_amount % scale == 0);
    amount -= scaled_amount / scale;
    share_among(std::move(short_ones), scaled_amount / scale);
  }
}

// The share is `parts` over `scale`. No link or outlet can take more than the total, so one more never limits.
void SinkShares::offer_equal_shares(const Sinks& sinks, Capacity parts, Capacity scale) {
  if (total_ + 1 > kMaxCapacity / scale) {
    throw LimitError("fair shares pass the limit of 10^18 on the flow times the demand, in their common unit",
                     "round the demands to fewer digits, or share by priority");
  }
  restart(scale, total_ + 1);
  for (const std::size_t sink : worse_off_)
    flow_.set_level(first_outlet_ + sink, std::min(demand_of(sink), total_ + 1) * scale);
  flow_.augment();
  for (const std::size_t sink : sinks) flow_.set_level(first_outlet_ + sink, demand_of(sink) * parts);
  flow_.augment();
  note_usage(scale);
}

}  // namespace flowrel
