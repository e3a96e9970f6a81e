#include "stdlib/solver/frontier/level_passes.hpp"

#include "stdlib/solver/frontier/child_sums.hpp"
#include "stdlib/solver/model/threads.hpp"

namespace flowrel::frontier {
namespace {

using Level = Diagram::Level;

/// Splits `count` rows among the threads, if `cost` limb products make that pay. Gives `work` its share's number.
void share_rows(std::size_t count, std::size_t cost, int threads, const Control& control,
                const std::function<void(std::size_t, std::size_t, std::size_t)>& work) {
  constexpr std::size_t kCostWorthThreads = 1U << 14U;
  constexpr std::size_t kCostBetweenChecks = 1U << 22U;
  const std::size_t shares = cost < kCostWorthThreads ? 1 : threads;
  const std::size_t stride = count / (cost / kCostBetweenChecks + 1) + 1;
  for_each_index(shares, threads, [&](std::size_t share) {
    const std::size_t end = count * (share + 1) / shares;
    for (std::size_t first = count * share / shares; first < end; first += stride) {
      control.check();
      work(share, first, std::min(first + stride, end));
    }
  });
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

/// Calls `use(child, weight)` about once for each living child of a parent.
template <class Use>
void for_each_child(const Level& level, std::size_t parent, ChildSums& sums, const Use& use) {
  const std::uint32_t* const edges = level.edges.data() + parent * level.outcomes;
  const auto use_living = [&](std::uint32_t child, const Word* weight) {
    if (child != 0) use(child, weight);
  };
  for (std::size_t outcome = 0; outcome < level.outcomes; ++outcome) {
    if (sums.is_full()) sums.drain(use_living);
    sums.add(edges[outcome], outcome, outcome + 1);
  }
  sums.drain(use_living);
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

template <std::size_t kOutcomes>
void push_few(const Level& level, const Masses& parents, const Masses& outcome_weights, Masses& children,
              std::size_t first, std::size_t end) {
  constexpr std::size_t kRowsAhead = 4;
  const RunWeights weights(outcome_weights);
  for (std::size_t parent = first; parent < end; ++parent) {
    for (std::size_t i = 0; i < kOutcomes && parent + kRowsAhead < end; ++i) {
      __builtin_prefetch(children[level.edges[(parent + kRowsAhead) * kOutcomes + i]], 1);
    }
    for_each_run(level, parent, [&](std::uint32_t child, std::size_t from, std::size_t to) {
      add_product(children[child], parents[parent + 1], parents.limbs(), weights.of(from, to));
    });
  }
}

/// Runs `work(outcomes)`, with the count as a constant, if the level is of the usual kind.
template <class Work>
bool with_few_outcomes(const Masses& weights, const Work& work) {
  const auto run = [&](auto outcomes) {
    if (weights.limbs() != 1 || weights.size() != outcomes) return false;
    vectorised([&](auto /*size*/) { work(outcomes); });
    return true;
  };
  return run(std::integral_constant<std::size_t, 2>()) || run(std::integral_constant<std::size_t, 3>()) ||
         run(std::integral_constant<std::size_t, 4>()) || run(std::integral_constant<std::size_t, 5>());
}

}  // namespace

void push_forward(const Level& level, const Masses& parents, const Masses& outcome_weights, Masses& children,
                  const Control& control) {
  children.zero(0, children.size());
  const RunWeights weights(outcome_weights);
  const std::size_t cost = level.edges.size() * parents.limbs() * weights.limbs();
  share_rows(level.parents, cost, 1, control, [&](std::size_t /*share*/, std::size_t first, std::size_t end) {
    const auto usual = [&](auto outcomes) {
      push_few<outcomes>(level, parents, outcome_weights, children, first, end);
    };
    if (with_few_outcomes(outcome_weights, usual)) return;
    ChildSums sums(weights);
    for (std::size_t parent = first; parent < end; ++parent) {
      for_each_child(level, parent, sums, [&](std::uint32_t child, const Word* weight) {
        add_product(children[child], parents[parent + 1], parents.limbs(), weight, weights.limbs());
      });
    }
  });
}

void pull_back(const Level& level, const Masses& children, const Masses& outcome_weights, Masses& parents, int threads,
               const Control& control) {
  parents.zero(0, 1);
  const RunWeights weights(outcome_weights);
  const std::size_t cost = level.edges.size() * children.limbs() * weights.limbs();
  share_rows(level.parents, cost, threads, control, [&](std::size_t /*share*/, std::size_t first, std::size_t end) {
    const auto usual = [&](auto outcomes) {
      pull_few<outcomes>(level, children, outcome_weights, parents, first, end);
    };
    if (with_few_outcomes(outcome_weights, usual)) return;
    parents.zero(first + 1, end + 1);
    ChildSums sums(weights);
    for (std::size_t parent = first; parent < end; ++parent) {
      for_each_child(level, parent, sums, [&](std::uint32_t child, const Word* weight) {
        add_product(parents[parent + 1], children[child], children.limbs(), weight, weights.limbs());
      });
    }
  });
}

Masses outcome_worths(const Level& level, const Masses& parents, const Masses& children, const Control& control) {
  // A run's product counts from its first outcome on and stops counting at its end: two sums, however long it is.
  const std::size_t limbs = parents.limbs() + children.limbs();
  const auto length = static_cast<mp_size_t>(limbs);
  std::vector<Masses> changes(control.threads());
  const std::size_t cost = level.edges.size() * parents.limbs() * children.limbs();
  share_rows(level.parents, cost, control.threads(), control,
             [&](std::size_t share, std::size_t first_parent, std::size_t end_parent) {
               Masses& change = changes[share];
               if (change.size() == 0) change = Masses(level.outcomes + 1, limbs);
               const bool parent_longer = parents.limbs() >= children.limbs();
               const auto longer = static_cast<mp_size_t>(std::max(parents.limbs(), children.limbs()));
               std::vector<Word> product(limbs);
               for (std::size_t parent = first_parent; parent < end_parent; ++parent) {
                 for_each_run(level, parent, [&](std::uint32_t child, std::size_t first, std::size_t end) {
                   const Word* const mass = parents[parent + 1];
                   mpn_mul(product.data(), parent_longer ? mass : children[child], longer,
                           parent_longer ? children[child] : mass, length - longer);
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

}  // namespace flowrel::frontier
