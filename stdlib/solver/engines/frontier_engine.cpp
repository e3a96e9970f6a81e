#include <algorithm>
#include <cmath>

#include "stdlib/solver/engines/engine.hpp"
#include "stdlib/solver/frontier/frontier.hpp"

namespace flowrel {
namespace {

using frontier::Frontier;

class FrontierEngine final : public Engine {
 public:
  explicit FrontierEngine(Contest& contest)
      : sweep_(contest.sweep()), control_(contest.control), is_for_bounds_(contest.goal == Contest::Goal::kBounds) {}

  [[nodiscard]] std::optional<Bid> bid() const override {
    if (sweep_->was_solved_before()) return Bid{};  // so it is known to be within reach
    if (is_for_bounds_) return searches_first() ? bid_to_search() : bid_beside_bounds();
    // Two threads sweep about 1.6 times as fast as one, and the other engines use one.
    return Bid{sweep_->work_after_next_turn(),
               std::pow(control_.threads() * static_cast<double>(sweep_->processes()), 0.7)};
  }

  Found take_turn(const Effort& /*effort*/, Control& /*control*/) override {
    const double work = std::max(sweep_->work_after_next_turn() - work_, 0.0);
    if (is_for_bounds_ && searches_first()) {
      const double before = sweep_->planner().plan().seconds;
      const bool has_paid = 2 * sweep_->search(bid_to_search().work).seconds < before;
      idle_rounds_ = has_paid ? 0 : idle_rounds_ + 1;
      return {};
    }
    work_ += work;
    if (!sweep_->take_turn()) return {.work = work};
    return Found::exact({sweep_->flow(), sweep_->take_conditionals()}, work);
  }

  [[nodiscard]] Prospect prospect() const override {
    return sweep_->is_out_of_reach() ? Prospect::kOutOfReach : Prospect::kOpen;
  }
  [[nodiscard]] std::string obstacle() const override { return sweep_->obstacle(); }
  [[nodiscard]] std::size_t effort() const override { return sweep_->report().peak_states; }

  void note(Control& control) const override {
    const Frontier::Report report = sweep_->report();
    control.note("width", std::to_string(report.width));
    if (report.open_risks > 0) control.note("open risks", std::to_string(report.open_risks));
    control.note("peak states", std::to_string(report.peak_states));
    control.note("states", report.kind == frontier::StateKind::kPartition ? "partitions" : "cut tables");
    control.note("instructions", name_of(frontier::instructions_in_use()));
    shared_before_.note_growth(control_, control);
    if (report.has_diagram) control.note("diagram", "kept for other probabilities");
  }

 private:
  /// An exact answer ends the work, so it is worth about what bounds have cost. Where the forecast is no guide or too
  /// long, the sweep gets only a small share, in case pruning makes it quick.
  [[nodiscard]] Bid bid_beside_bounds() const {
    constexpr double kUnnoticedWork = 0.02;  // seconds; a sweep this short goes first, since nobody waits for it
    const Bid long_shot{sweep_->work_after_next_turn(), 0.03};
    const double forecast = sweep_->planner().plan().seconds;
    if (!sweep_->has_forecast() || 2 * forecast >= control_.seconds_left().value_or(HUGE_VAL)) return long_shot;
    const Bid to_finish{std::max(std::max(long_shot.work, forecast) - kUnnoticedWork, 0.0), 0.7};
    return to_finish.work_for_gain() < long_shot.work_for_gain() ? to_finish : long_shot;
  }

  /// On a large backbone one more round of the search can make the plan fifty times cheaper, and bounds along the old
  /// one are then wasted. So the search runs ahead of them until two rounds in a row have not halved the forecast.
  [[nodiscard]] Bid bid_to_search() const { return {sweep_->planner().work_after_next_round(), 1.5}; }
  [[nodiscard]] bool searches_first() const {
    return idle_rounds_ < 2 && sweep_->has_forecast() && !sweep_->was_solved_before() &&
           bid_to_search().work_for_gain() < bid_beside_bounds().work_for_gain();
  }

  std::shared_ptr<Frontier> sweep_;
  const Control& control_;
  bool is_for_bounds_;
  double work_ = 0;
  int idle_rounds_ = 0;
  SharedWork shared_before_ = SharedWork::of(control_);
};

}  // namespace

const std::shared_ptr<Frontier>& Contest::sweep() {
  if (!shared_sweep) {
    shared_sweep = std::make_shared<Frontier>(
        *task.block, *task.pool, task.window.floor,
        task.wants_conditionals ? Frontier::Goal::kConditionals : Frontier::Goal::kFlow, control);
  }
  return shared_sweep;
}

void add_frontier(Contest& contest, Engines& engines) { engines.push_back(std::make_unique<FrontierEngine>(contest)); }

}  // namespace flowrel
