#include <numeric>

#include "stdlib/solver/bounds/pace.hpp"
#include "stdlib/solver/bounds/thinned_engines.hpp"
#include "stdlib/solver/bounds/thinned_sweep.hpp"
#include "stdlib/solver/frontier/cut_tables/cut_space.hpp"
#include "stdlib/solver/frontier/partitions/partition_space.hpp"

namespace flowrel::frontier {
namespace {

/// Drops every state, and every pair of states at a join, whose probability is below a threshold.
class Dropper {
 public:
  Dropper(const std::vector<Step>& steps, Pace& pace)
      : pace_(pace), is_joined_(steps.size(), false), sorted_(steps.size()) {
    for (const Step& step : steps) {
      if (step.branch != kNone) is_joined_[step.branch] = is_joined_[step.previous] = true;
    }
  }

  void drop_states(SweptLayer& layer, double work) {
    constexpr double kPairsForState = 4;  // a state that is kept meets about this many outcomes in the next step
    threshold_ = pace_.threshold_after(work);
    lost_ += layer.drop_below(kPairsForState * threshold_);
    if (is_joined_[layer.step()]) sorted_[layer.step()] = layer.keep_likeliest(layer.size());
  }

  /// Both sides are in order, likeliest first.
  ThinnedSweep::PairsMet drop_pairs(const Step& join) {
    const std::vector<double> parents = std::move(sorted_[join.previous]);
    const std::vector<double> outcomes = std::move(sorted_[join.branch]);
    if (parents.empty() || outcomes.empty() || parents.back() * outcomes.back() >= threshold_) return {};
    std::vector<double> from(outcomes.size() + 1, 0);  // the probability of the outcomes from each on
    std::partial_sum(outcomes.rbegin(), outcomes.rend(), from.rbegin() + 1);
    ThinnedSweep::PairsMet pairs{{}, 0};
    for (std::size_t first = 0; first < parents.size(); first += kLanes) {
      const std::size_t count = std::min(kLanes, parents.size() - first);
      const double total = std::accumulate(&parents[first], &parents[first] + count, 0.0);
      const auto is_met = [&](double outcome) { return outcome * total >= threshold_ * kLanes; };
      const std::size_t met = std::partition_point(outcomes.begin() + 1, outcomes.end(), is_met) - outcomes.begin();
      pairs.outcomes.push_back(met);
      pairs.share += static_cast<double>(count * met) / static_cast<double>(parents.size() * outcomes.size());
      lost_ += units_above(total * from[met]);
    }
    return pairs;
  }

  /// At least the probability of all that was dropped.
  [[nodiscard]] Rational lost() const {
    // A sum of up to 2^30 doubles is off by under 2^-22 of itself, and a product of two such sums by under twice that.
    return ratio(from_limbs(std::array{static_cast<Word>(lost_), static_cast<Word>(lost_ >> 64U)}.data(), 2),
                 BigInt(1) << kBitsOfLostUnit) *
           Rational(1'000'001, 1'000'000);
  }

 private:
  Pace& pace_;
  std::vector<bool> is_joined_;
  std::vector<std::vector<double>> sorted_;
  double threshold_ = 0;
  DoubleWord lost_ = 0;
};

/// What is dropped is all that is unknown, so this gives both bounds. It is the quickest way to thin a layer, and the
/// best where few states hold nearly all the mass.
class DroppingEngine final : public Engine {
 public:
  explicit DroppingEngine(Contest& contest) : task_(contest.task), block_(contest.sweep()) {}

  /// With large capacities the mass is spread over too many tables.
  [[nodiscard]] double merit() const override { return block_->has_forecast() ? 1 : 0.1; }
  /// Where an exact sweep is nearly within reach, this engine wins. Its first tries do not show that, since its gap
  /// stays near 1 and then falls steeply.
  [[nodiscard]] bool is_favourite() const override { return is_nearly_within_reach(*block_); }

  Found take_turn(const Effort& effort, Control& control) override {
    const Plan& plan = block_->search(effort.work * kShareForPlan);
    const bool uses_tables = block_->planner().kind() == StateKind::kCutTable;
    if (uses_tables ? work_to_compile(plan) > effort.work : !fits_partitions(plan))
      return Found::nothing_below(2 * effort.work);
    if (std::exchange(forecast_, plan.seconds) != plan.seconds) {
      pace_.forget_steps();
      tables_.reset();
    }
    if (uses_tables && !tables_) tables_.emplace(block_->shape(), plan, control).compile_all();
    const std::unique_ptr<StateSpace> partitions = uses_tables ? nullptr : make_partition_space(block_->shape(), plan);
    StateSpace& space = uses_tables ? *tables_ : *partitions;

    Dropper dropper(space.steps(), pace_);
    double work = 0;
    pace_.aim_at(effort.work, seconds_to_aim_at(control, task_.wants_conditionals ? 0.5 : 1));
    const ThinnedSweep sweep{block_->shape(),
                             block_->probabilities(),
                             effort.limbs,
                             task_.wants_conditionals,
                             if_worth_sharing({block_->shape(), plan, block_->planner().kind()}, effort.work),
                             [&](const Step& join) { return dropper.drop_pairs(join); }};
    ThinnedResult result = sweep.run(
        space, [&](SweptLayer& layer) { dropper.drop_states(layer, work); }, work, control);
    pace_.finish(work);
    if (result.is_exact) return Found::exact(std::move(result.answer), work);
    Answer lower{result.answer.verdict, std::exchange(result.answer.conditionals, {})};
    return {std::move(lower), std::move(result).raised(task_.window.cap, dropper.lost()), work};
  }

 private:
  const Task& task_;
  std::shared_ptr<Frontier> block_;
  double forecast_ = 0;  // of the plan that was last followed, which tells when there is a new one
  std::optional<CutSpace> tables_;
  Pace pace_{0.35};  // measured: on a long backbone the work grows no faster than that
};

}  // namespace

void add_dropping(Contest& contest, Engines& engines) { engines.push_back(std::make_unique<DroppingEngine>(contest)); }

}  // namespace flowrel::frontier
