#include <fmt/format.h>

#include <cmath>

#include "stdlib/solver/engines/engine.hpp"
#include "stdlib/solver/frontier/frontier.hpp"

namespace flowrel {
namespace {

using frontier::Frontier;

class FrontierEngine final : public Engine {
 public:
  FrontierEngine(const Task& task, const Control& control)
      : sweep_(*task.block, *task.pool, task.window.floor,
               task.wants_conditionals ? Frontier::Goal::kConditionals : Frontier::Goal::kFlow, control),
        speed_(std::pow(control.threads() * static_cast<double>(sweep_.processes()), kThreadExponent)) {}

  // A shape that was solved before is known to be within reach.
  [[nodiscard]] double claim() const override {
    return sweep_.was_solved_before() ? 0 : sweep_.work_after_next_turn() / speed_;
  }

  std::optional<Answer> take_turn() override {
    if (!sweep_.take_turn()) return std::nullopt;
    return Answer{sweep_.flow(), sweep_.take_conditionals()};
  }

  [[nodiscard]] Prospect prospect() const override {
    return sweep_.is_out_of_reach() ? Prospect::kOutOfReach : Prospect::kOpen;
  }
  [[nodiscard]] std::string obstacle() const override { return sweep_.obstacle(); }
  [[nodiscard]] std::size_t effort() const override { return sweep_.report().peak_states; }

  void note(Control& control) const override {
    const Frontier::Report report = sweep_.report();
    control.note("width", std::to_string(report.width));
    if (report.open_risks > 0) control.note("open risks", std::to_string(report.open_risks));
    control.note("peak states", std::to_string(report.peak_states));
    control.note("states", report.kind == frontier::StateKind::kPartition ? "partitions" : "cut tables");
    control.note("instructions", name_of(frontier::instructions_in_use()));
    (shared_so_far() - shared_before_).note(control);
    if (report.has_diagram) control.note("diagram", "kept for other probabilities");
  }

 private:
  /// Two threads sweep about 1.6 times as fast as one, and the other engines use one.
  static constexpr double kThreadExponent = 0.7;

  Frontier sweep_;
  double speed_;
  SharedWork shared_before_ = shared_so_far();
};

}  // namespace

std::unique_ptr<Engine> start_frontier(const Task& task, const MonotoneEvent& /*event*/, bool /*has_rivals*/,
                                       Control& control) {
  return std::make_unique<FrontierEngine>(task, control);
}

}  // namespace flowrel
