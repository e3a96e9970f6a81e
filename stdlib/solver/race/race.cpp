#include "stdlib/solver/race/race.hpp"

#include <algorithm>
#include <cassert>

#include "stdlib/solver/engines/task_blocks.hpp"

namespace flowrel {

Race::Race(const Task& task, Contest::Goal goal, Method method, Control& control)
    : task_(task), goal_(goal), method_(method), control_(control), known_(task) {
  if (std::optional<Answer> answer = answer_of_lone_component(task)) known_.settle(std::move(*answer), "reductions");
}

void Race::start() {
  const std::vector<const EngineKind*> kinds = engines_for(task_, goal_, method_);
  event_ = event_of(task_, control_);
  if (task_.block != nullptr || (goal_ == Contest::Goal::kBounds && task_.traits().is_monotone)) {
    if (const std::optional<Capacity> verdict = certain_verdict(*event_))
      return known_.settle({RandomLevel::certain(*verdict)}, "reductions");
  }
  Contest contest{task_, *event_, control_, goal_, kinds.size() > 1};
  for (const EngineKind* kind : kinds) {
    Engines engines;
    kind->add(contest, engines);
    for (std::unique_ptr<Engine>& engine : engines) runners_.push_back({kind, std::move(engine)});
  }
  take_bids(true);
}

void Race::take_bids(bool have_results_changed) {
  if (have_results_changed) {
    std::vector<TrackRecord::Entrant> entrants;
    entrants.reserve(runners_.size());
    for (Runner& runner : runners_) entrants.push_back({runner.engine.get(), &runner.record});
    TrackRecord::deal_shares(entrants, known_);
  }
  for (std::size_t i = 0; i < runners_.size(); ++i) {
    const Runner& runner = runners_[i];
    scheduler_.bid(i, runner.engine ? runner.engine->bid().value_or(runner.record.bid(time_left())) : Bid{0, 0});
  }
}

void Race::run(Runner& runner, double work) {
  const auto start = Control::Clock::now();
  Found found = runner.engine->take_turn({work, known_.limbs()}, control_);
  const std::chrono::duration<double> taken = Control::Clock::now() - start;
  work_ += found.work;
  if (found.is_exact) {
    known_.settle(std::move(*found.lower), runner.kind->name);
    // The engines' memory goes, and the sweep's plan is kept for the next block like this one.
    Runner winner = std::move(runner);
    runners_.clear();
    if (goal_ == Contest::Goal::kExact) runners_.push_back(std::move(winner));
    return;
  }
  TrackRecord::Means means;
  if (found.lower) means[Side::kLower] = known_.take(Side::kLower, std::move(*found.lower), runner.kind->name);
  if (found.upper) means[Side::kUpper] = known_.take(Side::kUpper, std::move(*found.upper), runner.kind->name);
  if (work > 0) runner.record.add(work, found, means, taken.count());
  if (std::isinf(found.needs)) runner.engine.reset();
}

void Race::take_turn(bool may_use_all_time) {
  assert(can_go_on());
  may_use_all_time_ = may_use_all_time;
  if (!event_) return start();
  Runner& next = runners_[*scheduler_.next()];
  const bool sizes_own_turns = next.engine->bid().has_value();
  try {
    const std::optional<double> work = sizes_own_turns ? 0 : next.record.next_work(time_left());
    work ? run(next, *work) : next.engine.reset();
  } catch (const LimitError& limit) {
    if (limit.limit() == Limit::kTime) throw;
    drop_out(next, limit);
  }
  if (!known_.is_exact()) take_bids(!sizes_own_turns);
}

void Race::drop_out(Runner& runner, const LimitError& limit) {
  if (!limit_met_) limit_met_ = limit;
  if (obstacle_met_.empty()) obstacle_met_ = runner.engine->obstacle();
  runner.engine.reset();
  if (limit.limit() == Limit::kMemory) control_.forget_diagrams();
}

bool Race::all_are(Engine::Prospect worse) const {
  return std::ranges::all_of(
      runners_, [&](const Runner& runner) { return !runner.engine || runner.engine->prospect() >= worse; });
}

/// That of the first engine which names one, whether it is still running or not.
std::string Race::obstacle() const {
  std::string found = obstacle_met_;
  for (const Runner& runner : runners_) {
    if (found.empty() && runner.engine) found = runner.engine->obstacle();
  }
  return found;
}

void Race::give_up(const LimitError& limit) const {
  const std::string cause = obstacle();
  if (cause.empty()) throw LimitError(limit);
  throw OutOfReach(limit, cause);
}

Answer Race::finish() {
  constexpr double kWorkBeforeWarning = 0.3;  // the engines' first guesses are poor, and a short wait needs no warning
  if (can_go_on() && !event_) start();
  for (bool has_warned = false; !known_.is_exact();) {
    if (limit_met_ && all_are(Engine::Prospect::kHopeless)) give_up(*limit_met_);
    const Runner& next = runners_[scheduler_.next().value()];
    if (!has_warned &&
        next.engine->bid().value_or(next.record.bid(time_left())).work_for_gain() >= kWorkBeforeWarning &&
        all_are(Engine::Prospect::kOutOfReach)) {
      has_warned = true;
      control_.warn_out_of_reach(obstacle());
    }
    try {
      take_turn();
    } catch (const LimitError& limit) {
      give_up(limit);
    }
  }
  return std::move(known_).take_exact();
}

}  // namespace flowrel
