#include "stdlib/solver/frontier/frontier.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <flowrel/errors.hpp>
#include <numeric>

#include "stdlib/solver/frontier/cut_tables/sides.hpp"
#include "stdlib/solver/frontier/diagram/evaluate.hpp"
#include "stdlib/solver/model/diagram_cache.hpp"

namespace flowrel::frontier {
namespace {

/// The share of the memory limit that kept diagrams may take.
std::size_t room_for_diagrams(const Control& control) { return control.memory_limit() / 4; }

}  // namespace

struct Frontier::Kept final : DiagramCache::Entry {
  Kept(const Shape& of, const Control& control) : shape(of), planner(of, control) {}

  [[nodiscard]] std::size_t bytes() const override {
    constexpr std::size_t kBytesForStep = 600;  // about what the shape, the plan and its search hold for a component
    return planner.plan().steps.size() * kBytesForStep + (diagram ? diagram->bytes() : 0);
  }

  Shape shape;
  Planner planner;
  int times_solved = 0;
  std::size_t total_states = 0;
  std::size_t peak_states = 0;
  bool diagram_is_too_large = false;
  std::optional<Diagram> diagram;
};

struct Frontier::Attempt {
  Attempt(Plan followed, std::unique_ptr<StateSpace> states, const LevelProbabilities* probabilities,
          const Control& control)
      : plan(std::move(followed)),
        space(std::move(states)),
        sweep(*space, probabilities, probabilities == nullptr ? Sweep::Keeps::kEdges : Sweep::Keeps::kNoEdges,
              control) {
    if (probabilities == nullptr) diagram.emplace();
  }

  [[nodiscard]] double forecast_left() const {
    return std::accumulate(plan.forecast_seconds.begin() + plan_steps_done, plan.forecast_seconds.end(), 0.0);
  }

  /// The largest layer to come, if pruning shrinks its logarithm by the same factor as it did the largest one's so far.
  [[nodiscard]] double peak_by_forecast() const {
    const double forecast =
        *std::max_element(plan.forecast_states.begin() + plan_steps_done - 1, plan.forecast_states.end());
    return std::pow(forecast, std::min(std::log(most_states) / std::log(its_forecast + 1), 1.0));
  }

  /// The same where there is no forecast. On roads and power systems, the logarithm of a layer that is still growing
  /// goes on in proportion to the steps, until the last fifth of them or until it has grown by half.
  [[nodiscard]] double peak_by_growth() const {
    constexpr std::ptrdiff_t kRecentSteps = 8;
    if (plan_steps_done > its_step + kRecentSteps) return most_states;
    return std::pow(most_states,
                    std::clamp(0.8 * static_cast<double>(plan.steps.size()) / static_cast<double>(its_step), 1.0, 1.5));
  }

