#include "stdlib/solver/sampling/splitting.hpp"

#include <fmt/format.h>

#include <cassert>
#include <cmath>
#include <deque>

#include "stdlib/solver/sampling/failure_test.hpp"

namespace flowrel::sampling {
namespace {

/// Samples that all fail at one time.
class Population {
 public:
  struct Particle {
    std::vector<Rank> ranks;
    std::size_t load = 0;
    std::shared_ptr<const Bottleneck> bottleneck;  // a proof that it fails, which spares most tests
  };

  /// The variables that are `held` stay at their best throughout. The first stage weeds out what does not fail.
  Population(const Model& model, std::size_t size, const std::vector<bool>& held, Random random, const Control& control)
      : model_(model),
        random_(random),
        checkpoint_(control, 1 + (1U << 16U) / (1 + model.graph.links.size())),
        test_(model, control),
        sample_(model.worst_sample()),
        held_(held),
        now_(totals_at(0)) {
    control.check_room_if_large(2 * size * model.variables.size() * sizeof(Rank));
    for (std::size_t v = 0; v < held.size(); ++v) {
      if (held[v]) model.set_rank(sample_, v, model.variables[v].best_possible());
    }
    // An empty bottleneck blocks nothing.
    particles_.assign(size, {sample_.ranks, 0, test_.fails(sample_) ? explanation() : std::make_shared<Bottleneck>()});
    for (Particle& particle : particles_) particle.load = index_of(model.load_totals, random_.unit());
  }

  /// Lets repairs go on until `time`, and returns the share of the particles that still fail. It can be tried again.
  double try_time(double time) {
    next_ = totals_at(time);
    survivors_.clear();
    for (Particle particle : particles_) {
      checkpoint_();
      for (std::size_t v = 0; v < particle.ranks.size(); ++v) {
        // The rank stands for a uniform number, which is somewhere in that rank's part of the totals.
        Rank& rank = particle.ranks[v];
        if (rank + 1 == now_[v].size()) continue;
        const double floor = rank > 0 ? now_[v][rank - 1] : 0;
        rank = std::max(rank, static_cast<Rank>(index_of(next_[v], floor + random_.unit() * (now_[v][rank] - floor))));
      }
      if (!particle.bottleneck->blocks(model_, sample_of(particle))) {
        if (!test_.fails(sample_)) continue;
        particle.bottleneck = explanation();
      }
      survivors_.push_back(std::move(particle));
    }
    return static_cast<double>(survivors_.size()) / static_cast<double>(particles_.size());
  }

  /// Moves to the time last tried: copies the survivors evenly, and gives each copy a round of Gibbs sampling.
  void split() {
    assert(!survivors_.empty());
    now_ = std::move(next_);
    const std::size_t offset = random_.below(survivors_.size());
    for (std::size_t i = 0; i < particles_.size(); ++i) {
      Particle& particle = particles_[i] = survivors_[(i * survivors_.size() + offset) / particles_.size()];
      checkpoint_();
      sample_of(particle);
      redraw_ranks(particle);
      if (model_.loads.size() > 1) redraw_load(particle);
    }
  }

  [[nodiscard]] const std::vector<Particle>& survivors() const { return survivors_; }

  const Sample& sample_of(const Particle& particle) {
    sample_.ranks = particle.ranks;
    sample_.load = particle.load;
    model_.update_levels(sample_);
    return sample_;
  }

 private:
  using Totals = std::vector<std::vector<double>>;

  std::shared_ptr<const Bottleneck> explanation() { return std::make_shared<Bottleneck>(test_.explain(sample_)); }

  [[nodiscard]] Totals totals_at(double time) const {
    Totals totals;
    totals.reserve(model_.variables.size());
    for (const Variable& variable : model_.variables) {
      const bool is_held = !held_.empty() && held_[totals.size()];
      std::vector<double>& own = totals.emplace_back(variable.at_most);
      for (Rank k = 0; k < variable.best_possible(); ++k) own[k] = is_held || own[k] == 0 ? 0 : std::pow(own[k], time);
    }
    return totals;
  }

  /// Draws each rank afresh, and keeps it if the sample still fails. This leaves the distribution of failures as it is.
  void redraw_ranks(Particle& particle) {
    for (std::size_t v = 0; v < particle.ranks.size(); ++v) {
      const Rank before = particle.ranks[v];
      const auto rank = static_cast<Rank>(index_of(now_[v], random_.unit()));
      if (rank == before) continue;
      model_.set_rank(sample_, v, rank);
      if (rank > before && particle.bottleneck->may_depend_on(model_, v) &&
          !particle.bottleneck->blocks(model_, sample_)) {
        model_.set_rank(sample_, v, before);
        if (!test_.fails_with(sample_, v, rank)) continue;
        model_.set_rank(sample_, v, rank);
        particle.bottleneck = explanation();
      }
      particle.ranks[v] = rank;
    }
  }

  /// A step of Metropolis's method on the logarithm of the load's quantile. The loads that fail are mostly the few
  /// largest, among which a fresh draw would seldom land.
  void redraw_load(Particle& particle) {
    constexpr double kReach = 2;  // up to e^2 times nearer to the peak or farther from it, so about half are accepted
    const std::vector<double>& totals = model_.load_totals;
    const double floor = particle.load > 0 ? totals[particle.load - 1] : 0;
    const double factor = std::exp(kReach * (2 * random_.unit() - 1));
    const double quantile = factor * (floor + random_.unit() * (totals[particle.load] - floor));
    if (quantile > 1 || random_.unit() > factor) return;
    model_.set_load(sample_, index_of(totals, quantile));
    if (!particle.bottleneck->blocks(model_, sample_)) {
      if (!test_.fails(sample_)) return;
      particle.bottleneck = explanation();
    }
    particle.load = sample_.load;
  }

