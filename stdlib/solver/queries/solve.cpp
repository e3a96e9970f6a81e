#include <fmt/format.h>

#include <cmath>
#include <flowrel/errors.hpp>
#include <flowrel/flow.hpp>
#include <flowrel/question.hpp>
#include <numeric>

#include "stdlib/solver/cases/situations.hpp"
#include "stdlib/solver/model/answer_scales.hpp"
#include "stdlib/solver/queries/case_breakdown.hpp"
#include "stdlib/solver/queries/gains.hpp"
#include "stdlib/solver/queries/service.hpp"
#include "stdlib/solver/queries/star.hpp"
#include "stdlib/solver/queries/traffic_questions.hpp"
#include "stdlib/solver/race/exact_blocks.hpp"

namespace flowrel {
namespace {

/// Solves the tasks of a question one after another, and keeps of each only what the formulas need.
class ExactEvaluation {
 public:
  ExactEvaluation(const Question& question, Method method, Control& control)
      : question_(question),
        breakdown_(question, method, control),
        gains_(is_importance(question.measure) ? question.network.components().size() + question.network.risks().size()
                                               : 0) {
    std::vector<Rational> weights(breakdown_.tasks().size());
    if (is_importance(question.measure)) {
      for (const Formula::Term& term : breakdown_.numbers().front().terms) weights[term.task] += term.weight;
    }
    for (const Task& task : breakdown_.tasks()) {
      std::optional<frontier::CapacityPool> pool = breakdown_.shared_pool(tables_.size());
      const TaskBlocks blocks =
          pool ? TaskBlocks(task, std::move(*pool), control) : TaskBlocks(task, works_on_blocks(task, method), control);
      std::vector<Answer> answers = solve_blocks(blocks, method, control);
      std::vector<RandomLevel> verdicts;
      verdicts.reserve(answers.size());
      for (const Answer& answer : answers) verdicts.push_back(answer.verdict);
      if (task.wants_conditionals) gains_.add(blocks, std::move(answers), weights[tables_.size()], control);
      tables_.emplace_back(least_of(std::move(verdicts), task.window.cap, control));
    }
    if (tables_.size() > 1) control.note("cases solved", std::to_string(tables_.size()));
  }

  std::vector<Rational> numbers(const Control& control) {
    std::vector<Rational> numbers;
    if (!is_importance(question_.measure)) {
      for (const Formula& formula : breakdown_.numbers()) numbers.push_back(value_of(formula, control));
      return numbers;
    }
    for (const auto& [input, gain] : breakdown_.gains())
      gains_.add_to(input, value_of(gain.birnbaum, control), value_of(gain.improvement, control));
    const Rational whole = value_of(breakdown_.numbers().front(), control);
    return gains_.measures(question_.measure == Measure::kImportance ? 1 - whole : whole, control);
  }

 private:
  [[nodiscard]] Rational value_of(const Formula& formula, const Control& control) const {
    Rational value = formula.constant;
    PeriodicCheck checkpoint(control, 64);
    for (const Formula::Term& term : formula.terms) {
      checkpoint();
      value += term.weight * tables_[term.task].value_of(term);
    }
    return value;
  }

  const Question& question_;
  CaseBreakdown breakdown_;
  std::vector<VerdictTable> tables_;
  Gains gains_;
};

// High targets are met by low demands, which are also the cheap ones, so the search climbs before it halves.
Capacity search_max_demand(const Question& question, Method method, Control& control) {
  constexpr Capacity kSingleSteps = 8;  // each further unit of demand costs several times the last, at first
  const Capacity most = largest_flow_in_cases(question.network, control);
  Capacity unit = question.network.cases() ? 1 : 0;  // every flow below the largest is a multiple of it
  const auto include = [&](Capacity level) { unit = level < most ? std::gcd(unit, level) : unit; };
  for (const Link& link : normal_form(question.network).links) {
    for (const Outcome& outcome : link.capacity) {
      include(outcome.level);
      for (const Risk& risk : question.network.risks()) include(risk.left_of(outcome.level));
    }
  }
  if (unit == 0) unit = std::max<Capacity>(most, 1);
  Capacity met = 0;
  Capacity missed = (most + unit - 1) / unit + 1;
  while (missed - met > 1) {
    const Capacity next = met + std::min(met < kSingleSteps ? 1 : met, (missed - met) / 2);
    const Question at_next{question.network, Measure::kReliability, {{std::min(next * unit, most)}}};
    (solve(at_next, control, method).front() >= question.target ? met : missed) = next;
  }
  return std::min(met * unit, most);
}

/// Reducing one fraction cannot be stopped halfway. So a time limit is met at once if the answer's fractions are too
/// long for it, instead of many seconds late.
void check_time_for_fractions(const Network& network, const Control& control) {
  constexpr double kBitsInASecond = 4e6;  // measured for a greatest common divisor, whose time grows a little faster
  if (!control.seconds_left()) return;
  double bits = 0;
  for (const Component& component : network.components())
    bits += component.capacity.is_certain()
                ? 0
                : static_cast<double>(msb(denominator_of(component.capacity[0].probability)));
  if (bits / kBitsInASecond < std::max(*control.seconds_left(), 1.0)) return;
  throw LimitError(Limit::kTime,
                   fmt::format("the time limit of {} s is too short for fractions of some {:.0f} million digits",
                               control.time_limit(), bits * std::log10(2) / 1e6));
}

}  // namespace

std::vector<Rational> solve(const Question& question, Control& control, Method method) {
  question.check();
  check_time_for_fractions(question.network, control);
  if (asks_for_traffic_mean(question)) return {solve_traffic_mean(question, control)};
  if (question.measure == Measure::kMaxDemand && question.network.traffic())
    return {search_traffic_factor(question, control, [](const Enclosure& /*so_far*/) { return false; }).lower};
  if (method == Method::kAuto && question.measure == Measure::kSinkShortfalls) {
    if (std::optional<std::vector<Rational>> numbers = sink_shortfalls_of_star(question, control))
      return std::move(*numbers);
  }
  if (method == Method::kAuto || question.measure == Measure::kService) {
    if (std::optional<std::vector<Rational>> numbers = solve_for_customers(question, control))
      return std::move(*numbers);
  }
  if (question.measure == Measure::kMaxDemand) return {search_max_demand(question, method, control)};
  return ExactEvaluation(question, method, control).numbers(control);
}

}  // namespace flowrel
