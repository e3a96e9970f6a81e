#include "stdlib/solver/sampling/remainder_estimate.hpp"

#include <atomic>
#include <flowrel/traffic.hpp>

#include "stdlib/solver/likely/likeliest_states.hpp"
#include "stdlib/solver/likely/remainder.hpp"
#include "stdlib/solver/model/criticality.hpp"
#include "stdlib/solver/model/threads.hpp"
#include "stdlib/solver/sampling/interval.hpp"

namespace flowrel::sampling {
namespace {

using likely::Loss;

Loss loss_of(Measure measure) {
  return measure == Measure::kExpectedShortfall || measure == Measure::kExpectedFlow ? Loss::kShortfall
                                                                                     : Loss::kFailure;
}

void add_share(Estimate& sum, const Estimate& part, const Rational& weight) {
  sum.value += weight * part.value;
  sum.lower += weight * (weight.sign() >= 0 ? part.lower : part.upper);
  sum.upper += weight * (weight.sign() >= 0 ? part.upper : part.lower);
}

Estimate difference_of(Estimate a, const Estimate& b) {
  add_share(a, b, -1);
  return a;
}

/// Rounded outward, to a few digits more than its width calls for.
Estimate tidied(const Estimate& number) {
  if (number.lower == number.upper) return number;
  const std::int64_t places = 4 - (number.upper - number.lower).decimal_exponent();
  return {number.value.rounded(places), number.lower.rounded(places, Rounding::kDown),
          number.upper.rounded(places, Rounding::kUp)};
}

/// The mean loss of one network and demand.
class SplitMean {
 public:
  SplitMean(const likely::Subject& subject, const Rational& most, const SamplingOptions& options, Control& control)
      : subject_(subject), most_(most), states_(subject, control) {
    constexpr std::uint64_t kMostJudged = 20'000'000;  // each leaves a piece of the rest to be remembered
    const likely::StateTree& tree = states_.tree();
    const likely::Rarity limit =
        options.method == SamplingMethod::kPlain
            ? -1
            : likely::rarity_of_likeliest(tree, std::min(options.samples / 2, kMostJudged), control);
    states_.judge_up_to(limit);
    control.check_room_if_large(100 * states_.states());
    if (subject.wants_conditionals) conditionals_ = states_.conditionals();
    tallies_.assign(1 + (subject.wants_conditionals ? 2 * tree.coordinates.size() : 0), Tally(1));
    const likely::Remainder rest(tree, limit, control);
    if (!rest.is_empty()) sample(rest, options.samples - states_.states(), Random(options.seed), control);
    control.note("method", "the likeliest states, and samples of the rest");
    states_.note(control);
  }

  [[nodiscard]] Estimate mean() const { return estimate_of(states_.mean(), tallies_.front()); }

  /// The mean at the lowest and at the highest outcome of a component or a risk, unless that is certain.
  [[nodiscard]] std::optional<std::pair<Estimate, Estimate>> at_extremes(std::size_t input) const {
    const std::vector<likely::Coordinate>& all = states_.tree().coordinates;
    const std::size_t place =
        std::find_if(all.begin(), all.end(), [&](const auto& each) { return each.input == input; }) - all.begin();
    if (place == all.size()) return std::nullopt;
    return std::pair(estimate_of(conditionals_[input].front(), tallies_[1 + 2 * place]),
                     estimate_of(conditionals_[input].back(), tallies_[2 + 2 * place]));
  }

 private:
  void sample(const likely::Remainder& rest, std::uint64_t samples, const Random& random, const Control& control) {
    constexpr std::uint64_t kBatch = 256;
    constexpr std::uint64_t kBatchesInWave = 64;
    const FlowGraph graph = subject_.criterion.graph_of(subject_.network);
    std::vector<std::unique_ptr<Judge>> judges(control.threads());
    const std::uint64_t batches = (samples + kBatch - 1) / kBatch;
    for (std::uint64_t first = 0; first < batches; first += kBatchesInWave) {
      std::vector<std::vector<Tally>> results(std::min(kBatchesInWave, batches - first),
                                              std::vector(tallies_.size(), Tally(1)));
      std::atomic<std::size_t> taken = 0;
      for_each_index(judges.size(), control.threads(), [&](std::size_t thread) {
        if (!judges[thread]) judges[thread] = subject_.criterion.judge(subject_.network, graph, control);
        for (std::size_t i = taken++; i < results.size(); i = taken++) {
          control.check();
          Random own = random.branch(first + i);
          for (std::uint64_t left = std::min(kBatch, samples - (first + i) * kBatch); left > 0; --left)
            observe(rest, own, *judges[thread], results[i]);
        }
      });
      for (const std::vector<Tally>& result : results) {
        for (std::size_t number = 0; number < tallies_.size(); ++number) tallies_[number].add(result[number]);
      }
    }
  }

  void observe(const likely::Remainder& rest, Random& random, Judge& judge, std::vector<Tally>& tallies) const {
    const likely::StateTree& tree = states_.tree();
    std::vector<std::size_t> outcomes;
    rest.draw(random, outcomes);
    State levels(tree.component_count);
    for (std::size_t i = 0; i < levels.size(); ++i) levels[i] = tree.level_of(i, outcomes);
    const double share = judge.succeeds(levels, subject_.demand) ? 0
                         : subject_.loss == Loss::kFailure
                             ? 1
                             : (judge.shortfall(levels, subject_.demand) / most_).to_double();
    const auto record = [&](std::size_t number) {
      tallies[number].begin_observation();
      tallies[number].record(0, share);
    };
    record(0);
    for (std::size_t place = 0; subject_.wants_conditionals && place < outcomes.size(); ++place) {
      if (outcomes[place] == 0) record(1 + 2 * place);
      if (outcomes[place] == tree.coordinates[place].drops.size()) record(2 + 2 * place);
    }
  }

