#include <fmt/format.h>

#include <algorithm>
#include <flowrel/cases.hpp>
#include <flowrel/decisions.hpp>

#include "interpreter/builtins/queries/bounds.hpp"
#include "interpreter/builtins/queries/edits.hpp"
#include "interpreter/builtins/queries/out_of_reach.hpp"
#include "interpreter/builtins/queries/questions.hpp"
#include "interpreter/builtins/queries/upgrades.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/function.hpp"

namespace flowrel {
namespace {

Value call_importance(Call& call) { return exact_answer(call, read_question(call, Measure::kImportance)); }

/// The reliability of the call's network and demand. A `budget` among these calls' arguments is not one for the flow,
/// so they are read as for a measure that has none.
Question reliability_in_question(const Call& call, const Network& network) {
  Question question = read_question(call, Measure::kExpectedShortfall, network);
  question.measure = Measure::kReliability;
  return question;
}

Value call_best_upgrades(Call& call) {
  const Network& network = network_for_options(call);
  if (const Argument aim = call["minimize"]; aim.given()) {
    const bool is_builtin = aim.value().is_function() && aim.function().native;
    if ((is_builtin ? Value(std::string(aim.function().name)) : aim.value()) != Value("expected_shortfall"))
      aim.expected("expected_shortfall", "leave it out for the highest reliability");
    if (call["event"].given()) call["event"].fail("an event has no shortfall", "leave out `minimize`");
    return best_upgrades_of(call, read_question(call, Measure::kExpectedShortfall, network));
  }
  return best_upgrades_of(call, call["event"].given()
                                    ? read_event_in_place_of_demand(call, Measure::kReliability, network)
                                    : reliability_in_question(call, network));
}

Rational read_repair_time(const Argument& given) {
  if (given.number().sign() <= 0) given.expected("a time above 0");
  return given.number();
}

/// In some case. The risks count on after the components.
bool can_fail(const Network& network, std::size_t input) {
  const std::size_t components = network.components().size();
  const Case unchanged;
  return std::ranges::any_of(network.cases() ? network.cases()->all() : std::span(&unchanged, 1), [&](const Case& in) {
    const Rational* own = input < components ? find_change(in.fails, input) : find_change(in.risks, input - components);
    if (input >= components) return (own != nullptr ? *own : network.risks()[input - components].probability) > 0;
    return (own != nullptr && *own > 0) || !capacity_before_fails(network, in, input).is_certain();
  });
}

/// One for each component and then each risk. A map may leave out what never needs a repair.
std::vector<Rational> read_repair_times(const Argument& given, const Network& network) {
  const std::size_t components = network.components().size();
  std::vector<Rational> times(components + network.risks().size());
  if (!given.value().is_map()) {
    if (!given.value().is_numeric()) given.expected("a number, or a map from components and risks to numbers");
    std::fill(times.begin(), times.end(), read_repair_time(given));
    return times;
  }
  for (const auto& [key, time] : given.map()) {
    const Argument name = given.part(key, "a key of the repair times");
    const std::optional<std::size_t> risk = find_risk(name, network);
    Rational& own = times[risk ? components + *risk : name.component(network)];
    if (!own.is_zero()) name.fail(fmt::format("{} has a repair time already, under another name", brief_text(key)));
    own = read_repair_time(given.part(time, "the repair time of " + brief_text(key)));
  }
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

Value call_outages(Call& call) {
  const Question question = reliability_in_question(call, call["g"].network());
  const std::vector<Rational> repair = read_repair_times(call["repair"], question.network);
  Outages found;
  with_bounds_to_fall_back_on(
      call, question, [&](Control& control) { found = outages(question.network, question.demand, repair, control); },
      "try bounds(g, demand) for the reliability, and bounds(g, demand, of: importance) for the frequency, which is "
      "the sum of each `improvement` over its repair time");
  return Value::record({{"unavailability", found.unavailability},
                        {"frequency", found.frequency},
                        {"duration", found.duration ? Value(*found.duration) : Value::infinity()}});
}

}  // namespace

BuiltinGroup decision_builtins() {
  return {
      "Decisions",
      {
          {"importance(g, demand?, budget = inf, event?, monotone = true)",
           "How much the reliability R depends on each component and risk, ranked by the first measure. For each name: "
           "`birnbaum` is R with it at its highest possible level minus R at its lowest, `improvement` is R at its "
           "highest minus R, and `criticality` is the improvement over 1 - R (0 where R is 1). A risk's highest level "
           "is not to strike. A monotone `event`, as for probability, may take the place of the demand.",
           R"(importance(series(2, updown(1, 0.9)), 1)["a1"].improvement == 0.09)", call_importance},
          {"outages(g, demand?, repair)",
           "How often the demand is missed, and for how long. A component below its highest level, or a risk that has "
           "struck, is wholly restored after the mean time `repair`: one number, or a map by name. The result has the "
           "`unavailability` 1 - R, the `frequency` of outages in each unit of that time, and their mean `duration`, "
           "which is `inf` if they never end. The frequency is the sum of each improvement over its repair time.",
           "outages(series(2, updown(1, 0.99)), 1, repair: 10).frequency == 0.00198", call_outages},
          {"best_upgrades(g, demand?, options, budget = inf, target?, gap?, minimize?, seconds?, event?, monotone = "
           "true)",
           "The set of options with the highest reliability for a budget, or the cheapest that reaches the reliability "
           "`target`. An option is a record with a `price`, a `name` if wanted, and one of: a `component` and its new "
           "`capacity`; an arc to `add`, as for `with`; a `risk` and its new `probability`. A component, a risk or a "
           "new arc's name takes at most one. The result has the names `chosen`, their `price`, the `reliability` and "
           "the upgraded `network`. A target that no set reaches is an error. With `gap`, the search works from "
           "bounds: the set is within that gap of the best, and its reliability is a `lower` and an `upper` bound. A "
           "monotone `event`, as for probability, may take the place of the demand, with no arcs to add. "
           "`minimize: expected_shortfall` looks for the least `shortfall` instead, and `target` is then the most "
           "allowed. "
           "An option with a `component` and `fails` multiplies the `fails` of the cases by that. With `seconds`, the "
           "result is the best set found by then, `proved` to be the best or not, and a `bound` that no set can beat: "
           "with a target, a price.",
           R"(let fixes = [{"component": c, "capacity": 1, "price": 5} for c in ["a1", "a2"]]; )"
           R"(best_upgrades(series(2, updown(1, 0.9)), 1, fixes, 7).reliability == 0.9)",
           call_best_upgrades},
          bounds_builtin(),
      }};
}

}  // namespace flowrel
