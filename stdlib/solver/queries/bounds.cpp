#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <flowrel/errors.hpp>
#include <flowrel/flow.hpp>
#include <numeric>

#include "stdlib/solver/queries/task_bounds.hpp"

namespace flowrel {
namespace {

void add_weighted(Enclosure& sum, const Enclosure& part, const Rational& weight) {
  sum.lower += weight * (weight.sign() >= 0 ? part.lower : part.upper);
  sum.upper += weight * (weight.sign() >= 0 ? part.upper : part.lower);
}

/// Rounded outward to a few digits more than the gap calls for.
Enclosure shortened_outward(const Enclosure& known) {
  if (known.is_exact()) return known;
  const std::int64_t places = 4 - known.gap().decimal_exponent();
  return {known.lower.rounded(places, Rounding::kDown), known.upper.rounded(places, Rounding::kUp)};
}

bool meets(const BoundsGoal& goal, Measure measure, const std::vector<Enclosure>& numbers) {
  const bool is_importance = measure == Measure::kImportance;
  const bool is_probability = measure == Measure::kReliability || measure == Measure::kConnectivity ||
                              measure == Measure::kQuickestReliability || measure == Measure::kProbability;
  Rational largest;
  for (std::size_t i = 0; is_importance && i < numbers.size(); i += 3) largest = std::max(largest, numbers[i].lower);
  for (std::size_t i = 0; i < numbers.size(); i += is_importance ? 3 : 1) {
    const Rational scale = is_importance ? largest : is_probability ? 1 - numbers[i].upper : numbers[i].lower;
    if (numbers[i].gap() > std::max(goal.gap, goal.relative * scale)) return false;
  }
  return true;
}

/// The bounds of a question, tightened one turn of one block at a time.
class QuestionBounds {
 public:
  QuestionBounds(const Question& question, const Control& setup, const Control& control)
      : question_(question), breakdown_(question, Method::kAuto, setup), weights_(breakdown_.tasks().size(), 0) {
    for (const Task& task : breakdown_.tasks()) tasks_.emplace_back(task, setup, control);
    for (const Formula& formula : breakdown_.numbers()) weigh(formula);
    for (const Breakdown::FixedRisk& fixed : breakdown_.fixed_risks()) {
      weigh(fixed.spared);
      weigh(fixed.struck);
    }
  }

  /// Gives turns to the blocks that have had the least work for their part in the gap, until the work has grown by a
  /// little, since putting the numbers together takes time too. False if no block can gain any more.
  bool tighten(bool may_use_all_time) {
    constexpr double kGrowth = 1.1;
    constexpr double kWorkOfAnyTurn = 1e-4;
    for (const double end = kGrowth * work_; work_ <= end;) {
      frontier::BlockBounds* next = nullptr;
      std::size_t owner = 0;
      std::size_t open = 0;
      double best = -1;
      for (std::size_t task = 0; task < tasks_.size(); ++task) {
        for (frontier::BlockBounds& block : tasks_[task].blocks()) {
          if (!block.can_tighten()) continue;
          ++open;
          const double worth = weights_[task] * block.gap() / (block.work() + kWorkOfAnyTurn);
          if (worth > best) std::tie(best, next, owner) = std::tuple(worth, &block, task);
        }
      }
      if (next == nullptr) return false;
      const double before = next->work();
      tasks_[owner].forget_totals();
      next->tighten(may_use_all_time && open == 1);
      work_ += next->work() - before + kWorkOfAnyTurn;
      ++turns_;
    }
    return true;
  }

  std::vector<Enclosure> numbers() {
    std::vector<Enclosure> numbers;
    if (question_.measure == Measure::kImportance) {
      numbers = importances();
    } else {
      for (const Formula& formula : breakdown_.numbers()) numbers.push_back(value_of(formula));
    }
    std::transform(numbers.begin(), numbers.end(), numbers.begin(), shortened_outward);
    if (question_.measure == Measure::kExpectedShortfall || question_.measure == Measure::kSinkShortfalls) {
      // The constant is the mean demand, and no more than that can be missing.
      for (std::size_t i = 0; i < numbers.size(); ++i)
        numbers[i].upper = std::min(numbers[i].upper, breakdown_.numbers()[i].constant);
    }
    return numbers;
  }

