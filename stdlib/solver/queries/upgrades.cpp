// Branch and bound. It picks a set of new arcs, and for each such set decides the components and risks one at a time.

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/errors.hpp>

#include "stdlib/solver/queries/question_bounds.hpp"
#include "stdlib/solver/queries/upgrade_guide.hpp"

namespace flowrel {
namespace {

class UpgradeSearch {
 public:
  // Half the gap goes to the bounds' own width, or no upper bound would come low enough to prune.
  UpgradeSearch(const Question& question, const std::vector<UpgradeOption>& options, const UpgradeGoal& goal,
                Control& control)
      : question_(question),
        options_(options),
        goal_(goal),
        control_(control),
        trials_(question, options, goal.gap / 2, control) {
    for (std::size_t i = 0; i < options.size(); ++i)
      (std::holds_alternative<NewArc>(options[i]) ? arcs_ : changes_).push_back(i);
    const Rational any_gap = Rational(1, 10).pow(30);  // 0 would ask for exact answers
    if (goal.gap.is_zero() && trials_.criterion().traits().is_traffic)
      rough_trials_.emplace(question, options, any_gap, control);
  }

  /// With a target, one search finds the lowest price that reaches it, and a second the best use of that price.
  std::optional<UpgradePlan> run() {
    if (is_shortfall() && goal_.target) goal_.target = 1 - *goal_.target;
    // The network as it is seldom wins, so rough bounds will do unless it turns out to.
    const auto is_rough_guide = [](const Enclosure& known) { return 8 * known.gap() <= 1 - known.upper; };
    if (!goal_.target) best_ = {{}, 0, reliability({}, is_rough_guide)};
    put_weighty_changes_first();
    search_arcs({}, arcs_);
    if (goal_.target && best_) {
      goal_.budget = best_->price;
      goal_.target.reset();
      search_arcs({}, arcs_);
    }
    if (best_ && best_->reliability.gap() > goal_.gap) {
      const Enclosure fine = reliability({best_->chosen}, [](const Enclosure&) { return false; });
      best_->reliability = {std::max(fine.lower, best_->reliability.lower), fine.upper};
    }
    if (best_) std::sort(best_->chosen.begin(), best_->chosen.end());
    if (best_ && is_shortfall()) best_->shortfall = complement_of(std::exchange(best_->reliability, {}));
    control_.note("networks solved", std::to_string(solved()));
    return best_;
  }

 private:
  struct Selection {
    OptionSet chosen;
    Rational price;
  };
  struct Branch {
    Selection selection;
    Rational ceiling;
  };

  [[nodiscard]] std::size_t solved() const { return (rough_trials_ ? *rough_trials_ : trials_).solved(); }
  [[nodiscard]] bool is_shortfall() const { return question_.measure == Measure::kExpectedShortfall; }
  [[nodiscard]] const Arc& arc_of(std::size_t option) const { return std::get<NewArc>(options_[option]).arc; }

  [[nodiscard]] Selection with(Selection selection, std::size_t option) const {
    selection.chosen.push_back(option);
    selection.price += price_of_option(options_[option]);
    return selection;
  }

  [[nodiscard]] bool can_pay(const Rational& price) const {
    if (goal_.target && best_) return price < best_->price;
    return !goal_.budget || price <= *goal_.budget;
  }

  /// Those of `options` that can be added to the selection.
  [[nodiscard]] OptionSet still_open(const Selection& selection, OptionSet options) const {
    std::erase_if(options, [&](std::size_t option) {
      const auto excludes = [&](std::size_t own) { return trials_.subject_of(own) == trials_.subject_of(option); };
      return !can_pay(selection.price + price_of_option(options_[option])) ||
             std::any_of(selection.chosen.begin(), selection.chosen.end(), excludes);
    });
    return options;
  }

  [[nodiscard]] bool could_win(const Rational& ceiling, const Rational& price) const {
    if (!can_pay(price)) return false;
    if (goal_.target) return ceiling >= *goal_.target;
    const Rational to_beat = best_->reliability.lower + goal_.gap;
    return ceiling > to_beat || (ceiling == to_beat && price < best_->price);
  }

  Enclosure reliability(UpgradeTrial trial, const UpgradeTrials::IsEnough& is_enough) {
    if (control_.progress_due()) {
      control_.progress(
          fmt::format("{} networks solved{}", solved(),
                      !best_ ? ""
                             : fmt::format(", best so far {} at a price of {}",
                                           (is_shortfall() ? 1 - best_->reliability.lower : best_->reliability.lower)
                                               .to_decimal(9, Rounding::kDown),
                                           best_->price.to_decimal(2))));
    }
    if (rough_trials_) {
      Enclosure rough = rough_trials_->reliability(
          trial, [](const Enclosure& known) { return 100 * known.gap() <= 1 - known.upper; });
      if (rough.is_exact() || is_enough(rough)) return rough;
    }
    return trials_.reliability(std::move(trial), is_enough);
  }

