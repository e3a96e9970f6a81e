// Passes over a kept diagram. Forward, a state's mass is the weight of the ways into it. Backward, its worth is the
// weight of the ways from it to success. Both have a row of zeros first, so that an edge is an index as it stands.

#include "stdlib/solver/frontier/evaluate.hpp"

#include "stdlib/solver/model/threads.hpp"

namespace flowrel::frontier {
namespace {

using Level = Diagram::Level;

/// Splits `count` rows among the threads, if `cost` limb products make that pay. Gives `work` its share's number.
void share_rows(std::size_t count, std::size_t cost, const Control& control,
                const std::function<void(std::size_t, std::size_t, std::size_t)>& work) {
  constexpr std::size_t kCostWorthThreads = 1U << 14U;
  constexpr std::size_t kCostBetweenChecks = 1U << 22U;
  const std::size_t shares = cost < kCostWorthThreads ? 1 : control.threads();
  const std::size_t stride = count / (cost / kCostBetweenChecks + 1) + 1;
  for_each_index(shares, control.threads(), [&](std::size_t share) {
    const std::size_t end = count * (share + 1) / shares;
    for (std::size_t first = count * share / shares; first < end; first += stride) {
      control.check();
      work(share, first, std::min(first + stride, end));
    }
  });
}

Masses checked_masses(std::size_t count, std::size_t limbs, const Control& control) {
  constexpr std::size_t kWordsWorthChecking = 1U << 18U;
  if (count * limbs > kWordsWorthChecking) control.check_room(count * limbs * sizeof(Word));
  return {count, limbs};
}

Masses just_one() {
  Masses one(2, 1);
  *one[1] = 1;
  return one;
}

Masses without_zero_row(const Masses& masses) {
  Masses rest(masses.size() - 1, masses.limbs());
  std::copy_n(masses[1], rest.size() * rest.limbs(), rest[0]);
  return rest;
}

/// Calls `visit(child, first, end)` for each run of a parent's outcomes that leads to one living child.
template <class Visit>
void for_each_run(const Level& level, std::size_t parent, const Visit& visit) {
  const std::uint32_t* const edges = level.edges.data() + parent * level.outcomes;
  for (std::size_t first = 0, end = 0; first < level.outcomes; first = end) {
    while (end < level.outcomes && edges[end] == edges[first]) ++end;
    if (edges[first] != 0) visit(edges[first], first, end);
  }
}

void add_run_product(Word* sum, const Word* mass, std::size_t limbs, const RunWeights& weights, std::size_t first,
                     std::size_t end, std::vector<Word>& scratch) {
  if (weights.limbs() == 1) return add_product(sum, mass, limbs, weights.of(first, end));
  scratch.assign(weights.limbs(), 0);
  weights.add_to(scratch.data(), first, end);
  add_product(sum, mass, limbs, scratch.data(), scratch.size());
}

Masses push_forward(const Level& level, const Masses& parents, const Masses& outcome_weights, std::size_t limbs,
                    const Control& control) {
  Masses children = checked_masses(level.children + 1, limbs, control);
  const RunWeights weights(outcome_weights);
  std::vector<Word> scratch;
  Pulse pulse(control);
  for (std::size_t parent = 0; parent < level.parents; ++parent) {
    pulse();
    for_each_run(level, parent, [&](std::uint32_t child, std::size_t first, std::size_t end) {
      add_run_product(children[child], parents[parent + 1], parents.limbs(), weights, first, end, scratch);
    });
  }
  return children;
}

/// The usual level, a few outcomes of one limb each: every limb of a worth is one sum of products, kept in registers.
template <std::size_t kOutcomes>
void pull_few(const Level& level, const Masses& children, const Masses& outcome_weights, Masses& parents,
              std::size_t first, std::size_t end) {
  constexpr std::size_t kRowsAhead = 8;
  std::array<Word, kOutcomes> weights{};
  for (std::size_t i = 0; i < kOutcomes; ++i) weights[i] = *outcome_weights[i];
  const std::size_t limbs = children.limbs();
  const bool grows = parents.limbs() > limbs;
  const Word* const worths = children[0];
  for (std::size_t parent = first; parent < end; ++parent) {
    const std::uint32_t* const edges = &level.edges[parent * kOutcomes];
    std::array<const Word*, kOutcomes> from{};
    for (std::size_t i = 0; i < kOutcomes; ++i) {
      from[i] = worths + edges[i] * limbs;
      if (parent + kRowsAhead < end) __builtin_prefetch(worths + edges[kRowsAhead * kOutcomes + i] * limbs);
    }
    // The weights sum to less than a limb, so the products and the carry fit two.
    Word* const worth = parents[parent + 1];
    unsigned __int128 sum = 0;
    for (std::size_t limb = 0; limb < limbs; ++limb) {
      for (std::size_t i = 0; i < kOutcomes; ++i) sum += static_cast<unsigned __int128>(from[i][limb]) * weights[i];
      worth[limb] = static_cast<Word>(sum);
      sum >>= 64U;
    }
    if (grows) worth[limbs] = static_cast<Word>(sum);
  }
}

Masses pull_back(const Level& level, const Masses& children, const Masses& outcome_weights, std::size_t limbs,
                 const Control& control) {
  Masses parents = checked_masses(level.parents + 1, limbs, control);
  const RunWeights weights(outcome_weights);
  const std::size_t cost = level.edges.size() * children.limbs() * weights.limbs();
  share_rows(level.parents, cost, control, [&](std::size_t /*share*/, std::size_t first, std::size_t end) {
    const std::size_t few = weights.limbs() == 1 ? level.outcomes : 0;
    if (few == 2)
      return vectorised([&](auto /*size*/) { pull_few<2>(level, children, outcome_weights, parents, first, end); });
    if (few == 3)
      return vectorised([&](auto /*size*/) { pull_few<3>(level, children, outcome_weights, parents, first, end); });
    if (few == 4)
      return vectorised([&](auto /*size*/) { pull_few<4>(level, children, outcome_weights, parents, first, end); });
    std::vector<Word> scratch;
    for (std::size_t parent = first; parent < end; ++parent) {
      for_each_run(level, parent, [&](std::uint32_t child, std::size_t from, std::size_t to) {
        add_run_product(parents[parent + 1], children[child], children.limbs(), weights, from, to, scratch);
      });
    }
  });
  return parents;
}

/// The worth of each outcome: the sum over the parents of their mass times their child's worth.
Masses outcome_worths(const Level& level, const Masses& parents, const Masses& children, const Control& control) {
  // A run's product counts from its first outcome on and stops counting at its end: two sums, however long it is.
  const std::size_t limbs = parents.limbs() + children.limbs();
  const auto length = static_cast<mp_size_t>(limbs);
  std::vector<Masses> changes(control.threads());
  const std::size_t cost = level.edges.size() * parents.limbs() * children.limbs();
  share_rows(level.parents, cost, control, [&](std::size_t share, std::size_t first_parent, std::size_t end_parent) {
    Masses& change = changes[share];
    if (change.size() == 0) change = Masses(level.outcomes + 1, limbs);
    const bool parent_longer = parents.limbs() >= children.limbs();
    const auto longer = static_cast<mp_size_t>(std::max(parents.limbs(), children.limbs()));
    std::vector<Word> product(limbs);
    for (std::size_t parent = first_parent; parent < end_parent; ++parent) {
      for_each_run(level, parent, [&](std::uint32_t child, std::size_t first, std::size_t end) {
        const Word* const mass = parents[parent + 1];
        mpn_mul(product.data(), parent_longer ? mass : children[child], longer, parent_longer ? children[child] : mass,
                length - longer);
        mpn_add_n(change[first], change[first], product.data(), length);
        if (end < level.outcomes) mpn_sub_n(change[end], change[end], product.data(), length);
      });
    }
  });
  Masses worths(level.outcomes + 1, limbs);
  for (std::size_t outcome = 0; outcome < level.outcomes; ++outcome) {
    std::copy_n(worths[outcome], limbs, worths[outcome + 1]);
    for (const Masses& change : changes) {
      if (change.size() > 0) mpn_add_n(worths[outcome + 1], worths[outcome + 1], change[outcome], length);
    }
  }
  return worths;
}

Masses shortened(const Masses& masses, std::size_t limbs) {
  Masses result(masses.size(), limbs);
  for (std::size_t i = 0; i < masses.size(); ++i) std::copy_n(masses[i], limbs, result[i]);
  return result;
}

class Passes {
 public:
  Passes(const Diagram& diagram, const Chances& chances, const Control& control)
      : levels_(diagram.levels), chances_(chances), control_(control), masses_(levels_.size()) {
    std::vector<BigInt> denominators(levels_.size());
    for (std::size_t i = 0; i < levels_.size(); ++i) {
      top_bits_.push_back(boost::multiprecision::msb(chances.take_denominator(levels_[i].step, i, denominators)));
    }
    denominator_ = std::move(denominators.back());
  }