  [[nodiscard]] Estimate estimate_of(const likely::PartialMean& known, const Tally& tally) const {
    const Interval share = tally.count() > 0 ? tally.bounded_interval(0, 1) : Interval{0, 0, 1};
    const auto with = [&](double own) {
      return known.loss + (1 - known.judged) * most_ * Rational::from_double(std::clamp(own, 0.0, 1.0));
    };
    return {with(share.value), with(share.value - share.below), with(share.value + share.above)};
  }

  likely::Subject subject_;
  Rational most_;
  likely::LikeliestStates states_;
  std::vector<std::vector<likely::PartialMean>> conditionals_;
  /// Of all the samples, and then for each coordinate of those at its lowest and of those at its highest.
  std::vector<Tally> tallies_;
};

/// The mean loss, and for importance then the mean at the lowest and at the highest of each component and risk.
std::vector<Estimate> mean_losses(const Question& question, SamplingOptions options, Control& control) {
  const Network& network = question.network;
  const std::unique_ptr<const Criterion> criterion = criterion_of(question);
  const bool is_importance = question.measure == Measure::kImportance;
  const std::size_t components = network.components().size();
  std::vector<Estimate> sums(1 + (is_importance ? 2 * (components + network.risks().size()) : 0));
  for (const DemandCase& demand : question.demand.empty() ? std::vector<DemandCase>{{1}} : question.demand) {
    if (demand.probability.is_zero()) continue;
    const Loss loss = loss_of(question.measure);
    const Rational most = loss == Loss::kFailure ? 1 : network.traffic()->total() * demand.amount / network.unit();
    const auto mean_in = [&](const Network& variant, bool wants_conditionals) {
      return SplitMean({*criterion, variant, criterion->whole_demand(demand.amount), loss, wants_conditionals}, most,
                       options, control);
    };
    const SplitMean own = mean_in(network, is_importance);
    add_share(sums.front(), own.mean(), demand.probability);
    for (std::size_t input = 0; 1 + 2 * input < sums.size(); ++input) {
      std::optional<std::pair<Estimate, Estimate>> extremes = own.at_extremes(input);
      if (!extremes && input >= components) {
        std::vector<Risk> risks = network.risks();
        Rational& strikes = risks[input - components].probability;
        strikes = 1 - strikes;
        const bool is_spared = strikes == 1;
        const Estimate other = mean_in(network.with_risks(std::move(risks)), false).mean();
        extremes = is_spared ? std::pair(other, own.mean()) : std::pair(own.mean(), other);
      }
      if (!extremes) continue;
      add_share(sums[1 + 2 * input], extremes->first, demand.probability);
      add_share(sums[2 + 2 * input], extremes->second, demand.probability);
    }
  }
  return sums;
}

Estimate criticality_of(const Estimate& improvement, const Estimate& failure, const Rational& highest) {
  const Enclosure ends =
      criticality_within({improvement.lower, improvement.upper}, {failure.lower, failure.upper}, highest);
  const Rational value = failure.value.is_zero() ? 0 : improvement.value / failure.value;
  return {std::clamp(value, ends.lower, ends.upper), ends.lower, ends.upper};
}

/// Also sets what `relative` is a share of.
std::vector<Estimate> answer_from(const Question& question, const std::vector<Estimate>& losses, Rational& scale) {
  const Network& network = question.network;
  const Estimate& loss = losses.front();
  scale = loss.lower;
  if (question.measure == Measure::kExpectedShortfall) return {loss};
  if (question.measure != Measure::kImportance) {
    const Rational whole = question.measure == Measure::kExpectedFlow ? network.traffic()->total() / network.unit() : 1;
    if (question.measure == Measure::kExpectedFlow) scale = whole - loss.upper;
    return {difference_of({whole, whole, whole}, loss)};
  }
  std::vector<Estimate> numbers;
  scale = 0;
  for (std::size_t input = 0; 1 + 2 * input < losses.size(); ++input) {
    const Rational highest = probability_of_highest(network, input);
    const Estimate birnbaum = difference_of(losses[1 + 2 * input], losses[2 + 2 * input]);
    const Estimate improvement = highest == 1 ? Estimate() : difference_of(loss, losses[2 + 2 * input]);
    numbers.insert(numbers.end(), {birnbaum, improvement, criticality_of(improvement, loss, highest)});
    scale = std::max({scale, birnbaum.lower, -birnbaum.upper});
  }
  return numbers;
}

}  // namespace

bool needs_remainder_estimate(const Question& question) {
  return question.network.traffic() && !asks_about_event(question) &&
         (question.network.traffic()->routing != Routing::kFree || loss_of(question.measure) == Loss::kShortfall);
}

std::vector<Estimate> estimate_remainder(const Question& question, const SamplingOptions& options, Control& control) {
  constexpr std::uint64_t kGrowth = 3;
  const std::uint64_t limit = std::min(options.samples * kMaxSampleGrowth, kMaxSamples);
  for (SamplingOptions now = options;; now.samples = std::min(kGrowth * now.samples, limit)) {
    Rational scale;
    std::vector<Estimate> numbers = answer_from(question, mean_losses(question, now, control), scale);
    bool is_too_wide = false;
    for (std::size_t i = 0; options.relative && i < numbers.size(); i += 3) {
      is_too_wide = is_too_wide || numbers[i].upper - numbers[i].lower > *options.relative * scale;
    }
    if (is_too_wide && now.samples < limit) continue;
    for (Estimate& number : numbers) {
      number = tidied(number);
      number.samples = now.samples;
      number.is_too_wide = is_too_wide;
    }
    return numbers;
  }
}

}  // namespace flowrel::sampling
