#include "interpreter/builtins/queries/outages.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/cases.hpp>
#include <flowrel/decisions.hpp>

#include "interpreter/builtins/queries/edits.hpp"
#include "interpreter/builtins/queries/out_of_reach.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/function.hpp"
#include "stdlib/solver/queries/outages.hpp"

namespace flowrel {
namespace {

/// In some case. The risks count on after the components.
bool can_fail(const Network& network, std::size_t input) {
  const std::size_t components = network.components().size();
  const Case unchanged;
  return std::ranges::any_of(network.cases() ? network.cases()->all() : std::span(&unchanged, 1), [&](const Case& in) {
    if (input >= components) return probability_of_risk_in(network, in, input - components) > 0;
    const Rational* fails = find_change(in.fails, input);
    return (fails != nullptr && *fails > 0) || !capacity_before_fails(network, in, input).is_certain();
  });
}

/// A map may leave out what never needs a repair.
std::vector<Rational> read_all_repair_times(const Argument& given, const Network& network) {
  if (!given.given())
    throw InputError("outages needs the argument 'repair'", "give the mean time that a repair takes, as in repair: 12");
  const std::size_t components = network.components().size();
  std::vector<Rational> times = read_repair_times(given, network);
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (!times[i].is_zero()) continue;
    const bool is_risk = i >= components;
    if (can_fail(network, i)) {
      given.fail(fmt::format("the {} '{}' has no repair time", is_risk ? "risk" : "component",
                             is_risk ? network.risks()[i - components].name : DisplayNames(network).component(i)),
                 "give one to every component and risk that can fail, or one number for all");
    }
    times[i] = 1;  // its improvement is 0, so any time will do
  }
  return times;
}

Value duration_of(const Rational& unavailability, const Rational& frequency) {
  if (frequency.is_zero()) return unavailability.is_zero() ? Value(Rational()) : Value::infinity();
  return unavailability / frequency;
}

}  // namespace

std::vector<Rational> read_repair_times(const Argument& given, const Network& network, const Network* other) {
  const auto time_of = [](const Argument& time) {
    if (time.number().sign() <= 0) time.expected("a time above 0");
    return time.number();
  };
  const std::size_t components = network.components().size();
  std::vector<Rational> times(components + network.risks().size());
  if (!given.value().is_map()) {
    if (!given.given()) return times;
    if (!given.value().is_numeric()) given.expected("a number, or a map from components and risks to numbers");
    std::ranges::fill(times, time_of(given));
    return times;
  }
  for (const auto& [key, time] : given.map()) {
    const Argument name = given.part(key, "a key of the repair times");
    const auto is_in = [&](const Network& one) { return find_risk(name, one) || name.find_component(one); };
    if (other != nullptr && !is_in(network) && is_in(*other)) continue;
    const std::optional<std::size_t> risk = find_risk(name, network);
    const std::size_t input = risk ? components + *risk : name.component(network);
    if (!times[input].is_zero())
      name.fail(fmt::format("{} has a repair time already, under another name", brief_text(key)));
    // Tables give 0 for what never fails.
    if (time == Value(Rational()) && !can_fail(network, input)) continue;
    times[input] = time_of(given.part(time, "the repair time of " + brief_text(key)));
  }
  return times;
}

Value exact_outages(const Call& call, const Question& question) {
  const std::vector<Rational> repair = read_all_repair_times(call["repair"], question.network);
  Outages found;
  with_bounds_to_fall_back_on(
      call, question, [&](Control& control) { found = outages(question.network, question.demand, repair, control); },
      "try bounds(g, demand, of: outages, repair: ...) for guaranteed bounds, or estimate in its place");
  return Value::record({{"unavailability", found.unavailability},
                        {"frequency", found.frequency},
                        {"duration", duration_of(found.unavailability, found.frequency)}});
}

bool asks_for_outages(const Call& call) {
  const Argument of = call["of"];
  return of.value().is_function() ? of.function().name == "outages" : of.value() == Value("outages");
}

Value outages_in_ranges(const Call& call, const Question& question,
                        const std::function<std::vector<Estimate>(const Question&)>& ranges_of,
                        const std::function<Value(const Value&, const Value&, const Value&)>& show) {
  const std::vector<Rational> repair = read_all_repair_times(call["repair"], question.network);
  check_outages(question.network, repair);
  const Estimate up = ranges_of(question).front();
  const Estimate down{1 - up.value, 1 - up.upper, 1 - up.lower};
  const std::vector<Estimate> measures = ranges_of({question.network, Measure::kImportance, question.demand});
  const auto frequency_at = [&](Rational Estimate::*end) {
    std::vector<Rational> numbers;
    numbers.reserve(measures.size());
    for (const Estimate& measure : measures) numbers.push_back(measure.*end);
    return outage_frequency(numbers, repair, call.control());
  };
  const Estimate often{frequency_at(&Estimate::value), frequency_at(&Estimate::lower), frequency_at(&Estimate::upper)};
  return Value::record({{"unavailability", show(down.value, down.lower, down.upper)},
                        {"frequency", show(often.value, often.lower, often.upper)},
                        {"duration", show(duration_of(down.value, often.value), duration_of(down.lower, often.upper),
                                          duration_of(down.upper, often.lower))}});
}

}  // namespace flowrel
