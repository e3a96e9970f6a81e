#include "interpreter/builtins/queries/traffic.hpp"

#include <fmt/format.h>

#include <flowrel/traffic_state.hpp>

#include "interpreter/builtins/queries/questions.hpp"
#include "interpreter/builtins/queries/traffic_edits.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/traffic_values.hpp"

namespace flowrel {
namespace {

/// Such as "no way for 3 lines, such as a -> c".
std::string lost_lines_text(const Network& network, const std::vector<std::size_t>& lost) {
  const TrafficLine& first = network.traffic()->lines[lost.front()];
  const std::string name = first.name == default_name(network, first)
                               ? DisplayNames(network).ends(first.from, first.to, Direction::kDirected)
                               : first.name;
  return lost.size() == 1 ? "no way for " + name : fmt::format("no way for {} lines, such as {}", lost.size(), name);
}

Value call_max_scale(Call& call) {
  network_with_traffic(call["g"]);
  const Network& network = network_for_states(call, call["state"]);
  const State state = call["state"].state(network);
  const std::optional<Rational> scale = max_scale(network, state, call.solve());
  return scale ? Value(*scale) : Value::infinity();
}

Value call_loads(Call& call) {
  network_with_traffic(call["g"]);
  const Network& network = network_for_states(call, call["state"]);
  return loads_value(call, network, call["state"].state(network));
}

}  // namespace

Rational read_factor(const Argument& given) {
  if (!given.given()) return 1;
  if (!given.value().is_number())
    given.expected("a number", "with traffic, the demand is a factor on all its amounts, such as 1.5");
  if (given.number() < 0)
    given.fail("the factor on the traffic is negative: " + brief_text(given.value()), "use a number from 0 up");
  return given.number();
}

Rational read_step(const Argument& given, const Network& network) {
  if (!network.traffic()) given.fail("only a factor on traffic has a step", "leave it out");
  if (given.number() <= 0) given.expected("above 0");
  return given.number();
}

void warn_if_traffic_never_fits(const Call& call, const Question& question) {
  const Network& network = question.network;
  // Cases may have other capacities and amounts than the network itself.
  if (!network.traffic() || network.cases() || question.demand.empty()) return;
  question.check();
  const Rational factor =
      std::min_element(question.demand.begin(), question.demand.end(), [](const DemandCase& a, const DemandCase& b) {
        return a.amount < b.amount;
      })->amount;
  const Control& control = call.solve();
  const State state = network.max_state();
  if (traffic_fits(network, state, factor, control)) return;
  const Rational scale = max_scale(network, state, control).value();
  const std::string cause = fmt::format("the traffic{} does not fit even when nothing has failed; its max_scale is {}",
                                        factor == 1 ? "" : " times " + brief_text(factor), number_text(scale));
  if (scale.is_zero()) {
    return call.warn(
        cause, "there is " + lost_lines_text(network, traffic_obstacle(network, state, factor, control).lost_lines));
  }
  call.warn(cause, "loads(g) shows the fullest arcs; are the capacities and the traffic in one unit?");
}

Value traffic_scenario(const Question& question, const FailureScenario& scenario, const Value& levels,
                       const Value& risks, const Control& control) {
  const Network& network = question.network;
  const Rational& factor = question.demand.front().amount;
  State state = scenario.levels;
  for (const std::size_t index : scenario.risks) {
    const Risk& risk = network.risks()[index];
    for (const std::size_t hit : risk.hits) state[hit] = std::min(state[hit], risk.left_of(scenario.levels[hit]));
  }
  const TrafficObstacle obstacle = traffic_obstacle(network, state, factor, control);
  const NameValues names(network);
  std::vector<Value> binding;
  binding.reserve(obstacle.binding.size());
  for (const std::size_t component : obstacle.binding) binding.push_back(names.listed_component(component));
  const std::string why = !obstacle.lost_lines.empty()                   ? lost_lines_text(network, obstacle.lost_lines)
                          : network.traffic()->routing != Routing::kFree ? "shortest paths overload"
                          : obstacle.is_cut                              ? "a cut is too small"
                                                                         : "every routing overloads";
  return Value::record({{"levels", levels},
                        {"risks", risks},
                        {"flow", max_traffic(network, state, factor, control) * network.unit()},
                        {"probability", scenario.probability},
                        {"why", why},
                        {"binding", binding}});
}

Value loads_value(const Call& call, const Network& network, const State& state) {
  const TrafficLoads found = traffic_loads(network, state, call.solve());
  if (!found.lost_lines.empty())
    call.warn("the loads leave out some traffic, since there is " + lost_lines_text(network, found.lost_lines));
  const NameValues names(network);
  Map loads;
  for (std::size_t i = 0; i < state.size(); ++i) {
    const Rational share = state[i] == 0 || state[i] == kUnlimited ? 0 : found.loads[i] / state[i];
    loads.add(names.component(i), Value::record({{"load", found.loads[i] * network.unit()}, {"share", share}}));
  }
  return loads;
}

BuiltinGroup traffic_builtins() {
  return {
      "Traffic",
      {
          {"traffic(g)", "A record for each line of traffic: name, from, to, demand, and paths where it has them.",
           R"(network g { arc a -- b capacity 5; traffic a -> b demand 2.5 }; traffic(g)[1].name == "a -> b")",
           [](Call& call) { return traffic_value(call["g"].network()); }},
          {"max_scale(g, state?)",
           "The largest factor at which all the traffic fits at once, or inf if every factor does. By default every "
           "component is at its largest level.",
           "network g { arc a -- b capacity 5; traffic a -> b demand 2; traffic b -> a demand 1 }; max_scale(g) == 5/3",
           call_max_scale},
          {"loads(g, state?)",
           "The map from each component to its `load` and its `share` of its level. With free routing, the traffic is "
           "routed so that the fullest is as empty as it can be, and then the loads add up to as little as they can. "
           "For a duplex arc it is the fuller direction. `draw` takes the result as its `shade`.",
           "network g { arc a -- b capacity 5; traffic a -> b demand 2 }; loads(g).a1.share == 0.4", call_loads},
      }};
}

}  // namespace flowrel
