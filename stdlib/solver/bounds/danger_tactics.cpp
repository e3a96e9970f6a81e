#include <cmath>

#include "stdlib/solver/bounds/danger_groups.hpp"
#include "stdlib/solver/bounds/thinned_engines.hpp"
#include "stdlib/solver/bounds/thinned_sweep.hpp"
#include "stdlib/solver/frontier/cut_tables/cut_space.hpp"

namespace flowrel::frontier {
namespace {

/// How many states each layer of a plan may keep. A join costs the product of its two sides, so both are kept smaller
/// than a layer on a line.
class LayerLimits {
 public:
  LayerLimits(const std::vector<Step>& steps, std::size_t states)
      : states_(states), partner_(steps.size(), kNone), sizes_(steps.size(), 1) {
    for (const Step& step : steps) {
      if (step.branch == kNone) continue;
      partner_[step.branch] = step.previous;
      partner_[step.previous] = step.branch;
    }
  }

  /// For the layer that `step` has just made, of `size` states.
  std::size_t allowed(int step, std::size_t size) {
    // Joins are few, so each may cost this many steps of a line. The first side is the larger as a rule.
    constexpr double kPairsForState = 256;
    constexpr double kLeadOfFirstSide = 4;
    const double pairs = kPairsForState * static_cast<double>(states_);
    const int partner = partner_[step];
    const double share = partner == kNone ? pairs
                         : partner < step ? pairs / static_cast<double>(sizes_[partner])
                                          : kLeadOfFirstSide * std::sqrt(pairs);
    const std::size_t limit = std::min(states_, static_cast<std::size_t>(share) + 1);
    sizes_[step] = std::clamp<std::size_t>(size, 1, limit);
    return limit;
  }

 private:
  std::size_t states_;
  std::vector<int> partner_;
  std::vector<std::size_t> sizes_;
};

/// A sweep that merges each layer down to a fixed number of states, chosen to fit the work. The grouping needs the
/// whole layer in one place, so processes do not share it.
class DangerEngine final : public Engine {
 public:
  DangerEngine(Contest& contest, Side side) : task_(contest.task), block_(contest.sweep()), side_(side) {}

  [[nodiscard]] double merit() const override { return side_ == Side::kUpper && block_->has_forecast() ? 0.3 : 0.1; }

  Found take_turn(const Effort& effort, Control& control) override {
    constexpr double kFewestStates = 16;
    const Plan plan = choose_plan(effort.work * kShareForPlan, control);
    const double setting_up = work_to_compile(plan);
    if (setting_up > effort.work) return Found::nothing_below(2 * effort.work);
    if (work_for_state_ == 0) work_for_state_ = 4 * setting_up / kFewestStates;
    const double states = std::max(effort.work / work_for_state_, kFewestStates);
    Found found = sweep(plan, static_cast<std::size_t>(states),
                        {block_->shape(), block_->probabilities(), effort.limbs, task_.wants_conditionals}, control);
    work_for_state_ = found.work / states;
    found.work += setting_up;
    return found;
  }

 private:
  Plan choose_plan(double work, const Control& control) {
    if (const Plan& plan = block_->search(work); block_->planner().kind() == StateKind::kCutTable) return plan;
    if (!tables_) tables_.emplace(block_->shape(), StateKind::kCutTable, PlanSearch::Form::kTree, control);
    tables_->run(work, 0, control);
    return tables_->best();
  }

  /// About how much less likely a cut is to lose one more unit of capacity, as a logarithm.
  [[nodiscard]] double log_odds_of_a_unit() const {
    double sum = 0;
    double count = 0;
    for (int input = 0; input < std::ssize(block_->shape().levels); ++input) {
      const std::vector<Capacity>& levels = block_->shape().levels[input];
      const RandomLevel& random = block_->probabilities().of({.input = input});
      if (levels.size() > 1)
        sum += std::log(std::max(ratio(random.weights.front(), random.denominator).to_double(), 1e-30));
      count += static_cast<double>(levels.back() - levels.front());
    }
    return count == 0 ? -1 : sum / count;
  }

  Found sweep(const Plan& plan, std::size_t states, const ThinnedSweep& thinned, const Control& control) const {
    const Shape& shape = thinned.shape;
    const Capacity cap = shape.window.cap;
    CutSpace space(shape, plan, control);
    // The future's strength well beyond the cap tells the entries that are hard to break from those that are not.
    const std::vector<Future> ahead = summarise_futures(CutSteps(shape, plan), std::min(cap, kMaxCapacity / 4) * 8 + 4,
                                                        Pruning::without_dominance(), control);
    // Many cuts share an entry, which makes it likelier to fail than its least cut. The lower bound pays dearly for a
    // danger overlooked, so it errs further that way. The two factors are the best measured on grids and backbones.
    const double log_odds = log_odds_of_a_unit() * (side_ == Side::kLower ? 0.25 : 0.8);
    LayerLimits limits(space.steps(), states);
    double work = 0;
    const auto thin = [&](SweptLayer& layer) {
      const int step = layer.step();
      const std::size_t allowed = limits.allowed(step, layer.size());
      if (layer.size() <= allowed) return;
      const TableFormat& format = space.format(step);
      const auto danger = [&](std::size_t entry, Capacity value) {
        const Capacity to_lose = ahead[step].cuts.high[format.entries[entry].sides] + value - cap + 1;
        return std::exp(log_odds * static_cast<double>(std::max<Capacity>(to_lose, 0)));
      };
      const Labels labels = label_by_danger(layer.whole(), format, allowed, side_, danger, control);
      work += labels.work;
      layer.merge(format.layout, labels.of_states, side_);
    };
    ThinnedResult result = thinned.run(space, thin, work, control);
    if (result.is_exact) return Found::exact(std::move(result.answer), work);
    return Found::on_side(
        side_, side_ == Side::kUpper ? std::move(result).raised(task_.window.cap) : std::move(result.answer), work);
  }

  const Task& task_;
  std::shared_ptr<Frontier> block_;
  Side side_;
  std::optional<PlanSearch> tables_;  // where the exact engine would use partitions
  double work_for_state_ = 0;
};

}  // namespace

void add_danger(Contest& contest, Engines& engines) {
  for (const Side side : {Side::kUpper, Side::kLower}) engines.push_back(std::make_unique<DangerEngine>(contest, side));
}

}  // namespace flowrel::frontier
