#include "stdlib/solver/order/plan_search.hpp"

#include <cassert>

#include "stdlib/solver/model/random.hpp"
#include "stdlib/solver/model/threads.hpp"
#include "stdlib/solver/order/beam_search.hpp"

namespace flowrel::frontier {
namespace {

/// The search stops once it has cost this share of the sweep that it forecasts. On grids and backbones, a longer one
/// saved less than it cost.
constexpr double kSearchShare = 0.1;
/// What one unit of effort was measured to cost for each factor.
constexpr double kSecondsPerEffort = 8e-6;
/// No search has been seen to bring a forecast within reach that was still this long after that much searching.
constexpr double kFairSearch = 2;
constexpr double kHopelessForecast = 1e7;
/// A wider beam outgrows the cache, and more rounds with other seeds do as well.
constexpr int kMostEffort = 2048;

FactorGraph graph_for(const Shape& shape, PlanSearch::Form form) {
  // With this many levels to a component, the forecast of a layer depends only on its boundary.
  constexpr double kLevelsThatFill = 8;
  FactorGraph graph(shape);
  if (form != PlanSearch::Form::kNarrowLine) return graph;
  for (FactorGraph::Factor& factor : graph.factors) factor.log_levels = std::log(kLevelsThatFill);
  return graph;
}

CostModel model_for(const Shape& shape, StateKind kind, PlanSearch::Form form) {
  return {form == PlanSearch::Form::kNarrowLine ? 1 : shape.window.cap, kind};
}

}  // namespace

PlanSearch::PlanSearch(const Shape& shape, StateKind kind, Form form, const Control& control)
    : graph_(graph_for(shape, form)),
      model_(model_for(shape, kind, form)),
      form_(form),
      best_(JoinTree::line(graph_, model_, search_line(graph_, model_, FactorGraph::kTouchesSource, 1, 0, control))) {
  assert(kind == StateKind::kCutTable || form != Form::kTree);
  if (control.processes() == nullptr) return;
  MessageWriter write;
  carry_shape(write, shape);
  problem_ = write(kind, form).take();
}

PlanSearch::PlanSearch(const Shape& shape, StateKind kind, Form form, MessageReader& progress)
    : graph_(graph_for(shape, form)),
      model_(model_for(shape, kind, form)),
      form_(form),
      best_(JoinTree::read(graph_, model_, progress)) {
  progress(rounds_, effort_);
}

double PlanSearch::work_after_next_round() const {
  return work_ + kSecondsPerEffort * static_cast<double>(graph_.factors.size()) * effort_ * kAttemptsInRound;
}

bool PlanSearch::is_worth_going_on(double least_sweep) const {
  const double work = work_after_next_round();
  const bool is_hopeless =
      (rounds_ > 1 && width_ > JoinTree::kWidestUseful) || (work > kFairSearch && forecast() > kHopelessForecast);
  return !is_hopeless && work <= kSearchShare * std::max(forecast(), least_sweep);
}

// Two attempts each start from a line, from a greedy tree and from the best tree so far.
std::optional<JoinTree> PlanSearch::attempt(int number, std::uint64_t seed, const Control& control) const {
  constexpr std::array kStarts = {FactorGraph::kTouchesSource, FactorGraph::kTouchesSink, 0U};
  // A spread of heats, since the best one differs from network to network.
  constexpr std::array kHeats = {0.1, 0.3, 0.1, 0.1, 0.5, 0.25};
  // This many passes of annealing cost about as much as one more place in the beam.
  constexpr int kPassesPerEffort = 8;
  const int origin = number % 3;
  const auto line = [&](unsigned start) {
    return JoinTree::line(graph_, model_, search_line(graph_, model_, start, effort_, seed, control));
  };
  if (form_ != Form::kTree) return line(kStarts[origin]);
  std::optional<JoinTree> tree = origin == 0   ? line(kStarts[number / 3])
                                 : origin == 1 ? JoinTree::by_elimination(graph_, model_, seed)
                                               : best_;
  if (!tree) return tree;
  JoinTree annealed = *tree;
  annealed.anneal(effort_ * kPassesPerEffort * (origin == 0 ? 1 : 2), kHeats[number], seed, control);
  return annealed.seconds() < tree->seconds() ? annealed : tree;
}

PlanSearch::Attempts PlanSearch::make_attempts(std::size_t own, std::size_t processes, const Control& control) const {
  constexpr double kWorkWorthThreads = 2e-3;  // about what starting the threads costs
  const int threads = work_after_next_round() > kWorkWorthThreads ? control.threads() : 1;
  Attempts found;
  for_each_index(kAttemptsInRound, threads, [&](std::size_t i) {
    if (i % processes == own)
      found[i] = attempt(static_cast<int>(i), scramble(rounds_ * kAttemptsInRound + i), control);
  });
  return found;
}

bool PlanSearch::run_round(const Control& control) {
  constexpr double kWorkWorthMessages = 0.02;  // several times what waking the processes and sending the trees take
  const double work = work_after_next_round();
  const bool is_shared = !problem_.empty() && control.processes() != nullptr && work - work_ > kWorkWorthMessages &&
                         control.threads() < static_cast<int>(kAttemptsInRound);
  Attempts found = is_shared ? make_attempts_together(control) : make_attempts(0, 1, control);
  work_ = work;
  ++rounds_;
  effort_ = std::min(2 * effort_, kMostEffort);
  const double before = forecast();
  for (std::optional<JoinTree>& tree : found) {
    if (!tree || tree->seconds() >= forecast_) continue;
    best_ = std::move(*tree);
    forecast_ = best_.seconds();
    width_ = best_.width();
  }
  return forecast() < before;
}

void PlanSearch::run(double most_work, double least_sweep, const Control& control) {
  while (is_worth_going_on(least_sweep) && (rounds_ == 0 || work_after_next_round() <= most_work)) run_round(control);
}

}  // namespace flowrel::frontier
