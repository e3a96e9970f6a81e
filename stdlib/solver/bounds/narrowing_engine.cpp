#include "stdlib/solver/bounds/narrowing.hpp"
#include "stdlib/solver/bounds/thinned_engines.hpp"
#include "stdlib/solver/engines/task_blocks.hpp"
#include "stdlib/solver/reduce/reduction.hpp"

namespace flowrel::frontier {
namespace {

/// Finds by bisection the most nodes that the work can afford to keep as they are.
class NarrowingEngine final : public Engine {
 public:
  NarrowingEngine(Contest& contest, Side side, std::shared_ptr<std::optional<Narrowing>> narrowing)
      : task_(contest.task), block_(contest.sweep()), side_(side), narrowing_(std::move(narrowing)) {}

  Found take_turn(const Effort& effort, Control& control) override {
    // The bisection stops within this share of the nodes, and looks no further than twice as many as last time.
    constexpr std::size_t kResolution = 24;
    constexpr std::size_t kFirstStride = 16;
    // A block of this width that is hard is so for its capacities, and giving up nodes does little for that.
    constexpr int kWidthWithinReach = 12;
    if (!block_->has_forecast() && block_->search(effort.work).width <= kWidthWithinReach)
      return Found::nothing_below(HUGE_VAL);
    if (!*narrowing_) narrowing_->emplace(*task_.block, *task_.pool, control);
    const std::size_t before = kept_;
    for (std::size_t too_many = (*narrowing_)->inner_nodes(); too_many > kept_ + 1 + kept_ / kResolution;) {
      const std::size_t trial = std::min(2 * kept_ + kFirstStride, (kept_ + too_many) / 2);
      (for_each_affordable_block(trial, effort.work, control, [](Frontier& /*sweep*/) { return true; }) ? kept_
                                                                                                        : too_many) =
          trial;
    }
    std::vector<RandomLevel> flows;
    const auto solve = [&](Frontier& sweep) {
      // Where the forecast is no guide, the work itself must stop a sweep that is too large: at that of the next turn.
      constexpr double kOverrun = 3;
      while (!sweep.take_turn()) {
        if (sweep.work_after_next_turn() > kOverrun * effort.work) return false;
      }
      flows.push_back(sweep.flow());
      return true;
    };
    if (kept_ == before) return {.work = effort.work / 4, .needs = 3 * effort.work};
    if (!for_each_affordable_block(kept_, effort.work, control, solve)) {
      kept_ = before;
      return {.work = effort.work};
    }
    return Found::on_side(side_, {least_of(std::move(flows), task_.window.cap, control)}, effort.work);
  }

 private:
  /// Stops, and gives false, at the first block of the narrowed network that is forecast to take too long.
  template <class Visit>
  bool for_each_affordable_block(std::size_t kept, double work, const Control& control, const Visit& visit) const {
    constexpr double kSearchShare = 0.06;  // a bisection makes about ten searches
    constexpr double kForecastOverWork =
        3;  // a narrowed network is pruned more than those that the forecast was fitted to
    CapacityPool pool = *task_.pool;
    const CapacityId unlimited = pool.add_certain(kUnlimited);
    for (const ReducedNetwork& block : reduce_flow((*narrowing_)->narrowed(kept, side_, unlimited), pool, control)) {
      Frontier sweep(block, pool, task_.window.floor, Frontier::Goal::kFlow, control);
      if (sweep.search(work * kSearchShare).seconds > work * kForecastOverWork || !sweep.planner().is_narrow_enough() ||
          !visit(sweep))
        return false;
    }
    return true;
  }

  const Task& task_;
  std::shared_ptr<Frontier> block_;
  Side side_;
  std::shared_ptr<std::optional<Narrowing>> narrowing_;  // made by the first side that needs it
  std::size_t kept_ = 0;
};

}  // namespace

void add_narrowing(Contest& contest, Engines& engines) {
  const auto narrowing = std::make_shared<std::optional<Narrowing>>();
  for (const Side side : {Side::kUpper, Side::kLower})
    engines.push_back(std::make_unique<NarrowingEngine>(contest, side, narrowing));
}

}  // namespace flowrel::frontier
