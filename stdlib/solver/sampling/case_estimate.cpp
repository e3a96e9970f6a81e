#include "stdlib/solver/sampling/case_estimate.hpp"

#include <array>

#include "stdlib/solver/cases/short_draws.hpp"
#include "stdlib/solver/model/answer_scales.hpp"
#include "stdlib/solver/sampling/batches.hpp"
#include "stdlib/solver/sampling/case_observer.hpp"
#include "stdlib/solver/sampling/rounded_estimates.hpp"

namespace flowrel::sampling {
namespace {

/// Samples the situation together with the state. Each number is its mean over the states in which a known cut is
/// short, which are drawn directly, plus its mean over all other states, which are drawn plainly if any can fail.
class CaseEstimator {
 public:
  CaseEstimator(const Situations& situations, const SamplingOptions& options, Control& control)
      : situations_(situations), measure_(situations.question().measure), control_(control), random_(options.seed) {
    constexpr std::uint64_t kSamplesForOneOfRareInputs = 8;  // each such sample takes a flow for every input
    for (Part& part : parts_) part.tally = Tally(CaseObserver::count_of_numbers(situations));
    find_largest_demands();
    if (options.method == SamplingMethod::kAuto && !situations.network().traffic()) find_cuts();
    const bool are_cuts_enough = draws_ && cuts_->are_complete() && !situations.can_risks_strike() &&
                                 !(measure_ == Measure::kService && has_idle_customer_);
    const std::uint64_t known = !draws_ || draws_->total() == 0 ? 0
                                : are_cuts_enough               ? options.samples
                                                                : options.samples / 2;
    extend(kKnown, known);
    if (!are_cuts_enough) extend(kOther, options.samples - known);
    if (is_importance(measure_) && has_rare_inputs())
      extend(kRareInputs, options.samples / kSamplesForOneOfRareInputs + 2);
    control.note("method", !draws_           ? "plain sampling"
                           : are_cuts_enough ? "drawing short cuts"
                                             : "drawing short cuts, and plain sampling");
    control.note("known bottlenecks", std::to_string(draws_ ? cuts_->size() : 0));
  }

  [[nodiscard]] std::uint64_t samples() const { return parts_[kKnown].samples + parts_[kOther].samples; }

  /// The answer, and for each of its numbers the one that was sampled.
  [[nodiscard]] std::pair<std::vector<Estimate>, std::vector<std::size_t>> answer() const {
    std::vector<Estimate> numbers;
    std::vector<std::size_t> sampled;
    const auto add = [&](std::size_t number, bool is_success) {
      numbers.push_back(is_success ? taken_from(1, mean_of(number)) : mean_of(number));
      sampled.push_back(number);
    };
    const Network& network = situations_.network();
    if (measure_ == Measure::kReliability) add(CaseObserver::kFails, true);
    if (measure_ == Measure::kExpectedShortfall) add(CaseObserver::kLack, false);
    for (std::size_t i = 0;
         (measure_ == Measure::kService || measure_ == Measure::kSinkShortfalls) && i < demands_.size(); ++i) {
      for (std::size_t which = measure_ == Measure::kService ? 0 : 2; which < 3; ++which)
        add(CaseObserver::own_number(i, which), which < 2);
    }
    if (!is_importance(measure_)) return {numbers, sampled};
    const Estimate loss = mean_of(measure_ == Measure::kImportance ? CaseObserver::kFails : CaseObserver::kLack);
    const std::size_t components = network.components().size();
    for (std::size_t i = 0; i < components + network.risks().size(); ++i) {
      const std::optional<std::size_t> input =
          i < components ? situations_.random_place(i) : situations_.random_components().size() + i - components;
      for (std::size_t which = 0; input && which < 2; ++which) add(CaseObserver::own_number(*input, which), false);
      if (input) numbers.push_back(share_of(numbers.back(), loss));
      numbers.resize(3 * (i + 1));
      sampled.resize(numbers.size());
    }
    return {numbers, sampled};
  }

  /// Takes more samples for the part that adds most to that number's interval. False if the limit allows none.
  bool tighten(std::size_t number, std::uint64_t limit) {
    const auto width = [&](Kind kind) { return part_of(kind, number).below + part_of(kind, number).above; };
    const Kind widest = std::max({kOther, kKnown, kRareInputs}, [&](Kind a, Kind b) { return width(a) < width(b); });
    const std::uint64_t used = widest == kRareInputs ? parts_[widest].samples : samples();
    const std::uint64_t more = std::min(parts_[widest].samples / 2 + 1, limit - std::min(limit, used));
    extend(widest, more);
    return more > 0;
  }

