// The best set of upgrades that can be found in a given time, and a bound that no set can beat.

#include <fmt/format.h>

#include <flowrel/errors.hpp>
#include <queue>

#include "stdlib/solver/queries/question_bounds.hpp"
#include "stdlib/solver/queries/upgrade_guide.hpp"

namespace flowrel {
namespace {

/// It works on the *loss*, which is the expected shortfall or 1 less the reliability. The *cost* of a plan is its loss
/// or, with a target, its price.
class TimedUpgrades {
 public:
  TimedUpgrades(const Question& question, const std::vector<UpgradeOption>& options, const UpgradeGoal& goal,
                Control& control)
      : question_(question),
        options_(options),
        goal_(goal),
        outer_(control),
        control_(control),
        is_shortfall_(question.measure == Measure::kExpectedShortfall),
        trials_(question, options, 0, control_) {
    // A little is kept back, so that the plan is handed over before the caller's own limit.
    const double seconds = std::min(goal.seconds.value_or(0), control.seconds_left().value_or(1e9) * 0.9);
    end_ = Control::Clock::now() +
           std::chrono::duration_cast<Control::Clock::duration>(std::chrono::duration<double>(std::min(seconds, 1e9)));
    control_.on_out_of_reach({});
    if (goal.target) most_loss_ = is_shortfall_ ? *goal.target : 1 - *goal.target;
  }

  // The shares are of the time that is left.
  std::optional<UpgradePlan> run() {
    if (within(0.05, [&] { search_exactly(); })) return plan();
    std::vector<OptionSet> proposed{{}};
    within(0.4, [&] { propose(proposed); });
    choose_among(proposed);
    const bool has_lanes = lanes_ && (lanes_->is_whole_loss() || !is_solvable_);
    if (is_solvable_ && !has_lanes && within(0.4, [&] { search_exactly(); })) return plan();
    if (!is_solvable_ && !(has_lanes && lanes_->is_whole_loss()))
      within(has_lanes ? 0.3 : 0.9, [&] { bound_all_options(); });
    if (is_solvable_ || has_lanes) within(0.95, [&] { raise_bound(has_lanes); });
    if (!best_ && !is_proved_) {
      throw LimitError(Limit::kTime,
                       fmt::format("no set was found to reach the target in {} s", goal_.seconds.value_or(0)),
                       "allow more seconds, or leave out the target to see what can be had");
    }
    return plan();
  }

 private:
  struct Found {
    OptionSet chosen;
    Rational price;
    Enclosure loss;
  };
  /// The sets with these options and any for the subjects from `depth` on. None costs less than `bound`.
  struct Node {
    OptionSet chosen;
    Rational price;
    std::size_t depth;
    Rational bound;

    bool operator<(const Node& other) const { return bound != other.bound ? bound > other.bound : depth < other.depth; }
  };

  [[nodiscard]] double seconds_left() const {
    return std::max(std::chrono::duration<double>(end_ - Control::Clock::now()).count(), 0.0);
  }

  /// Whether the work ended within that share of the time, and within the other limits.
  bool within(double share, const std::function<void()>& work) {
    control_.set_time_limit(std::max(share * seconds_left(), 1e-3));
    bool has_ended = true;
    try {
      work();
    } catch (const LimitError&) {
      outer_.check_stop();
      has_ended = false;
    }
    control_.set_time_limit(outer_.seconds_left());
    return has_ended;
  }

  [[nodiscard]] Enclosure as_loss(const Enclosure& answer) const {
    return is_shortfall_ ? answer : complement_of(answer);
  }
  [[nodiscard]] const Rational& cost_of(const Found& found) const {
    return most_loss_ ? found.price : found.loss.upper;
  }

  void search_exactly() {
    const std::optional<UpgradePlan> found =
        plan_upgrades(question_, options_, {goal_.budget, goal_.target, goal_.gap}, control_);
    is_proved_ = goal_.gap.is_zero();
    if (!found) return best_.reset();
    best_ = {found->chosen, found->price, as_loss(is_shortfall_ ? found->shortfall : found->reliability)};
    bound_ = goal_.gap.is_zero() ? cost_of(*best_)
             : most_loss_        ? bound_
                                 : std::max(bound_, cost_of(*best_) - goal_.gap);
  }

