#include "stdlib/solver/race/task_bounds.hpp"

#include <algorithm>

#include "stdlib/solver/race/exact_blocks.hpp"

namespace flowrel {
namespace {

/// So many tasks are reduced before any block has a turn. More wait for theirs, so that a limit finds some of them
/// done.
constexpr std::size_t kTasksReducedAtOnce = 256;
/// A block keeps the turn for this much work, unless its gap narrows. Most blocks of a long list are solved by then.
constexpr double kWorkOfFirstTurns = 0.01;

}  // namespace

void TaskBounds::add(const Task& task, double weight) {
  // A weight too small for a double still counts, or an exact answer could never be reached.
  tasks_.push_back({task, std::max(weight, 1e-100)});
  scheduler_.bid({tasks_.size() - 1, 0},
                 {tasks_.size() <= kTasksReducedAtOnce ? 0 : kWorkOfFirstTurns, tasks_.back().weight});
}

void TaskBounds::take_bid(const Part& part) {
  const Entry& entry = tasks_[part.first];
  const Race& race = *entry.races[part.second];
  const double gap = race.can_go_on() ? std::max(race.known().gap(), 1e-200) : 0;
  scheduler_.bid(part, {std::max(race.work(), kWorkOfFirstTurns), entry.weight * gap});
}

void TaskBounds::reduce(std::size_t task) {
  Entry& entry = tasks_[task];
  std::optional<frontier::CapacityPool> pool = shared_pools_ ? shared_pools_(task) : std::nullopt;
  const bool shares_diagram = pool.has_value();
  entry.blocks = pool ? std::make_unique<TaskBlocks>(entry.task, std::move(*pool), setup_)
                      : std::make_unique<TaskBlocks>(entry.task, works_on_blocks(entry.task, Method::kAuto), setup_);
  scheduler_.withdraw({task, 0});
  for (const Task& block : entry.blocks->tasks()) {
    entry.races.push_back(std::make_unique<Race>(block, Contest::Goal::kBounds, Method::kAuto, control_));
    take_bid({task, entry.races.size() - 1});
  }
  for (std::size_t block = 0; shares_diagram && shared_pools_ && block < entry.races.size(); ++block)
    solve_by_shared_diagram({task, block});
}

// The first tasks that are solved leave a diagram, which answers each of the others in a pass. That is worth a part of
// what the first turns of them all would take.
void TaskBounds::solve_by_shared_diagram(const Part& part) {
  const double most_work = kWorkOfFirstTurns * static_cast<double>(tasks_.size()) / 4;
  Entry& entry = tasks_[part.first];
  auto race =
      std::make_unique<Race>(entry.blocks->tasks()[part.second], Contest::Goal::kExact, Method::kAuto, control_);
  while (race->can_go_on() && race->work() <= most_work) {
    control_.check();
    race->take_turn();
  }
  work_ += race->work();
  if (!race->known().is_exact()) {
    shared_pools_ = {};
    return;
  }
  race->dismiss_winner();
  entry.races[part.second] = std::move(race);
  take_bid(part);
}

bool TaskBounds::tighten(double until, bool may_use_all_time) {
  constexpr double kWorkOfAnyTurn = 1e-4;  // so that turns which count no work still end
  while (const std::optional<Part> next = scheduler_.next()) {
    if (work_ > until) return true;
    Entry& entry = tasks_[next->first];
    if (entry.blocks || next->first >= kTasksReducedAtOnce) {
      control_.check();
      work_ += kWorkOfAnyTurn;
    }
    if (entry.blocks) {
      Race& race = *entry.races[next->second];
      const double before = race.work();
      race.take_turn(may_use_all_time && scheduler_.bidders() == 1);
      work_ += race.work() - before;
      take_bid(*next);
    } else {
      reduce(next->first);
    }
    entry.last_turn = ++turns_;
  }
  return false;
}

std::optional<std::size_t> TaskBounds::exact_bits() const {
  std::size_t bits = 0;
  if (scheduler_.bidders() > 0) return std::nullopt;
  for (const Entry& entry : tasks_) {
    for (const auto& race : entry.races) {
      if (!race->known().is_exact()) return std::nullopt;
      bits += msb(race->known().on(Side::kLower).verdict.denominator);
    }
  }
  return bits;
}

std::set<std::string> TaskBounds::sources() const {
  std::set<std::string> names;
  for (const Entry& entry : tasks_) {
    for (const auto& race : entry.races) names.insert(race->known().sources().begin(), race->known().sources().end());
  }
  return names;
}

TaskBounds::Joined TaskBounds::joined(std::size_t task, Side side, std::size_t bits) const {
  const Entry& entry = tasks_[task];
  const Capacity cap = entry.task.window.cap;
  if (!entry.blocks) return {RandomLevel::certain(side == Side::kLower ? 0 : cap)};
  const Shortening shortened{bits, side == Side::kLower ? Rounding::kDown : Rounding::kUp};
  std::vector<RandomLevel> verdicts;
  verdicts.reserve(entry.races.size());
  for (const auto& race : entry.races) verdicts.push_back(shortened(race->known().on(side).verdict));
  Joined joined{least_of(verdicts, cap, setup_, shortened)};
  if (!entry.task.wants_conditionals) return joined;

  std::vector<std::vector<Conditionals>> conditionals;
  Rational product = 1;
  for (std::size_t i = 0; i < verdicts.size(); ++i) {
    setup_.check();
    joined.of_other_blocks.push_back(product);
    product = shortened(product * joined.of_block.emplace_back(verdicts[i].at_least(cap)));
    const KnownBounds& known = entry.races[i]->known();
    conditionals.push_back(known.on(side).conditionals.empty() && !known.is_exact()
                               ? entry.blocks->constant_conditionals(i, side == Side::kLower ? 0 : 1)
                               : known.on(side).conditionals);
  }
  product = 1;
  for (std::size_t i = verdicts.size(); i-- > 0; product = shortened(product * joined.of_block[i])) {
    setup_.check();
    joined.of_other_blocks[i] = shortened(joined.of_other_blocks[i] * product);
  }
  joined.given = entry.blocks->trace_back(std::move(conditionals), setup_, shortened);
  return joined;
}

}  // namespace flowrel
