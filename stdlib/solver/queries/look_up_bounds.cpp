// Bounds for many cases that share what is random, such as the hours of a year.

#include <cmath>

#include "stdlib/solver/cases/look_ups.hpp"
#include "stdlib/solver/flow/serving_order.hpp"
#include "stdlib/solver/model/scheduler.hpp"
#include "stdlib/solver/model/threads.hpp"
#include "stdlib/solver/queries/envelope_bounds.hpp"
#include "stdlib/solver/queries/question_bounds.hpp"

namespace flowrel {
namespace {

/// The loss of one question: the weighted sum of each situation's.
class LossByLookUps {
 public:
  LossByLookUps(Network network, const Question& question, const Control& setup)
      : network_(std::move(network)), question_(question.on(network_)) {
    situations_.emplace(question_, setup);
    if (std::optional<Network> regrouped = with_few_profiles(*situations_, setup)) {
      situations_.reset();
      network_ = std::move(*regrouped);
      situations_.emplace(question_, setup);
    }
    const bool is_mean = question.measure != Measure::kReliability;
    cuts_.emplace(*situations_, setup);
    look_ups_ = LookUps::of(*situations_, *cuts_, is_mean ? LookUps::Loss::kShortfall : LookUps::Loss::kFailure, setup);
    is_complete_ = look_ups_ && cuts_->are_complete() && !situations_->can_risks_strike();
    PeriodicCheck checkpoint(setup, 64);
    State levels;
    for (std::size_t i = 0; i < situations_->all().size(); ++i, checkpoint()) {
      LookUps::Range& range = ranges_.emplace_back(look_ups_ ? look_ups_->look_up(i) : LookUps::Range());
      const double most = is_mean ? static_cast<double>(situations_->set_levels(situations_->all()[i], levels)) : 1;
      range.upper = is_complete_ ? std::min(range.upper, most) : most;
    }
    tolerances_.assign(ranges_.size(), 1);
    for (std::size_t i = 0; is_complete_ && look_ups_->can_refine() && i < ranges_.size(); ++i) bid(i);
  }

  [[nodiscard]] bool applies() const { return look_ups_ != nullptr; }
  [[nodiscard]] bool can_refine() const { return scheduler_.bidders() > 0; }
  [[nodiscard]] std::size_t situations() const { return ranges_.size(); }
  [[nodiscard]] std::size_t cuts() const { return cuts_->size(); }
  [[nodiscard]] std::size_t turns() const { return turns_; }

  [[nodiscard]] Enclosure loss() const {
    LookUps::Range sum;
    for (std::size_t i = 0; i < ranges_.size(); ++i) {
      const double probability = situations_->all()[i].probability;
      sum = {sum.lower + probability * ranges_[i].lower, sum.upper + probability * ranges_[i].upper};
    }
    return enclosure_of_doubles(sum.lower, sum.upper, LookUps::kRounding);
  }

  /// Goes on from what is known now. This object must outlive the result.
  [[nodiscard]] std::unique_ptr<AnswerBounds> by_envelopes(const Control& setup, Control& control) const {
    return bounds_by_envelopes(question_, ranges_, setup, control);
  }

  /// Gives a turn to some of the situations with the widest gaps.
  void refine(const Control& control) {
    std::vector<std::size_t> chosen;
    while (chosen.size() < 2 + turns_ / 8 && scheduler_.next()) {
      scheduler_.withdraw(chosen.emplace_back(scheduler_.next().value_or(0)));
    }
    for_each_index(chosen.size(), control.threads(), [&](std::size_t k) {
      const std::size_t i = chosen[k];
      control.check_stop();
      const LookUps::Range closer = look_ups_->refine(i, tolerances_[i] = next_tolerance(i), &control);
      ranges_[i] = {std::max(ranges_[i].lower, closer.lower), std::min(ranges_[i].upper, closer.upper)};
    });
    turns_ += chosen.size();
    for (const std::size_t i : chosen) bid(i);
  }

 private:
  [[nodiscard]] double next_tolerance(std::size_t i) const {
    return std::min(tolerances_[i], (ranges_[i].upper - ranges_[i].lower) / ranges_[i].upper) / kCloserInTurn;
  }

  // The work grows as the tolerance falls, until every level is told apart.
  void bid(std::size_t i) {
    constexpr double kToleranceOfAllLevels = 0.01;
    const double gap = ranges_[i].upper - ranges_[i].lower;
    if (gap <= LookUps::kRounding * ranges_[i].upper || tolerances_[i] < LookUps::kRounding) return;
    scheduler_.bid(i,
                   {1 / std::max(next_tolerance(i), kToleranceOfAllLevels), situations_->all()[i].probability * gap});
  }

  static constexpr double kCloserInTurn = 8;  // each turn repeats the last, which a large step makes cheap

