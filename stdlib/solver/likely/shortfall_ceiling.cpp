#include "stdlib/solver/likely/shortfall_ceiling.hpp"

#include <algorithm>
#include <cassert>

namespace flowrel::likely {

ShortfallCeiling::ShortfallCeiling(const Subject& subject, const StateTree& tree, const Rational& most,
                                   const Control& control) {
  assert(subject.criterion.traits().is_monotone);
  std::vector<std::size_t> outcomes;
  outcomes.reserve(tree.coordinates.size());
  for (const Coordinate& coordinate : tree.coordinates) outcomes.push_back(coordinate.drops.size());
  const FlowGraph graph = subject.criterion.graph_of(subject.network);
  const std::unique_ptr<Judge> judge = subject.criterion.judge(subject.network, graph, control);
  State used = tree.levels_of(outcomes);
  if (judge->succeeds(used, subject.demand)) {
    judge->used(used);
  } else {
    of_highest_ = judge->shortfall(used, subject.demand);
  }
  for (std::size_t place = 0; place < tree.coordinates.size(); ++place) {
    const Coordinate& coordinate = tree.coordinates[place];
    // What a risk leaves depends on the component's own level, so it is taken to leave nothing.
    const bool is_risk = coordinate.input >= tree.component_count;
    std::vector<Rational>& at_stake = at_stake_.emplace_back();
    for (outcomes[place] = 0; outcomes[place] < coordinate.drops.size(); ++outcomes[place]) {
      Rational lost;
      for (const std::size_t component : coordinate.changes) {
        const Capacity left = is_risk ? 0 : std::min(tree.level_of(component, outcomes), used[component]);
        lost += Rational(used[component] - left) * (subject.network.components()[component].is_duplex ? 2 : 1);
      }
      at_stake.push_back(ratio(coordinate.weights[outcomes[place]], coordinate.denominator) * std::min(lost, most));
    }
  }
}

Rational ShortfallCeiling::of_rest(const LikeliestStates& states) const {
  const std::vector<std::vector<PartialMean>> conditionals = states.conditionals();
  Rational sum = (1 - states.mean().judged) * of_highest_;
  for (std::size_t place = 0; place < at_stake_.size(); ++place) {
    const std::vector<PartialMean>& given = conditionals[states.tree().coordinates[place].input];
    for (std::size_t outcome = 0; outcome < at_stake_[place].size(); ++outcome)
      sum += (1 - given[outcome].judged) * at_stake_[place][outcome];
  }
  return sum;
}

}  // namespace flowrel::likely
