#include "interpreter/builtins/queries/bounds.hpp"
#include "interpreter/builtins/queries/out_of_reach.hpp"
#include "interpreter/builtins/queries/outages.hpp"
#include "interpreter/builtins/queries/questions.hpp"
#include "interpreter/builtins/queries/upgrades.hpp"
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

Value call_outages(Call& call) { return exact_outages(call, reliability_in_question(call, call["g"].network())); }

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
