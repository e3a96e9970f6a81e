#include "stdlib/solver/sampling/estimator.hpp"

#include <fmt/format.h>

#include <cassert>
#include <cmath>

#include "stdlib/solver/sampling/cut_search.hpp"
#include "stdlib/solver/sampling/observer.hpp"

namespace flowrel::sampling {
namespace {

/// With fewer samples, the survey would cost more than they do.
constexpr std::uint64_t kFewestSamplesToSurvey = 1000;
/// Enough to outweigh setting up a flow for each batch.
constexpr std::uint64_t kBatchSamples = 1024;
/// Enough to measure a share of a half to within a tenth.
constexpr std::uint64_t kTrialParticles = 100;
/// The interval rests on the spread of the populations, which fewer would not show.
constexpr std::uint64_t kFewestPopulations = 16;
/// From here up, drawing only failures gains too little to pay for the tables.
constexpr double kFrequentFailure = 0.3;

/// The random streams after those of the parts.
enum PlanningStream : std::uint64_t { kSurveyStream = 8, kSelectionStream, kTrialStream };

/// Plain sampling is the quicker while failures are common and enough of them will be seen: a particle costs some
/// hundreds of plain samples, and 100 failures give an interval of a fifth either way.
bool calls_for_splitting(double failure_probability, std::uint64_t samples) {
  return failure_probability < 2e-3 ||
         (failure_probability < 0.05 && failure_probability * static_cast<double>(samples) < 100);
}

}  // namespace

Estimator::Estimator(const Model& model, const SamplingOptions& options, const Batches& batches, Control& control)
    : model_(model), batches_(batches), control_(control), random_(options.seed), numbers_(count_of_numbers(model)) {
  const std::uint64_t samples = options.samples;
  if (options.method == SamplingMethod::kAuto && samples >= kFewestSamplesToSurvey && model.traits().is_monotone)
    find_known_failures(samples);
  choose_direct_numbers();

  const bool splits = calls_for_splitting(rough_failure_probability_, samples);
  // The known failures vary little, so a quarter of the samples is plenty beside plain ones.
  std::uint64_t others = known_.size() == 0 ? samples : splits ? samples_to_split(samples) : samples - samples / 4;
  if (splits) {
    // A population needs a few particles for each stage, or its luck decides too much.
    particles_ =
        std::clamp<std::uint64_t>(others / kFewestPopulations, 1, std::max<std::size_t>(128, 4 * times_.size()));
    if (known_.size() > 0) others -= others % particles_;
  }
  control.note("method", splits ? fmt::format("splitting in {} stages", times_.size()) : "plain sampling");
  control.note("known bottlenecks", std::to_string(known_.size()));
  for (Progress& part : parts_) part.tally = Tally(numbers_);
  // A population also reports all its failures, known or not, and its weight.
  if (splits) parts_[kOther].tally = Tally(numbers_ + 2);
  extend(kKnown, samples - others);
  extend(kOther, others);
  if (!direct_variables_.empty()) extend(kDirect, samples);
}

void Estimator::find_known_failures(std::uint64_t samples) {
  // The survey and the search grow with the samples, so that they stay the smaller part of the work.
  constexpr std::uint64_t kSamplesForParticle = 100;
  constexpr double kSearchEffortForSample = 100;
  constexpr double kLeastSearchEffort = 1e6;  // a tenth of a second: all that a few hundred links need
  constexpr double kMostSearchEffort = 1e8;   // the cuts that are found take up to as many bytes
  constexpr double kNegligibleCut = 1e-5;     // of the failures; a hundred such cuts would not show in the interval
  const std::uint64_t particles = std::clamp(samples / kSamplesForParticle, kTrialParticles, 10 * kTrialParticles);
  Survey survey = survey_failures(model_, particles, random_.branch(kSurveyStream), control_);
  times_ = std::move(survey.times);
  rough_failure_probability_ = survey.failure_probability;
  if (survey.failure_probability >= kFrequentFailure) return;

  // A cut that is rarer by a factor of the demand may still cause as much of the shortfall.
  const bool by_shortfall = measures_shortfall(model_.question.measure);
  const double negligible =
      survey.failure_probability * kNegligibleCut / (by_shortfall ? static_cast<double>(model_.cap) : 1);
  const double effort =
      std::clamp(kSearchEffortForSample * static_cast<double>(samples), kLeastSearchEffort, kMostSearchEffort);
  for (Bottleneck& cut :
       search_cuts(model_, std::max(negligible, std::numeric_limits<double>::min()), effort, control_))
    survey.bottlenecks.push_back(std::move(cut));
  known_ = KnownFailures(model_, survey.bottlenecks,
                         by_shortfall ? KnownFailures::Emphasis::kShortfall : KnownFailures::Emphasis::kProbability,
                         random_.branch(kSelectionStream), control_);
  if (known_.size() == 0) return;
  Random random = random_.branch(kTrialStream).branch(0);
  Sample sample = model_.best_sample();
  double weights = 0;
  for (std::uint64_t i = 0; i < kTrialParticles; ++i) weights += known_.draw(random, sample);
  rough_failure_probability_ =
      std::max(rough_failure_probability_, known_.total_probability() * weights / kTrialParticles);
}

// Failures show a variable's importance only when it is down. If the network is down more often than that, samples of
// the true distribution show it better.
void Estimator::choose_direct_numbers() {
  is_direct_.assign(numbers_, false);
  if (model_.question.measure != Measure::kImportance) return;
  for (std::size_t v = 0; v < model_.variables.size(); ++v) {
    const Variable& variable = model_.variables[v];
    if (variable.top() == 0 || variable.at_most.front() > rough_failure_probability_) continue;
    direct_variables_.push_back(v);
    is_direct_[birnbaum_of(v)] = true;
    is_direct_[improvement_of(v)] = variable.at_most[variable.top() - 1] <= rough_failure_probability_;
  }
}

// A particle costs a few flows a stage, so there are only as many as the unknown share of the failures calls for, and
// enough to show that this share is small.
std::uint64_t Estimator::samples_to_split(std::uint64_t samples) {
  constexpr double kParticlesForRoot = 20;  // so the allowance for unseen failures shrinks as fast as the other errors
  constexpr double kUsualStages = 48;       // down to 10^-14; deeper runs get fewer particles, for the same work
  constexpr double kMostShare = 0.9;        // the known failures keep a tenth of the samples
  const Tally trial = split(kTrialParticles, random_.branch(kTrialStream).branch(1));
  const double unknown = trial.mean(kFailure) / std::max({trial.mean(numbers_), rough_failure_probability_, 1e-300});
  const auto count = static_cast<double>(samples);
  const double to_show =
      kParticlesForRoot / std::sqrt(count) * std::min(1.0, kUsualStages / static_cast<double>(times_.size()));
  return static_cast<std::uint64_t>(count * std::min(to_show + 2 * unknown, kMostShare));
}

void Estimator::extend(Part part, std::uint64_t samples) {
  constexpr std::array<std::string_view, kParts> kNames{"known failures", "other failures", "importance"};
  Progress& progress = parts_[part];
  const bool splits = part == kOther && particles_ > 0;
  const std::uint64_t first = progress.batches;
  const std::uint64_t batches = splits ? samples / particles_ : (samples + kBatchSamples - 1) / kBatchSamples;
  const auto run = [&](std::uint64_t batch) {
    const Random random = random_.branch(part).branch(batch);
    if (splits) return split(particles_, random);
    return sample_independently(part, std::min(kBatchSamples, samples - (batch - first) * kBatchSamples), random);
  };
  batches_.add(first, first + batches, run, progress.tally, kNames[part],
               model_.traits().is_users ? 1 : control_.threads());
  progress.batches += batches;
  progress.samples += samples;
  if (part == kKnown) control_.note("samples of the known bottlenecks", std::to_string(progress.samples));
}

Tally Estimator::sample_independently(Part part, std::uint64_t samples, Random random) const {
  constexpr unsigned kSamplesPerCheck = 64;  // a sample of a large network can take a millisecond
  Tally tally(numbers_);
  Observer observer(model_, control_);
  PeriodicCheck checkpoint(control_, kSamplesPerCheck);
  const auto record = [&](const Observer::Numbers& numbers, double weight) {
    for (const auto& [number, value] : numbers) tally.record(number, weight * value);
  };
  for (Sample sample = model_.best_sample(); samples > 0; --samples, checkpoint()) {
    tally.begin_observation();
    if (part == kKnown) {
      if (const double weight = known_.draw(random, sample); weight > 0) record(observer.of_failure(sample), weight);
      continue;
    }
    model_.draw(random, sample);
    if (part == kDirect) {
      record(observer.of_any_sample(sample, direct_variables_), 1);
    } else if (observer.fails(sample) && !known_.includes(sample)) {
      record(observer.of_failure(sample), 1);
    }
  }
  return tally;
}

Tally Estimator::split(std::uint64_t particles, Random random) const {
  SplittingRun run = run_splitting(model_, times_, particles, random, control_);
  std::vector<double> sums(numbers_, 0);
  Observer observer(model_, control_);
  for (Sample& failure : run.failures) {
    if (known_.includes(failure)) continue;
    for (const auto& [number, value] : observer.of_failure(failure)) sums[number] += value;
  }
  sums.insert(sums.end(), {static_cast<double>(run.failures.size()), 1});
  Tally tally(sums.size());
  tally.begin_observation();
  for (std::size_t i = 0; i < sums.size(); ++i) tally.record(i, run.weight * sums[i]);
  return tally;
}

double Estimator::largest_value(std::size_t number) const {
  if (model_.question.measure != Measure::kSinkShortfalls || number < shortfall_of_sink(0)) return 1;
  const Link& outlet = model_.graph.links[model_.first_outlet() + number - shortfall_of_sink(0)];
  return static_cast<double>(outlet.capacity.max()) / static_cast<double>(model_.cap);
}

// The search has looked for the cuts that cause large shortfalls. So a failure of a kind that was never seen is taken
// to be twice as severe as the known ones, and not a total blackout.
double Estimator::size_of_unseen_failure(std::size_t number) const {
  const Tally& known = parts_[kKnown].tally;
  if (number == kFailure || !measures_shortfall(model_.question.measure) || known.mean(kFailure) == 0)
    return largest_value(number);
  return std::min(largest_value(number), 2 * known.mean(kShortfall) / known.mean(kFailure));
}

// The particles are related. Their spread says how many independent failures they are worth, and one more such failure
// of an unknown kind is what might have been missed.
double Estimator::weight_of_unseen_failure() const {
  const Tally& runs = parts_[kOther].tally;
  const double of_one_particle = runs.mean(numbers_ + 1) / runs.count();
  const double all = runs.mean(numbers_);
  if (all == 0) return of_one_particle;
  const double by_parts = parts_[kKnown].tally.mean(kFailure) * known_.total_probability() + runs.mean(kFailure);
  return std::max(of_one_particle, runs.mean_variance(numbers_) / all / all * std::max(all, by_parts));
}

Interval Estimator::part_of(Part part, std::size_t number) const {
  const Tally& tally = parts_[part].tally;
  if (tally.count() == 0 || is_direct_[number] != (part == kDirect)) return {};
  if (part == kDirect) return tally.bounded_interval(number, 1);
  if (part == kKnown) return tally.bounded_interval(number, largest_value(number)).times(known_.total_probability());
  if (particles_ == 0) return tally.bounded_interval(number, size_of_unseen_failure(number));
  return tally.score_interval(number, 0, weight_of_unseen_failure() * size_of_unseen_failure(number));
}

Interval Estimator::mean_of(std::size_t number) const {
  assert(number < numbers_);
  const Interval mean = part_of(kKnown, number).plus(part_of(kOther, number)).plus(part_of(kDirect, number));
  if (number == kFailure) return mean;
  if (model_.question.measure != Measure::kImportance) return mean.times(static_cast<double>(model_.cap));
  const std::size_t v = (number - 1) / 2;
  const Variable& variable = model_.variables[v];
  if (variable.top() == 0) return {};
  if (number == birnbaum_of(v)) return is_direct_[number] ? mean : mean.times(1 / variable.at_most.front());
  return is_direct_[number] ? mean.times(variable.at_most[variable.top() - 1]) : mean;
}

std::uint64_t Estimator::samples() const {
  return std::max(parts_[kKnown].samples + parts_[kOther].samples, parts_[kDirect].samples);
}

bool Estimator::tighten(std::size_t number, std::uint64_t limit) {
  const auto width = [&](Part part) { return part_of(part, number).below + part_of(part, number).above; };
  const Part widest = std::max({kOther, kKnown, kDirect}, [&](Part a, Part b) { return width(a) < width(b); });
  // Growing by half wastes little at the end, and looks at the interval seldom enough to keep its confidence.
  const std::uint64_t used = widest == kDirect ? parts_[kDirect].samples : samples();
  std::uint64_t more = std::min(parts_[widest].samples / 2 + 1, limit - std::min(limit, used));
  if (widest == kOther && particles_ > 0) more -= more % particles_;
  extend(widest, more);
  return more > 0;
}

}  // namespace flowrel::sampling
