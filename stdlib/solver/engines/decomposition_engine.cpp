#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "stdlib/solver/boxes/box_count.hpp"
#include "stdlib/solver/engines/engine.hpp"

namespace flowrel {
namespace {

/// Makes passes over the boxes. For an exact answer one pass takes them all, and between turns the engine estimates
/// their number, so that it takes almost no time from a sweep where they are too many, and nearly all of it where they
/// are few. For bounds, a pass that cannot finish would lose itself in light boxes, so each goes only as deep as the
/// boxes are heavy, and the next goes deeper.
class DecompositionEngine final : public Engine {
 public:
  explicit DecompositionEngine(const Contest& contest)
      : task_(contest.task),
        event_(contest.event),
        is_for_bounds_(contest.goal == Contest::Goal::kBounds),
        count_(contest.event) {
    options_.wants_conditionals = task_.wants_conditionals;
    if (is_for_bounds_) options_.depth = 2 * stride_;
  }

  [[nodiscard]] std::optional<Bid> bid() const override {
    // A rival may use this share of the expected work first. With 0.7, neither wins at over 2.5 times its own work.
    constexpr double kHeadStart = 0.7;
    constexpr double kWorkToSetUp = 1e-3;  // a sweep of less than this is over before the first box
    if (is_for_bounds_) return std::nullopt;
    const double work = work_of(judged() + next_turn());
    if (judged() == 0) return Bid{kWorkToSetUp + work};
    // Where the boxes look too many, the estimate is still checked for a hundredth of the time.
    return Bid{work, std::clamp(work / work_of(expected()) / kHeadStart, 0.01, 1 / kHeadStart)};
  }

  [[nodiscard]] double merit() const override { return task_.block != nullptr ? 0.1 : 1; }

  Found take_turn(const Effort& effort, Control& control) override {
    // The weights grow with the network, and so does the work of each split: 600 coordinates double it.
    const auto coordinates = static_cast<double>(event_.levels.size());
    const double work_of_box = event_.work_of_box * (1 + coordinates / 600);
    std::uint64_t left = is_for_bounds_ ? 4 + static_cast<std::uint64_t>(effort.work / work_of_box) : next_turn();
    if (!is_for_bounds_ && !estimate_boxes()) return {};
    Found found;
    for (bool is_done = true; is_done && left > 0 && !found.is_exact;) {
      // Turning the probabilities into whole numbers takes about as long as this many boxes.
      const std::uint64_t setting_up = pass_ ? 0 : static_cast<std::uint64_t>(1e-6 * coordinates / work_of_box);
      if (!pass_) pass_.emplace(event_, options_, control);
      const std::uint64_t before = pass_->boxes();
      is_done = pass_->run(left);
      const std::uint64_t used = setting_up + pass_->boxes() - before;
      left -= std::min(left, used);
      found.work += static_cast<double>(used) * work_of_box;
      if (is_done) finish_pass(found);
    }
    return found;
  }

  [[nodiscard]] Prospect prospect() const override {
    constexpr double kMinute = 60;
    constexpr double kDays = 1e5;
    const double work = judged() == 0 ? 0 : work_of(expected());
    return work > kDays ? Prospect::kHopeless : work > kMinute ? Prospect::kOutOfReach : Prospect::kOpen;
  }

  [[nodiscard]] std::string obstacle() const override {
    return prospect() == Prospect::kOpen ? ""
                                         : fmt::format("decomposition needs at least about {:.0e} boxes", expected());
  }

  void note(Control& control) const override { control.note("boxes", std::to_string(last_boxes_)); }

 private:
  /// False if the pass should wait. Setting up takes long on a large network, so it waits for a second turn where the
  /// boxes look far too many.
  bool estimate_boxes() {
    constexpr std::uint64_t kBoxesForWalk = 8;  // an eighth of the work improves the estimate
    while (walked_ * kBoxesForWalk <= judged()) walked_ += count_.walk();
    return std::exchange(has_walked_, true) || prospect() != Prospect::kHopeless;
  }

  void finish_pass(Found& found) {
    const std::uint64_t boxes = pass_->boxes();
    BoxTally tally = pass_->finish();
    pass_.reset();
    found.lower = {std::move(tally.lower.verdict), std::move(tally.lower.conditionals)};
    found.upper = {std::move(tally.upper.verdict), std::move(tally.upper.conditionals)};
    found.is_exact = tally.is_exact;
    // Where the boxes hardly grow in number, the next ones are much lighter.
    stride_ = boxes < 2 * last_boxes_   ? stride_ + 1 + stride_ / 2
              : boxes > 4 * last_boxes_ ? (stride_ + 1) / 2
                                        : stride_;
    if (is_for_bounds_) options_.depth += stride_;
    last_boxes_ = boxes;
  }

  [[nodiscard]] std::uint64_t judged() const { return walked_ + (pass_ ? pass_->boxes() : 0); }
  [[nodiscard]] std::uint64_t next_turn() const { return 32 + judged() / 4; }
  /// Walks tend to miss the largest subtrees, so the boxes so far raise the estimate.
  [[nodiscard]] double expected() const { return std::max(count_.boxes(), 1.5 * static_cast<double>(judged())); }
  template <class Count>
  [[nodiscard]] double work_of(Count boxes) const {
    return static_cast<double>(boxes) * event_.work_of_box;
  }

  const Task& task_;
  const MonotoneEvent& event_;
  bool is_for_bounds_;
  BoxCountEstimate count_;
  std::uint64_t walked_ = 0;
  bool has_walked_ = false;
  BoxOptions options_;
  std::uint64_t stride_ = 2;  // from the depth of one pass to that of the next
  std::uint64_t last_boxes_ = 0;
  std::optional<Decomposition> pass_;
};

}  // namespace

void add_decomposition(Contest& contest, Engines& engines) {
  engines.push_back(std::make_unique<DecompositionEngine>(contest));
}

}  // namespace flowrel
