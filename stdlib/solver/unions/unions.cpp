#include <flowrel/unions.hpp>

#include <algorithm>
#include <flowrel/cases.hpp>
#include <flowrel/stores.hpp>

#include "stdlib/solver/model/risk_cases.hpp"
#include "stdlib/solver/structure/dominance_trie.hpp"
#include "stdlib/solver/structure/link_order.hpp"
#include "stdlib/solver/unions/orthants.hpp"

namespace flowrel {
namespace {

/// Neighbours in the network come close together, which keeps a diagram of boundary points small.
std::vector<std::size_t> axis_order(const Network& network, const Control& control) {
  std::vector<std::size_t> order = narrow_link_order(Digraph(normal_form(network)), control);
  const std::size_t count = network.components().size();
  std::erase_if(order, [&](std::size_t link) { return link >= count; });
  std::vector<bool> placed(count, false);
  for (const std::size_t link : order) placed[link] = true;
  for (std::size_t link = 0; link < count; ++link) {
    if (!placed[link]) order.push_back(link);
  }
  return order;
}

/// Replaces each level by how many of the vectors' demands it meets, and drops the components that always meet all. The
/// axes have the distributions that hold where no risk strikes.
Orthants ranked(const ExposedLevels& levels, const std::vector<State>& vectors, const std::vector<std::size_t>& order,
                const Control& control) {
  Orthants event{{}, std::vector<State>(vectors.size())};
  for (const std::size_t i : order) {
    control.check();
    const std::vector<Capacity> possible = levels.levels_that_occur(i);
    const auto first_meeting = [&](Capacity level) {
      return std::lower_bound(possible.begin(), possible.end(), level) - possible.begin();
    };
    std::vector<Capacity> rank(possible.size(), 0);
    for (const State& vector : vectors) rank[first_meeting(vector[i])] = 1;
    rank[0] = 0;
    std::vector<Capacity> thresholds{0};
    for (std::size_t k = 1; k < rank.size(); ++k) {
      if (rank[k] == 1) thresholds.push_back(possible[k]);
      rank[k] += rank[k - 1];
    }
    if (rank.back() == 0) continue;
    std::vector<Outcome> outcomes;
    for (const auto& [level, probability] : levels.distributions[i].front())
      outcomes.push_back({rank[first_meeting(level)], probability});
    event.axes.push_back(Distribution::merged(std::move(outcomes)));
    event.meanings.push_back({i, std::move(thresholds)});
    for (std::size_t v = 0; v < vectors.size(); ++v) event.corners[v].push_back(rank[first_meeting(vectors[v][i])]);
  }
  std::sort(event.corners.begin(), event.corners.end());
  event.corners.erase(std::unique(event.corners.begin(), event.corners.end()), event.corners.end());
  return event;
}

Rational unite_by(UnionMethod method, const Orthants& event, const ExposedLevels& levels, Control& control) {
  if (event.axes.empty()) return 1;
  switch (method) {
    case UnionMethod::kInclusionExclusion:
      return unite_by_inclusion_exclusion(event, control);
    case UnionMethod::kDisjointProducts:
      return unite_by_disjoint_products(event, control);
    case UnionMethod::kDecomposition:
      return unite_by_decomposition(event, control);
    default:
      if (event.corners.size() == 1 && levels.risks.empty()) return unite_by_disjoint_products(event, control);
      return probability_of(diagram_of(event, control), levels, control);
  }
}

/// The probability that the state equals the vector.
Rational pr_equal(const State& vector, const ExposedLevels& levels, const std::vector<std::size_t>& order,
                  const Control& control) {
  Rational equal = 1;
  if (levels.risks.empty()) {
    for (std::size_t i = 0; i < vector.size() && !equal.is_zero(); ++i)
      equal *= levels.distributions[i].front().between(vector[i], vector[i]);
    return equal;
  }
  // The states that are higher go to node 1, which has no branch.
  LevelDiagram diagram;
  for (const std::size_t i : order)
    diagram.layers.push_back({i, {vector[i], vector[i] + 1}, {0, 2, 2}, {{0, 0}, {1, 1}}});
  return probability_of(diagram, levels, control);
}

Rational pr_at_or_above(const ExposedLevels& levels, std::vector<State> vectors, const std::vector<std::size_t>& order,
                        const UnionOptions& options, Control& control) {
  State top;
  for (std::size_t i = 0; i < levels.distributions.size(); ++i) top.push_back(levels.levels_that_occur(i).back());
  std::erase_if(vectors, [&](const State& vector) { return !is_at_or_below(vector, top); });
  if (vectors.empty()) return 0;
  Rational probability = unite_by(options.method, ranked(levels, vectors, order, control), levels, control);
  if (!options.strict) return probability;
  // A state that equals any other of the vectors is strictly above a minimal one.
  PeriodicCheck checkpoint(control, 64);
  for (const State& vector : minimal_vectors(std::move(vectors), control)) {
    checkpoint();
    probability -= pr_equal(vector, levels, order, control);
  }
  return probability;
}

/// `restate` may first turn the levels into others. Only the diagram follows risks by itself: for the other methods,
/// each set of risks is a case of its own.
Rational pr_of_union(const Network& network, const std::vector<State>& vectors, const UnionOptions& options,
                     const std::function<void(ExposedLevels&)>& restate, Control& control) {
  refuse_stores(network);
  if (vectors.empty()) return 0;
  if (network.cases())
    return mean_over_cases(
        network, [&](const Network& given) { return pr_of_union(given, vectors, options, restate, control); });
  const std::vector<std::size_t> order = axis_order(network, control);
  const auto under = [&](ExposedLevels levels) {
    if (restate) restate(levels);
    return pr_at_or_above(levels, vectors, order, options, control);
  };
  if (options.method == UnionMethod::kAuto) return under(ExposedLevels(network));
  Rational total;
  const auto add_case = [&](const Rational& probability, const std::vector<Distribution>& capacities) {
    total += probability * under(ExposedLevels(capacities));
  };
  for_each_risk_case(network, add_case, control);
  return total;
}

}  // namespace

bool is_at_or_below(const State& a, const State& b) {
  return std::equal(a.begin(), a.end(), b.begin(), std::less_equal());
}

// Whatever lies below a vector comes before it in lexicographic order.
std::vector<State> minimal_vectors(std::vector<State> vectors, const Control& control, std::size_t enough) {
  std::sort(vectors.begin(), vectors.end());
  std::vector<State> minimal;
  DominanceTrie<Capacity> earlier;
  PeriodicCheck checkpoint(control, 64);
  for (State& vector : vectors) {
    checkpoint();
    if (earlier.has_at_or_below(vector)) continue;
    earlier.insert(vector);
    minimal.push_back(std::move(vector));
    if (minimal.size() > enough) break;
  }
  return minimal;
}

Rational pr_above(const Network& network, const std::vector<State>& vectors, const UnionOptions& options,
                  Control& control) {
  for (const State& vector : vectors) network.check_state(vector);
  return pr_of_union(network, vectors, options, {}, control);
}

// Counted down from M, below is above.
Rational pr_below(const Network& network, const std::vector<State>& vectors, const UnionOptions& options,
                  Control& control) {
  State top = network.max_state();
  for (const State& vector : vectors) network.check_state(vector);
  for (const Case& in : network.cases() ? network.cases()->all() : std::span<const Case>()) {
    for (const auto& [component, capacity] : in.capacities) top[component] = std::max(top[component], capacity.max());
  }
  // An unlimited level is counted as one more than any other that occurs.
  for (std::size_t i = 0; i < top.size(); ++i) {
    if (top[i] != kUnlimited) continue;
    top[i] = network.components()[i].capacity.finite_max() + 1;
    for (const Case& in : network.cases() ? network.cases()->all() : std::span<const Case>())
      top[i] = std::max(top[i], capacity_before_fails(network, in, i).finite_max() + 1);
    for (const State& vector : vectors) top[i] = vector[i] == kUnlimited ? top[i] : std::max(top[i], vector[i] + 1);
  }
  const auto loss = [](Capacity highest, Capacity level) { return highest - std::min(level, highest); };
  std::vector<State> mirrored = vectors;
  for (State& vector : mirrored) std::transform(top.begin(), top.end(), vector.begin(), vector.begin(), loss);
  const auto as_losses = [&](ExposedLevels& levels) {
    for (std::size_t i = 0; i < top.size(); ++i) {
      for (Distribution& distribution : levels.distributions[i]) {
        std::vector<Outcome> outcomes(distribution.begin(), distribution.end());
        for (Outcome& outcome : outcomes) outcome.level = loss(top[i], outcome.level);
        distribution = Distribution(std::move(outcomes));
      }
    }
  };
  return pr_of_union(network, mirrored, options, as_losses, control);
}

}  // namespace flowrel
