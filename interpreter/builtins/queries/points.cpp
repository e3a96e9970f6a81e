#include <fmt/format.h>

#include <algorithm>
#include <flowrel/diophantine.hpp>
#include <flowrel/points.hpp>
#include <flowrel/quickest.hpp>
#include <flowrel/unions.hpp>

#include "interpreter/builtins/queries/out_of_reach.hpp"
#include "interpreter/builtins/queries/path_points.hpp"
#include "interpreter/builtins/queries/questions.hpp"
#include "interpreter/eval/amounts.hpp"

namespace flowrel {
namespace {

// Each list of names is in the order of its enumeration.
std::vector<std::string> cut_method_names() { return {"auto", "definition", "maximal", "yeh", "forghani", "budget"}; }
std::vector<std::string> path_method_names() { return {"auto", "paths"}; }
std::vector<std::string> union_method_names() {
  return {"auto", "inclusion_exclusion", "disjoint_products", "decomposition"};
}

template <class Method>
Method method_among(const Call& call, const std::vector<std::string>& names) {
  return static_cast<Method>(std::find(names.begin(), names.end(), call.method()) - names.begin());
}

PointQuery point_query(const Call& call) {
  const Network& network = whole_network(call, "a boundary point");
  return {network, call["d"].capacity(), read_budget(call, call["budget"], network)};
}

Value point_list_value(const Network& network, PointList points, const Control& control) {
  const std::size_t count = points.size();
  return VectorList::lazy(
      component_names(network),
      [points = std::move(points), &control](const VectorList::Visitor& visit) {
        points.for_each([&](const State& point) { visit(point); }, control);
      },
      count);
}

Value d_mcs_entry(Call& call) {
  const PointQuery query = point_query(call);
  const auto method = method_among<CutMethod>(call, cut_method_names());
  return point_list_value(query.network, d_mcs(query, method, call.solve()), call.control());
}

Value d_mps_entry(Call& call) {
  const PointQuery query = point_query(call);
  const auto method = method_among<PathMethod>(call, path_method_names());
  return point_list_value(query.network, d_mps(query, method, call.solve()), call.control());
}

Value path_points_entry(Call& call) {
  const Network& network = whole_network(call, "path_points");
  // With nothing but a demand they are the d-MPs, which need no list of paths.
  if (network.sinks().size() == 1 && !call["paths"].given() && !call["load"].given() && !call["limits"].given()) {
    const PointQuery query{network, call["d"].capacity()};
    return point_list_value(network, d_mps(query, PathMethod::kAuto, call.solve()), call.control());
  }
  const PathSplit split = read_path_split(call);
  return VectorList::packed(component_names(network), path_points(split, call.solve()));
}

template <auto kCount>
Value count_points_entry(Call& call) {
  const PointQuery query = point_query(call);
  return Value::settled(kCount(query, call.solve()));
}

Value search_report_entry(Call& call) {
  const PointQuery query = point_query(call);
  const auto method = method_among<CutMethod>(call, cut_method_names());
  SearchReport report = search_report(query, method, call.solve());
  std::vector<Value> rows;
  PeriodicCheck checkpoint(call.control(), 64);
  for (const SearchStep& step : report.steps) {
    checkpoint();
    std::string limit;
    if (step.new_limit) {
      limit =
          fmt::format("L({}) = {}", query.network.components()[step.new_limit->component].name, step.new_limit->level);
    }
    rows.push_back(Value::record({{"cut", Value::list_of(step.cut)},
                                  {"candidate", Value::list_of(step.candidate)},
                                  {"d_mc", Value::boolean(step.is_d_mc)},
                                  {"duplicate", Value::boolean(step.is_duplicate)},
                                  {"why", step.reason},
                                  {"new_limit", limit}}));
  }
  return Value::record({{"candidates", report.candidates},
                        {"tested", report.tested},
                        {"found", report.found},
                        {"steps", std::move(rows)}});
}

Value diophantine_entry(Call& call) {
  const Diophantine system(call["total"].capacity(), call["bounds"].capacities());
  const Control& control = call.solve();
  if (system.has_more_than(kMaxListedVectors, control)) {
    throw LimitError("the solutions pass the limit of 10^8 vectors in a list", "count_diophantine counts them");
  }
  return VectorList::lazy({}, [system, &control](const VectorList::Visitor& visit) {
    PeriodicCheck checkpoint(control);
    for (Diophantine solutions = system; solutions.next(); checkpoint()) visit(solutions.solution());
  });
}

Value count_diophantine_entry(Call& call) {
  const Diophantine system(call["total"].capacity(), call["bounds"].capacities());
  return system.count(call.solve());
}

template <auto kUnite>
Value union_entry(Call& call) {
  const Network& network = network_for_states(call, call["vectors"]);
  const std::vector<State> vectors = call["vectors"].states(network);
  const UnionOptions options{method_among<UnionMethod>(call, union_method_names()), call["strict"].boolean()};
  return kUnite(network, vectors, options, call.solve());
}

Value probability_entry(Call& call) { return exact_answer(call, read_question(call, Measure::kProbability)); }

Transmission transmission_of(const Call& call) {
  const Network& network = whole_network(call, "a quickest path");
  Transmission task{network, read_rounded_up(call["d"], network), call["time"].limit()};
  if (call["rate"].given()) task.rate = call["rate"].whole(1, kMaxCapacity);
  task.budget = read_budget(call, call["budget"], task.network);
  return task;
}

Value quickest_reliability_entry(Call& call) {
  return exact_answer(call, read_question(call, Measure::kQuickestReliability));
}

Value quickest_points_entry(Call& call) {
  const Transmission task = transmission_of(call);
  return VectorList::packed(component_names(task.network), quickest_points(task, call.solve()));
}

Value quickest_paths_entry(Call& call) {
  const Transmission task = transmission_of(call);
  const std::vector<Value> names = NameValues(task.network).listed_components();
  std::vector<Value> rows;
  const auto add_row = [&](const TimedPath& path) {
    check_list_length(rows.size() + 1);
    std::vector<Value> components;
    components.reserve(path.components.size());
    for (const std::size_t component : path.components) components.push_back(names[component]);
    Map row = Value::record({{"path", std::move(components)},
                             {"capacity", Value::level(path.capacity)},
                             {"lead", path.lead},
                             {"time", path.time ? Value(*path.time) : Value::infinity()}})
                  .map();
    if (task.budget) row.add("cost", path.cost);
    row.add("valid", Value::boolean(path.needed.has_value()));
    rows.emplace_back(std::move(row));
  };
  for_each_timed_path(task, add_row, call.solve());
  return rows;
}

}  // namespace

BuiltinGroup point_builtins() {
  return {
      "Boundary points",
      {
          {R"(d_mcs(g, d, budget = inf, method = "auto"))",
           "The d-MCs: the maximal states whose maximum flow is d, in lexicographic order. A budget keeps those that "
           "cost no more.",
           "d_mcs(parallel(2, 2), 3) == [[1, 2], [2, 1]]", d_mcs_entry, cut_method_names()},
          {R"(d_mps(g, d, budget = inf, method = "auto"))",
           "The d-MPs: the minimal states whose maximum flow is d, in lexicographic order. A budget keeps those that "
           "cost no more.",
           "d_mps(series(3, 5), 2) == [[2, 2, 2]]", d_mps_entry, path_method_names()},
          {"path_points(g, d, paths?, load?, limits?)",
           "The minimal states that can send d whole units split over paths, in lexicographic order. The network has "
           "one "
           "sink. `paths` are lists of component names, by default the minimal paths. `load(path, units)` is what 1 or "
           "more "
           "units need of each component of the path: one number, a list with one for each, or inf to forbid them; by "
           "default it is `units`. A component needs the sum of its loads, rounded up. `limits` is a list of "
           "`[weight, most]`: the sum of units * weight(path) may be at most `most`.",
           "path_points(parallel(2, 3), 2, load: fn(path, units) = 1.5 * units) == [[0, 3], [2, 2], [3, 0]]",
           path_points_entry},
          {"count_d_mcs(g, d, budget = inf)", "The number of d-MCs, found without holding them.",
           "count_d_mcs(grid(3, 3, 3), 3) == 240", count_points_entry<count_d_mcs>},
          {"count_d_mps(g, d, budget = inf)",
           "The number of d-MPs, found without holding them. In a narrow network and with no budget they are not even "
           "visited.",
           "count_d_mps(grid(6, 6, 1), 1) == 1262816", count_points_entry<count_d_mps>},
          {R"(search_report(g, d, method = "auto", budget = inf))",
           "How a method finds the d-MCs. It has the counts `candidates`, `tested` and `found`, and `steps`, with one "
           "row a "
           "candidate: `cut`, `candidate`, `d_mc`, `duplicate`, `why` and `new_limit`.",
           R"(search_report(parallel(2, 2), 3, method: "budget").tested == 0)", search_report_entry,
           cut_method_names()},
          {"diophantine(total, bounds)", "Every whole vector with 0 ≤ x ≤ bounds and that sum, in lexicographic order.",
           "diophantine(2, [1, 2]) == [[0, 2], [1, 1]]", diophantine_entry},
          {"count_diophantine(total, bounds)", "The length of diophantine(total, bounds), found without listing it.",
           "count_diophantine(10^9, [10^9, 10^9]) == 10^9 + 1", count_diophantine_entry},
          {R"(pr_above(g, vectors, strict = false, method = "auto"))",
           "The probability that the state is at or above at least one of the vectors. With `strict`, it must also "
           "differ from that vector.",
           "pr_above(parallel(2, updown(1, 0.9)), [[0, 1], [1, 0]]) == 0.99", union_entry<pr_above>,
           union_method_names()},
          {R"(pr_below(g, vectors, strict = false, method = "auto"))",
           "The probability that the state is at or below at least one of the vectors. With `strict`, it must also "
           "differ from that vector.",
           "pr_below(parallel(2, updown(1, 0.9)), [[0, 1], [1, 0]]) == 0.19", union_entry<pr_below>,
           union_method_names()},
          {"probability(g, event, monotone = false)",
           "The probability that the function `event` is true of the state, a list with a level for each component. It "
           "tries every state. `monotone: true` says that raising a level never makes the event false, and then it "
           "tries far fewer; two states that show otherwise are an error.",
           "probability(parallel(2, updown(1, 0.9)), fn(x) = x[1] != x[2]) == 0.18", probability_entry},
      }};
}

BuiltinGroup quickest_builtins() {
  return {"Quickest paths",
          {
              {"quickest_reliability(g, d, time, rate?, budget = inf)",
               "The probability that one path sends d units in time: lead + ⌈d / path capacity⌉ ≤ time. With `rate`, "
               "the path "
               "needs that capacity and sends at that rate. With `budget`, the d units may cost at most that on their "
               "path. A map from amounts to probabilities is a random d.",
               "quickest_reliability(series(2, updown(3, 0.9)), 6, 2) == 0.81", quickest_reliability_entry},
              {"quickest_points(g, d, time, rate?, budget = inf)",
               "The minimal states in which one path sends d units in time.",
               "quickest_points(parallel(2, 3), 6, 3) == [[0, 2], [2, 0]]", quickest_points_entry},
              {"quickest_paths(g, d, time = inf, rate?, budget = inf)",
               "A table of the paths at their largest capacities. Each row has `path`, `capacity`, `lead`, the `time` "
               "that d units "
               "take, and whether the path is `valid`: in time, and able to carry the rate. With `budget`, a row also "
               "has the `cost` of the d units, and a dearer path is not valid.",
               "quickest_paths(series(2, 3), 7)[1].time == 3", quickest_paths_entry},
          }};
}

}  // namespace flowrel
