#include "stdlib/solver/sampling/remainder_estimate.hpp"

#include <flowrel/traffic.hpp>
#include <mutex>

#include "stdlib/solver/likely/likeliest_states.hpp"
#include "stdlib/solver/likely/remainder.hpp"
#include "stdlib/solver/model/criticality.hpp"
#include "stdlib/solver/sampling/interval.hpp"
#include "stdlib/solver/traffic/carrier.hpp"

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

/// As many of the likeliest states as a fixed work for each sample pays for. A few trials tell what one takes.
std::uint64_t states_to_judge(const likely::Subject& subject, const likely::StateTree& tree, std::uint64_t samples,
                              const Control& control) {
  constexpr double kWorkForSample = 2e-4;  // generous, since a state takes far less after its parent than in a trial
  constexpr double kMostForSample = 100;   // likely states judged, however cheap they are
  constexpr double kMostStates = 4e6;      // each leaves a piece of the rest to be remembered
  constexpr int kTrials = 100;
  const auto few = std::min(samples / 2, static_cast<std::uint64_t>(kMostStates));
  const likely::Remainder rest(tree, likely::rarity_of_likeliest(tree, std::min<std::uint64_t>(few, 10'000), control),
                               control);
  // The linear programs of shortfalls take what no trial would show.
  if (subject.loss == Loss::kShortfall || rest.is_empty()) return few;
  traffic::Carriers carriers(subject.network);
  const std::unique_ptr<traffic::Carrier> carrier = carriers.at(subject.criterion.amount_of(subject.demand), control);
  carrier->fits(subject.network.max_state());
  const double to_set_up = carrier->work();
  Random random(1);
  std::vector<std::size_t> outcomes;
  for (int trial = 0; trial < kTrials; ++trial) {
    rest.draw(random, outcomes);
    carrier->fits(tree.levels_of(outcomes));
  }
  const double for_sample = std::min(kWorkForSample * kTrials / (carrier->work() - to_set_up + 1e-9), kMostForSample);
  return std::max(few, static_cast<std::uint64_t>(std::min(for_sample * static_cast<double>(samples), kMostStates)));
}

/// Splitting goes through states that only just fail, and each takes long where there are many origins and arcs.
bool suits_splitting(const Question& question) {
  constexpr std::size_t kMostFlows = 10'000;
  const Network& network = question.network;
  const std::size_t origins = std::min(network.nodes().size(), network.traffic()->lines.size());
  return network.traffic()->routing == Routing::kFree && loss_of(question.measure) == Loss::kFailure &&
         origins * network.components().size() <= kMostFlows;
}

/// The mean loss of one network and demand.
class SplitMean {
 public:
  SplitMean(const likely::Subject& subject, const Rational& most, const SamplingOptions& options,
            const Batches& batches, Control& control)
      : subject_(subject), most_(most), batches_(batches), states_(subject, control, batches.team()) {
    if (options.method != SamplingMethod::kPlain) {
      limit_ = likely::rarity_of_likeliest(states_.tree(),
                                           states_to_judge(subject, states_.tree(), options.samples, control), control);
    }
    states_.judge_up_to(limit_);
    if (subject.wants_conditionals) conditionals_ = states_.conditionals();
    tallies_.assign(1 + (subject.wants_conditionals ? 2 * states_.tree().coordinates.size() : 0), Tally(1));
    control.note("method", "the likeliest states, and samples of the rest");
    states_.note(control);
  }

  /// Whether so many samples of the rest will leave an interval that is narrow beside the mean.
  [[nodiscard]] bool will_be_sharp(std::uint64_t samples) const {
    constexpr int kUnseenFailures = 40;  // ten times as many as an interval allows for
    const likely::PartialMean known = states_.mean();
    return (1 - known.judged) * most_ * kUnseenFailures <= known.loss * samples;
  }

  void sample_rest(const SamplingOptions& options, const Control& control) {
    if (states_.is_exact()) return;
    const likely::Remainder rest(states_.tree(), limit_, control);
    if (!rest.is_empty()) sample(rest, options.samples, Random(options.seed), control);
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
    const FlowGraph graph = subject_.criterion.graph_of(subject_.network);
    // A judge takes long to make and learns as it goes, so it is handed on from batch to batch.
    std::vector<std::unique_ptr<Judge>> idle;
    std::mutex mutex;
    const auto take_judge = [&] {
      const std::lock_guard lock(mutex);
      if (idle.empty()) return subject_.criterion.judge(subject_.network, graph, control);
      std::unique_ptr<Judge> judge = std::move(idle.back());
      idle.pop_back();
      return judge;
    };
    const auto run = [&](std::uint64_t batch) {
      std::unique_ptr<Judge> judge = take_judge();
      std::vector tallies(tallies_.size(), Tally(1));
      Random own = random.branch(batch);
      for (std::uint64_t left = std::min(kBatch, samples - batch * kBatch); left > 0; --left)
        observe(rest, own, *judge, tallies);
      const std::lock_guard lock(mutex);
      idle.push_back(std::move(judge));
      return tallies;
    };
    batches_.add_to_each(0, (samples + kBatch - 1) / kBatch, run, tallies_, "the rarer states", control.threads());
  }

  void observe(const likely::Remainder& rest, Random& random, Judge& judge, std::vector<Tally>& tallies) const {
    const likely::StateTree& tree = states_.tree();
    std::vector<std::size_t> outcomes;
    const std::size_t first_free = rest.draw(random, outcomes);
    const State levels = tree.levels_of(outcomes);
    const bool fails = !judge.succeeds(levels, subject_.demand);
    if (fails && limit_ >= 0 && subject_.do_failures_persist()) {
      std::vector<std::size_t> ancestor = outcomes;
      for (std::size_t i = first_free; i < ancestor.size(); ++i) ancestor[i] = tree.coordinates[i].drops.size();
      if (!judge.succeeds(tree.levels_of(ancestor), subject_.demand)) return;  // its whole box has been counted
    }
    const double share = !fails ? 0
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
  const Batches& batches_;
  likely::LikeliestStates states_;
  likely::Rarity limit_ = -1;
  std::vector<std::vector<likely::PartialMean>> conditionals_;
  /// Of all the samples, and then for each coordinate of those at its lowest and of those at its highest.
  std::vector<Tally> tallies_;
};

/// The mean loss, and for importance then the mean at the lowest and at the highest of each component and risk. Nothing
/// if splitting would do better.
std::optional<std::vector<Estimate>> mean_losses(const Batches& batches, const Question& question,
                                                 SamplingOptions options, Control& control) {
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
                       options, batches, control);
    };
    SplitMean own = mean_in(network, is_importance);
    if (!own.will_be_sharp(options.samples) && suits_splitting(question)) return std::nullopt;
    own.sample_rest(options, control);
    add_share(sums.front(), own.mean(), demand.probability);
    for (std::size_t input = 0; 1 + 2 * input < sums.size(); ++input) {
      std::optional<std::pair<Estimate, Estimate>> extremes = own.at_extremes(input);
      if (!extremes && input >= components) {
        std::vector<Risk> risks = network.risks();
        Rational& strikes = risks[input - components].probability;
        strikes = 1 - strikes;
        const bool is_spared = strikes == 1;
        const Network variant = network.with_risks(std::move(risks));
        SplitMean in_variant = mean_in(variant, false);
        in_variant.sample_rest(options, control);
        const Estimate other = in_variant.mean();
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
    // With two outcomes it is a share of the first measure, whose interval is then far narrower than a difference's.
    Estimate improvement;
    if (input >= network.components().size() || network.components()[input].capacity.size() <= 2) {
      add_share(improvement, birnbaum, 1 - highest);
    } else {
      improvement = difference_of(loss, losses[2 + 2 * input]);
    }
    numbers.insert(numbers.end(), {birnbaum, improvement, criticality_of(improvement, loss, highest)});
    scale = std::max({scale, birnbaum.lower, -birnbaum.upper});
  }
  return numbers;
}

}  // namespace

std::optional<std::vector<Estimate>> estimate_remainder(const Batches& batches, const Question& question,
                                                        const SamplingOptions& options, Control& control) {
  if (!question.network.traffic() || asks_about_event(question)) return std::nullopt;
  constexpr std::uint64_t kGrowth = 3;
  const std::uint64_t limit = std::min(options.samples * kMaxSampleGrowth, kMaxSamples);
  for (SamplingOptions now = options;; now.samples = std::min(kGrowth * now.samples, limit)) {
    Rational scale;
    const std::optional<std::vector<Estimate>> losses = mean_losses(batches, question, now, control);
    if (!losses) return std::nullopt;
    std::vector<Estimate> numbers = answer_from(question, *losses, scale);
    bool is_too_wide = false;
    for (std::size_t i = 0; (options.relative || options.gap) && i < numbers.size(); i += 3) {
      is_too_wide = is_too_wide || numbers[i].upper - numbers[i].lower >
                                       std::max(options.gap.value_or(0), options.relative.value_or(0) * scale);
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
