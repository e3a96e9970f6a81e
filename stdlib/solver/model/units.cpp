#include <flowrel/units.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <flowrel/cases.hpp>
#include <flowrel/errors.hpp>
#include <functional>
#include <numeric>
#include <unordered_set>

#include "stdlib/solver/model/display_names.hpp"

namespace flowrel {
namespace {

using LevelChange = std::function<Capacity(Capacity)>;

LimitError too_many_digits() {
  return LimitError("the capacities and demands have too many digits: in their common unit they pass 10^18",
                    "round them to the digits that matter, as in round(x, 6)");
}

Capacity level_in_unit(const Rational& amount, const Rational& unit) {
  const Rational level = amount / unit;
  assert(level.is_integer());
  if (level <= kMaxCapacity) return *level.to_int64();
  if (amount > kMaxCapacity) throw LimitError("a capacity or a demand passes the limit of 10^18", "use a larger unit");
  throw too_many_digits();
}

Distribution with_levels(const Distribution& distribution, const LevelChange& change) {
  std::vector<Outcome> outcomes(distribution.begin(), distribution.end());
  for (Outcome& outcome : outcomes) {
    if (outcome.level != kUnlimited) outcome.level = change(outcome.level);
  }
  return Distribution(std::move(outcomes));
}

/// Puts every finite level that the network holds through `change`.
void change_levels(Network& network, const LevelChange& change) {
  const std::shared_ptr<const Cases> cases = cases_with_amounts(network, change);
  if (cases) network = network.with_cases(nullptr);
  // Neighbours mostly share one distribution, and go on sharing it.
  std::optional<std::pair<Distribution, Distribution>> last;
  for (std::size_t i = 0; i < network.components().size(); ++i) {
    const Distribution& old = network.components()[i].capacity;
    if (!last || last->first != old) last.emplace(old, with_levels(old, change));
    network.set_capacity(i, last->second);
  }
  std::vector<Sink> sinks = network.sinks();
  for (Sink& sink : sinks) {
    if (sink.demand) sink.demand = change(*sink.demand);
  }
  if (sinks != network.sinks()) network = network.with_sinks(sinks);
  if (cases) network = network.with_cases(cases);
}

/// The greatest common divisor of those levels. A year has millions, and its first few hours mostly bring it to 1.
Capacity divisor_of_levels(const Network& network) {
  Capacity divisor = 0;
  const auto include = [&divisor](const Distribution& capacity) {
    for (const Outcome& outcome : capacity)
      divisor = std::gcd(divisor, outcome.level == kUnlimited ? 0 : outcome.level);
  };
  for (const Component& component : network.components()) include(component.capacity);
  for (const Sink& sink : network.sinks()) divisor = std::gcd(divisor, sink.demand.value_or(0));
  for (const Case& in : network.cases() ? network.cases()->listed() : std::span<const Case>()) {
    if (divisor == 1) break;
    for (const auto& [component, capacity] : in.capacities) include(capacity);
    for (const auto& [customer, amount] : in.demands)
      divisor = std::gcd(divisor, network.traffic() ? 0 : amount.to_int64().value_or(0));
  }
  return divisor;
}

void change_unit(Network& network, const Rational& unit) {
  const Rational old = network.unit();
  if (unit == old) return;
  Rational total;
  for (const Component& component : network.components()) total += component.capacity.finite_max();
  if (total * old / unit > kMaxCapacity) throw too_many_digits();
  network.set_unit(unit);
  change_levels(network, [&](Capacity level) { return level_in_unit(level * old, unit); });
}

/// The largest unit in which every risk's share of 1 is whole.
Rational unit_of_shares(const Network& network) {
  Rational unit = 1;
  for (const Risk& risk : network.risks()) unit = common_unit(unit, risk.leaves);
  return unit;
}

/// Makes the multiples of `step`, and the shares of them that risks leave, whole.
void make_room_for(Network& network, const Rational& step) {
  if (network.unit() == 1 && step.is_integer()) return;
  change_unit(network, common_unit(network.unit(), common_unit(1, step) * unit_of_shares(network)));
}

}  // namespace

StatedCapacity::StatedCapacity(const std::vector<StatedOutcome>& outcomes) {
  for (const auto& [amount, probability] : outcomes) {
    if (!amount) continue;
    if (amount->sign() < 0)
      throw InputError(fmt::format("the capacity {} is negative", amount->to_string()), "use a number from 0 up");
    unit = common_unit(unit, *amount);
  }
  std::vector<Outcome> counted;
  counted.reserve(outcomes.size());
  // A Distribution would name the level in these two errors, and not the amount.
  std::unordered_set<Capacity> seen;
  for (const auto& [amount, probability] : outcomes) {
    counted.push_back({amount ? level_in_unit(*amount, unit) : kUnlimited, probability});
    if (unit == 1 || !amount) continue;
    if (!seen.insert(counted.back().level).second) {
      throw InputError(fmt::format("the capacity {} is listed twice", amount->to_string()),
                       "give each capacity one probability");
    }
    if (probability.sign() < 0) {
      throw InputError(fmt::format("the probability of capacity {} is negative", amount->to_string()),
                       "a probability lies between 0 and 1");
    }
  }
  levels = Distribution(std::move(counted));
}

Distribution StatedCapacity::in_unit(const Rational& finer) const {
  if (finer == unit) return levels;
  return with_levels(levels, [&](Capacity level) { return level_in_unit(level * unit, finer); });
}

Rational common_unit(const Rational& unit, const Rational& amount) { return unit / (amount / unit).denominator(); }

Capacity admit(Network& network, const Rational& amount) {
  if (amount.sign() < 0)
    throw InputError(fmt::format("the amount {} is negative", amount.to_string()), "use a number from 0 up");
  make_room_for(network, amount);
  return level_in_unit(amount, network.unit());
}

Distribution admit(Network& network, const StatedCapacity& capacity) {
  make_room_for(network, capacity.unit);
  return capacity.in_unit(network.unit());
}

void settle_unit(Network& network) {
  if (network.unit() == 1) return;
  const Rational coarsest = common_unit(1, divisor_of_levels(network) * network.unit());
  change_unit(network, coarsest == 1 ? coarsest : coarsest * unit_of_shares(network));
}

const Risk* rounding_risk(const Network& network) {
  for (const Risk& risk : network.risks()) {
    const auto is_rounded = [&risk](const Outcome& outcome) {
      return outcome.level != kUnlimited && risk.left_of(outcome.level) != risk.leaves * outcome.level;
    };
    for (const std::size_t hit : risk.hits) {
      if (std::ranges::any_of(network.components()[hit].capacity, is_rounded)) return &risk;
      for (const Case& in : network.cases() ? network.cases()->listed() : std::span<const Case>()) {
        if (std::ranges::any_of(capacity_before_fails(network, in, hit), is_rounded)) return &risk;
      }
    }
  }
  return nullptr;
}

void require_whole(const Network& network, std::string_view what) {
  if (network.unit() == 1) return;
  const auto refuse_fraction = [&](Capacity level, const std::function<std::string()>& owner) {
    if (level == kUnlimited || (level * network.unit()).is_integer()) return;
    throw InputError(fmt::format("{} counts whole units, but {} is {}", what, owner(), amount_text(network, level)),
                     "state the capacities and demands in a smaller unit, or round them");
  };
  for (std::size_t i = 0; i < network.components().size(); ++i) {
    for (const Outcome& outcome : network.components()[i].capacity) {
      refuse_fraction(outcome.level, [&] { return "a capacity of '" + DisplayNames(network).component(i) + "'"; });
    }
  }
  for (const Sink& sink : network.sinks()) {
    refuse_fraction(sink.demand.value_or(0),
                    [&] { return "the demand of '" + DisplayNames(network).node(sink.node) + "'"; });
  }
  throw InputError(fmt::format("{} counts whole units, but some capacities or demands are fractions", what),
                   "state them in a smaller unit, or round them");
}

std::string amount_text(const Network& network, Capacity level) {
  return level == kUnlimited ? level_text(level) : (level * network.unit()).to_string();
}

}  // namespace flowrel