  /// Bounds that are sure to prune need go no further. Those that are sure not to need only rank the branches.
  Enclosure bounds_on_ceiling(const Selection& selection, const OptionSet& options, std::vector<Shortcut> shortcuts) {
    const Rational needed = goal_.target ? *goal_.target : best_->reliability.lower + goal_.gap;
    return reliability(
        {selection.chosen, still_open(selection, options), std::move(shortcuts)},
        [&](const Enclosure& known) { return known.upper < needed || 4 * known.gap() < known.lower - needed; });
  }

  Rational ceiling(const Selection& selection, const OptionSet& options, std::vector<Shortcut> shortcuts = {}) {
    return bounds_on_ceiling(selection, options, std::move(shortcuts)).upper;
  }

  /// Keeps the selection, with nothing added, if it is the best so far.
  void offer(const Selection& selection) {
    const Enclosure own = reliability({selection.chosen}, [this](const Enclosure& known) {
      return goal_.target ? known.upper < *goal_.target : best_ && known.upper < best_->reliability.lower + goal_.gap;
    });
    // Rough bounds have shown that it wins by less than the gap, if at all.
    if (2 * own.gap() > goal_.gap) return;
    const bool wins = goal_.target ? own.lower >= *goal_.target
                                   : !best_ || own.lower > best_->reliability.lower ||
                                         (own.lower == best_->reliability.lower && selection.price < best_->price);
    if (wins) best_ = {selection.chosen, selection.price, own};
  }

  static void put_promising_first(std::vector<Branch>& branches) {
    std::stable_sort(branches.begin(), branches.end(), [](const Branch& a, const Branch& b) {
      return a.ceiling != b.ceiling ? a.ceiling > b.ceiling : a.selection.price < b.selection.price;
    });
  }

  [[nodiscard]] OptionSet without_subject(OptionSet options, std::size_t subject) const {
    std::erase_if(options, [&](std::size_t option) { return trials_.subject_of(option) == subject; });
    return options;
  }

  /// Roughly what the options of each subject gain on their own. From bounds, one run of importance stands in for many
  /// solves, each too rough to show a small gain.
  std::map<std::size_t, Rational> lone_gains() {
    const Rational fine_enough(1, 8);  // of the largest importance
    std::map<std::size_t, OptionSet> by_subject;
    for (const std::size_t option : changes_) by_subject[trials_.subject_of(option)].push_back(option);
    std::vector<Enclosure> measures;
    if (!goal_.gap.is_zero() && by_subject.size() > 1 &&
        (asks_about_event(question_) || trials_.criterion().traits().has_demand)) {
      Question of_importance = question_;
      of_importance.measure = Measure::kImportance;
      measures = bounds_with_kept_diagrams(of_importance, {goal_.gap, {}, fine_enough}, control_);
    }
    std::map<std::size_t, Rational> gains;
    for (const auto& [subject, own] : by_subject) {
      gains[subject] =
          measures.empty() ? ceiling({}, own) : (measures[3 * subject + 1].lower + measures[3 * subject + 1].upper) / 2;
    }
    return gains;
  }

  /// Deciding the weighty first prunes soonest. A weight is what a subject's options gain on their own, and what the
  /// ceiling misses without them, which finds those that help only together.
  void put_weighty_changes_first() {
    changes_ = still_open({}, changes_);
    std::map<std::size_t, Rational> weights = lone_gains();
    for (auto& [subject, weight] : weights) {
      if (goal_.gap.is_zero()) weight -= ceiling({}, without_subject(changes_, subject));
    }
    std::stable_sort(changes_.begin(), changes_.end(), [&](std::size_t a, std::size_t b) {
      return weights[trials_.subject_of(a)] > weights[trials_.subject_of(b)];
    });
  }

