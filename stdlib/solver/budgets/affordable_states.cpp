#include "stdlib/solver/budgets/affordable_states.hpp"

#include <algorithm>
#include <set>

#include "stdlib/solver/model/search_limits.hpp"

namespace flowrel {
namespace {

constexpr Cost kBeyondAnyBudget = Cost{1} << 124;

/// For each layer, the levels at which its link can carry more than at the level before. A link that is no component is
/// certain, and carries all its loads.
std::vector<LevelDiagram::Layer> layers_for(const FlowDiagram& flows, const std::vector<Allowance>& allowances,
                                            const ExposedLevels& levels) {
  check_search_depth(flows.layers.size());
  std::vector<LevelDiagram::Layer> layers;
  for (const FlowDiagram::Layer& layer : flows.layers) {
    std::set<Capacity> thresholds{0};
    if (layer.link < levels.distributions.size()) {
      const std::vector<Capacity> possible = levels.levels_that_occur(layer.link);
      std::set<Capacity> loads;
      for (const FlowDiagram::Edge& edge : layer.edges) loads.insert(edge.load);
      for (const Allowance& allowance : allowances) {
        for (const Capacity load : loads) {
          const auto enough = std::lower_bound(possible.begin(), possible.end(), load * allowance.unit);
          if (enough != possible.end() && load > 0) thresholds.insert(*enough);
        }
      }
    }
    layers.push_back({layer.link, {thresholds.begin(), thresholds.end()}});
  }
  return layers;
}

}  // namespace

AffordableStates::AffordableStates(FlowDiagram flows, std::vector<Allowance> allowances, const ExposedLevels& levels,
                                   const Control& control)
    : flows_(std::move(flows)),
      allowances_(std::move(allowances)),
      levels_(levels),
      sets_(layers_for(flows_, allowances_, levels), control),
      cheapest_(cheapest_finishes(flows_, control)),
      stages_(flows_.layers.size()) {
  for (std::size_t depth = 0; depth < stages_.size(); ++depth)
    stages_[depth].known.resize(flows_.layers[depth].node_count());
}

bool AffordableStates::advance(std::uint64_t steps) {
  sets_.allow_steps(steps);
  try {
    for (; !allowances_.empty(); allowances_.pop_back()) {
      so_far_ = sets_.either(so_far_, finishers(0, 0, allowances_.back().budget).set);
      for (Stage& stage : stages_) stage.known.assign(stage.known.size(), {});
    }
  } catch (const UpSets::OutOfSteps&) {
    return false;
  }
  return true;
}

AffordableStates::Finishers AffordableStates::finishers(std::uint32_t depth, std::uint32_t node, Cost money) {
  if (money < cheapest_[depth][node]) return {UpSets::kNoState, -kBeyondAnyBudget, cheapest_[depth][node] - 1};
  if (depth == flows_.layers.size()) return {UpSets::kEveryState, 0, kBeyondAnyBudget};
  Stage& stage = stages_[depth];
  std::map<Cost, Finishers>& known = stage.known[node];
  const auto next = known.lower_bound(money);
  if (next != known.end() && next->second.least <= money) return next->second;

  const FlowDiagram::Layer& layer = flows_.layers[depth];
  const std::vector<Capacity>& thresholds = sets_.layer(depth).thresholds;
  const Capacity unit = layer.link < levels_.distributions.size() ? allowances_.back().unit : 0;
  Finishers& found = stage.found;
  std::vector<UpSets::Id>& children = stage.children;
  if (!std::exchange(stage.is_under_way, true)) {
    found = {UpSets::kNoState, -kBeyondAnyBudget, kBeyondAnyBudget};
    children.assign(thresholds.size(), UpSets::kNoState);
    stage.edge = layer.first[node];
    stage.child = 1;
  }
  for (; stage.edge < layer.first[node + 1]; ++stage.edge) {
    sets_.step();
    const auto [load, child] = layer.edges[stage.edge];
    const std::size_t enough = std::lower_bound(thresholds.begin(), thresholds.end(), load * unit) - thresholds.begin();
    if (enough == thresholds.size()) continue;
    const Cost price = layer.price * load;
    const Finishers rest = finishers(depth + 1, child, money - price);
    found.least = std::max(found.least, rest.least + price);
    found.most = std::min(found.most, rest.most + price);
    children[enough] = sets_.either(children[enough], rest.set);
  }
  for (; stage.child < children.size(); ++stage.child)
    children[stage.child] = sets_.either(children[stage.child], children[stage.child - 1]);
  stage.is_under_way = false;
  found.set = sets_.node(depth, children);
  known.emplace_hint(next, found.most, found);
  return found;
}

std::optional<LevelDiagram> AffordableStates::diagram() && {
  if (so_far_ == UpSets::kNoState) return std::nullopt;
  LevelDiagram diagram = std::move(sets_).layered(so_far_);
  // A layer with one threshold passes each node on to the same place in the next.
  std::erase_if(diagram.layers, [](const LevelDiagram::Layer& layer) { return layer.thresholds.size() == 1; });
  return diagram;
}

}  // namespace flowrel
