#include "stdlib/solver/simulation/observations.hpp"

#include "stdlib/solver/simulation/course.hpp"

namespace flowrel::simulation {
namespace {

/// Adds up one observation at a time.
class Observation {
 public:
  Observation(const Steps& steps, const SimulationOptions& options)
      : numbers_(steps, options), groups_(options.groups), grain_(steps.grain().to_double()), sums_(numbers_.count()) {}

  void add(std::size_t number, double amount) {
    if (sums_[number] == 0) seen_.push_back(number);
    sums_[number] += amount;
  }

  void add_short_step(Step step, Capacity shortfall, const std::vector<double>& of_sinks) {
    const auto add_loss = [&](std::size_t part, double grains) {
      add(part, 1);
      add(part + 1, grains * grain_);
    };
    add_loss(Numbers::kTotal, static_cast<double>(shortfall));
    if (!groups_.empty()) add_loss(numbers_.of_group(groups_[step]), static_cast<double>(shortfall));
    for (std::size_t sink = 0; sink < of_sinks.size(); ++sink) {
      if (of_sinks[sink] > 0) add_loss(Numbers::of_sink(sink), of_sinks[sink]);
    }
  }

  void move_to(Tally& tally, double weight) {
    tally.begin_observation();
    for (const std::size_t number : seen_) tally.record(number, weight * std::exchange(sums_[number], 0));
    seen_.clear();
  }

 private:
  Numbers numbers_;
  const std::vector<std::size_t>& groups_;
  double grain_;
  std::vector<double> sums_;
  std::vector<std::size_t> seen_;
};

}  // namespace

Plan plain_plan(const Steps& steps, const SimulationOptions& options, const Control& control) {
  const auto observe = [&, blank = Observation(steps, options)](Random& random, std::uint64_t count, Tally& tally) {
    Course course(steps, control);
    Observation observation = blank;
    std::optional<Step> last_short;
    const Course::OnShort note = [&](Step step, Capacity shortfall) {
      observation.add_short_step(step, shortfall, course.fair_shortfalls());
      if (!last_short || *last_short + 1 < step) observation.add(Numbers::kEvents, 1);
      if (!last_short || *last_short / options.period < step / options.period)
        observation.add(Numbers::kShortPeriods, 1);
      last_short = step;
    };
    for (std::uint64_t i = 0; i < count; ++i) {
      last_short.reset();
      course.run_whole(draw_seed(random), note);
      observation.move_to(tally, 1);
    }
    return course.work();
  };
  return {"whole histories", observe, static_cast<double>(steps.count())};
}

// Stores only ever help, so a step that is short with them is short without. A run or a period with n short steps can
// be met at any of them, so each counts it as 1/n.
Plan rare_plan(const Steps& steps, const StraitDraws& draws, const SimulationOptions& options, const Control& control) {
  const auto observe = [&, blank = Observation(steps, options)](Random& random, std::uint64_t count, Tally& tally) {
    Course course(steps, control);
    Observation observation = blank;
    Quantiles quantiles;
    for (std::uint64_t i = 0; i < count; ++i) {
      const Step step = draws.draw(random, quantiles);
      const Capacity shortfall = course.shortfall_at(step, quantiles, draw_seed(random));
      if (shortfall == 0) {
        tally.begin_observation();
        continue;
      }
      observation.add_short_step(step, shortfall, course.fair_shortfalls());
      const Course::Company company = course.company(options.period);
      observation.add(Numbers::kEvents, 1 / static_cast<double>(company.in_run));
      observation.add(Numbers::kShortPeriods, 1 / static_cast<double>(company.in_period));
      observation.move_to(tally, 1 / draws.density(step, quantiles));
    }
    return course.work() + static_cast<double>(count) * draws.work();
  };
  return {"rare steps", observe, 1 / draws.least_density()};
}

}  // namespace flowrel::simulation