  Network network_;
  Question question_;
  std::optional<Situations> situations_;
  std::optional<Cuts> cuts_;
  std::unique_ptr<LookUps> look_ups_;
  bool is_complete_ = false;
  std::vector<LookUps::Range> ranges_;
  std::vector<double> tolerances_;  // of each situation's last turn
  Scheduler<> scheduler_;
  std::size_t turns_ = 0;
};

/// The same network and question with a demand for only the first `count` sinks of `order`.
std::pair<Network, std::vector<DemandCase>> with_first_sinks(const Question& question,
                                                             const std::vector<std::size_t>& order, std::size_t count) {
  std::vector<bool> is_out(order.size(), false);
  for (std::size_t i = count; i < order.size(); ++i) is_out[order[i]] = true;
  std::vector<Sink> sinks = question.network.sinks();
  std::vector<DemandCase> demand = question.demand;
  for (DemandCase& each : demand) {
    each.amount = 0;
    for (std::size_t i = 0; i < sinks.size(); ++i) {
      if (each.of_sinks.size() == i) each.of_sinks.push_back(sinks[i].demand.value_or(0));
      each.amount += each.of_sinks[i] = is_out[i] ? 0 : each.of_sinks[i];
    }
  }
  for (std::size_t i = 0; i < sinks.size(); ++i) sinks[i].demand = is_out[i] ? 0 : sinks[i].demand;
  const Cases& old = *question.network.cases();
  std::vector<Case> cases(old.listed().begin(), old.listed().end());
  for (Case& in : cases) {
    for (auto& [sink, amount] : in.demands) amount = is_out[sink] ? 0 : amount;
  }
  return {question.network.with_sinks(sinks).with_cases(
              std::make_shared<const Cases>(std::move(cases), old.probabilities())),
          demand};
}

/// Once the look-ups have given all that they can, envelopes or the tasks of the cases go on from there.
class LookUpBounds final : public AnswerBounds {
 public:
  LookUpBounds(const Question& question, const Control& setup, Control& control)
      : question_(question), setup_(setup), control_(control) {
    // Serving a sink takes nothing from those before it. So it lacks what it and they lack, less what they do.
    if (question.measure == Measure::kSinkShortfalls) order_ = serving_order(question.network, question.priority);
    for (std::size_t count = 1; count < order_.size() && applies(); ++count) {
      auto [network, demand] = with_first_sinks(question, order_, count);
      losses_.emplace_back(std::move(network), Question{question.network, question.measure, std::move(demand)}, setup);
    }
    if (applies()) losses_.emplace_back(question.network, question, setup);
  }

  [[nodiscard]] bool applies() const { return losses_.empty() || losses_.back().applies(); }

  bool tighten(bool may_use_all_time) override {
    constexpr std::size_t kMostCasesWorthTasks = 1000;  // for the last digits, unless they were asked for
    LossByLookUps* widest = nullptr;
    for (LossByLookUps& loss : losses_) {
      if (loss.can_refine() && (widest == nullptr || loss.loss().gap() > widest->loss().gap())) widest = &loss;
    }
    if (widest != nullptr) {
      widest->refine(control_);
      return true;
    }
    if (may_use_all_time && losses_.back().turns() > 0 && losses_.back().situations() > kMostCasesWorthTasks)
      return false;
    if (!further_)
      further_ = suits_envelopes(question_) ? losses_.back().by_envelopes(setup_, control_)
                                            : std::make_unique<QuestionBounds>(question_, setup_, control_);
    return further_->tighten(may_use_all_time);
  }

  std::vector<Enclosure> numbers() override {
    std::vector<Enclosure> numbers(losses_.size());
    Enclosure earlier{0, 0};
    for (std::size_t i = 0; i < losses_.size(); ++i) {
      const Enclosure loss = losses_[i].loss();
      numbers[order_.empty() ? 0 : order_[i]] = excess(loss, earlier);
      earlier = loss;
    }
    if (question_.measure == Measure::kReliability) numbers = {complement_of(common_part(numbers.front(), {}))};
    if (further_)
      std::transform(numbers.begin(), numbers.end(), further_->numbers().begin(), numbers.begin(), common_part);
    return numbers;
  }

  void note(Control& control) const override {
    control.note("engine", "look-ups");
    control.note("cuts", std::to_string(losses_.back().cuts()));
    control.note("cases refined", std::to_string(losses_.back().turns()));
    if (further_) further_->note(control);
  }

 private:
  const Question& question_;
  const Control& setup_;
  Control& control_;
  std::vector<std::size_t> order_;
  std::deque<LossByLookUps> losses_;
  std::unique_ptr<AnswerBounds> further_;
};

}  // namespace

std::unique_ptr<AnswerBounds> bounds_by_look_ups(const Question& question, const Control& setup, Control& control) {
  constexpr std::size_t kFewCases = 8;
  constexpr std::size_t kMostSinksInTurn = 12;
  const Network& network = question.network;
  const bool is_plain = (question.measure == Measure::kReliability && !question.budget && !question.event) ||
                        question.measure == Measure::kExpectedShortfall ||
                        (question.measure == Measure::kSinkShortfalls && network.sinks().size() <= kMostSinksInTurn);
  if (!is_plain || network.traffic()) return nullptr;
  const bool has_envelopes = suits_envelopes(question);
  if (!has_envelopes && cases_or_unchanged(network).size() <= kFewCases) return nullptr;
  auto bounds = std::make_unique<LookUpBounds>(question, setup, control);
  return has_envelopes || bounds->applies() ? std::move(bounds) : nullptr;
}

}  // namespace flowrel
