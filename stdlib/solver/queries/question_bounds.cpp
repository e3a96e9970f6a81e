#include "stdlib/solver/queries/question_bounds.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "stdlib/solver/model/answer_scales.hpp"
#include "stdlib/solver/model/criticality.hpp"

namespace flowrel {
namespace {

void add_weighted(Enclosure& sum, const Enclosure& part, const Rational& weight) {
  sum.lower += weight * (weight.sign() >= 0 ? part.lower : part.upper);
  sum.upper += weight * (weight.sign() >= 0 ? part.upper : part.lower);
}

Enclosure difference(const Enclosure& a, const Enclosure& b) { return {a.lower - b.upper, a.upper - b.lower}; }

/// The probabilities of a coordinate's lowest and highest level.
std::pair<Rational, Rational> extreme_probabilities(const Network& network, std::size_t coordinate) {
  if (coordinate >= network.components().size()) {
    const Rational& strikes = network.risks()[coordinate - network.components().size()].probability;
    return strikes.is_zero() || strikes == 1 ? std::pair<Rational, Rational>(1, 1) : std::pair(strikes, 1 - strikes);
  }
  const Distribution& capacity = network.components()[coordinate].capacity;
  return {capacity[0].probability, capacity[capacity.size() - 1].probability};
}

}  // namespace

QuestionBounds::QuestionBounds(const Question& question, const Control& setup, Control& control)
    : question_(question),
      setup_(setup),
      breakdown_(question, Method::kAuto, setup),
      tasks_(setup, control, [this](std::size_t task) { return breakdown_.shared_pool(task); }),
      totals_(breakdown_.tasks().size()),
      shared_before_(SharedWork::of(control)) {
  std::vector<double> weights(totals_.size(), 0);  // how much each task's gap counts
  const auto weigh = [&](const Formula& formula) {
    for (const Formula::Term& term : formula.terms) {
      const Capacity range = term.kind == Formula::Term::Kind::kAtLeast ? 1 : breakdown_.tasks()[term.task].window.cap;
      weights[term.task] += std::abs(term.weight.to_double()) * static_cast<double>(range);
    }
  };
  for (const Formula& formula : breakdown_.numbers()) weigh(formula);
  for (const auto& [input, gain] : breakdown_.gains()) weigh(gain.birnbaum);
  for (std::size_t task = 0; task < weights.size(); ++task) tasks_.add(breakdown_.tasks()[task], weights[task]);
}

void QuestionBounds::round_to(std::size_t bits) {
  bits_ = bits;
  for (std::optional<Totals>& totals : totals_) totals.reset();
}

bool QuestionBounds::tighten(bool may_use_all_time) {
  constexpr std::size_t kBitsJoinedAtOnce = 2'000'000;  // in exact fractions, within some hundredths of a second
  if (bits_ == Shortening::kExact) return false;
  if (tasks_.exact_bits() || std::exchange(rounding_shows_, false)) {
    round_to(tasks_.exact_bits() ? Shortening::kExact : 4 * bits_);
    return true;
  }
  // Among many tasks, the turns must get at least the time that putting the numbers together takes.
  const double work_of_numbers = 1e-5 * static_cast<double>(totals_.size() - std::min<std::size_t>(totals_.size(), 1));
  const bool can_go_on = tasks_.tighten(1.1 * tasks_.work() + work_of_numbers, may_use_all_time);
  const std::optional<std::size_t> bits = tasks_.exact_bits();
  const std::size_t numbers = is_importance(question_.measure) ? question_.network.components().size() : 1;
  if (bits && *bits * numbers <= kBitsJoinedAtOnce) round_to(Shortening::kExact);
  return can_go_on || bits;
}

const QuestionBounds::Totals& QuestionBounds::totals_of(std::size_t task) {
  std::optional<Totals>& totals = totals_[task];
  if (totals && totals->turn == tasks_.last_turn_of(task)) return *totals;
  const TaskBounds::Joined lower = tasks_.joined(task, Side::kLower, bits_);
  const TaskBounds::Joined upper = tasks_.joined(task, Side::kUpper, bits_);
  return totals.emplace(Totals{tasks_.last_turn_of(task), VerdictTable(lower.verdict), VerdictTable(upper.verdict),
                               gains_of(breakdown_.tasks()[task], lower, upper)});
}

std::vector<QuestionBounds::Gains> QuestionBounds::gains_of(const Task& task, const TaskBounds::Joined& lower,
                                                            const TaskBounds::Joined& upper) const {
  std::vector<Gains> all(lower.given.size());
  if (all.empty()) return all;
  const Shortening down{bits_, Rounding::kDown};
  const Shortening up{bits_, Rounding::kUp};
  const Rational most_failure = 1 - lower.verdict.at_least(task.window.cap);
  for (std::size_t i = 0; i < all.size(); ++i) {
    setup_.check();
    const std::size_t block = lower.given[i].block;
    const Conditionals& below = lower.given[i].given;
    const Conditionals& above = upper.given[i].given;
    const auto [lowest, highest] = extreme_probabilities(task.network, i);
    if (below.numerators.empty() || above.numerators.empty() || lowest == 1) continue;
    const Enclosure own{lower.of_block[block], upper.of_block[block]};
    if (!task.traits().is_monotone) {
      const Enclosure at_highest{below.at_highest(), above.at_highest()};
      all[i] = {difference(at_highest, {below.at_lowest(), above.at_lowest()}), difference(at_highest, own)};
      continue;
    }
    // The block's own bounds limit its conditionals too, which is all that is known where no diagram has reached.
    const Enclosure at_highest =
        common_part({below.at_highest(), above.at_highest()}, {own.lower, own.upper / highest});
    const Enclosure at_lowest =
        common_part({below.at_lowest(), above.at_lowest()}, {1 - (1 - own.lower) / lowest, own.upper});
    const Enclosure birnbaum = excess(at_highest, at_lowest);
    const Enclosure improvement =
        common_part(excess(at_highest, own), {birnbaum.lower * lowest, birnbaum.upper * (1 - highest)});
    const auto in_whole = [&](const Enclosure& in_block) -> Enclosure {
      return {down(in_block.lower * lower.of_other_blocks[block]), up(in_block.upper * upper.of_other_blocks[block])};
    };
    all[i] = {in_whole(birnbaum), in_whole(improvement)};
    all[i].improvement.upper = std::min(all[i].improvement.upper, most_failure);
  }
  return all;
}

Enclosure QuestionBounds::value_of(const Formula& formula, bool can_be_negative) {
  Enclosure value{formula.constant, formula.constant};
  for (const Formula::Term& term : formula.terms) {
    setup_.check();
    const Totals& totals = totals_of(term.task);
    add_weighted(value, {totals.lower.value_of(term), totals.upper.value_of(term)}, term.weight);
  }
  if (!can_be_negative) value.lower = std::max(value.lower, Rational());
  return value;
}

std::vector<Enclosure> QuestionBounds::importances() {
  const Formula& formula = breakdown_.numbers().front();
  const bool is_by_shortfall = question_.measure == Measure::kShortfallImportance;
  const Enclosure loss = is_by_shortfall ? value_of(formula) : complement_of(value_of(formula));
  const std::size_t components = question_.network.components().size();
  std::vector<Gains> gains(components + question_.network.risks().size());
  Rational unknown;  // the weight of the tasks that have had no turn, in which a gain may be anything
  for (const Formula::Term& term : is_by_shortfall ? std::span<const Formula::Term>() : formula.terms) {
    if (tasks_.last_turn_of(term.task) == 0) unknown += term.weight;
    const std::vector<Gains>& own = totals_of(term.task).gains;
    for (std::size_t i = 0; i < own.size(); ++i) {
      setup_.check();
      add_weighted(gains[i].birnbaum, own[i].birnbaum, term.weight);
      add_weighted(gains[i].improvement, own[i].improvement, term.weight);
    }
  }
  const bool can_be_negative = !breakdown_.tasks().empty() && !breakdown_.tasks().front().traits().is_monotone;
  for (Gains& own : gains) {
    own.birnbaum.lower -= can_be_negative ? unknown : 0;
    own.improvement.lower -= can_be_negative ? unknown : 0;
    own.birnbaum.upper += unknown;
    own.improvement.upper += unknown;
  }
  for (const auto& [input, gain] : breakdown_.gains()) {
    add_weighted(gains[input].birnbaum, value_of(gain.birnbaum, can_be_negative), 1);
    add_weighted(gains[input].improvement, value_of(gain.improvement, can_be_negative), 1);
  }
  std::vector<Enclosure> numbers;
  for (const auto& [birnbaum, improvement] : gains) {
    setup_.check();
    const Rational highest =
        question_.network.cases() ? 0 : probability_of_highest(question_.network, numbers.size() / 3);
    numbers.insert(numbers.end(), {birnbaum, improvement, criticality_within(improvement, loss, highest)});
  }
  return numbers;
}

std::vector<Enclosure> QuestionBounds::numbers() {
  std::vector<Enclosure> numbers;
  if (is_importance(question_.measure)) {
    numbers = importances();
  } else {
    for (const Formula& formula : breakdown_.numbers()) numbers.push_back(value_of(formula));
  }
  Rational widest;
  for (Enclosure& number : numbers) {
    setup_.check();
    widest = std::max(widest, number.gap());
    number = shortened_outward(number);
  }
  // A digit is over three bits, so this leaves half of the bits beyond the gap.
  rounding_shows_ = !widest.is_zero() && -6 * widest.decimal_exponent() > static_cast<std::int64_t>(bits_);
  if (question_.measure == Measure::kExpectedShortfall || question_.measure == Measure::kSinkShortfalls) {
    // The constant is the mean demand, and no more than that can be missing.
    for (std::size_t i = 0; i < numbers.size(); ++i)
      numbers[i].upper = std::min(numbers[i].upper, breakdown_.numbers()[i].constant);
  }
  return numbers;
}

std::pair<Capacity, Capacity> QuestionBounds::largest_demand(FlowWindow window, const Rational& target) {
  const auto last_that = [&](Rational Enclosure::*side) {
    Capacity met = window.floor - 1;
    for (Capacity missed = window.cap + 1; missed - met > 1;) {
      const Capacity middle = met + (missed - met) / 2;
      Formula at_middle = breakdown_.numbers().front();
      for (Formula::Term& term : at_middle.terms) term.amount = middle;
      (value_of(at_middle).*side >= target ? met : missed) = middle;
    }
    return met;
  };
  return {last_that(&Enclosure::lower), last_that(&Enclosure::upper)};
}

void QuestionBounds::note(Control& control) const {
  control.note("engine", fmt::format("{}", fmt::join(tasks_.sources(), ", ")));
  control.note("rounds", std::to_string(tasks_.turns()));
  shared_before_.note_growth(control, control);
}

}  // namespace flowrel