 private:
  enum Kind : std::size_t { kKnown, kOther, kRareInputs, kKinds };
  struct Part {
    Tally tally;
    std::uint64_t batches = 0;
    std::uint64_t samples = 0;
  };

  void find_largest_demands() {
    demands_.resize(customer_count(situations_.network()));
    for (const Situation& situation : situations_.all()) {
      const std::vector<Rational> own = demands_of_customers(situations_, situation);
      Rational total;
      for (std::size_t i = 0; i < own.size(); ++i) {
        demands_[i] = std::max(demands_[i], own[i]);
        total += own[i];
        has_idle_customer_ = has_idle_customer_ || own[i].is_zero();
      }
      total_demand_ = std::max(total_demand_, total);
    }
  }

  void find_cuts() {
    constexpr double kFrequentFailure = 0.5;  // from here up, drawing only failures gains nothing
    const bool is_mean = measure_ == Measure::kExpectedShortfall || measure_ == Measure::kSinkShortfalls;
    cuts_.emplace(situations_, control_);
    draws_ = ShortDraws::of(situations_, *cuts_, ShortDraws::Emphasis::kProbability, control_);
    if (draws_ && draws_->total() > kFrequentFailure) draws_.reset();
    if (!draws_) return;
    often_lowest_ = std::max(draws_->total(), cuts_->are_complete() ? 1e-200 : 1e-3);
    emphasises_shortfall_ = is_mean && cuts_->are_complete() && !situations_.can_risks_strike();
    if (emphasises_shortfall_) draws_ = ShortDraws::of(situations_, *cuts_, ShortDraws::Emphasis::kShortfall, control_);
  }

  /// The least probability of the input's lowest level, among the profiles in which it is often or rarely there.
  [[nodiscard]] std::optional<double> least_of_lowest(std::size_t input, bool is_often) const {
    std::optional<double> least;
    for (const Profile& profile : situations_.profiles()) {
      const double own = CaseObserver::probability_of_lowest(profile, input);
      const bool can_change =
          input >= profile.odds.size() || profile.odds[input]->levels.front() < profile.odds[input]->highest;
      if (can_change && (own >= often_lowest_) == is_often) least = std::min(least.value_or(1), own);
    }
    return least;
  }

  [[nodiscard]] bool has_rare_inputs() const {
    for (std::size_t input = 0; CaseObserver::own_number(input, 0) < parts_[kOther].tally.size(); ++input) {
      if (least_of_lowest(input, false)) return true;
    }
    return false;
  }

  void extend(Kind kind, std::uint64_t samples) {
    constexpr std::uint64_t kBatch = 1024;
    constexpr std::array<std::string_view, kKinds> kNames{"known failures", "other failures", "importance"};
    Part& part = parts_[kind];
    const std::uint64_t first = part.batches;
    part.batches += (samples + kBatch - 1) / kBatch;
    part.samples += samples;
    const auto run = [&](std::uint64_t batch) {
      return sample(kind, std::min(kBatch, samples - (batch - first) * kBatch), random_.branch(kind).branch(batch));
    };
    Batches(control_).add(first, part.batches, run, part.tally, kNames[kind], control_.threads());
  }

  [[nodiscard]] Tally sample(Kind kind, std::uint64_t samples, Random random) const {
    Tally tally(parts_[kind].tally.size());
    CaseObserver observer(situations_, often_lowest_, control_);
    PeriodicCheck checkpoint(control_, 64);
    for (State levels; samples > 0; --samples, checkpoint()) {
      tally.begin_observation();
      const std::size_t index = kind == kKnown ? draws_->draw(random, levels) : situations_.draw_situation(random);
      const Situation& situation = situations_.all()[index];
      if (kind != kKnown) {
        situations_.set_levels(situation, levels);
        situations_.draw_levels(situation, random, levels);
      }
      const double emphasis = draws_ && kind != kRareInputs ? draws_->emphasis_of(index, levels) : 0;
      if ((emphasis > 0) != (kind == kKnown)) continue;
      observer.take(situation, levels, random);
      kind == kRareInputs ? observer.record_rare_inputs(tally)
                          : observer.record(kind == kKnown ? 1 / emphasis : 1, tally);
    }
    return tally;
  }

  /// The most that the number can be in one state.
  [[nodiscard]] Rational most_of(std::size_t number) const {
    if (number < CaseObserver::own_number(0, 0)) return number == CaseObserver::kFails ? 1 : total_demand_;
    const std::size_t owner = (number - CaseObserver::own_number(0, 0)) / 3;
    if (!is_importance(measure_)) return number == CaseObserver::own_number(owner, 2) ? demands_[owner] : 1;
    if (measure_ == Measure::kImportance) return 1;
    if (owner >= situations_.random_components().size() || situations_.network().traffic()) return total_demand_;
    Capacity span = 0;
    for (const Profile& profile : situations_.profiles())
      span = std::max(span, profile.odds[owner]->highest - profile.odds[owner]->levels.front());
    return std::min<Rational>(span, total_demand_);
  }