  const Model& model_;
  Random random_;
  PeriodicCheck checkpoint_;
  FailureTest test_;
  Sample sample_;
  std::vector<bool> held_;
  Totals now_, next_;
  std::vector<Particle> particles_, survivors_;
};

struct Stage {
  double time = 0;
  double share = 1;
};

/// Searches for a later time at which about half of the population still fails, and leaves it tried.
Stage next_stage(Population& population, double now, double step) {
  constexpr int kMostTries = 60;       // halving so often exhausts a double
  constexpr double kTolerance = 0.15;  // three times the noise of a share among 100 particles
  double early = now;
  double late = 2;
  for (int tries = 1;; ++tries) {
    const double time = std::min(now + step, 1.0);
    const double share = population.try_time(time);
    if ((share >= 0.5 - kTolerance && (share <= 0.5 + kTolerance || time == 1)) || tries == kMostTries)
      return {time, share};
    (share > 0.5 ? early : late) = time;
    step = late > 1 ? 2 * step : (early + late) / 2 - now;
  }
}

/// The particle's bottleneck, on the condition that the risks strike which lower its terms in that particle.
Bottleneck under_its_risks(const Model& model, const Population::Particle& particle) {
  Bottleneck bottleneck = *particle.bottleneck;
  for (const std::size_t risk : bottleneck.risks(model)) {
    if (particle.ranks[risk] == kStruck) bottleneck.conditions.push_back({risk, kStruck});
  }
  return bottleneck;
}

/// Gives up, with no bottlenecks, once failure is less likely than `negligible`. Otherwise it marks as held the
/// variables of the bottlenecks that lasted to the end.
Survey survey_once(const Model& model, std::size_t particles, std::vector<bool>& held, double negligible, Random random,
                   Control& control) {
  constexpr std::size_t kMostStages = 400;    // halving so often reaches 10^-120
  constexpr std::size_t kStagesSurveyed = 8;  // earlier ones fail in too many unlikely ways to be worth ranking
  Population population(model, particles, held, random, control);
  if (population.try_time(0) == 0) return {{1}, 0, {}};
  Survey survey;
  std::deque<std::vector<Bottleneck>> latest;
  for (double now = 0, step = 1; now < 1;) {
    const Stage stage = next_stage(population, now, step);
    step = stage.time - now;
    now = stage.share == 0 || survey.times.size() + 1 == kMostStages ? 1 : stage.time;
    survey.times.push_back(now);
    survey.failure_probability *= stage.share;
    if (survey.failure_probability < negligible) return survey;
    if (latest.size() == kStagesSurveyed) latest.pop_front();
    latest.emplace_back();
    for (const Population::Particle& particle : population.survivors())
      latest.back().push_back(under_its_risks(model, particle));
    if (now < 1) population.split();
    control.progress(fmt::format("estimate: looking for failures, down to {:.0e}", survey.failure_probability));
  }
  for (const Bottleneck& bottleneck : latest.back()) {
    for (const Bottleneck::Term& term : bottleneck.terms) held[term.index] = true;
    for (const Bottleneck::Condition& condition : bottleneck.conditions) held[condition.variable] = true;
  }
  for (std::vector<Bottleneck>& stage : latest)
    std::move(stage.begin(), stage.end(), std::back_inserter(survey.bottlenecks));
  return survey;
}

}  // namespace

// While most links are down, a wide cut fails far more often than a narrow one, which can die out of the population
// though it is the likelier in the end. So the survey is repeated with the winners' variables held at their best.
Survey survey_failures(const Model& model, std::size_t particles, Random random, Control& control) {
  // Where cuts are the only way to fail, the search for cuts finds the rivals too.
  const int repeats = model.traits().can_be_swept ? 1 : 4;
  constexpr double kFrequent = 0.05;    // a rival of any weight is met by plain sampling
  constexpr double kNegligible = 1e-3;  // of the likeliest failures; well inside any interval
  std::vector<bool> held(model.variables.size(), false);
  Survey survey = survey_once(model, particles, held, 0, random, control);
  double likeliest = survey.failure_probability;
  for (int repeat = 0; repeat < repeats && likeliest < kFrequent; ++repeat) {
    Survey rival = survey_once(model, particles / 2, held, kNegligible * likeliest, random.branch(repeat), control);
    if (rival.bottlenecks.empty()) break;
    likeliest = std::max(likeliest, rival.failure_probability);
    std::move(rival.bottlenecks.begin(), rival.bottlenecks.end(), std::back_inserter(survey.bottlenecks));
  }
  survey.failure_probability = likeliest;
  return survey;
}

SplittingRun run_splitting(const Model& model, const std::vector<double>& times, std::size_t particles, Random random,
                           const Control& control) {
  assert(!times.empty() && times.back() == 1);
  Population population(model, particles, {}, random, control);
  SplittingRun run;
  double failing = 1;
  for (const double time : times) {
    run.weight = failing / static_cast<double>(particles);
    failing *= population.try_time(time);
    if (failing == 0) return run;
    if (time < 1) population.split();
  }
  for (const Population::Particle& particle : population.survivors())
    run.failures.push_back(population.sample_of(particle));
  return run;
}

}  // namespace flowrel::sampling
