#pragma once

#include "stdlib/solver/model/processes.hpp"
#include "stdlib/solver/queries/answer_bounds.hpp"
#include "stdlib/solver/queries/case_breakdown.hpp"
#include "stdlib/solver/race/task_bounds.hpp"

namespace flowrel {

/// The bounds of a question, from those of its tasks. Joining exact fractions can take longer than finding them, so
/// the numbers are rounded outward, to more bits whenever that would show.
class QuestionBounds final : public AnswerBounds {
 public:
  /// Putting the numbers together follows `setup`, which may allow more time than `control`.
  QuestionBounds(const Question& question, const Control& setup, Control& control);

  bool tighten(bool may_use_all_time) override;
  std::vector<Enclosure> numbers() override;
  /// Bounds on the largest demand in the window whose reliability is at least `target`, for a question whose one
  /// formula is a reliability.
  std::pair<Capacity, Capacity> largest_demand(FlowWindow window, const Rational& target);
  void note(Control& control) const override;

 private:
  struct Gains {
    Enclosure birnbaum{0, 0};
    Enclosure improvement{0, 0};
  };
  /// What was known of a task after one of its turns.
  struct Totals {
    std::size_t turn;
    VerdictTable lower;
    VerdictTable upper;
    std::vector<Gains> gains{};  // for each component and then each risk, once it has had a turn
  };

  const Totals& totals_of(std::size_t task);
  [[nodiscard]] std::vector<Gains> gains_of(const Task& task, const TaskBounds::Joined& lower,
                                            const TaskBounds::Joined& upper) const;
  Enclosure value_of(const Formula& formula, bool can_be_negative = false);
  std::vector<Enclosure> importances();
  void round_to(std::size_t bits);

  const Question& question_;
  const Control& setup_;
  CaseBreakdown breakdown_;
  TaskBounds tasks_;
  std::vector<std::optional<Totals>> totals_;
  std::size_t bits_ = 512;
  bool rounding_shows_ = false;
  SharedWork shared_before_;
};

/// As `bounds`, but it uses the plans and diagrams that the Control has kept, which then decide its course.
std::vector<Enclosure> bounds_with_kept_diagrams(const Question& question, const BoundsGoal& goal, Control& control);

}  // namespace flowrel