  // The search has looked for the cuts that are often short. So a failure of a kind that was never seen is taken to be
  // twice as severe as the known ones, and not a total blackout. It has not looked at risks.
  [[nodiscard]] Interval part_of(Kind kind, std::size_t number) const {
    const Tally& tally = parts_[kind].tally;
    const Tally& known = parts_[kKnown].tally;
    if (tally.count() == 0) return {};
    double unseen = most_of(number).to_double();
    if (kind == kOther && !situations_.can_risks_strike() && known.mean(CaseObserver::kFails) > 0)
      unseen = std::min(unseen, std::max(2 * known.mean(CaseObserver::kLack) / known.mean(CaseObserver::kFails), 1.0));
    const std::size_t owner = number / 3;
    const bool is_birnbaum = is_importance(measure_) && number == CaseObserver::own_number(owner, 0);
    const std::optional<double> of_lowest =
        is_birnbaum ? least_of_lowest(owner, kind != kRareInputs) : std::optional(1.0);
    if (!of_lowest || (kind == kRareInputs && !is_birnbaum)) return {};
    if (kind != kRareInputs) unseen /= *of_lowest;
    if (kind != kKnown) return tally.bounded_interval(number, unseen);
    return tally.bounded_interval(number, emphasises_shortfall_ ? 1 : unseen).times(draws_->total());
  }

  [[nodiscard]] Estimate mean_of(std::size_t number) const {
    return estimate_from(part_of(kKnown, number).plus(part_of(kOther, number)).plus(part_of(kRareInputs, number)),
                         most_of(number));
  }

  const Situations& situations_;
  Measure measure_;
  Control& control_;
  Random random_;
  std::vector<Rational> demands_;  // each customer's largest
  Rational total_demand_;
  bool has_idle_customer_ = false;  // one that can be cut off with no failure
  std::optional<Cuts> cuts_;
  std::unique_ptr<ShortDraws> draws_;
  bool emphasises_shortfall_ = false;
  double often_lowest_ = 1;
  std::array<Part, kKinds> parts_;
};

std::vector<Estimate> estimate_situations(const Situations& situations, const SamplingOptions& options,
                                          Control& control) {
  CaseEstimator estimator(situations, options, control);
  const std::uint64_t limit = std::min(options.samples * kMaxSampleGrowth, kMaxSamples);
  while (true) {
    auto [numbers, sampled] = estimator.answer();
    const std::optional<std::size_t> too_wide = too_wide_number(situations.question(), numbers, options);
    if (too_wide && estimator.tighten(sampled[*too_wide], limit)) continue;
    for (Estimate& number : numbers) {
      number.samples = std::max(estimator.samples(), options.samples);
      number.is_too_wide = too_wide.has_value();
    }
    return numbers;
  }
}

bool is_about_plain_flows(const Question& question) {
  const Measure measure = question.measure;
  if (question.network.traffic() && measure != Measure::kReliability && measure != Measure::kExpectedShortfall)
    return false;
  if (measure == Measure::kReliability || measure == Measure::kImportance) return !question.budget && !question.event;
  return measure == Measure::kExpectedShortfall || measure == Measure::kSinkShortfalls;
}

}  // namespace

std::vector<Estimate> estimate_with_cases(const Question& question, const SamplingOptions& options, Control& control) {
  // An estimate of one network also splits, and so finds rare failures that no known cut explains.
  // For traffic no cuts are known here, so that is worth more cases.
  const std::size_t few_cases = question.network.traffic() ? 200 : 8;
  const bool is_own_measure =
      question.measure == Measure::kService || question.measure == Measure::kShortfallImportance;
  if (!is_own_measure && (!is_about_plain_flows(question) || question.network.cases()->all().size() <= few_cases))
    return estimate_case_by_case(question, options, control);
  refuse_signed_shortfall_importance(question);
  const Situations situations(question, control);
  const bool may_regroup =
      options.method == SamplingMethod::kAuto && !is_importance(question.measure) && !question.network.traffic();
  const std::optional<Network> regrouped = may_regroup ? with_few_profiles(situations, control) : std::nullopt;
  if (!regrouped) return estimate_situations(situations, options, control);
  const Question same = question.on(*regrouped);
  return estimate_situations(Situations(same, control), options, control);
}

}  // namespace flowrel::sampling
