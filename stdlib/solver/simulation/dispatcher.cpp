#include "stdlib/solver/simulation/dispatcher.hpp"

#include <cassert>
#include <numeric>

namespace flowrel::simulation {

Dispatcher::Dispatcher(const Steps& steps, const Control& control)
    : steps_(steps),
      flow_(steps.graph(), control),
      shares_(steps.graph(), steps.sink_count(), control),
      order_(steps.stores().size()),
      lacks_(steps.sink_count()),
      work_of_flow_(20.0 * static_cast<double>(steps.graph().links.size())) {}

Capacity Dispatcher::serve(Step first, Step end, const Outages& outages) {
  ++flows_;
  steps_.levels_in(first, end, outages, levels_);
  flow_.restart(levels_);
  demand_ = 0;
  for (std::size_t sink = 0; sink < steps_.sink_count(); ++sink)
    demand_ = std::min(demand_ + levels_[steps_.outlet(sink)], kUnlimited);
  shortfall_ = demand_ - flow_.augment(demand_);
  is_calm_ = shortfall_ == 0;
  return shortfall_;
}

std::vector<Region> Dispatcher::short_regions() {
  flow_.sink_side(side_);
  return regions_of(steps_, side_);
}

bool Dispatcher::can_charge_all(const Held& held) {
  assert(shortfall_ == 0);
  Capacity target = flow_.value();
  for (std::size_t store = 0; store < held.size(); ++store) {
    const Capacity intake = steps_.stores()[store].intake(held[store]);
    flow_.set_level(steps_.charge(store), intake);
    target += intake;
  }
  flows_ += target > flow_.value() ? 1 : 0;
  return flow_.augment(target) == target;
}

// The flow was a maximum, so what is added must use the link. No path leaves the sink or returns to the source, so it
// takes nothing from any sink or store. The link is then closed to more, so that no store charges another.
Capacity Dispatcher::send_through(std::size_t link, Capacity amount) {
  if (amount == 0) return 0;
  ++flows_;
  const Capacity before = flow_.value();
  flow_.set_level(link, amount);
  const Capacity sent = flow_.augment(before + amount) - before;
  flow_.set_level(link, sent);
  is_calm_ = is_calm_ && sent == amount;
  return sent;
}

Capacity Dispatcher::dispatch(Held& held) {
  const std::vector<CountedStore>& stores = steps_.stores();
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::sort(order_, [&](std::size_t a, std::size_t b) {
    return a < b ? !stores[b].outlasts(held[b], stores[a], held[a]) : stores[a].outlasts(held[a], stores[b], held[b]);
  });
  Capacity left = shortfall_;
  for (const std::size_t store : order_) {
    const Capacity given = send_through(steps_.discharge(store), std::min(stores[store].offer(held[store]), left));
    held[store] -= given;
    left -= given;
  }
  for (auto store = order_.rbegin(); store != order_.rend(); ++store) {
    if (flow_.level(steps_.discharge(*store)) > 0) continue;
    const Capacity taken = send_through(steps_.charge(*store), stores[*store].intake(held[*store]));
    if (taken > 0) held[*store] = stores[*store].charged(held[*store], taken);
  }
  return left;
}

void Dispatcher::dispatch_both(Held& first, Held& second) {
  served_ = flow_.snapshot();
  dispatch(first);
  flow_.restore(served_);
  dispatch(second);
}

// Exact shares multiply two amounts, so they are found in coarser grains. Which sinks are short is decided in fine
// ones.
const std::vector<double>& Dispatcher::fair_shortfalls() {
  constexpr Capacity kMostCoarseGrains = Capacity{1} << 28;
  flow_.sink_side(side_);
  const auto is_short = [&](std::size_t sink) {
    return levels_[steps_.outlet(sink)] > 0 && side_[steps_.graph().links[steps_.outlet(sink)].tail] != 0;
  };
  std::size_t short_sinks = 0;
  Capacity short_demand = 0;
  for (std::size_t sink = 0; sink < lacks_.size(); ++sink) {
    short_sinks += is_short(sink) ? 1 : 0;
    short_demand += is_short(sink) ? levels_[steps_.outlet(sink)] : 0;
    lacks_[sink] = static_cast<double>(levels_[steps_.outlet(sink)] - flow_.usage(steps_.outlet(sink)));
  }
  if (short_sinks == 1) return lacks_;

  const Capacity coarse = short_demand / kMostCoarseGrains + 1;
  coarse_levels_ = flow_.snapshot().levels;
  for (Capacity& level : coarse_levels_) level /= coarse;
  // The short sinks lie behind a full cut, so the others make no difference to them.
  for (std::size_t sink = 0; sink < lacks_.size(); ++sink) {
    if (!is_short(sink)) coarse_levels_[steps_.outlet(sink)] = 0;
  }
  for (std::size_t store = 0; store < order_.size(); ++store) coarse_levels_[steps_.charge(store)] = 0;
  flows_ += 4 + short_sinks / 2;
  const std::vector<Rational>& shares = shares_.fairly(coarse_levels_);
  for (std::size_t sink = 0; sink < lacks_.size(); ++sink)
    lacks_[sink] = is_short(sink) ? std::max(shares[sink].to_double() * static_cast<double>(coarse), 1.0) : 0;
  return lacks_;
}

}  // namespace flowrel::simulation
