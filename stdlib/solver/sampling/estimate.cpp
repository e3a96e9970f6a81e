#include <flowrel/estimate.hpp>

#include <cassert>
#include <flowrel/errors.hpp>
#include <flowrel/flow.hpp>

#include "stdlib/solver/flow/serving_order.hpp"
#include "stdlib/solver/sampling/case_estimate.hpp"
#include "stdlib/solver/sampling/estimator.hpp"
#include "stdlib/solver/sampling/observer.hpp"
#include "stdlib/solver/sampling/remainder_estimate.hpp"
#include "stdlib/solver/sampling/rounded_estimates.hpp"
#include "stdlib/solver/sampling/shared_estimate.hpp"

// From a question to the means that are sampled, and from those to the answer.
namespace flowrel {
namespace sampling {
namespace {

/// The possible cases, from the largest demand down. The mean flow is the largest one less the mean shortfall from it.
std::vector<DemandCase> cases_of(const Question& question, const Control& control) {
  if (question.measure == Measure::kExpectedFlow) return {{max_flow(question.network, control)}};
  if (!criterion_of(question)->traits().has_demand) return {{1}};
  std::vector<DemandCase> cases = question.demand;
  std::erase_if(cases, [](const DemandCase& each) { return each.probability.is_zero(); });
  std::ranges::stable_sort(cases, std::greater(), &DemandCase::amount);
  return cases;
}

/// The cases of the demand, parted by whether the network's state makes any difference.
struct PartedCases {
  std::vector<DemandCase> open;
  Rational open_probability;
  Rational settled_loss;  // what the others add to the probability of failure, or to the mean shortfall
};

PartedCases part_cases(const Question& question, const std::vector<DemandCase>& cases, const Control& control) {
  const Model model(question, cases);
  if (!model.traits().is_monotone) return {cases, 1, 0};
  Sample best = model.best_sample();
  Sample worst = model.worst_sample();
  // Importance also asks what a risk would do that is sure to strike, or sure not to.
  for (std::size_t v = 0; v < model.variables.size() && question.measure == Measure::kImportance; ++v) {
    model.set_rank(best, v, model.variables[v].top());
    model.set_rank(worst, v, 0);
  }
  const auto loss_in = [&](Sample& sample, FailureTest& test, std::size_t load) -> Rational {
    model.set_load(sample, load);
    if (!test.fails(sample)) return 0;
    return measures_shortfall(question.measure) ? cases[load].amount - test.judge().carried() : 1;
  };
  FailureTest test_of_best(model, control);
  FailureTest test_of_worst(model, control);
  // Sinks can share one total in different ways.
  const bool is_shared = question.measure == Measure::kSinkShortfalls && question.network.sinks().size() > 1;
  PartedCases parted;
  for (std::size_t load = 0; load < cases.size(); ++load) {
    const Rational least = loss_in(best, test_of_best, load);
    const Rational most = loss_in(worst, test_of_worst, load);
    if (least > most) throw not_monotone();
    if (least == most && (!is_shared || most.is_zero())) {
      parted.settled_loss += most * cases[load].probability;
    } else {
      parted.open.push_back(cases[load]);
      parted.open_probability += cases[load].probability;
    }
  }
  return parted;
}

class QuestionEstimate {
 public:
  QuestionEstimate(const Question& question, SamplingOptions options, const Batches& batches, Control& control)
      : question_(question) {
    const std::vector<DemandCase> cases = cases_of(question, control);
    largest_demand_ = cases.front().amount;
    // Each of a few cases is worth samples of its own. Many cases differ little, and can share them.
    constexpr std::uint64_t kMostCasesCounted = 4;
    options.samples = std::min(options.samples * std::min<std::uint64_t>(cases.size(), kMostCasesCounted), kMaxSamples);
    parted_ = part_cases(question, cases, control);
    if (parted_.open.empty()) {
      control.note("method", "every state gives the same answer");
    } else {
      estimator_.emplace(model_.emplace(question, parted_.open), options, batches, control);
    }
  }

  [[nodiscard]] std::optional<Estimator>& estimator() { return estimator_; }

  [[nodiscard]] std::vector<Estimate> answer() const {
    if (question_.measure == Measure::kImportance) return importance();
    if (!measures_shortfall(question_.measure)) return {taken_from(1, loss(kFailure))};
    if (question_.measure == Measure::kExpectedFlow) return {taken_from(largest_demand_, loss(kShortfall))};
    std::vector<Estimate> numbers;
    for (const std::size_t number : judged_numbers()) numbers.push_back(loss(number));
    return numbers;
  }

  /// The sampled number whose interval is the widest, if it is wider than the options allow.
  [[nodiscard]] std::optional<std::size_t> too_wide(const SamplingOptions& options) const {
    if (!estimator_) return std::nullopt;
    std::optional<std::size_t> widest;
    Rational width;
    Rational scale;
    for (const std::size_t number : judged_numbers()) {
      Estimate each = question_.measure == Measure::kImportance ? open_mean(number) : loss(number);
      if (question_.measure == Measure::kExpectedFlow) each = taken_from(largest_demand_, each);
      scale = std::max(scale, each.lower);
      if (each.upper - each.lower <= width) continue;
      width = each.upper - each.lower;
      widest = number;
    }
    return width > std::max(options.gap.value_or(0), options.relative.value_or(0) * scale) ? widest : std::nullopt;
  }

