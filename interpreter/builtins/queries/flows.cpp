#include <flowrel/flow.hpp>
#include <flowrel/random_network.hpp>
#include <flowrel/scenarios.hpp>
#include <flowrel/structure.hpp>
#include <flowrel/traffic_state.hpp>

#include "interpreter/builtins/builtin.hpp"
#include "interpreter/builtins/queries/component_lists.hpp"
#include "interpreter/builtins/queries/questions.hpp"
#include "interpreter/builtins/queries/traffic.hpp"
#include "interpreter/eval/amounts.hpp"
#include "stdlib/solver/cases/situations.hpp"
#include "stdlib/solver/structure/cut_count.hpp"

namespace flowrel {
namespace {

Value max_flow_entry(Call& call) {
  const Network& network = network_for_states(call, call["state"]);
  const State state = call["state"].state(network);
  if (network.traffic()) return max_traffic(network, state, 1, call.solve()) * network.unit();
  return amount_value(network, max_flow(network, state, call.solve()));
}

Value sink_flows_entry(Call& call) {
  const Network& network = network_for_states(call, call["state"]);
  const State state = call["state"].state(network);
  const Argument order = call["priority"];
  std::vector<NodeId> priority;
  if (order.given()) {
    for (const Argument& name : order.items()) priority.push_back(name.node(network));
  }
  const Control& control = call.solve();
  return amounts_value(network, order.blamed([&] { return sink_flows(network, state, priority, control); }));
}

Value supergraph_entry(Call& call) {
  const Argument g = call["g"];
  return g.blamed([&] { return supergraph(g.network()); });
}

Value minimal_cuts_entry(Call& call) {
  static_cast<void>(call["g"].network());
  return component_lists(call["g"].value(), {.produce = for_each_minimal_cut, .rough_count = rough_count_of_cuts},
                         call.solve());
}

Value minimal_paths_entry(Call& call) {
  // From one source, the depth-first search tries components in their order.
  const bool comes_sorted = call["g"].network().sources().size() == 1;
  return component_lists(call["g"].value(), {for_each_minimal_path, comes_sorted}, call.solve());
}

Value min_cost_entry(Call& call) {
  const Argument given = call["demand"];
  Network network = network_for_states(call, call["state"]).with_risks({});
  if (given.value().is_list()) {
    const std::vector<Capacity> amounts = admit_amounts(given, network);
    network = given.blamed([&] { return network.with_demands(amounts); });
  } else if (given.given() && network.unit() != 1) {
    given.blamed([&] { admit(network, read_amount(given)); });
  }
  const State state = call["state"].state(network);
  // Only the sinks bear on the demand, and here a way of unlimited capacity is no error.
  const Demand demand = given.demand(call["g"].part(network.with_unlimited_as(0), "the network"));
  const std::optional<Rational> cost = min_cost(network, demand.amount, state, call.solve());
  return cost ? Value(*cost * network.unit()) : Value::infinity();
}

Value scenario_record(const Question& question, const FailureScenario& scenario, const Control& control) {
  const Network& network = question.network;
  const NameValues names(network);
  Map levels;
  for (std::size_t i = 0; i < scenario.levels.size(); ++i) {
    const Component& component = network.components()[i];
    if (scenario.levels[i] < component.capacity.max())
      levels.add(names.component(i), amount_value(network, scenario.levels[i]));
  }
  std::vector<Value> risks;
  risks.reserve(scenario.risks.size());
  for (const std::size_t risk : scenario.risks) risks.emplace_back(network.risks()[risk].name);
  if (question.event)
    return Value::record({{"levels", levels}, {"risks", risks}, {"probability", scenario.probability}});
  if (network.traffic()) return traffic_scenario(question, scenario, levels, risks, control);
  return Value::record({{"levels", levels},
                        {"risks", risks},
                        {"flow", amount_value(network, scenario.flow)},
                        {"probability", scenario.probability}});
}

Value scenario_records(Call& call, const Question& question) {
  const Argument wanted = call["count"];
  const std::size_t count =
      wanted.value() == Value::infinity() ? SIZE_MAX : std::min<std::uint64_t>(wanted.whole(0), SIZE_MAX);
  std::vector<Value> records;
  for (const FailureScenario& scenario : failure_scenarios(question, count, call.solve())) {
    if (!question.network.cases()) {
      records.push_back(scenario_record(question, scenario, call.control()));
      continue;
    }
    const Cases& cases = *question.network.cases();
    const Network given = network_in(question.network, cases.all()[scenario.in_case]);
    Question own = question.on(given);
    own.demand = demand_in(question, cases.all()[scenario.in_case]);
    Map record = scenario_record(own, scenario, call.control()).map();
    record.add("case", scenario.in_case < cases.listed().size() ? scenario.in_case + 1 : 0);
    records.emplace_back(std::move(record));
  }
  return records;
}

Value failure_scenarios_entry(Call& call) {
  if (call["event"].given())
    return scenario_records(call, read_event_in_place_of_demand(call, Measure::kReliability, call["g"].network()));
  if (const Network& network = call["g"].network(); network.cases() && network.cases()->set_demands()) {
    Question question = read_question(call, Measure::kExpectedShortfall);
    question.measure = Measure::kReliability;
    return scenario_records(call, question);
  }
  if (const Network& network = call["g"].network(); network.traffic()) {
    const Question question{network, Measure::kReliability, {{read_factor(call["demand"])}}};
    warn_if_traffic_never_fits(call, question);
    return scenario_records(call, question);
  }
  const Demand demand = call["demand"].demand(call["g"]);
  return scenario_records(call, {demand.network(), Measure::kReliability, {{demand.amount}}});
}

Value random_network_entry(Call& call) {
  const std::int64_t nodes = call["nodes"].whole(2);
  const RandomNetworkShape shape{nodes, call["max_capacity"].whole(1), call["max_arcs"].whole(nodes - 1),
                                 call["p"].probability()};
  Network network = random_network(shape, call["seed"].whole(0), call.control());
  const Argument spread = call["capacity"];
  if (!spread.given()) return network;
  static_cast<void>(spread.function());
  const State certain = network.max_state();
  for (std::size_t i = 0; i < certain.size(); ++i) {
    const Value capacity = call.invoke(spread.value(), {certain[i]});
    network.set_capacity(i, admit_capacity(spread.part(capacity, "what the capacity function returns"), network));
  }
  settle_unit(network);
  return network;
}

}  // namespace

BuiltinGroup flow_builtins() {
  return {
      "Flows, cuts and paths",
      {
          {"max_flow(g, state?)",
           "The maximum flow V(X) in a state. By default every component is at its largest level. With "
           "traffic it is the most that can be carried in all, with no line above its amount.",
           "max_flow(parallel(2, 3), state: [1, 3]) == 4", max_flow_entry},
          {"sink_flows(g, state?, priority?)",
           "What each sink gets, in declared order. The sinks named in `priority` are served first, in that order, and "
           "then the others.",
           R"(network g { source s; sink a demand 2; sink b demand 2; arc s -> a capacity 3; arc a -> b capacity 2 }; )"
           R"(sink_flows(g, priority: ["b"]) == [1, 2])",
           sink_flows_entry},
          {"min_cost(g, demand?, state?)",
           "The cost of the cheapest flow that meets the demand, or inf if none does. Where all capacities are whole "
           "it sends whole units, so a "
           "fractional demand is rounded up. By default every component is at "
           "its largest level.",
           "network g { source s; sink t; arc s -> t capacity 2 cost 1; arc s -> t capacity 9 cost 5 }; min_cost(g, 3) "
           "== 7",
           min_cost_entry},
          {"failure_scenarios(g, demand?, count = 10, event?, monotone = true)",
           "The likeliest ways to miss the demand, likeliest first. A scenario is mended by undoing any one of its "
           "risks, or by raising any one component to its next possible level. It has `levels`, a map of the "
           "components below their maximum, the `risks` that strike, the `flow` that is left, and the `probability` "
           "that those risks strike and those components are at most at those levels. Scenarios overlap, so their "
           "probabilities do not add up to that of failure. With traffic it also says `why` in words, and lists the "
           "components that are `binding`. A monotone `event`, as for probability, may take the place "
           "of the demand; there is then no `flow`. With cases, `case` is the number of its case, or 0 for the "
           "unchanged network.",
           R"(failure_scenarios(parallel(2, updown(1, 0.9)), 1)[1].levels == {"a1": 0, "a2": 0})",
           failure_scenarios_entry},
          {"supergraph(g)",
           "The network with a single sink, joined to each old one by an arc whose certain capacity is that sink's "
           "demand.",
           "network g { source s; sink t demand 2; arc s -> t capacity 3 }; max_flow(supergraph(g)) == 2",
           supergraph_entry},
          {"minimal_cuts(g)",
           "The minimal sets of components whose loss parts every sink from every source. Each is in component order. "
           "Where there are too many to list, take(minimal_cuts(g), 5) still gives a few.",
           R"(minimal_cuts(series(2, 1)) == [["a1"], ["a2"]])", minimal_cuts_entry},
          {"minimal_paths(g)",
           "The minimal sets of components that join a source to a sink. Each is in travel order. "
           "Where there are too many to list, take(minimal_paths(g), 5) still gives a few.",
           "len(minimal_paths(bridge(1))) == 4", minimal_paths_entry},
          {"random_network(nodes, max_capacity, max_arcs, p, seed = 1, capacity?)",
           "A connected, undirected network that is the same for a seed everywhere. It has a random path through all "
           "the nodes, "
           "and each other pair is joined with probability p while there are fewer than `max_arcs` arcs. "
           "Capacities are certain, unless the function `capacity` turns each into a distribution.",
           "len(nodes(random_network(6, 5, 10, 0.5, 1, capacity: fn(m) = uniform(0, m)))) == 6", random_network_entry},
      }};
}

}  // namespace flowrel
