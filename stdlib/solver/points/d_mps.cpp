#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <limits>

#include "stdlib/solver/flow/max_flow.hpp"
#include "stdlib/solver/flow/min_cost_flow.hpp"
#include "stdlib/solver/model/scheduler.hpp"
#include "stdlib/solver/model/search_limits.hpp"
#include "stdlib/solver/points/flow_diagram.hpp"
#include "stdlib/solver/points/state_sorter.hpp"

namespace flowrel {
namespace {

constexpr std::uint64_t kEndlessWork = std::numeric_limits<std::uint64_t>::max();
constexpr std::size_t kSliceBytes = std::size_t{16} << 20U;

bool has_points(const PointQuery& query, const Control& control) {
  check_amount(query.level, "demand");
  const FlowGraph graph = normal_form(query.network);
  if (const Prices prices(graph, query.budget); prices.binds())
    return CheapestFlow(graph, prices, control).send({}, query.level);
  return Flow(graph, control).augment(query.level) == query.level;
}

/// The diagram suits narrow networks and the walk suits dense ones, so each gets a growing share of work in turn.
/// Returns the diagram, or nothing once `walk` has finished within the work that it was given.
std::optional<FlowDiagram> diagram_or_walk(const AcyclicFlows& flows, const std::function<bool(std::uint64_t)>& walk,
                                           Control& control) {
  constexpr std::uint64_t kFirstShare = 1 << 18;
  constexpr std::uint64_t kMostEdges = 1 << 27;
  constexpr std::uint64_t kBytesPerEdge = 128;  // with the nodes of the widest layers
  constexpr std::uint64_t kEdgesPerWalkStep = 8;
  const std::uint64_t most_edges = std::min(kMostEdges, control.room() / kBytesPerEdge);
  // The walk may refuse a large demand outright, so the diagram first gets a fuller chance.
  enum Way { kDiagram, kWalk };
  std::array<std::uint64_t, 2> shares{};
  shares.fill(flows.demand < kLongLoop ? kFirstShare : 16 * kFirstShare);
  for (Scheduler<Way> scheduler;; shares[*scheduler.next()] *= 4) {
    for (const Way way : {kDiagram, kWalk}) scheduler.bid(way, {static_cast<double>(shares[way])});
    const std::uint64_t share = shares[*scheduler.next()];
    if (scheduler.next() == kWalk) {
      control.note("method", "a walk over acyclic flows");
      if (walk(share >= most_edges ? kEndlessWork : share / kEdgesPerWalkStep)) return std::nullopt;
    } else if (std::optional<FlowDiagram> diagram = build_flow_diagram(flows, std::min(share, most_edges), control)) {
      control.note("method", "a diagram of acyclic flows");
      return diagram;
    }
  }
}

void tell_walk_progress(std::uint64_t found, Control& control) {
  if (found % 4096 == 0 && control.progress_due()) control.progress(fmt::format("d-MPs: {} found", found));
}

}  // namespace

PointList d_mps(const PointQuery& query, PathMethod method, Control& control) {
  if (!has_points(query, control)) return {};
  const State maxima = query.network.max_state();
  StateSorter sorter(maxima);
  const auto keep = [&](const State& point) {
    sorter.add(point);
    if (sorter.size() > kMaxListedVectors) throw too_many_vectors("d-MPs", "count_d_mps");
    tell_walk_progress(sorter.size(), control);
  };
  if (query.level == 0) {
    keep(State(maxima.size(), 0));
  } else if (method == PathMethod::kPaths) {
    spread_over_paths(query, keep, control);
  } else {
    const AcyclicFlows flows(query, control);
    const auto walk = [&](std::uint64_t work) {
      sorter = StateSorter(maxima);
      return walk_acyclic_flows(flows, keep, work, control);
    };
    if (std::optional<FlowDiagram> built = diagram_or_walk(flows, walk, control)) {
      const auto diagram = std::make_shared<const FlowDiagram>(std::move(*built));
      const Rational count = count_points(*diagram, kMaxListedVectors + 1, control);
      if (count > kMaxListedVectors) throw too_many_vectors("d-MPs", "count_d_mps");
      return {static_cast<std::uint64_t>(*count.to_int64()),
              [diagram](const StateVisitor& visit, const Control& limits) {
                list_points(*diagram, kSliceBytes, visit, limits);
              }};
    }
  }
  return std::move(sorter).into_list();
}

Rational count_d_mps(const PointQuery& query, Control& control) {
  if (!has_points(query, control)) return 0;
  if (query.level == 0) return 1;
  const AcyclicFlows flows(query, control);
  std::uint64_t walked = 0;
  const auto walk = [&](std::uint64_t work) {
    walked = 0;
    const auto count = [&](const State&) { tell_walk_progress(++walked, control); };
    return walk_acyclic_flows(flows, count, work, control);
  };
  const std::optional<FlowDiagram> diagram = diagram_or_walk(flows, walk, control);
  return diagram ? count_points(*diagram, kEndlessWork, control) : Rational(walked);
}

}  // namespace flowrel
