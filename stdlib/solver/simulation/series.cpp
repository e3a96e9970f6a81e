#include "stdlib/solver/simulation/series.hpp"

#include <algorithm>
#include <cmath>

namespace flowrel::simulation {
namespace {

/// Enough to outweigh setting up its flows.
constexpr double kWorkOfBatch = 4e5;
/// Enough for every thread of most machines, and for a spread to show.
constexpr std::uint64_t kFirstBatches = 32;

}  // namespace

bool Crew::is_late() const {
  if (!seconds_) return false;
  const bool is_late_here = std::chrono::duration<double>(Control::Clock::now() - start_).count() >= *seconds_;
  return team_ == nullptr ? is_late_here : team_->exchange(is_late_here ? 1 : 0).front() != 0;
}

Series::Series(Plan plan, std::size_t numbers, Random random, const Crew& crew)
    : plan_(std::move(plan)), numbers_(numbers), random_(random), crew_(&crew), tally_(numbers + 1) {
  double work = 0;
  std::uint64_t probes = 0;
  for (std::uint64_t count = 1; work < kWorkOfBatch / 2; probes += count, count *= 2)
    work += batch(random_.branch(0).branch(count), count).mean(numbers_) * static_cast<double>(count);
  batch_size_ = static_cast<std::uint64_t>(std::ceil(static_cast<double>(probes) * kWorkOfBatch / work));
}

Tally Series::batch(Random random, std::uint64_t count) const {
  constexpr double kWorkOfAnyObservation = 50;  // so that one which needs no flow still counts
  Tally tally(numbers_ + 1);
  const double work = plan_.observe(random, count, tally);
  tally.record(numbers_, work + kWorkOfAnyObservation * static_cast<double>(count));
  return tally;
}

// The batches are added in order, so how they are sliced for looks at the clock changes no digit.
void Series::grow(double factor) {
  constexpr std::uint64_t kSlices = 16;
  const std::uint64_t end =
      std::max(batches_ + kFirstBatches, static_cast<std::uint64_t>(factor * static_cast<double>(batches_)));
  do {
    const std::uint64_t next =
        crew_->has_deadline() ? std::min(end, batches_ + std::max(kFirstBatches / 2, batches_ / kSlices)) : end;
    crew_->batches().add(
        batches_, next, [this](std::uint64_t index) { return batch(random_.branch(index + 1), batch_size_); }, tally_,
        plan_.name, crew_->control().threads());
    batches_ = next;
  } while (batches_ < end && !crew_->is_late());
}

bool Series::is_spent(bool has_seen_any) const {
  constexpr double kMostWork = 3e11;  // these two end a run that has no time limit, the second if nothing fell short
  constexpr double kMostWorkInVain = 4e9;
  return crew_->has_deadline() ? crew_->is_late() : work() >= (has_seen_any ? kMostWork : kMostWorkInVain);
}

double Series::typical(std::size_t number) const {
  const double mean = tally_.mean(number);
  return mean > 0 ? mean + tally_.mean_variance(number) * (tally_.count() - 1) / mean : 0;
}

// Losses come seldom and in very unequal sizes, so a sample mostly lacks some large ones. The interval allows for
// unseen ones of twice the typical size, and for larger ones the fewer it has seen, up to the largest possible.
sampling::Interval Series::interval(std::size_t number, std::size_t whole, double most_in_step) const {
  const double most = plan_.most_steps * most_in_step;
  double unseen = most;
  if (const double size = 2 * std::max(typical(number), typical(whole)); size > 0) {
    const double seen = tally_.mean(whole) * tally_.count() / typical(whole);
    unseen = size * std::pow(std::max(most / size, 1.0), 1 / (1 + seen));
  }
  return tally_.score_interval(number, tally_.mean(number) / tally_.count(), unseen / tally_.count());
}

double growth_needed(const Series& series, std::span<const std::size_t> judged, double relative) {
  double widest = 0;
  for (const std::size_t number : judged) {
    const sampling::Interval interval = series.interval(number, number);
    if (interval.value == 0) return HUGE_VAL;
    widest = std::max(widest, (interval.below + interval.above) / interval.value / relative);
  }
  return widest * widest;
}

Plan choose_plan(SimulationMethod method, const Plan& plain, const std::function<std::vector<Plan>()>& rare,
                 const Aim& aim, Random random, const Crew& crew) {
  constexpr double kWorkOfMakingRare =
      5e7;                         // finding the straits; whole histories that need less are not worth replacing
  constexpr double kHopeless = 6;  // times the work of the best
  constexpr double kShareForTrial = 0.03;  // of the work that is to come
  constexpr int kMostRounds = 3;
  std::vector<Series> trials;
  const auto begin = [&](const Plan& plan) {
    trials.emplace_back(plan, aim.numbers, random.branch(trials.size()), crew).grow(1);
  };
  const auto work_needed = [&](const Series& trial) {
    return trial.work() * growth_needed(trial, aim.judged, aim.relative);
  };
  // Of plans that have seen no loss, the better is that which leaves less room for one.
  const auto rank = [&](const Series& trial) {
    return std::pair(work_needed(trial), trial.work() / trial.tally().count() * trial.plan().most_steps);
  };
  if (method == SimulationMethod::kPlain) return plain;
  if (method == SimulationMethod::kAuto) {
    begin(plain);
    if (work_needed(trials.front()) < kWorkOfMakingRare || crew.is_late()) return plain;
  }
  const std::vector<Plan> plans = rare();
  if (trials.empty() && plans.size() == 1) return plans.front();
  for (const Plan& plan : plans) begin(plan);
  for (int round = 0; round < kMostRounds && trials.size() > 1 && !crew.is_late(); ++round) {
    const double least = work_needed(*std::ranges::min_element(trials, {}, rank));
    std::erase_if(trials, [&](const Series& trial) { return work_needed(trial) > kHopeless * least; });
    double spent = 0;
    for (const Series& trial : trials) spent += trial.work();
    if (trials.size() == 1 || spent > kShareForTrial * least) break;
    for (Series& trial : trials) trial.grow(3);
  }
  return std::ranges::min_element(trials, {}, rank)->plan();
}

}  // namespace flowrel::simulation
