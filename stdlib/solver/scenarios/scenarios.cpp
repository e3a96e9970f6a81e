#include <flowrel/scenarios.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <flowrel/errors.hpp>
#include <queue>
#include <set>
#include <span>

#include "stdlib/solver/engines/task.hpp"
#include "stdlib/solver/model/display_names.hpp"
#include "stdlib/solver/scenarios/cheapest_failure.hpp"
#include "stdlib/solver/scenarios/over_cases.hpp"

namespace flowrel {
namespace scenarios {
namespace {

/// Costs this close may be in either order, given the rounding of logarithms and of a cut's weights.
constexpr double kTie = 1e-7;
/// How many ranges are split only to see every tie for the last place. Equal paths in parallel have exponentially many.
constexpr std::size_t kMostTieSplits = 2000;

/// Best-first branch and bound over ranges of steps. Floating point only chooses where to look: whether steps are a
/// scenario is decided by the judge, and their order by exact probabilities.
class ScenarioSearch {
 public:
  ScenarioSearch(const Task& task, std::size_t count, const Control& control)
      : count_(count),
        is_monotone_(task.traits().is_monotone),
        control_(control),
        event_(event_of(task, control)),
        causes_(task.network, task.window.cap),
        everything_(causes_.everything()),
        corner_(event_.levels.size()) {
    if (task.criterion.is_plain_flow()) cheapest_.emplace(normal_form(task.network), causes_, task.window.cap, control);
  }

  std::vector<FailureScenario> run() {
    examine(everything_, {});
    for (std::size_t tie_splits = 0; !open_.empty();) {
      const std::size_t place = open_.top().second;
      const Outlook outlook = ranges_[place].outlook;
      open_.pop();
      if (outlook.bound > last_cost() + kTie) continue;
      if (outlook.bound > last_cost() - kTie && ++tie_splits > kMostTieSplits) continue;
      split(place);
      control_.check();
      if (control_.progress_due()) control_.progress(fmt::format("{} scenarios in sight", found_.size()));
    }
    return likeliest_found();
  }

  /// For a search that a limit has stopped: the likeliest that it has found, as a clause, or nothing.
  std::string so_far(const Network& network) {
    constexpr std::size_t kMostListed = 10;
    std::sort(found_.begin(), found_.end(), std::greater<>());
    const DisplayNames names(network);
    std::vector<std::string> listed;
    for (const auto& [probability, steps] : std::span(found_).first(std::min({found_.size(), count_, kMostListed}))) {
      std::vector<std::string> parts;
      for (std::size_t cause = 0; cause < steps.size(); ++cause) {
        if (steps[cause] == 0) continue;
        parts.push_back(cause < causes_.component_count()
                            ? fmt::format("{} at {}", names.component(cause),
                                          (causes_.coordinate(cause, steps[cause]) * network.unit()).to_string())
                            : network.risks()[cause - causes_.component_count()].name);
      }
      listed.push_back(fmt::format("[{}] with about {:.2g}", fmt::join(parts, ", "), probability.to_double()));
    }
    if (listed.empty()) return {};
    return fmt::format("the likeliest of the {} found so far are {}", found_.size(), fmt::join(listed, "; "));
  }

 private:
  /// A range is its parent's, on one side of the parent's split.
  struct Range {
    std::optional<std::size_t> parent;
    bool takes_step = false;
    Outlook outlook{};
  };

  /// The cost of the last place among the scenarios so far.
  [[nodiscard]] double last_cost() const { return best_costs_.size() < count_ ? HUGE_VAL : best_costs_.top(); }

  void narrow(StepRange& steps, std::size_t parent, bool takes_step) const {
    const auto& [bound, cause, step, vertex] = ranges_[parent].outlook;
    if (vertex) {
      steps.sides.emplace_back(*vertex, takes_step);
    } else if (takes_step) {
      steps.least[cause] = std::max(steps.least[cause], step);
    } else {
      steps.most[cause] = std::min(steps.most[cause], step - 1);
    }
  }

  void split(std::size_t place) {
    StepRange whole = everything_;
    for (const Range* range = &ranges_[place]; range->parent; range = &ranges_[*range->parent]) {
      narrow(whole, *range->parent, range->takes_step);
    }
    for (const bool takes_step : {false, true}) {
      StepRange half = whole;
      narrow(half, place, takes_step);
      examine(half, {place, takes_step});
    }
  }

  Capacity verdict_at(const Steps& steps) {
    const State state = causes_.coordinates(steps);
    return event_.judge(state, state, corner_);
  }