 private:
  [[nodiscard]] std::vector<std::size_t> judged_numbers() const {
    std::vector<std::size_t> numbers;
    const std::size_t sinks = question_.network.sinks().size();
    if (question_.measure == Measure::kImportance) {
      for (std::size_t v = 0; v < model_->variables.size(); ++v) numbers.push_back(birnbaum_of(v));
    } else if (question_.measure == Measure::kSinkShortfalls && sinks > 1) {
      for (std::size_t sink = 0; sink < sinks; ++sink) numbers.push_back(shortfall_of_sink(sink));
    } else {
      numbers.push_back(measures_shortfall(question_.measure) ? kShortfall : kFailure);
    }
    return numbers;
  }

  /// What the open cases add to the mean of a number.
  [[nodiscard]] Estimate open_mean(std::size_t number) const {
    if (!estimator_) return {};
    const Rational& share = parted_.open_probability;
    const Rational most = measures_shortfall(question_.measure) ? parted_.open.front().amount : 1;
    return estimate_from(estimator_->mean_of(number).times(share.to_double()), most * share);
  }

  [[nodiscard]] Estimate loss(std::size_t number) const {
    const Estimate open = open_mean(number);
    const Rational& settled = parted_.settled_loss;
    return {settled + open.value, settled + open.lower, settled + open.upper};
  }

  [[nodiscard]] std::vector<Estimate> importance() const {
    std::vector<Estimate> numbers(3 * (question_.network.components().size() + question_.network.risks().size()));
    const Estimate failure = loss(kFailure);
    for (std::size_t v = 0; model_ && v < model_->variables.size(); ++v) {
      const std::size_t first = 3 * model_->variables[v].input;
      numbers[first] = open_mean(birnbaum_of(v));
      numbers[first + 1] = open_mean(improvement_of(v));
      numbers[first + 2] = share_of(numbers[first + 1], failure);
    }
    return numbers;
  }

  const Question& question_;
  Rational largest_demand_;
  PartedCases parted_;
  std::optional<Model> model_;
  std::optional<Estimator> estimator_;
};

void check_sampling(const Question& question, const SamplingOptions& options) {
  if (question.measure == Measure::kMaxDemand)
    throw InputError("the largest demand cannot be estimated", "it can be solved exactly, or bounded");
  question.check();
  if (question.measure == Measure::kSinkShortfalls) serving_order(question.network, question.priority);
  if (options.samples == 0) throw InputError("an estimate needs at least one sample", "20000 is a good start");
  if (options.samples > kMaxSamples) throw LimitError("the number of samples passes the limit of 10^10");
  if (options.gap && *options.gap <= 0)
    throw InputError("the gap must be above 0", "no number of samples gives an interval of width 0");
  if (options.relative && *options.relative <= 0)
    throw InputError("the relative width must be above 0", "0.1 asks for about 5% either way");
}

}  // namespace
}  // namespace sampling

std::vector<Estimate> estimate(const Question& question, const SamplingOptions& options, Control& control) {
  Question asked = question;
  if (!asked.budget) asked.budget = options.budget;
  sampling::check_sampling(asked, options);
  if (asked.network.cases() || asked.measure == Measure::kService || asked.measure == Measure::kShortfallImportance)
    return sampling::estimate_with_cases(asked, options, control);
  if (sampling::is_worth_sharing(asked, options, control)) return sampling::estimate_together(asked, options, control);
  return sampling::estimate_with(sampling::Batches(control), asked, options, control);
}

std::vector<Estimate> sampling::estimate_with(const Batches& batches, const Question& question,
                                              const SamplingOptions& options, Control& control) {
  if (auto of_traffic = estimate_remainder(batches, question, options, control)) return *std::move(of_traffic);
  QuestionEstimate work(question, options, batches, control);
  std::optional<Estimator>& estimator = work.estimator();
  std::optional<std::size_t> too_wide;
  const std::uint64_t limit = std::min(options.samples * kMaxSampleGrowth, kMaxSamples);
  while ((options.relative || options.gap) && estimator) {
    too_wide = work.too_wide(options);
    if (!too_wide || !estimator->tighten(*too_wide, limit)) break;
  }
  std::vector<Estimate> numbers = work.answer();
  for (Estimate& number : numbers) {
    assert(number.lower <= number.value && number.value <= number.upper);
    number.samples = estimator ? estimator->samples() : options.samples;
    number.is_too_wide = too_wide.has_value();
  }
  return numbers;
}

Estimate estimate_reliability(const Network& network, Capacity demand, const SamplingOptions& options,
                              Control& control) {
  network.check_demand(demand);
  return estimate({network, Measure::kReliability, {{demand}}}, options, control).front();
}

Estimate mix_estimates(const std::vector<std::pair<Rational, Estimate>>& parts) {
  if (parts.size() == 1) return parts.front().second;
  sampling::Interval failure;
  std::uint64_t samples = 0;
  for (const auto& [weight, part] : parts) {
    const sampling::Interval own{(1 - part.value).to_double(), (part.upper - part.value).to_double(),
                                 (part.value - part.lower).to_double()};
    failure = failure.plus(own.times(weight.to_double()));
    samples += part.samples;
  }
  Estimate mixed = sampling::taken_from(1, sampling::estimate_from(failure, 1));
  mixed.samples = samples;
  return mixed;
}

}  // namespace flowrel