  void note(Control& control) {
    std::set<std::string> sources;
    for (TaskBounds& task : tasks_) {
      for (const frontier::BlockBounds& block : task.blocks()) sources.merge(block.sources());
    }
    control.note("engine", fmt::format("{}", fmt::join(sources, ", ")));
    control.note("rounds", std::to_string(turns_));
    (shared_so_far() - shared_before_).note(control);
  }

  /// Bounds on the largest demand in the window whose reliability is at least `target`, for a question whose one
  /// formula is a reliability.
  std::pair<Capacity, Capacity> largest_demand(FlowWindow window, const Rational& target) {
    const auto last_that = [&](Rational Enclosure::*side) {
      Capacity met = window.floor - 1;
      for (Capacity missed = window.cap + 1; missed - met > 1;) {
        const Capacity middle = met + (missed - met) / 2;
        Enclosure known{0, 0};
        for (const Formula::Term& term : breakdown_.numbers().front().terms)
          add_weighted(known, tasks_[term.task].value_of({term.task, term.kind, middle, 1}), term.weight);
        (known.*side >= target ? met : missed) = middle;
      }
      return met;
    };
    return {last_that(&Enclosure::lower), last_that(&Enclosure::upper)};
  }

 private:
  void weigh(const Formula& formula) {
    for (const Formula::Term& term : formula.terms) {
      weights_[term.task] +=
          (term.weight.abs() *
           (term.kind == Formula::Term::Kind::kAtLeast ? 1 : breakdown_.tasks()[term.task].window.cap))
              .to_double();
    }
  }

  /// No number of any measure is negative.
  Enclosure value_of(const Formula& formula) {
    Enclosure value{formula.constant, formula.constant};
    for (const Formula::Term& term : formula.terms) add_weighted(value, tasks_[term.task].value_of(term), term.weight);
    value.lower = std::max(value.lower, Rational());
    return value;
  }

  std::vector<Enclosure> importances() {
    const Formula& formula = breakdown_.numbers().front();
    const Enclosure reliability = value_of(formula);
    const std::size_t components = question_.network.components().size();
    std::vector<TaskBounds::Gains> gains(components + question_.network.risks().size());
    for (const Formula::Term& term : formula.terms) {
      const std::vector<TaskBounds::Gains>& own = tasks_[term.task].gains();
      for (std::size_t i = 0; i < gains.size(); ++i) {
        add_weighted(gains[i].birnbaum, own[i].birnbaum, term.weight);
        add_weighted(gains[i].improvement, own[i].improvement, term.weight);
      }
    }
    for (const Breakdown::FixedRisk& fixed : breakdown_.fixed_risks()) {
      const Enclosure spared = value_of(fixed.spared);
      const Enclosure struck = value_of(fixed.struck);
      TaskBounds::Gains& own = gains[components + fixed.risk] = {
          {std::max(spared.lower - struck.upper, Rational()), spared.upper - struck.lower}};
      add_weighted(own.improvement, own.birnbaum, question_.network.risks()[fixed.risk].probability);
    }
    std::vector<Enclosure> numbers;
    for (const auto& [birnbaum, improvement] : gains) {
      const auto share = [](const Rational& part, const Rational& whole) {
        return part.is_zero() ? part : part >= whole ? 1 : part / whole;
      };
      numbers.insert(numbers.end(), {birnbaum,
                                     improvement,
                                     {share(improvement.lower, 1 - reliability.lower),
                                      share(improvement.upper, 1 - reliability.upper)}});
    }
    return numbers;
  }