  void propose(std::vector<OptionSet>& proposed) {
    constexpr double kShareForSample = 0.02;  // the proposals read it some dozens of times
    lanes_ = ConnectionGuide::of(question_, options_, trials_, control_);
    const std::unique_ptr<UpgradeGuide> sampled =
        lanes_ && lanes_->is_whole_loss()
            ? nullptr
            : sample_guide(question_, options_, trials_, kShareForSample * control_.seconds_left().value_or(0),
                           control_);
    UpgradeGuide* guide = sampled ? sampled.get() : lanes_.get();
    if (guide == nullptr) return;
    weights_ = guide->read({}).gains;
    propose_upgrades(*guide, options_, trials_, most_loss_ ? std::nullopt : goal_.budget, [&](const OptionSet& chosen) {
      if (!goal_.budget || trials_.price_of(chosen) <= *goal_.budget) proposed.push_back(chosen);
    });
  }

  Enclosure exact_loss(const UpgradeTrial& trial) {
    return complement_of(trials_.reliability(trial, [](const Enclosure&) { return false; }));
  }

  /// Whatever is known of the loss when the time is up.
  Enclosure bounds_on_loss(const UpgradeTrial& trial, double seconds) {
    control_.set_time_limit(outer_.seconds_left());
    const Network network = trials_.network_of(trial);
    return as_loss(
        bounds(question_.on(network), {.seconds = seconds, .relative = Rational(1, 1000)}, control_).front());
  }

  Enclosure loss_of(const OptionSet& chosen, double share) {
    Enclosure loss;
    is_solvable_ = is_solvable_ && within(share, [&] { loss = exact_loss({chosen}); });
    if (is_solvable_) return loss;
    return lanes_ && lanes_->is_whole_loss() ? lanes_->loss({chosen})
                                             : bounds_on_loss({chosen}, share * seconds_left());
  }

  /// With a target, the proposals are ever dearer, and the first that surely reaches it is looked for.
  void choose_among(const std::vector<OptionSet>& proposed) {
    if (!most_loss_) return offer({proposed.back(), trials_.price_of(proposed.back()), loss_of(proposed.back(), 0.3)});
    for (std::size_t low = 0, high = proposed.size(); low < high;) {
      const std::size_t middle = (low + high) / 2;
      Found found{proposed[middle], trials_.price_of(proposed[middle]), loss_of(proposed[middle], 0.1)};
      std::tie(low, high) = found.loss.upper <= *most_loss_ ? std::pair(low, middle) : std::pair(middle + 1, high);
      offer(std::move(found));
    }
  }

  void offer(Found found) {
    if (most_loss_ && found.loss.upper > *most_loss_) return;
    const auto rank = [&](const Found& own) {
      return std::pair(cost_of(own), most_loss_ ? own.loss.upper : own.price);
    };
    if (!best_ || rank(found) < rank(*best_)) best_ = std::move(found);
  }

  [[nodiscard]] OptionSet open_options(const Node& node) const {
    OptionSet open;
    for (std::size_t depth = node.depth; depth < subjects_.size(); ++depth) {
      for (const std::size_t option : subjects_[depth]) {
        if (!goal_.budget || node.price + price_of_option(options_[option]) <= *goal_.budget) open.push_back(option);
      }
    }
    return open;
  }

  /// The options of each subject, those of the weightiest first.
  void order_subjects() {
    std::map<std::size_t, OptionSet> of_subjects;
    for (std::size_t i = 0; i < options_.size(); ++i) of_subjects[trials_.subject_of(i)].push_back(i);
    subjects_.clear();
    for (auto& [subject, own] : of_subjects) subjects_.push_back(std::move(own));
    weights_.resize(options_.size(), 0);
    const auto weight = [&](const OptionSet& own) {
      return weights_[*std::max_element(own.begin(), own.end(),
                                        [&](std::size_t a, std::size_t b) { return weights_[a] < weights_[b]; })];
    };
    std::stable_sort(subjects_.begin(), subjects_.end(),
                     [&](const OptionSet& a, const OptionSet& b) { return weight(a) > weight(b); });
  }