  /// Tries the selection with every set of `open`, which holds no new arcs.
  void search_changes(const Selection& selection, OptionSet open) {
    if (!can_pay(selection.price)) return;
    open = still_open(selection, std::move(open));
    if (!open.empty() && !could_win(ceiling(selection, open), selection.price)) return;
    if (open.empty() || goal_.target) offer(selection);
    open = still_open(selection, std::move(open));
    if (open.empty()) return;
    const std::size_t subject = trials_.subject_of(open.front());
    const OptionSet rest = without_subject(open, subject);
    std::vector<Branch> branches{{selection, {}}};
    for (const std::size_t option : open) {
      if (trials_.subject_of(option) == subject) branches.push_back({with(selection, option), {}});
    }
    for (Branch& branch : branches) branch.ceiling = ceiling(branch.selection, rest);
    put_promising_first(branches);
    for (const Branch& branch : branches) search_changes(branch.selection, rest);
  }

  /// How many of `arcs` can be added to the selection at most.
  [[nodiscard]] std::size_t most_affordable(const Selection& selection, const OptionSet& arcs) const {
    std::vector<Rational> prices;
    for (const std::size_t arc : arcs) prices.push_back(price_of_option(options_[arc]));
    std::sort(prices.begin(), prices.end());
    std::size_t count = 0;
    for (Rational total = selection.price; count < prices.size() && can_pay(total += prices[count]);) ++count;
    return count;
  }

  [[nodiscard]] bool takes_shortcuts() const { return !question_.budget && trials_.criterion().is_plain_flow(); }

  /// A network with many new arcs is far wider than any that can be afforded, so shortcuts stand for them.
  Rational ceiling_with_arcs(const Selection& selection, const OptionSet& arcs) {
    constexpr std::size_t kFewArcs = 8;  // these seldom put a network out of reach
    const std::size_t count = most_affordable(selection, arcs);
    if (arcs.size() > 2 * count && takes_shortcuts()) {
      std::vector<Distribution> capacities;
      for (const std::size_t arc : arcs) capacities.push_back(arc_of(arc).capacity);
      return ceiling(selection, changes_, {{{}, {}, envelope_of(capacities), count}});
    }
    // The first descent has little to prune with, and may find that a few arcs are enough.
    if (arcs.size() > kFewArcs && !has_backtracked_) return 1;
    OptionSet open = changes_;
    open.insert(open.end(), arcs.begin(), arcs.end());
    return ceiling(selection, open);
  }

  /// For each of `arcs`, the selection with that one added, and a ceiling that allows for no further arc.
  ///
  /// Among many arcs with few ends, none is solved. An arc from u to v gains no more than a shortcut from u to the
  /// sinks, or one from the sources to v, and an undirected arc no more than its two directions together.
  std::vector<Branch> branches_by_arc(const Selection& selection, const OptionSet& arcs) {
    constexpr std::size_t kArcsWorthShortcuts = 3;  // for each end, which costs two solves
    std::map<NodeId, std::vector<Distribution>> at_end;
    for (const std::size_t arc : arcs) {
      for (const NodeId end : {arc_of(arc).from, arc_of(arc).to}) at_end[end].push_back(arc_of(arc).capacity);
    }
    std::vector<Branch> branches;
    for (const std::size_t arc : arcs) branches.push_back({with(selection, arc), {}});
    if (!takes_shortcuts() || arcs.size() <= kArcsWorthShortcuts * at_end.size()) {
      for (Branch& branch : branches) branch.ceiling = ceiling(branch.selection, changes_);
      return branches;
    }
    std::map<NodeId, Rational> leaving;
    std::map<NodeId, Rational> entering;
    for (const auto& [end, capacities] : at_end) {
      const Distribution capacity = envelope_of(capacities);
      leaving[end] = ceiling(selection, changes_, {{end, {}, capacity}});
      entering[end] = ceiling(selection, changes_, {{{}, end, capacity}});
    }
    const Rational without = bounds_on_ceiling(selection, changes_, {}).lower;
    for (Branch& branch : branches) {
      const Arc& arc = arc_of(branch.selection.chosen.back());
      branch.ceiling = std::min(leaving[arc.from], entering[arc.to]);
      if (arc.direction == Direction::kUndirected)
        branch.ceiling += std::min(leaving[arc.to], entering[arc.from]) - without;
    }
    return branches;
  }

  /// Tries the selection, which holds only new arcs, with every set of `arcs` and of the changes.
  void search_arcs(const Selection& selection, OptionSet arcs) {
    arcs = still_open(selection, std::move(arcs));
    if (arcs.empty() || could_win(ceiling_with_arcs(selection, arcs), selection.price)) {
      search_changes(selection, changes_);
      std::vector<Branch> branches = branches_by_arc(selection, still_open(selection, arcs));
      put_promising_first(branches);
      arcs.clear();
      for (auto branch = branches.rbegin(); branch != branches.rend(); ++branch)
        arcs.push_back(branch->selection.chosen.back());
      for (const Branch& branch : branches) {
        control_.check();
        arcs.pop_back();  // the sets with an earlier branch's arc have been tried
        OptionSet rest = still_open(branch.selection, arcs);
        if (could_win(rest.empty() ? branch.ceiling : 1, branch.selection.price))
          search_arcs(branch.selection, std::move(rest));
      }
    }
    has_backtracked_ = true;
  }