  [[nodiscard]] const BigInt& denominator() const { return denominator_; }
  [[nodiscard]] const Masses& masses(int level) const { return level == kNone ? start_ : masses_[level]; }
  void forget(int level) {
    if (level != kNone) masses_[level] = {};
  }

  [[nodiscard]] Masses weights(const Step& step) const {
    return step.branch == kNone ? chances_.weights(step) : without_zero_row(masses_[step.branch]);
  }

  void forward(int index) {
    const Step& step = levels_[index].step;
    masses_[index] =
        push_forward(levels_[index], masses(step.previous), weights(step), top_bits_[index] / 64 + 1, control_);
  }

  /// The limbs of a worth in the layer of `level`: its denominator is that of all the other parts.
  [[nodiscard]] std::size_t worth_limbs(int level) const {
    return (top_bits_.back() - (level == kNone ? 0 : top_bits_[level])) / 64 + 1;
  }

  [[nodiscard]] Masses backward(int index, const Masses& worths) const {
    const Step& step = levels_[index].step;
    return pull_back(levels_[index], worths, weights(step), worth_limbs(step.previous), control_);
  }

 private:
  const std::vector<Level>& levels_;
  const Chances& chances_;
  const Control& control_;
  BigInt denominator_;
  std::vector<std::size_t> top_bits_;  // of each layer's denominator
  std::vector<Masses> masses_;
  Masses start_ = just_one();
};

}  // namespace

RandomLevel evaluate(const Diagram& diagram, const Chances& chances, const Control& control) {
  const auto count = static_cast<int>(diagram.levels.size());
  Passes passes(diagram, chances, control);
  // With one way to succeed, the main line goes backward: gathering is faster than scattering, and shares well.
  std::vector<bool> goes_backward(count, false);
  for (int i = count - 1; diagram.flows.size() == 1 && i != kNone; i = diagram.levels[i].step.previous) {
    goes_backward[i] = true;
  }
  for (int i = 0; i < count; ++i) {
    if (goes_backward[i]) continue;
    passes.forward(i);
    passes.forget(diagram.levels[i].step.previous);
  }
  if (!goes_backward.back()) {
    return gather_flows(diagram.flows, without_zero_row(passes.masses(count - 1)), passes.denominator());
  }
  Masses worths = just_one();
  for (int i = count - 1; i != kNone; i = diagram.levels[i].step.previous) worths = passes.backward(i, worths);
  if (worths.size() == 1) return RandomLevel::certain(0);
  return gather_flows(diagram.flows, without_zero_row(worths), passes.denominator());
}

std::vector<Conditionals> condition_on_each_part(const Diagram& diagram, const Chances& chances, std::size_t parts,
                                                 const Control& control) {
  const auto count = static_cast<int>(diagram.levels.size());
  Passes passes(diagram, chances, control);
  for (int i = 0; i + 1 < count; ++i) passes.forward(i);

  std::vector<Conditionals> conditionals(parts);
  std::vector<Masses> worths(count);
  worths.back() = just_one();
  for (int i = count - 1; i >= 0; --i) {
    const Level& level = diagram.levels[i];
    const Step& step = level.step;
    const Masses own = std::exchange(worths[i], {});
    const Masses added = outcome_worths(level, passes.masses(step.previous), own, control);
    if (step.previous != kNone) worths[step.previous] = passes.backward(i, own);
    if (step.branch != kNone) {
      worths[step.branch] = shortened(added, std::min(added.limbs(), passes.worth_limbs(step.branch)));
    }
    passes.forget(step.previous);
    passes.forget(step.branch);
    if (step.part == kNone) continue;
    Conditionals& given = conditionals[step.part];
    given.denominator = passes.denominator() / chances.denominator(step);
    for (std::size_t row = 1; row < added.size(); ++row) given.numerators.push_back(to_big(added[row], added.limbs()));
  }
  return conditionals;
}

}  // namespace flowrel::frontier