  void bound_all_options() {
    order_subjects();
    if (!trials_.criterion().traits().is_monotone) return;
    const Rational least = bounds_on_loss({{}, open_options({{}, 0, 0, 0})}, control_.seconds_left().value_or(0)).lower;
    if (!most_loss_) bound_ = std::max(bound_, least);
    is_proved_ = most_loss_ && least > *most_loss_;
  }

  [[nodiscard]] bool could_win(const Node& node) const {
    if (!best_) return true;
    return node.bound < cost_of(*best_) || (node.bound == cost_of(*best_) && (most_loss_ || node.price < best_->price));
  }

  /// Branch and bound that always splits the node of the least bound, so that the bound on all sets rises with time.
  void raise_bound(bool by_lanes) {
    order_subjects();
    std::priority_queue<Node> nodes;
    const auto add = [&](Node node, bool is_as_parent) {
      const Rational loss = is_as_parent ? 0
                                         : (by_lanes ? lanes_->loss({node.chosen, open_options(node)})
                                                     : exact_loss({node.chosen, open_options(node)}))
                                               .lower;
      if (most_loss_ && loss > *most_loss_) return;
      node.bound = std::max(node.bound, most_loss_ ? node.price : loss);
      if (could_win(node)) nodes.push(std::move(node));
    };
    for (add({{}, 0, 0, 0}, false); !nodes.empty() && could_win(nodes.top());) {
      control_.check();
      const Node node = nodes.top();
      bound_ = std::max(bound_, node.bound);
      nodes.pop();
      const std::size_t open = open_options(node).size();
      if (open == 0) {
        // Only a bound is known of such a set, so it may be the best.
        if (!is_solvable_) return;
        offer({node.chosen, node.price, exact_loss({node.chosen})});
        continue;
      }
      add({node.chosen, node.price, node.depth + 1, node.bound}, false);
      for (const std::size_t option : subjects_[node.depth]) {
        Node with{node.chosen, node.price + price_of_option(options_[option]), node.depth + 1, node.bound};
        with.chosen.push_back(option);
        const bool is_as_parent = open > 1 && open_options(with).size() + 1 == open;
        if (!goal_.budget || with.price <= *goal_.budget) add(std::move(with), is_as_parent);
      }
    }
    is_proved_ = true;
    if (best_) bound_ = cost_of(*best_);
  }

  [[nodiscard]] std::optional<UpgradePlan> plan() {
    outer_.note("networks solved", std::to_string(trials_.solved()));
    if (!best_) return std::nullopt;
    UpgradePlan plan{best_->chosen, best_->price, {}};
    std::sort(plan.chosen.begin(), plan.chosen.end());
    (is_shortfall_ ? plan.shortfall : plan.reliability) = as_loss(best_->loss);
    bound_ = std::min(bound_, cost_of(*best_));
    plan.bound = most_loss_ || is_shortfall_ ? bound_ : 1 - bound_;
    plan.is_proved = is_proved_;
    return plan;
  }

  const Question& question_;
  const std::vector<UpgradeOption>& options_;
  const UpgradeGoal& goal_;
  Control& outer_;
  Control control_;  // with the time limit of the step at hand
  Control::Clock::time_point end_;
  bool is_shortfall_;
  std::optional<Rational> most_loss_;
  UpgradeTrials trials_;
  std::unique_ptr<ConnectionGuide> lanes_;
  std::vector<double> weights_;  // of the options
  std::vector<OptionSet> subjects_;
  bool is_solvable_ = true;  // one network's exact answer comes in a small share of the time
  std::optional<Found> best_;
  Rational bound_;
  bool is_proved_ = false;
};

}  // namespace

std::optional<UpgradePlan> plan_upgrades_in_time(const Question& question, const std::vector<UpgradeOption>& options,
                                                 const UpgradeGoal& goal, Control& control) {
  return TimedUpgrades(question, options, goal, control).run();
}

}  // namespace flowrel
