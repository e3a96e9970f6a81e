#include "interpreter/eval/argument.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/errors.hpp>

#include "interpreter/eval/amounts.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/function.hpp"

namespace flowrel {
std::vector<std::string> component_names(const Network& network) {
  std::vector<std::string> names;
  names.reserve(network.components().size());
  for (const Component& component : network.components()) names.push_back(component.name);
  return names;
}

Value risks_value(const Network& network) {
  const NameValues names(network);
  Map risks;
  for (const Risk& risk : network.risks()) {
    std::vector<Value> hits;
    hits.reserve(risk.hits.size());
    for (const std::size_t component : risk.hits) hits.push_back(names.listed_component(component));
    risks.add(risk.name, Value::record({{"probability", risk.probability}, {"leaves", risk.leaves}, {"hits", hits}}));
  }
  return risks;
}

void Argument::take_blame() const {
  if (blame_ != nullptr && span_.source != nullptr) *blame_ = span_;
}

void Argument::fail(const std::string& cause, const std::string& hint) const {
  take_blame();
  throw InputError(cause, hint);
}

void Argument::expected(std::string_view wanted, const std::string& hint) const {
  fail(fmt::format("{} must be {}, but it is {}", what_, wanted, describe(value_)), hint);
}

Argument Argument::part(Value value, std::string what) const {
  return {std::move(value), std::move(what), span_, blame_};
}

bool Argument::boolean() const {
  const std::optional<bool> truth = value_.said_truth();
  if (!truth) expected("true or false");
  return *truth;
}

Rational Argument::number() const {
  if (value_.is_number()) return value_.number();
  expected(value_.is_infinity() ? "a finite number" : "a number", value_.is_string() ? "number(text) reads one" : "");
}

std::optional<Rational> Argument::limit() const {
  if (!given() || value_ == Value::infinity()) return std::nullopt;
  if (!value_.is_number() || value_.number().sign() < 0) expected("a number from 0 up, or inf");
  return value_.number();
}

Rational Argument::probability() const {
  if (!value_.is_number() || value_.number().sign() < 0 || value_.number() > 1) {
    const bool looks_like_percent = value_.is_number() && value_.number() > 1 && value_.number() <= 100;
    expected("a probability between 0 and 1", looks_like_percent ? "a percentage is written with its sign: 99.9%" : "");
  }
  return value_.number();
}

Rational Argument::share() const {
  if (!value_.is_number() || value_.number().sign() < 0 || value_.number() > 1) {
    expected("between 0 and 1", "1/2 or 50% leaves half of each level");
  }
  return value_.number();
}

Argument Argument::unsampled() const {
  if (!value_.is_estimate()) return *this;
  fail("an estimate cannot be part of a network: what follows from it would be shown as exact",
       "to take its value as exact, write that number in the model");
}

std::int64_t Argument::whole(std::int64_t lowest, std::int64_t highest) const {
  const auto found = value_.is_number() ? value_.number().to_int64() : std::nullopt;
  if (found && lowest <= *found && *found <= highest) return *found;
  const bool is_huge = value_.is_number() && value_.number().is_integer() && !found;
  if (highest != INT64_MAX || is_huge) expected(fmt::format("a whole number from {} to {}", lowest, highest));
  expected(lowest == INT64_MIN ? "a whole number" : fmt::format("a whole number from {} up", lowest));
}

Capacity Argument::capacity() const {
  if (!value_.is_number()) expected("a whole number", value_.is_infinity() ? "only a capacity may be inf" : "");
  const Rational& amount = value_.number();
  if (amount.sign() < 0)
    fail(fmt::format("{} is negative: {}", what_, brief_text(value_)), "use a whole number from 0 up");
  if (!amount.is_integer()) {
    expected("a whole number", "measure in a smaller unit, or round it with floor, ceil or round");
  }
  if (amount > kMaxCapacity) {
    take_blame();
    throw LimitError(fmt::format("{} passes the limit of 10^18", what_), "use a larger unit");
  }
  return *amount.to_int64();
}

Capacity Argument::level() const { return value_ == Value::infinity() ? kUnlimited : capacity(); }

std::vector<Capacity> Argument::capacities() const { return amounts(&Argument::capacity); }

std::vector<Capacity> Argument::amounts(Capacity (Argument::*read)() const) const {
  std::vector<Capacity> amounts;
  list().for_each([&](const Value& item) {
    const auto small = item.is_number() ? item.number().to_int64() : std::nullopt;
    const bool fits = small && *small >= 0 && *small <= kMaxCapacity;
    amounts.push_back(fits ? *small : (part(item, fmt::format("item {} of {}", amounts.size() + 1, what_)).*read)());
  });
  return amounts;
}

Distribution Argument::distribution() const {
  if (value_.is_numeric()) return level();
  if (!value_.is_map()) {
    expected("a number or a map from capacities to probabilities", "for example 3, or {0: 0.1, 3: 0.9}");
  }
  const Map& levels = value_.map();
  if (std::optional<Distribution> known = levels.distribution_.get()) return std::move(*known);
  if (value_.is_estimate()) {
    fail("an estimate cannot be a capacity's probability: what follows from it would be shown as exact",
         "to take its value as exact, write that number in the model");
  }
  std::vector<Outcome> outcomes;
  for (const auto& [key, probability] : levels) {
    const Capacity amount = part(key, "a capacity").level();
    outcomes.push_back({amount, part(probability, "the probability of capacity " + level_text(amount)).number()});
  }
  Distribution checked = blamed([&] { return Distribution(std::move(outcomes)); });
  levels.distribution_.set(checked);
  return checked;
}

std::string Argument::string() const {
  if (!value_.is_string()) expected("a string");
  return value_.string();
}

std::string Argument::choice(const std::vector<std::string>& choices) const {
  if (value_.is_string() && std::find(choices.begin(), choices.end(), value_.string()) != choices.end()) {
    return value_.string();
  }
  std::vector<std::string> quoted;
  quoted.reserve(choices.size());
  for (const std::string& choice : choices) quoted.push_back('"' + choice + '"');
  expected("one of " + name_list(quoted), value_.is_string() ? did_you_mean(value_.string(), choices) : "");
}

const List& Argument::list() const {
  if (!value_.is_list()) expected("a list", value_.is_map() ? "use keys(...), values(...) or items(...)" : "");
  return value_.list();
}

const Map& Argument::map() const {
  if (!value_.is_map()) expected("a map");
  return value_.map();
}

const Function& Argument::function() const {
  if (!value_.is_function()) expected("a function", "for example fn(x) = 2 * x");
  return value_.function();
}

const Network& Argument::network() const {
  if (value_.is_network()) return value_.network();
  expected("a network",
           value_.is_function() ? fmt::format("call it to get a network: {}(...)", value_.function().name) : "");
}

std::vector<Argument> Argument::items() const {
  check_list_length(list().size());
  std::vector<Argument> all;
  list().for_each(
      [&](const Value& item) { all.push_back(part(item, fmt::format("item {} of {}", all.size() + 1, what_))); });
  return all;
}

std::string Argument::name() const {
  if (value_.is_string()) return value_.string();
  if (!value_.is_number() || !value_.number().is_integer()) expected("a name: a string or a whole number");
  return value_.number().to_fraction();
}

State Argument::state(const Network& network) const {
  if (!given()) return network.max_state();
  State levels;
  if (network.unit() == 1) {
    levels = amounts(&Argument::level);
  } else {
    for (const Argument& level : items()) levels.push_back(read_level(level, network));
  }
  blamed([&] { network.check_state(levels); });
  return levels;
}

std::vector<State> Argument::states(const Network& network) const {
  std::vector<State> all;
  if (const VectorList* vectors = VectorList::of(value_); vectors != nullptr && network.unit() == 1) {
    vectors->for_each_vector([&](VectorList::Vector vector) {
      check_list_length(all.size() + 1);
      blamed([&] { network.check_state(all.emplace_back(vector.begin(), vector.end())); });
    });
    return all;
  }
  list().for_each([&](const Value& item) {
    const Argument vector = part(item, fmt::format("item {} of {}", all.size() + 1, what_));
    if (!item.is_list()) vector.expected("a state vector", "one vector goes in a list too: [[1, 0, 2]]");
    all.push_back(vector.state(network));
  });
  return all;
}

Demand Argument::demand(const Argument& network) const {
  const Network& declared = network.network();
  if (!given()) return {network.value(), declared.declared_demand()};
  if (value_.is_list()) {
    Network refined = declared;
    const std::vector<Capacity> amounts = admit_amounts(*this, refined);
    check_shares_stay(*this, declared, refined);
    return blamed([&] {
      const Value changed = refined.with_demands(amounts);
      return Demand{changed, changed.network().declared_demand()};
    });
  }
  if (!value_.is_numeric()) expected("a number, or a list with one for each sink");
  const Capacity amount = read_rounded_up(*this, declared);
  blamed([&] { declared.check_demand(amount); });
  return {network.value(), amount};
}

}  // namespace flowrel