  /// Where a failure can help, any further step may be a scenario.
  [[nodiscard]] std::optional<Outlook> cheapest_step(const StepRange& steps) const {
    const double so_far = causes_.cost(steps.least);
    std::optional<Outlook> best;
    for (std::size_t cause = 0; cause < steps.least.size(); ++cause) {
      const std::size_t step = steps.least[cause] + 1;
      if (step > steps.most[cause]) continue;
      const double cost = so_far + causes_.cost(cause, step) - causes_.cost(cause, step - 1);
      if (!best || cost < best->bound) best = {cost, cause, step};
    }
    return best;
  }

  void examine(const StepRange& steps, Range range) {
    if ((range.takes_step || !range.parent) && verdict_at(steps.least) < event_.success) {
      keep_if_scenario(steps.least);
      // All else in the range has a step too many.
      if (is_monotone_) return;
    }
    const std::optional<Outlook> outlook = cheapest_      ? cheapest_->within(steps)
                                           : is_monotone_ ? outlook_by_witnesses(event_, causes_, steps)
                                                          : cheapest_step(steps);
    if (!outlook || outlook->bound > last_cost() + kTie) return;
    range.outlook = *outlook;
    // Among ties the newest goes first, so that the search reaches a scenario before it widens.
    open_.emplace(-std::floor(outlook->bound / kTie), ranges_.size());
    ranges_.push_back(range);
  }

  void keep_if_scenario(Steps steps) {
    const double cost = causes_.cost(steps);
    if (cost > last_cost() + kTie || !seen_.insert(steps).second) return;
    for (std::size_t& step : steps) {
      if (step == 0) continue;
      --step;
      if (verdict_at(steps) < event_.success) return;
      ++step;
    }
    found_.emplace_back(causes_.probability(steps), std::move(steps));
    best_costs_.push(cost);
    if (best_costs_.size() > count_) best_costs_.pop();
  }

  /// Of two that tie, the one that goes further with the earlier component comes first.
  std::vector<FailureScenario> likeliest_found() {
    std::sort(found_.begin(), found_.end(), std::greater<>());
    found_.resize(std::min(found_.size(), count_));
    std::vector<FailureScenario> scenarios;
    for (const auto& [probability, steps] : found_) {
      FailureScenario& scenario = scenarios.emplace_back(FailureScenario{{}, {}, verdict_at(steps), probability});
      for (std::size_t cause = 0; cause < steps.size(); ++cause) {
        if (cause < causes_.component_count()) {
          scenario.levels.push_back(causes_.coordinate(cause, steps[cause]));
        } else if (steps[cause] > 0) {
          scenario.risks.push_back(cause - causes_.component_count());
        }
      }
    }
    return scenarios;
  }

  std::size_t count_;
  bool is_monotone_;
  const Control& control_;
  MonotoneEvent event_;
  Causes causes_;
  StepRange everything_;
  std::optional<CheapestFailure> cheapest_;
  State corner_;
  std::vector<Range> ranges_;
  std::priority_queue<std::pair<double, std::size_t>> open_;  // minus the bound in ties, and the place in `ranges_`
  std::priority_queue<double> best_costs_;
  std::set<Steps> seen_;  // a failure with several cuts can lie in several ranges
  std::vector<std::pair<Rational, Steps>> found_;
};

}  // namespace
}  // namespace scenarios

std::vector<FailureScenario> failure_scenarios(const Question& question, std::size_t count, const Control& control) {
  question.check();
  if (question.network.cases()) return scenarios_over_cases(question, count, control);
  const std::unique_ptr<const Criterion> criterion = criterion_of(question);
  if (!criterion->traits().is_monotone && !criterion->traits().is_traffic)
    throw InputError("scenarios need a question in which no failure ever helps");
  if (criterion->traits().has_demand && (question.demand.size() != 1 || !question.demand.front().of_sinks.empty()))
    throw InputError("scenarios are those of one demand");
  const Capacity demand = criterion->traits().has_demand ? criterion->whole_demand(question.demand.front().amount) : 1;
  if (count == 0 || (demand == 0 && criterion->traits().need == Criterion::Need::kFlow)) return {};
  const Task task{*criterion, question.network, {1, std::max<Capacity>(demand, 1)}, false, demand == 0};
  scenarios::ScenarioSearch search(task, count, control);
  try {
    return search.run();
  } catch (const LimitError& limit) {
    const std::string so_far = search.so_far(question.network);
    if (so_far.empty()) throw;
    throw OutOfReach(limit, so_far);
  }
}

std::vector<FailureScenario> failure_scenarios(const Network& network, Capacity demand, std::size_t count,
                                               const Control& control) {
  network.check_demand(demand);
  return failure_scenarios({network, Measure::kReliability, {{demand}}}, count, control);
}

}  // namespace flowrel
