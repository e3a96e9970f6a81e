#include "stdlib/solver/bounds/thinned_sweep.hpp"

#include "stdlib/solver/frontier/diagram/evaluate.hpp"

namespace flowrel::frontier {

Answer ThinnedResult::raised(Capacity cap, const Rational& more) && {
  RandomLevel& verdict = answer.verdict;
  if (verdict.levels.front() > 0) return std::move(answer);
  const Rational amount = rounded_away + more;
  const BigInt moved =
      std::min<BigInt>(numerator_of(amount) * verdict.denominator / denominator_of(amount) + (amount.is_zero() ? 0 : 1),
                       verdict.weights.front());
  std::map<Capacity, BigInt> weights{{cap, moved}};
  for (std::size_t i = 0; i < verdict.size(); ++i) weights[verdict.levels[i]] += verdict.weights[i];
  weights[0] -= moved;
  verdict = RandomLevel::of(std::move(weights), verdict.denominator);
  return std::move(answer);
}

ThinnedResult ThinnedSweep::run(StateSpace& space, const Thin& thin, double& work, const Control& control) const {
  constexpr double kWorkToThinState =
      3e-8;  // measured: listing, labelling, merging and rounding, apart from the tables
  constexpr double kWorkToThinWord = 4e-9;
  constexpr double kWorkForEdge = 3e-8;  // to reduce the diagram and pass over it twice
  Sweep sweep(space, &probabilities, wants_conditionals ? Sweep::Keeps::kEdges : Sweep::Keeps::kNoEdges, control);
  std::optional<SharedSweep> shared;
  if (recipe && !wants_conditionals && control.processes() != nullptr) shared.emplace(sweep, *recipe);
  ThinnedResult result;
  Diagram diagram;
  while (!sweep.is_done()) {
    const Step& step = space.steps()[sweep.steps_done()];
    PairsMet pairs = limit_join && step.branch != kNone ? limit_join(step) : PairsMet();
    result.is_exact = result.is_exact && pairs.outcomes.empty();
    work += sweep.work_of_next_step() * pairs.share;
    SweptLevel level =
        shared ? shared->step(std::move(pairs.outcomes), pairs.share) : sweep.step(std::move(pairs.outcomes));
    work += static_cast<double>(level.children) *
            (kWorkToThinState + kWorkToThinWord * static_cast<double>(sweep.layer().shards.front().keys.width()));
    SweptLayer layer(sweep, shared ? &*shared : nullptr, level.edges);
    if (!sweep.is_done()) thin(layer);
    result.is_exact = result.is_exact && layer.size() == level.children;
    level.children = layer.size();
    if (!result.is_exact) result.rounded_away += layer.round_down(limbs);
    work += kWorkForEdge * static_cast<double>(level.edges.size());
    if (wants_conditionals) diagram.levels.emplace_back(std::move(level));
  }
  result.answer.verdict = sweep.flow();
  for (Capacity& level : result.answer.verdict.levels) level = shape.in_own_units(level);
  if (wants_conditionals) {
    diagram.flows = sweep.final_flows();
    diagram.reduce(control);
    result.answer.conditionals = condition_on_each_input(diagram, probabilities, control);
  }
  return result;
}

}  // namespace flowrel::frontier