  Plan plan;
  std::unique_ptr<StateSpace> space;
  Sweep sweep;
  std::optional<SharedSweep> shared;
  std::optional<Diagram> diagram;
  std::size_t diagram_bytes = 0;
  std::ptrdiff_t plan_steps_done = 0;
  /// The largest layer so far, and what had been forecast for it.
  double most_states = 1;
  double its_forecast = 1;
  double its_bytes = 0;
  std::ptrdiff_t its_step = 0;
};

Frontier::Frontier(const ReducedNetwork& block, const CapacityPool& pool, Capacity floor, Goal goal,
                   const Control& control)
    : control_(control),
      goal_(goal),
      shape_(block, pool, floor),
      probabilities_(block, pool),
      processes_(goal == Goal::kFlow && control.processes() != nullptr ? control.processes()->count() : 1) {
  assert(goal == Goal::kFlow || floor == pool.cap());
  auto entry = control.diagrams().take(
      [&](const DiagramCache::Entry& kept) { return static_cast<const Kept&>(kept).shape.has_diagram_of(shape_); });
  kept_ = entry ? std::unique_ptr<Kept>(static_cast<Kept*>(entry.release())) : std::make_unique<Kept>(shape_, control);
}

Frontier::~Frontier() { control_.diagrams().keep(std::move(kept_), room_for_diagrams(control_)); }

const Planner& Frontier::planner() const { return kept_->planner; }

bool Frontier::was_solved_before() const { return kept_->times_solved > 0; }

double Frontier::work_of_next_step() const {
  constexpr double kToSummariseEntry = 5e-7;  // measured for the futures of a table, islands included
  if (attempt_) return attempt_->sweep.work_of_next_step();
  const Plan& plan = planner().plan();
  const int bits = planner().kind() == StateKind::kCutTable ? std::min<int>(plan.table_bits, kMaxStepVariables) : 0;
  return kToSummariseEntry * static_cast<double>(plan.steps.size()) * std::exp2(bits);
}

bool Frontier::should_search() const {
  constexpr double kUnnoticedWork = 0.004;  // seconds of search that even the shortest sweep may have
  if (was_solved_before() || !planner().is_worth_going_on(sweep_work_ + work_of_next_step())) return false;
  // Where the forecast can be trusted, work on a sweep whose plan is about to be replaced would be wasted.
  const double search_for_sweep = has_forecast() ? 8 : 1;
  return !planner().is_narrow_enough() ||
         planner().work_after_next_round() <= kUnnoticedWork + search_for_sweep * (sweep_work_ + work_of_next_step());
}

double Frontier::work_after_next_turn() const {
  if (kept_->diagram) return 0;
  if (should_search()) return sweep_work_ + planner().work_after_next_round();
  return search_work_ + sweep_work_ + (attempt_ || planner().is_narrow_enough() ? work_of_next_step() : 0);
}

void Frontier::search_once() {
  // The sweep restarts if the whole of the new plan should take less than what is left of the old one. With large
  // capacities the forecasts are rough, and often rank two close plans wrongly, so the gain must then be clear.
  constexpr double kClearGain = 0.8;
  search_work_ = planner().work_after_next_round();
  if (!kept_->planner.run_round(shape_, control_) || !attempt_) return;
  if (planner().plan().seconds < (has_forecast() ? 1 : kClearGain) * attempt_->forecast_left()) attempt_.reset();
}

const Plan& Frontier::search(double most_work) {
  while (!was_solved_before() && planner().is_worth_going_on(has_forecast() ? 0 : 10 * most_work) &&
         planner().work_after_next_round() <= most_work)
    search_once();
  return planner().plan();
}

void Frontier::start_sweep() {
  constexpr std::size_t kDiagramBytesForState = 24;  // four edges, and room to reduce them
  if (!planner().is_narrow_enough()) throw LimitError("the network passes the limit on width for an exact answer");
  // The first answer keeps nothing, which is the least memory. A second question suggests that more will follow.
  const bool wants_diagram =
      goal_ == Goal::kConditionals || (was_solved_before() && !kept_->diagram_is_too_large &&
                                       kept_->total_states * kDiagramBytesForState < room_for_diagrams(control_));
  const Plan& plan = planner().plan();
  std::unique_ptr<StateSpace> space = SpaceRecipe{shape_, plan, planner().kind()}.make(control_);
  attempt_ = std::make_unique<Attempt>(plan, std::move(space), wants_diagram ? nullptr : &probabilities_, control_);
  if (!wants_diagram && processes_ > 1)
    attempt_->shared.emplace(attempt_->sweep, SpaceRecipe{shape_, attempt_->plan, planner().kind()});
}

void Frontier::sweep_once() {
  Attempt& attempt = *attempt_;
  SweptLevel level = attempt.shared ? attempt.shared->step() : attempt.sweep.step();
  const bool is_in_plan = level.step.branch != kNone ||
                          (level.step.input != kNone && level.step.input < std::ssize(shape_.reduced.components));
  if (is_in_plan) ++attempt.plan_steps_done;
  if (const auto states = static_cast<double>(level.children); states > attempt.most_states) {
    const Layer::Shard& shard = attempt.sweep.layer().shards.front();
    attempt.most_states = states;
    attempt.its_step = attempt.plan_steps_done;
    attempt.its_forecast = attempt.plan.forecast_states[attempt.plan_steps_done - 1];
    attempt.its_bytes = states * static_cast<double>((shard.keys.width() + shard.masses.width() + 1) * sizeof(Word));
  }
  if (attempt.diagram) {
    attempt.diagram_bytes += level.edges.size() * sizeof(std::uint32_t);
    attempt.diagram->levels.emplace_back(std::move(level));
    if (goal_ == Goal::kFlow && attempt.diagram_bytes > room_for_diagrams(control_))
      throw LimitError(Limit::kMemory, "the diagram is too large to keep");
  }
  if (!attempt.sweep.is_done()) return;

  kept_->total_states = attempt.sweep.total_states();
  kept_->peak_states = attempt.sweep.peak_states();
  if (attempt.diagram) {
    attempt.diagram->flows = attempt.sweep.final_flows();
    attempt.diagram->reduce(control_);
    kept_->diagram = std::move(attempt.diagram);
  } else {
    set_flow(attempt.sweep.flow());
  }
  attempt_.reset();
}

void Frontier::set_flow(RandomLevel flow) {
  for (Capacity& level : flow.levels) level = shape_.in_own_units(level);
  flow_ = std::move(flow);
  ++kept_->times_solved;
}

void Frontier::answer_from_diagram() {
  Diagram& diagram = *kept_->diagram;
  if (goal_ == Goal::kConditionals) {
    conditionals_ = condition_on_each_input(diagram, probabilities_, control_);
    const RandomLevel& first = probabilities_.of({.input = 0});
    BigInt success = 0;
    for (std::size_t i = 0; i < first.size(); ++i) success += first.weights[i] * conditionals_.front().numerators[i];
    const BigInt whole = first.denominator * conditionals_.front().denominator;
    return set_flow(RandomLevel::of({{0, whole - success}, {shape_.window.cap, success}}, whole));
  }
  // Merged edges take up to three times the memory of the plain ones.
  if (kept_->times_solved > 1 && 4 * diagram.bytes() < room_for_diagrams(control_)) diagram.merge_edges(control_);
  set_flow(evaluate(diagram, probabilities_, control_));
}

bool Frontier::take_turn() {
  assert(!flow_);
  if (kept_->diagram) {
    answer_from_diagram();
  } else if (should_search()) {
    search_once();
  } else {
    sweep_work_ += work_of_next_step();
    try {
      attempt_ ? sweep_once() : start_sweep();
    } catch (const LimitError& error) {
      // A sweep that keeps no diagram needs less memory, so it may still succeed.
      const bool kept_diagram = goal_ == Goal::kFlow && attempt_ && attempt_->diagram;
      attempt_.reset();
      if (!kept_diagram || error.limit() != Limit::kMemory) throw;
      kept_->diagram_is_too_large = true;
    }
  }
  return flow_.has_value();
}

const RandomLevel& Frontier::flow() {
  while (!flow_) take_turn();
  return *flow_;
}

bool Frontier::is_out_of_reach() const {
  constexpr double kFewestStatesToJudge = 1e6;  // smaller layers follow the combinations of levels, not the pruning
  constexpr double kHour = 3600;
  if (!attempt_) return false;
  const Attempt& attempt = *attempt_;
  if (attempt.sweep.work_of_next_step() > kHour) return true;
  if (attempt.most_states < kFewestStatesToJudge) return false;
  const double peak = has_forecast() ? attempt.peak_by_forecast() : attempt.peak_by_growth();
  return attempt.its_bytes * peak / attempt.most_states > static_cast<double>(control_.memory_limit() * processes_);
}

std::string Frontier::obstacle() const {
  const Plan& plan = planner().plan();
  const std::string risks = plan.open_risks == 0 ? ""
                                                 : fmt::format(", with {} risk{} open at once", plan.open_risks,
                                                               plan.open_risks == 1 ? "" : "s");
  if (has_forecast() || !planner().is_narrow_enough() || shape_.window.cap <= plan.width)
    return fmt::format("the network's width is {}{}", plan.width, risks);
  return fmt::format(
      "the capacities have too many distinct sums: flows of up to {} steps of {} must be told apart, at a width of "
      "{}{}",
      shape_.window.cap, shape_.unit, plan.width, risks);
}

Frontier::Report Frontier::report() const {
  return {planner().plan().width, planner().plan().open_risks, kept_->peak_states, planner().kind(),
          kept_->diagram.has_value()};
}

}  // namespace flowrel::frontier
