#include "stdlib/solver/race/engine_kinds.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <flowrel/errors.hpp>

#include "stdlib/solver/bounds/thinned_engines.hpp"

namespace flowrel {
namespace {

bool always(const Task& /*task*/) { return true; }
bool never(const Task& /*task*/) { return false; }
bool is_block(const Task& task) { return task.block != nullptr; }
bool is_block_of_flow(const Task& task) { return is_block(task) && task.block->terminals.empty(); }
bool is_monotone(const Task& task) { return task.traits().is_monotone; }
bool is_traffic(const Task& task) { return task.traits().is_traffic; }
bool is_any_event(const Task& task) { return !is_monotone(task) && !is_traffic(task); }
bool has_budget(const Task& task) { return task.criterion.budget().has_value(); }
bool has_priced_flows(const Task& task) { return task.traits().has_priced_flows && !task.demands_nothing; }

bool is_one_probability(const Task& task) {
  return !is_block(task) && task.window.floor == task.window.cap && !task.wants_conditionals;
}
/// Importance is left out too, since candidate flows give only the one probability.
bool has_budget_and_no_risks(const Task& task) {
  return is_one_probability(task) && has_budget(task) && has_priced_flows(task) && task.network.risks().empty();
}
bool has_least_successes(const Task& task) {
  return is_one_probability(task) && task.traits().least_successes != nullptr;
}
bool has_d_mps(const Task& task) { return has_least_successes(task) && task.traits().need == Criterion::Need::kFlow; }
bool has_other_points(const Task& task) { return has_least_successes(task) && !has_d_mps(task); }
bool has_d_mcs(const Task& task) { return is_one_probability(task) && task.criterion.is_plain_flow(); }

constexpr EngineKind kEngines[] = {
    {"frontier", add_frontier, is_block, always, true, Method::kFrontier, "the network is narrow enough to sweep"},
    {"affordable states", add_affordable_states, has_priced_flows, always, true, Method::kAuto,
     "the network is narrow enough for a diagram of its flows"},
    {"likeliest states", add_likeliest_states, is_traffic, always, true, Method::kAuto,
     "few enough states carry the traffic"},
    {"decomposition", add_decomposition, is_monotone, always, true, Method::kDecomposition,
     "the boxes were few enough to finish first"},
    {"thresholds", add_thresholds, suits_thresholds, always, false, Method::kAuto,
     "the states are few, and the boxes many"},
    {"d_mps", add_least_successes, has_d_mps, has_budget, false, Method::kDMps,
     "few enough d-MPs are within the budget"},
    {"quickest points", add_least_successes, has_other_points, always, false, Method::kDMps,
     "few enough paths are in time"},
    {"d_mcs", add_d_mcs, has_d_mcs, never, false, Method::kDMcs},
    {"enumeration", add_enumeration, is_one_probability, is_any_event, false, Method::kEnumeration,
     "the event is not known to be monotone"},
    {"no budget", add_whole_without_budget, has_budget, never, true},
    {"an affordable part", add_affordable_parts, has_budget, never, true},
    {"candidate flows", frontier::add_candidate_sweeps, has_budget_and_no_risks, never, true},
    {"sweeps from both ends", frontier::add_two_way_sweeps, is_block, never, true},
    {"narrowed networks", frontier::add_narrowing, is_block_of_flow, never, true},
    {"dropped states", frontier::add_dropping, is_block, never, true},
};

}  // namespace

std::vector<const EngineKind*> engines_for(const Task& task, Contest::Goal goal, Method method) {
  std::vector<const EngineKind*> kinds;
  std::vector<std::string> named;
  for (const EngineKind& kind : kEngines) {
    if (!kind.takes(task)) continue;
    const bool runs_unasked = goal == Contest::Goal::kBounds ? kind.runs_for_bounds : kind.runs_for_exact(task);
    if (method == Method::kAuto ? runs_unasked : kind.method == method) kinds.push_back(&kind);
    if (kind.method != Method::kAuto) named.emplace_back(kind.name);
  }
  if (!kinds.empty()) return kinds;
  throw InputError(has_budget(task) ? "this method cannot follow a budget" : "this method cannot answer this question",
                   fmt::format("the methods that can are {}, and the default", fmt::join(named, ", ")));
}

}  // namespace flowrel