  const Question& question_;
  const std::vector<UpgradeOption>& options_;
  UpgradeGoal goal_;
  Control& control_;
  UpgradeTrials trials_;
  /// Traffic has no diagram to reuse, but its first few states mostly show whether a set can win.
  std::optional<UpgradeTrials> rough_trials_;
  OptionSet arcs_;
  OptionSet changes_;  // the options for components and risks
  std::optional<UpgradePlan> best_;
  bool has_backtracked_ = false;
};

void check_upgrade_option(const Network& network, const UpgradeOption& option) {
  if (price_of_option(option) < 0) throw InputError("an option's price is negative", "use 0 or more");
  if (const auto* upgrade = std::get_if<Upgrade>(&option)) {
    if (upgrade->component >= network.components().size())
      throw InputError("an option names no component of the network");
    if (upgrade->fails_factor < 0 || upgrade->fails_factor > 1)
      throw InputError("an option's factor on `fails` does not lie between 0 and 1");
  } else if (const auto* change = std::get_if<RiskChange>(&option)) {
    if (change->risk >= network.risks().size()) throw InputError("an option names no risk of the network");
    if (change->probability < 0 || change->probability > 1)
      throw InputError("an option's probability does not lie between 0 and 1");
  } else {
    const Arc& arc = std::get<NewArc>(option).arc;
    if (std::min(arc.from, arc.to) < 0 || std::max(arc.from, arc.to) >= std::ssize(network.nodes()))
      throw InputError("a new arc joins a node that is not in the network", "create its ends with Network::node");
  }
}

}  // namespace

std::optional<UpgradePlan> plan_upgrades(const Network& network, const std::vector<DemandCase>& demand,
                                         const std::vector<UpgradeOption>& options, const UpgradeGoal& goal,
                                         Control& control) {
  return plan_upgrades({network, Measure::kReliability, demand}, options, goal, control);
}

std::optional<UpgradePlan> plan_upgrades(const Question& question, const std::vector<UpgradeOption>& options,
                                         const UpgradeGoal& goal, Control& control) {
  constexpr std::ptrdiff_t kMostChanges = 1000;  // the search goes one call deeper for each
  question.check();
  if (goal.budget && *goal.budget < 0)
    throw InputError("the budget is negative", "use 0 or more, or inf for no budget");
  if (goal.target && (*goal.target < 0 || (*goal.target > 1 && question.measure != Measure::kExpectedShortfall)))
    throw InputError("the target must lie between 0 and 1");
  if (goal.gap < 0) throw InputError("the gap is negative", "use 0 or more");
  const auto is_change = [](const UpgradeOption& option) { return !std::holds_alternative<NewArc>(option); };
  if (!goal.seconds && std::count_if(options.begin(), options.end(), is_change) > kMostChanges) {
    throw LimitError(fmt::format("the list passes the limit of {} options for components and risks", kMostChanges),
                     "shortlist them by their importance");
  }
  if (asks_about_event(question) && !std::all_of(options.begin(), options.end(), is_change)) {
    throw InputError("an event sees only the network's own components, so it cannot judge a new arc",
                     "put the arc into the network with a capacity of 0, and offer it a higher one");
  }
  for (const UpgradeOption& option : options) check_upgrade_option(question.network, option);
  if (goal.seconds) return plan_upgrades_in_time(question, options, goal, control);
  if (goal.gap.is_zero()) return UpgradeSearch(question, options, goal, control).run();
  // Which plan is found within the gap must not depend on the queries before.
  Control afresh = control.without_diagrams();
  std::optional<UpgradePlan> plan = UpgradeSearch(question, options, goal, afresh).run();
  control.take_notes_of(afresh);
  return plan;
}

UpgradeChoice best_upgrades(const Network& network, Capacity demand, const std::vector<Upgrade>& options,
                            const std::optional<Rational>& budget, Control& control) {
  network.check_demand(demand);
  UpgradePlan plan = plan_upgrades(network, {{demand}}, {options.begin(), options.end()}, {budget}, control).value();
  return {std::move(plan.chosen), plan.price, plan.reliability.lower};
}

}  // namespace flowrel
