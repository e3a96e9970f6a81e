#include <fmt/format.h>

#include "stdlib/solver/engines/engine.hpp"
#include "stdlib/solver/likely/likeliest_states.hpp"

namespace flowrel {
namespace {

Conditionals over_one_denominator(const std::vector<Rational>& probabilities) {
  Conditionals given;
  for (const Rational& each : probabilities) given.denominator = lcm(given.denominator, denominator_of(each));
  for (const Rational& each : probabilities)
    given.numerators.push_back(numerator_of(each) * (given.denominator / denominator_of(each)));
  return given;
}

class LikeliestEngine final : public Engine {
 public:
  explicit LikeliestEngine(const Contest& contest)
      : task_(contest.task),
        is_for_bounds_(contest.goal == Contest::Goal::kBounds),
        work_of_state_(contest.event.work_of_box / kStatesForBox),
        control_(contest.control) {}

  [[nodiscard]] std::optional<Bid> bid() const override {
    // Decomposition does better only where few of the components matter, and then it is done at once.
    constexpr double kPromise = 20;
    return Bid{1.1 * work(), kPromise};
  }
  [[nodiscard]] bool is_favourite() const override { return true; }

  Found take_turn(const Effort& /*effort*/, Control& control) override {
    if (!states_) {
      states_.emplace(likely::Subject{task_.criterion, task_.network, task_.demand(), likely::Loss::kFailure,
                                      task_.wants_conditionals, !is_for_bounds_},
                      control_);
    }
    const double before = work();
    states_->take_turn();
    if (states_->is_exact()) return Found::exact(answer(Side::kLower), work() - before);
    if (!is_for_bounds_) {
      if (!states_->can_go_on()) throw likely::out_of_time(control);
      if (control.progress_due()) control.progress(obstacle());
      return {.work = work() - before};
    }
    note(control);
    return {answer(Side::kLower), answer(Side::kUpper), work() - before, false, states_->can_go_on() ? 0 : HUGE_VAL};
  }

  [[nodiscard]] Prospect prospect() const override { return prospect_after(work()); }
  [[nodiscard]] std::string obstacle() const override {
    if (!states_) return {};
    return fmt::format("the {} likeliest states leave a gap of {:.1e}", states_->states(),
                       (1 - states_->mean().judged).to_double());
  }
  void note(Control& control) const override { states_->note(control); }

 private:
  static constexpr double kStatesForBox = 4;  // each follows its parent, whose work it uses

  [[nodiscard]] double work() const { return states_ ? work_of_state_ * static_cast<double>(states_->visits()) : 0; }

  [[nodiscard]] Answer answer(Side side) const {
    const auto success = [side](const likely::PartialMean& failure) {
      return (side == Side::kLower ? failure.judged : 1) - failure.loss;
    };
    Answer found = Answer::yes_with(success(states_->mean()), task_.window.cap);
    if (!task_.wants_conditionals) return found;
    for (const std::vector<likely::PartialMean>& outcomes : states_->conditionals()) {
      std::vector<Rational> probabilities(outcomes.size());
      std::transform(outcomes.begin(), outcomes.end(), probabilities.begin(), success);
      found.conditionals.push_back(over_one_denominator(probabilities));
    }
    return found;
  }

  const Task& task_;
  bool is_for_bounds_;
  double work_of_state_;
  const Control& control_;
  std::optional<likely::LikeliestStates> states_;
};

}  // namespace

void add_likeliest_states(Contest& contest, Engines& engines) {
  engines.push_back(std::make_unique<LikeliestEngine>(contest));
}

}  // namespace flowrel
