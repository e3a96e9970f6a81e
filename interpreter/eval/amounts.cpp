#include "interpreter/eval/amounts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/errors.hpp>

#include "interpreter/eval/describe.hpp"

namespace flowrel {
namespace {

bool is_fraction(const Value& value) { return value.is_number() && !value.number().is_integer(); }

std::optional<Rational> amount_or_unlimited(const Argument& given) {
  return given.value() == Value::infinity() ? std::nullopt : std::optional(read_amount(given));
}

}  // namespace

Rational read_amount(const Argument& given) {
  const Value& value = given.value();
  if (!value.is_number()) given.expected("a number", value.is_infinity() ? "only a capacity may be inf" : "");
  if (!is_fraction(value)) return given.capacity();
  if (value.number().sign() < 0) given.expected("0 or more");
  return given.unsampled().number();
}

StatedCapacity read_capacity(const Argument& given) {
  const Value& value = given.value();
  const auto has_fraction = [](const Map::Entry& entry) { return is_fraction(entry.first); };
  std::vector<StatedOutcome> outcomes;
  if (is_fraction(value)) {
    outcomes.push_back({read_amount(given), 1});
  } else if (value.is_map() && std::any_of(value.map().begin(), value.map().end(), has_fraction)) {
    for (const auto& [amount, probability] : given.unsampled().map()) {
      outcomes.push_back({amount_or_unlimited(given.part(amount, "a capacity")),
                          given.part(probability, "the probability of capacity " + brief_text(amount)).number()});
    }
  } else {
    return given.distribution();
  }
  return given.blamed([&] { return StatedCapacity(outcomes); });
}

Capacity read_level(const Argument& given, const Network& network) {
  if (network.unit() == 1 || given.value() == Value::infinity()) return given.level();
  const Rational level = read_amount(given) / network.unit();
  if (!level.is_integer()) given.expected("a multiple of " + brief_text(network.unit()), "the capacities are all such");
  return given.part(level, "a level").capacity();
}

Capacity read_rounded_up(const Argument& given, const Network& network) {
  if (!given.value().is_number()) return given.capacity();
  if (given.number() < 0) given.fail("the demand is negative: " + brief_text(given.value()), "use a number from 0 up");
  return given.part((given.number() / network.unit()).ceil(), "the demand").capacity();
}

Distribution admit_capacity(const Argument& given, Network& network) {
  const StatedCapacity capacity = read_capacity(given);
  return given.blamed([&] { return admit(network, capacity); });
}

std::vector<Capacity> admit_amounts(const Argument& list, Network& network) {
  const std::vector<Argument> items = list.items();
  return in_one_unit(network, [&] {
    std::vector<Capacity> levels;
    levels.reserve(items.size());
    for (const Argument& item : items) levels.push_back(item.blamed([&] { return admit(network, read_amount(item)); }));
    return levels;
  });
}

void check_shares_stay(const Argument& given, const Network& network, const Network& refined) {
  const Risk* risk = refined.unit() == network.unit() ? nullptr : rounding_risk(network);
  if (risk == nullptr) return;
  given.fail(fmt::format("the amounts here must be whole, since the risk '{}' rounds down to whole units", risk->name),
             "a network that has a fraction among its own capacities or demands keeps exact shares");
}

Value amount_value(const Network& network, Capacity level) {
  return level == kUnlimited ? Value::infinity() : Value::settled(level * network.unit());
}

Value amounts_value(const Network& network, const std::vector<Capacity>& levels) {
  std::vector<Value> amounts;
  amounts.reserve(levels.size());
  for (const Capacity level : levels) amounts.push_back(amount_value(network, level));
  return amounts;
}

Value capacity_value(const Network& network, const Distribution& capacity) {
  Map map;
  for (const auto& [level, probability] : capacity) map.add(amount_value(network, level), probability);
  return map;
}

}  // namespace flowrel