  const Question& question_;
  Breakdown breakdown_;
  std::deque<TaskBounds> tasks_;
  std::vector<double> weights_;  // how much each task's gap counts
  double work_ = 0;
  std::size_t turns_ = 0;
  SharedWork shared_before_ = shared_so_far();
};

/// Tightens until that is enough, or until the goal's time or a limit ends the work.
void tighten_until(QuestionBounds& known, const BoundsGoal& goal, const Control& control,
                   const std::function<bool()>& report_and_is_enough) {
  try {
    for (bool can_go_on = true; !report_and_is_enough(); can_go_on = known.tighten(goal.seconds.has_value())) {
      if (can_go_on) continue;
      if (goal.seconds) return;
      // Every tactic is out of time or of memory.
      if (control.seconds_left())
        throw LimitError(Limit::kTime, fmt::format("the time limit of {} s leaves too little for tighter bounds",
                                                   control.time_limit()));
      throw LimitError(Limit::kMemory, fmt::format("the memory limit of {} leaves too little for tighter bounds",
                                                   format_bytes(control.memory_limit())));
    }
  } catch (const LimitError& limit) {
    if (limit.limit() != Limit::kTime) throw;
    report_and_is_enough();
    // With `seconds`, the caller asked for whatever there is by then. Without, the gap was a promise.
    if (!goal.seconds || control.seconds_left().value_or(1) <= 0) throw;
  }
}

/// Bounds the flows between the two demands that are known so far, and starts afresh whenever those have come much
/// closer.
Enclosure bound_max_demand(const Question& question, const BoundsGoal& goal, Control& control, const Control& inner) {
  constexpr Capacity kShrinkingWorthRestart = 4;
  Capacity met = 0;
  Capacity possible = max_flow(question.network, control);
  for (bool restarts = possible > 0; restarts;) {
    const FlowWindow window{met + 1, possible};
    // A random demand with more than two levels is one task, whose window holds them all.
    Question reliability{question.network};
    const Capacity middle = std::midpoint(window.floor, window.cap);
    for (const Capacity demand : {window.floor, middle, window.cap}) reliability.demand.push_back({demand, {1, 3}});
    const bool is_one_window = window.floor < middle;
    if (!is_one_window) reliability.demand = {{window.floor}};
    QuestionBounds known(reliability, control, inner);
    tighten_until(known, goal, control, [&] {
      const auto [lower, upper] =
          known.largest_demand(is_one_window ? window : FlowWindow{window.floor, window.floor}, question.target);
      met = lower;
      if (is_one_window || upper < window.floor) possible = upper;
      if (goal.on_bounds) goal.on_bounds({{met, possible}});
      const bool is_enough = meets(goal, question.measure, {{met, possible}});
      restarts =
          !is_enough &&
          (is_one_window ? (possible - met) * kShrinkingWorthRestart <= window.cap - window.floor + 1 : lower == upper);
      return is_enough || restarts;
    });
    known.note(control);
    restarts = restarts && inner.seconds_left().value_or(1) > 0;
  }
  return {met, possible};
}

}  // namespace

std::vector<Enclosure> bounds(const Question& question, const BoundsGoal& goal, Control& control) {
  question.check();
  if (question.measure == Measure::kProbability && !question.is_monotone) {
    throw InputError("only a monotone event has bounds",
                     "if raising a level never makes it false, say so with monotone: true");
  }
  Control inner = control;
  if (goal.seconds && *goal.seconds < control.seconds_left().value_or(*goal.seconds + 1))
    inner.set_time_limit(goal.seconds);
  if (question.measure == Measure::kMaxDemand) return {bound_max_demand(question, goal, control, inner)};

  QuestionBounds known(question, control, inner);
  std::vector<Enclosure> numbers;
  tighten_until(known, goal, control, [&] {
    numbers = known.numbers();
    if (goal.on_bounds) goal.on_bounds(numbers);
    if (control.progress_due() && !numbers.empty()) {
      const auto is_narrower = [](const Enclosure& a, const Enclosure& b) { return a.gap() < b.gap(); };
      control.progress(fmt::format("bounds: a gap of {:.1e}",
                                   std::max_element(numbers.begin(), numbers.end(), is_narrower)->gap().to_double()));
    }
    return meets(goal, question.measure, numbers);
  });
  known.note(control);
  return numbers;
}

}  // namespace flowrel
