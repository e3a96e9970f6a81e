#include "stdlib/solver/budgets/affordable_part.hpp"
#include "stdlib/solver/race/task_bounds.hpp"

namespace flowrel {
namespace {

/// One side of the bounds of plain flow on a network with the same components and risks as the task's. Sweeps can take
/// that question, and cannot take one with a budget.
class BudgetFreeEngine final : public Engine {
 public:
  /// With no `part`, it bounds the whole network from above. With one, it bounds that affordable part from below.
  BudgetFreeEngine(const Contest& contest, std::optional<Resistance> part)
      : task_(contest.task), part_(part), bounds_(contest.control, contest.control) {}

  Found take_turn(const Effort& effort, Control& control) override {
    if (!plain_ && !set_up(control)) return Found::nothing_below(HUGE_VAL);
    const double before = bounds_.work();
    const bool can_go_on = bounds_.tighten(before + effort.work, false);
    const Side side = part_ ? Side::kLower : Side::kUpper;
    // The reductions count as work too, if that was all.
    Found found = Found::on_side(side, answer_of(bounds_.joined(0, side, 64 * (effort.limbs + 4))),
                                 std::max(bounds_.work() - before, 1e-4));
    found.needs = can_go_on ? 0 : HUGE_VAL;
    return found;
  }

 private:
  bool set_up(const Control& control) {
    network_ = part_ ? affordable_part(task_.network, task_.window.cap, *task_.criterion.budget(), *part_, control)
                     : task_.network;
    if (network_) bounds_.add(plain_.emplace(Task{plain_flow(), *network_, task_.window, task_.wants_conditionals}), 1);
    return network_.has_value();
  }

  [[nodiscard]] Answer answer_of(TaskBounds::Joined joined) const {
    const Rational whole = joined.verdict.at_least(task_.window.cap);
    Answer answer{std::move(joined.verdict)};
    if (whole.is_zero()) return answer;
    for (auto& [block, given] : joined.given) {
      const Rational factor = given.numerators.empty() ? whole : joined.of_other_blocks[block];
      if (given.numerators.empty()) given = {{1}};
      answer.conditionals.push_back(
          {{given.numerators.front() * numerator_of(factor), given.numerators.back() * numerator_of(factor)},
           given.denominator * denominator_of(factor)});
    }
    return answer;
  }

  const Task& task_;
  std::optional<Resistance> part_;
  std::optional<Network> network_;
  std::optional<Task> plain_;
  TaskBounds bounds_;
};

}  // namespace

void add_whole_without_budget(Contest& contest, Engines& engines) {
  engines.push_back(std::make_unique<BudgetFreeEngine>(contest, std::nullopt));
}

void add_affordable_parts(Contest& contest, Engines& engines) {
  for (const Resistance resistance : {Resistance::kAlike, Resistance::kByCost})
    engines.push_back(std::make_unique<BudgetFreeEngine>(contest, resistance));
}

}  // namespace flowrel
