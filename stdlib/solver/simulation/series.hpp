#pragma once

#include <flowrel/simulate.hpp>
#include <span>

#include "stdlib/solver/model/random.hpp"
#include "stdlib/solver/sampling/batches.hpp"

namespace flowrel::simulation {

using sampling::Tally;

/// Who does the work, and for how long. With a team, every process of it makes the same calls and gets the same
/// results.
class Crew {
 public:
  Crew(Control& control, std::optional<double> seconds, Team* team = nullptr)
      : control_(control), team_(team), batches_(control, team), seconds_(seconds) {}

  [[nodiscard]] Control& control() const { return control_; }
  [[nodiscard]] const sampling::Batches& batches() const { return batches_; }
  [[nodiscard]] bool has_deadline() const { return seconds_.has_value(); }
  /// By the first process's clock.
  [[nodiscard]] bool is_late() const;

 private:
  Control& control_;
  Team* team_;
  sampling::Batches batches_;
  std::optional<double> seconds_;
  Control::Clock::time_point start_ = Control::Clock::now();
};

/// A way to observe some numbers, whose means are what is asked.
struct Plan {
  std::string name;
  /// Adds so many observations, and returns their work: roughly in nanoseconds, but counted and not timed.
  std::function<double(Random& random, std::uint64_t count, Tally& tally)> observe;
  /// One observation stands for at most so many steps.
  double most_steps = 0;
  /// For a caller that must know which of its plans was chosen.
  std::optional<std::size_t> variant{};
};

/// Independent observations by one plan, in batches of about equal work.
class Series {
 public:
  Series(Plan plan, std::size_t numbers, Random random, const Crew& crew);

  /// Observes until the work is about `factor` times what it was, or the time is up. The first call makes a start.
  void grow(double factor);

  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] const Tally& tally() const { return tally_; }
  [[nodiscard]] double work() const { return tally_.mean(numbers_) * tally_.count(); }
  /// Whether more would only keep the user waiting: the time is up or, if none was given, the work is past all reason.
  [[nodiscard]] bool is_spent(bool has_seen_any) const;
  /// The size of an observation that counts: the mean of those of this number, each weighted by itself.
  [[nodiscard]] double typical(std::size_t number) const;
  /// For a number that is at most `most_in_step` in a step, and part of the number `whole`, which may be itself.
  [[nodiscard]] sampling::Interval interval(std::size_t number, std::size_t whole, double most_in_step = 1) const;

 private:
  [[nodiscard]] Tally batch(Random random, std::uint64_t count) const;

  Plan plan_;
  std::size_t numbers_;
  Random random_;
  const Crew* crew_;
  Tally tally_;
  std::uint64_t batch_size_ = 1;
  std::uint64_t batches_ = 0;
};

/// How many times its work a series needs for intervals of that relative width. Infinite if a number was never seen.
double growth_needed(const Series& series, std::span<const std::size_t> judged, double relative);

/// What a plan is chosen for.
struct Aim {
  std::size_t numbers = 0;
  std::span<const std::size_t> judged{};
  double relative = 0;
};

/// Of the plans that the method allows, the one that a trial shows to need the least work. The rare ones are made only
/// if the plain one would take longer than it takes to make them.
Plan choose_plan(SimulationMethod method, const Plan& plain, const std::function<std::vector<Plan>()>& rare,
                 const Aim& aim, Random random, const Crew& crew);

}  // namespace flowrel::simulation
