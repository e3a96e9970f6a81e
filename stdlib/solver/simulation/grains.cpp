#include "stdlib/solver/simulation/grains.hpp"

#include <flowrel/errors.hpp>

namespace flowrel::simulation {
namespace {

__extension__ using GrainProduct = __int128;

/// An efficiency with too many digits for a word, such as a square root, is rounded up.
Rational short_efficiency(const Store& store) {
  constexpr int kDecimals = 15;
  return store.efficiency.denominator() <= kMaxCapacity ? store.efficiency
                                                        : store.efficiency.rounded(kDecimals, Rounding::kUp);
}

Capacity grains_in(const Rational& amount, const Rational& grain) {
  return std::min<Rational>((amount / grain).ceil(), kUnlimited).to_int64().value_or(0);
}

}  // namespace

CountedStore::CountedStore(const Store& store, const Rational& grain, Capacity most_flow)
    : energy_(grains_in(store.energy, grain)),
      start_(grains_in(store.start, grain)),
      power_(store.power ? std::min(grains_in(*store.power, grain), most_flow) : most_flow),
      stated_power_(grains_in(store.power.value_or(0), grain)),
      kept_(short_efficiency(store).numerator().to_int64().value_or(1)),
      taken_(short_efficiency(store).denominator().to_int64().value_or(1)) {
  if (power_ == 0) energy_ = start_ = 0;  // so it is always full, and no history waits for it to fill
}

Capacity CountedStore::intake(Capacity held) const {
  const Capacity room = energy_ - held;
  if (room >= power_ || room == 0 || kept_ == taken_) return std::min(room, power_);
  return static_cast<Capacity>(std::min<GrainProduct>(GrainProduct{room} * taken_ / kept_, power_));
}

Capacity CountedStore::charged(Capacity held, Capacity taken, std::size_t steps) const {
  const GrainProduct gain = kept_ == taken_ ? taken : (GrainProduct{taken} * kept_ + taken_ - 1) / taken_;
  return static_cast<Capacity>(std::min<GrainProduct>(held + gain * steps, energy_));
}

// With no limit on its power, a store lasts no time at all.
bool CountedStore::outlasts(Capacity held, const CountedStore& other, Capacity held_by_other) const {
  if (stated_power_ == 0 || other.stated_power_ == 0) return stated_power_ > 0 && held > 0;
  return GrainProduct{held} * other.stated_power_ > GrainProduct{held_by_other} * stated_power_;
}

double CountedStore::steps_to_fill() const {
  return energy_ == 0 ? 0 : static_cast<double>(energy_) / static_cast<double>(charged(0, intake(0)));
}

Grains::Grains(const Network& network, Capacity demand, std::size_t terms) {
  const std::vector<Store> stores = network.stores() ? network.stores()->listed : std::vector<Store>();
  Rational flow = std::max<Capacity>(demand, 1);
  Rational largest;
  for (const Store& store : stores) {
    const Rational to_fill = store.energy / store.efficiency;
    flow += (std::min(store.power.value_or(to_fill), to_fill) / network.unit()).ceil();
    largest = std::max(largest, store.energy / network.unit());
  }
  const Rational most = kMaxCapacity / std::max(largest, flow * terms);
  if (most < 1) {
    throw LimitError("the demands and the stores have too many digits to be simulated",
                     "use a larger unit, or round the amounts to the digits that matter");
  }
  most_flow_ = flow.to_int64().value_or(0);
  const auto refine = [&](const Rational& factor) {
    const bool fits = factor * in_unit_ <= most;
    if (fits) in_unit_ *= factor.to_int64().value_or(1);
    return fits;
  };
  for (const Store& store : stores) {
    for (const Rational& amount : {store.energy, store.start, store.power.value_or(0)})
      refine((amount / network.unit() * in_unit_).denominator());
  }
  constexpr int kExactProducts = 4;
  for (int round = 0; round < kExactProducts; ++round) {
    for (const Store& store : stores) refine(store.efficiency.numerator() * store.efficiency.denominator());
  }
  while (refine(2)) {
  }
  size_ = network.unit() / in_unit_;
}

}  // namespace flowrel::simulation
