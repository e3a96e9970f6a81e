#include <fmt/core.h>

#include <cmath>
#include <flowrel/decisions.hpp>
#include <flowrel/errors.hpp>

#include "stdlib/solver/bounds/narrowing.hpp"
#include "stdlib/solver/bounds/trimmed_sweep.hpp"
#include "stdlib/solver/engines/engine.hpp"
#include "stdlib/solver/reduce/reduction.hpp"

namespace flowrel {
namespace frontier {
namespace {

/// What one round may spend. Each costs about three times the last.
struct Effort {
  explicit Effort(int round)
      : states(static_cast<std::size_t>(24 * std::pow(2.0, std::min(round, 24)))),
        width(std::min(4 + round * 2 / 3, 14)),
        seconds(0.002 * std::pow(3.0, std::min(round, 24))) {}

  std::size_t states;
  int width;
  double seconds;
};

Plan table_plan(const Frontier& block, double seconds, const Control& control) {
  return make_plan(block.shape().mesh, block.shape().level_counts(), block.shape().window.cap, StateKind::kCutTable,
                   seconds, control);
}

/// Tightens the bounds of one block, round after round.
class BlockBounds {
 public:
  BlockBounds(const Mesh& block, const Terms& terms) : block_(block), terms_(terms) {}

  [[nodiscard]] const Enclosure& known() const { return known_; }

  void tighten(const Effort& effort, Control& control) {
    constexpr double kSecondsForLinkInBox = 4e-8;
    constexpr double kLongestDecomposition = 1;
    if (block_.parts.size() == 1) return settle(terms_[block_.parts.front().term].value);
    const double boxes = std::min(effort.seconds / 20, kLongestDecomposition) / kSecondsForLinkInBox /
                         static_cast<double>(block_.parts.size());
    const Enclosure by_boxes =
        decompose(flow_graph_of(block_, terms_), terms_.cap(), 4 + static_cast<std::uint64_t>(boxes), control);
    improve(Side::kLower, by_boxes.lower);
    improve(Side::kUpper, by_boxes.upper);
    if (known_.is_exact()) return;

    Frontier sweep(block_, terms_, terms_.cap(), control);
    if (sweep.plan(effort.seconds / 10).seconds < effort.seconds && sweep.is_narrow_enough())
      return settle(sweep.flow());
    const Plan plan =
        sweep.report().kind == StateKind::kCutTable ? sweep.plan(0) : table_plan(sweep, effort.seconds / 10, control);
    for (const Side side : {Side::kUpper, Side::kLower}) {
      if (!fits(sweep, plan, effort)) {
        improve(side, narrowed_bound(side, effort, control));
        continue;
      }
      const TrimmedResult result = trimmed_sweep(sweep, plan, effort.states, side, control);
      improve(side, result.bound);
      if (result.is_exact) return improve(Side::kLower, result.bound);
    }
  }

 private:
  static bool fits(const Frontier& sweep, const Plan& plan, const Effort& effort) {
    const std::vector<Part>& parts = sweep.shape().mesh.parts;
    const auto failing = std::count_if(parts.begin(), parts.end(), [](const Part& part) { return part.is_node(); });
    // A node that can fail has three sides in a cut, not two.
    const double failing_share = static_cast<double>(failing) / sweep.shape().mesh.node_count;
    return plan.width * (1 + 0.7 * failing_share) <= effort.width;
  }

  void settle(const RandomLevel& flow) {
    known_.lower = known_.upper = ratio(flow.weight_from(terms_.cap()), flow.denominator);
  }

  void improve(Side side, const Rational& bound) {
    if (side == Side::kLower) known_.lower = std::max(known_.lower, bound);
    if (side == Side::kUpper) known_.upper = std::min(known_.upper, bound);
  }

