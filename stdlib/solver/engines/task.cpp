#include "stdlib/solver/engines/task.hpp"

#include <algorithm>

#include "stdlib/solver/reduce/reduction.hpp"

namespace flowrel {

MonotoneEvent event_of(const Task& task, const Control& control) {
  const FlowGraph graph =
      task.block != nullptr ? flow_graph_of(*task.block, *task.pool) : task.criterion.graph_of(task.network);
  const std::shared_ptr<Judge> judge = task.criterion.judge(task.network, graph, control);
  const auto judge_box = [judge, window = task.window, demand = task.demand()](const State& low, const State& high,
                                                                               State& corner) {
    const Capacity verdict = judge->succeeds_in_box(low, high, demand) ? window.cap : window.seen(judge->carried());
    if (verdict > 0) {
      judge->used(corner);
    } else {
      std::fill(corner.begin(), corner.end(), 0);
    }
    return verdict;
  };
  MonotoneEvent event{{}, judge_box, task.window.cap, task.criterion.work_of_box(graph.links.size())};
  for (std::size_t i = 0; i < graph.component_count; ++i) event.levels.push_back(graph.links[i].capacity);
  return std::move(event).under(task.block != nullptr ? risks_of(*task.block, *task.pool) : task.network.risks());
}

std::optional<Capacity> certain_verdict(const MonotoneEvent& event) {
  State low;
  State high;
  for (const Distribution& levels : event.levels) {
    low.push_back(levels.min());
    high.push_back(levels.max());
  }
  State corner(low.size());
  const Capacity best = event.judge(high, high, corner);
  return best == 0 || event.judge(low, low, corner) == best ? std::optional(best) : std::nullopt;
}

}  // namespace flowrel
