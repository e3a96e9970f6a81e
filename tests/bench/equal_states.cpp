// How much a sweep could still gain by merging: its states, against those that some future can tell apart.

#include <fmt/format.h>

#include "stdlib/solver/engines/task_blocks.hpp"
#include "stdlib/solver/frontier/frontier.hpp"
#include "tests/support/networks.hpp"

namespace {

using namespace flowrel;
using namespace flowrel::frontier;

std::size_t states_of(const Diagram& diagram) {
  std::size_t states = 0;
  for (const Diagram::Level& level : diagram.levels) states += level.children;
  return states;
}

void compare(int rows, int columns, Capacity demand) {
  const Control control;
  const Network grid = testing::grid_network(rows, columns, testing::four_state_line());
  const TaskBlocks blocks({plain_flow(), grid, {demand, demand}}, true, control);
  const Task& task = blocks.tasks().back();
  Frontier block(*task.block, *task.pool, demand, Frontier::Goal::kFlow, control);
  const Plan& plan = block.search(0.1);
  const std::unique_ptr<StateSpace> space = SpaceRecipe{block.shape(), plan, block.planner().kind()}.make(control);
  Sweep sweep(*space, nullptr, Sweep::Keeps::kEdges, control);
  Diagram diagram;
  while (!sweep.is_done()) diagram.levels.emplace_back(sweep.step());
  diagram.flows = sweep.final_flows();
  const std::size_t swept = states_of(diagram);
  diagram.reduce(control);
  fmt::print("| {} x {} grid | {} | {} | {} | {:.2f} |\n", rows, columns, demand, swept, states_of(diagram),
             static_cast<double>(swept) / static_cast<double>(states_of(diagram)));
}

}  // namespace

int main() {
  fmt::print("\n| network | d | states | that truly differ | ratio |\n| --- | ---: | ---: | ---: | ---: |\n");
  compare(5, 20, 3);
  compare(6, 6, 3);
  compare(6, 6, 4);
  compare(7, 7, 2);
  compare(7, 7, 3);
}
