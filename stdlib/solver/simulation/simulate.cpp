#include <flowrel/simulate.hpp>

#include <flowrel/cases.hpp>
#include <flowrel/errors.hpp>
#include <limits>

#include "stdlib/solver/sampling/rounded_estimates.hpp"
#include "stdlib/solver/simulation/course.hpp"
#include "stdlib/solver/simulation/jobs.hpp"
#include "stdlib/solver/simulation/observations.hpp"
#include "stdlib/solver/simulation/strait_search.hpp"

namespace flowrel {
namespace simulation {
namespace {

/// Whether the sources alone serve every step, whatever fails.
bool is_never_short(const Steps& steps, const Control& control) {
  Dispatcher dispatcher(steps, control);
  Outages worst(steps.chains());
  worst.assign(Quantiles(steps.chains().size(), std::numeric_limits<double>::denorm_min()));
  for (Step step = 0; step < steps.count(); ++step) {
    if (dispatcher.serve(step, step + 1, worst) > 0) return false;
  }
  return true;
}

bool is_certain(const Steps& steps) {
  return std::ranges::all_of(steps.chains(), [](const Chain& chain) { return chain.redraw == 0 || chain.low == 0; });
}

/// `of` gives the estimate of a number, from the number of which it is a part and the most that it is in a step.
template <class EstimateOf>
Simulation gathered(const Steps& steps, const Numbers& numbers, EstimateOf of) {
  const auto losses = [&](std::size_t part) {
    return Losses{of(part, Numbers::kTotal, 1), of(part + 1, Numbers::kTotal + 1, steps.largest_demand())};
  };
  Simulation found{losses(Numbers::kTotal),
                   of(Numbers::kEvents, Numbers::kEvents, 1),
                   of(Numbers::kShortPeriods, Numbers::kShortPeriods, 1),
                   {},
                   {}};
  for (std::size_t sink = 0; sink < numbers.sinks; ++sink) found.sinks.push_back(losses(Numbers::of_sink(sink)));
  for (std::size_t group = 0; group < numbers.groups; ++group) found.groups.push_back(losses(numbers.of_group(group)));
  return found;
}

Simulation from_one_history(const Steps& steps, const SimulationOptions& options, Control& control) {
  const Numbers numbers(steps, options);
  Tally tally(numbers.count());
  Random random(options.seed);
  plain_plan(steps, options, control).observe(random, 1, tally);
  control.note("method", "every history gives the same answer");
  return gathered(steps, numbers, [&](std::size_t number, std::size_t /*whole*/, const Rational& most_in_step) {
    Estimate estimate = sampling::estimate_from({tally.mean(number)}, most_in_step * steps.count());
    estimate.samples = 1;
    return estimate;
  });
}

bool is_tight(const Simulation& found, const Rational& relative) {
  return std::ranges::all_of(
      std::array{&found.total.short_steps, &found.total.shortfall, &found.events, &found.short_periods},
      [&](const Estimate* each) { return each->upper - each->lower <= relative * each->lower; });
}

}  // namespace

Simulation simulate_with(const Crew& crew, const Network& network, const RepairTimes& repair,
                         const SimulationOptions& options) {
  constexpr double kLeastGrowth = 1.05;  // a little more than seems needed saves a last round
  constexpr double kMostGrowth = 4;      // an early error is too rough to plan further on
  Control& control = crew.control();
  const Steps steps(network, repair, control);
  if (is_certain(steps) || is_never_short(steps, control)) return from_one_history(steps, options, control);

  const Numbers numbers(steps, options);
  const Random random(options.seed);
  const double relative = options.relative.to_double();
  std::optional<KnownStraits> known;
  const auto rare_plans = [&] {
    std::vector<Plan> plans;
    for (const StraitDraws& draws : known.emplace(steps, random.branch(kSearchStream), crew).draws)
      plans.push_back(rare_plan(steps, draws, options, control));
    control.note("known bottlenecks", std::to_string(known->straits.size()));
    return plans;
  };
  Series series(choose_plan(options.method, plain_plan(steps, options, control), rare_plans,
                            {numbers.count(), Numbers::kTotals, relative}, random.branch(kTrialStream), crew),
                numbers.count(), random.branch(kSampleStream), crew);
  control.note("method", series.plan().name);

  const auto answer = [&](const Numbers& wanted, bool is_too_wide) {
    return gathered(steps, wanted, [&](std::size_t number, std::size_t whole, const Rational& most_in_step) {
      Estimate estimate = sampling::estimate_from(series.interval(number, whole, most_in_step.to_double()),
                                                  most_in_step * steps.count());
      estimate.samples = static_cast<std::uint64_t>(series.tally().count());
      estimate.is_too_wide = is_too_wide;
      return estimate;
    });
  };
  Numbers totals = numbers;
  totals.sinks = totals.groups = 0;
  for (double needed = 0;; needed = growth_needed(series, Numbers::kTotals, relative / (1 + relative / 2))) {
    series.grow(std::clamp(kLeastGrowth * needed, kLeastGrowth, kMostGrowth));
    if (is_tight(answer(totals, false), options.relative)) return answer(numbers, false);
    if (series.is_spent(series.tally().mean(Numbers::kTotal) > 0)) return answer(numbers, true);
  }
}

void check_simulation(const Network& network, const RepairTimes& repair, const SimulationOptions& options) {
  check_repair_times(network, repair);
  if (options.period == 0) throw InputError("a period needs at least one step", "24 makes days of hours");
  if (options.relative <= 0) throw InputError("the relative width must be above 0", "0.1 asks for about 5% either way");
  if (!options.groups.empty() && (options.groups.size() != network.cases()->listed().size() ||
                                  std::ranges::max(options.groups) >= options.groups.size())) {
    throw InputError("there must be one group for each step, and no more groups than steps");
  }
}

}  // namespace simulation

Simulation simulate(const Network& network, const RepairTimes& repair, const SimulationOptions& options,
                    Control& control) {
  simulation::check_simulation(network, repair, options);
  Simulation found;
  simulation::share_job(
      options, control, [&](MessageWriter& write) { write(simulation::Task::kSimulate, network, repair); },
      [&](const simulation::Crew& crew) { found = simulation::simulate_with(crew, network, repair, options); });
  return found;
}

}  // namespace flowrel