  /// The bound from the most nodes that can be kept within the round's width, found by bisection.
  Rational narrowed_bound(Side side, const Effort& effort, Control& control) {
    if (!narrowing_) narrowing_.emplace(block_, terms_, control);
    const auto for_each_piece = [&](std::size_t kept, const auto& visit) {
      Terms terms = terms_;
      const TermId unlimited = terms.add_certain(kUnlimited);
      for (const Mesh& piece : reduce_flow(narrowing_->narrowed(kept, side, unlimited), terms, control)) {
        const Frontier sweep(piece, terms, terms.cap(), control);
        visit(sweep, table_plan(sweep, effort.seconds / 100, control));
      }
    };
    std::size_t& kept = kept_[side == Side::kLower ? 0 : 1];
    for (std::size_t too_many = narrowing_->inner_nodes(); too_many > kept + 1 + kept / 32;) {
      const std::size_t trial = std::min(2 * kept + 16, (kept + too_many) / 2);
      bool all_fit = true;
      for_each_piece(trial,
                     [&](const Frontier& sweep, const Plan& plan) { all_fit = all_fit && fits(sweep, plan, effort); });
      (all_fit ? kept : too_many) = trial;
    }
    Rational bound = 1;
    for_each_piece(kept, [&](const Frontier& sweep, const Plan& plan) {
      // A piece that is still too wide, as when the upper bound's groups are themselves tangled, tells nothing.
      bound *= plan.width <= effort.width ? trimmed_sweep(sweep, plan, effort.states, side, control).bound
                                          : Rational(side == Side::kUpper ? 1 : 0);
    });
    return bound;
  }

  const Mesh& block_;
  const Terms& terms_;
  Enclosure known_;
  std::optional<Narrowing> narrowing_;
  std::array<std::size_t, 2> kept_{};
};

Enclosure product_of(const std::vector<BlockBounds>& blocks) {
  Enclosure whole{1, 1};
  for (const BlockBounds& block : blocks)
    whole = {whole.lower * block.known().lower, whole.upper * block.known().upper};
  return whole;
}

/// Rounded outward to a few digits more than the gap calls for.
Enclosure shortened_outward(const Enclosure& known, const Rational& gap) {
  if (known.is_exact()) return known;
  const std::int64_t places = 4 - known.gap().decimal_exponent();
  const Enclosure rounded{known.lower.rounded(places, Rounding::kDown), known.upper.rounded(places, Rounding::kUp)};
  return known.gap() <= gap && rounded.gap() > gap ? known : rounded;
}

}  // namespace
}  // namespace frontier

Enclosure bounds(const Network& network, Capacity demand, const BoundsGoal& goal, Control& control) {
  using frontier::Terms;
  constexpr int kMostRounds = 24;
  network.check_demand(demand);
  if (demand == 0) return {1, 1};
  Control inner = control;
  if (goal.seconds && *goal.seconds < control.seconds_left().value_or(*goal.seconds + 1))
    inner.set_time_limit(goal.seconds);

  Terms terms(network, demand, Terms::History::kForget);
  const std::vector<frontier::Mesh> meshes = reduce_flow(flow_mesh(network, terms), terms, control);
  std::vector<frontier::BlockBounds> blocks;
  blocks.reserve(meshes.size());
  for (const frontier::Mesh& mesh : meshes) blocks.emplace_back(mesh, terms);

  int round = 0;
  try {
    for (; round < kMostRounds && product_of(blocks).gap() > goal.gap; ++round) {
      for (frontier::BlockBounds& block : blocks) {
        if (block.known().gap() * blocks.size() > goal.gap) block.tighten(frontier::Effort(round), inner);
      }
    }
  } catch (const LimitError& limit) {
    // With `seconds`, the caller asked for whatever there is by then. Without, the gap was a promise.
    const bool was_own_limit = goal.seconds && control.seconds_left().value_or(1) > 0;
    const Enclosure known = frontier::shortened_outward(product_of(blocks), goal.gap);
    if (!was_own_limit) {
      throw LimitError(
          fmt::format("{}; so far, {} <= R({}) <= {}", limit.what(), known.lower.to_decimal(12, Rounding::kDown),
                      demand, known.upper.to_decimal(12, Rounding::kUp)),
          "ask for a wider gap, or give `seconds` to take the bounds known by then");
    }
  }
  control.note("engine", "trimmed sweeps and decomposition");
  control.note("rounds", std::to_string(round));
  return frontier::shortened_outward(product_of(blocks), goal.gap);
}

}  // namespace flowrel
