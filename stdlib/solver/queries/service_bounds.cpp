// Bounds on what each customer gets.

#include <cmath>
#include <flowrel/errors.hpp>

#include "stdlib/solver/queries/question_bounds.hpp"
#include "stdlib/solver/queries/service.hpp"
#include "stdlib/solver/service/connections.hpp"
#include "stdlib/solver/service/service_boxes.hpp"

namespace flowrel {
namespace {

/// The bounds of some questions with one number each, side by side.
class BoundsSideBySide final : public AnswerBounds {
 public:
  BoundsSideBySide(const Question& question, const std::vector<Measure>& measures, const Control& setup,
                   Control& control) {
    for (const Measure measure : measures)
      parts_.push_back(
          bounds_of_answer(questions_.emplace_back(question_beside_service(question, measure)), setup, control));
    is_open_.assign(parts_.size(), true);
  }

  bool tighten(bool /*may_use_all_time*/) override {
    for (std::size_t i = 0; i < parts_.size(); ++i)
      is_open_[i] = is_open_[i] && !parts_[i]->numbers().front().is_exact() && parts_[i]->tighten(false);
    return std::find(is_open_.begin(), is_open_.end(), true) != is_open_.end();
  }
  std::vector<Enclosure> numbers() override {
    std::vector<Enclosure> numbers;
    numbers.reserve(parts_.size());
    for (const auto& part : parts_) numbers.push_back(part->numbers().front());
    return numbers;
  }
  void note(Control& control) const override { parts_.back()->note(control); }

 private:
  std::deque<Question> questions_;
  std::vector<std::unique_ptr<AnswerBounds>> parts_;
  std::vector<bool> is_open_;
};

/// What each sink would miss if a connection were all that it needed.
std::vector<Misses<Enclosure>> misses_in_lanes(const Question& question, const Connections& connections,
                                               const Control& control) {
  const Question same = question.on(connections.network());
  std::vector<Misses<double>> sums(question.network.sinks().size());
  for (std::span<const Case> cases = cases_or_unchanged(connections.network()); !cases.empty();) {
    const std::span<const Case> some = cases.first(std::min(cases.size(), CaseLanes::kCount));
    cases = cases.subspan(some.size());
    const std::vector<CaseLanes> cut_off =
        cut_off_probabilities(*connections.diagram(), connections.odds_of(some), control);
    for (std::size_t lane = 0; lane < some.size(); ++lane) {
      const double probability = some[lane].probability.to_double();
      const std::vector<Rational> amounts = mean_demands(same, some[lane]);
      const std::vector<Rational> asks = mean_demands(same, some[lane], true);
      for (std::size_t i = 0; i < sums.size(); ++i) {
        const double weighted = probability * cut_off[i].of[lane];
        sums[i].cut_off += weighted;
        sums[i].unserved += weighted * asks[i].to_double();
        sums[i].shortfall += weighted * amounts[i].to_double();
      }
    }
  }
  const auto enclosed = [](double number) { return enclosure_of_doubles(number, number, CaseLanes::kRounding); };
  std::vector<Misses<Enclosure>> misses;
  misses.reserve(sums.size());
  for (const Misses<double>& sum : sums) {
    misses.push_back(connections.is_always_reached(misses.size())
                         ? Misses<Enclosure>{{0, 0}, {0, 0}, {0, 0}}
                         : Misses<Enclosure>{enclosed(sum.cut_off), enclosed(sum.unserved), enclosed(sum.shortfall)});
  }
  return misses;
}

/// The likeliest boxes bound the shares from both sides. A customer that is cut off gets nothing, and none misses more
/// than all do together.
class CustomerBounds final : public AnswerBounds {
 public:
  CustomerBounds(const Question& question, const Control& setup, Control& control)
      : question_(question),
        setup_(setup),
        control_(control),
        is_by_connections_(only_connection_matters(question)),
        situations_(question, setup),
        misses_(customer_count(question.network), {{}, {}, {0, kMaxCapacity}}) {
    add_likely_boxes(setup);
  }

  bool tighten(bool may_use_all_time) override {
    if (exact_) return false;
    if (!std::exchange(has_tried_sweep_, true) && !question_.network.traffic()) {
      sweep_for_connections();
    } else if (is_nearly_exact_) {
      exact_ = solve(question_, control_);
    } else if (question_.measure != Measure::kService) {
      if (!tasks_) tasks_.emplace(question_, setup_, control_);
      return tasks_->tighten(may_use_all_time);
    } else {
      add_likely_boxes(control_);
      tighten_totals();
    }
    return true;
  }

  std::vector<Enclosure> numbers() override {
    std::vector<Enclosure> numbers;
    if (exact_) {
      for (const Rational& number : *exact_) numbers.push_back({number, number});
      return numbers;
    }
    Enclosure total{0, 0};
    for (const Misses<Enclosure>& own : misses_) {
      if (question_.measure == Measure::kService)
        numbers.insert(numbers.end(), {complement_of(own.cut_off), complement_of(own.unserved)});
      numbers.push_back(own.shortfall);
      total = {total.lower + own.shortfall.lower, total.upper + own.shortfall.upper};
    }
    if (question_.measure == Measure::kExpectedShortfall) numbers = {total};
    if (question_.measure == Measure::kReliability) numbers = {complement_of(misses_.front().unserved)};  // of one sink
    if (tasks_) std::transform(numbers.begin(), numbers.end(), tasks_->numbers().begin(), numbers.begin(), common_part);
    return numbers;
  }

  void note(Control& control) const override {
    control.note("engine", is_swept_ ? (is_by_connections_ ? "one sweep for all nodes"
                                                           : "one sweep for all nodes, likeliest boxes")
                                     : "likeliest boxes");
    if (tasks_) tasks_->note(control);
  }

 private:
  void sweep_for_connections() {
    constexpr double kStatesInSecond = 1e6;  // about what a sweep for all nodes can build
    const double states = std::min(control_.seconds_left().value_or(10), 100.0) * kStatesInSecond;
    const Connections connections(
        question_.network, nodes_of_sinks(question_.network),
        std::min(static_cast<std::size_t>(std::max(states, 0.0)), Connections::affordable_states(control_)), control_);
    if (connections.diagram() == nullptr) return;
    const std::vector<Misses<Enclosure>> found = misses_in_lanes(question_, connections, control_);
    for (std::size_t i = 0; i < misses_.size(); ++i) {
      narrow(misses_[i], is_by_connections_ ? found[i]
                                            : Misses<Enclosure>{found[i].cut_off,
                                                                {found[i].unserved.lower, 1},
                                                                {found[i].shortfall.lower, kMaxCapacity}});
    }
    is_swept_ = true;
    is_nearly_exact_ = is_nearly_exact_ || is_by_connections_;
  }

  static void narrow(Misses<Enclosure>& known, const Misses<Enclosure>& more) {
    known = {common_part(known.cut_off, more.cut_off), common_part(known.unserved, more.unserved),
             common_part(known.shortfall, more.shortfall)};
  }

  /// Each round starts afresh, with a threshold that should give it about three times the boxes of the last.
  void add_likely_boxes(const Control& control) {
    constexpr double kGrowth = 3;
    const LikelyMisses likely = misses_in_likely_boxes(situations_, threshold_, control);
    for (std::size_t i = 0; i < misses_.size(); ++i) {
      const Misses<double>& found = likely.found[i];
      const auto enclosed = [](double least, double open) {
        return enclosure_of_doubles(least, least + open, LikelyMisses::kRounding);
      };
      narrow(misses_[i], {enclosed(found.cut_off, likely.left_open), enclosed(found.unserved, likely.left_open),
                          enclosed(found.shortfall, likely.demand_left_open[i])});
    }
    is_nearly_exact_ = likely.left_open == 0;
    const double fall = last_threshold_ / threshold_;
    const double exponent = boxes_ > 0 && likely.boxes > boxes_ ? std::log(likely.boxes / boxes_) / std::log(fall) : 0;
    last_threshold_ = threshold_;
    threshold_ /= std::pow(kGrowth, 1 / std::clamp(exponent, 0.5, 1.0));
    boxes_ = likely.boxes;
  }

  /// The work on the totals grows about as fast as that on the boxes.
  void tighten_totals() {
    constexpr double kWorthTotals = 5000;
    constexpr int kTurns = 10;
    if (boxes_ < kWorthTotals || is_nearly_exact_ || question_.network.traffic()) return;
    if (!totals_)
      totals_.emplace(question_, std::vector{Measure::kReliability, Measure::kExpectedShortfall}, setup_, control_);
    for (int turn = 0; turn < kTurns && totals_->tighten(false);) {
      ++turn;
    }
    const std::vector<Enclosure> totals = totals_->numbers();
    for (Misses<Enclosure>& own : misses_) narrow(own, {{}, {0, 1 - totals[0].lower}, {0, totals[1].upper}});
  }

  const Question& question_;
  const Control& setup_;
  Control& control_;
  bool is_by_connections_;
  Situations situations_;
  std::vector<Misses<Enclosure>> misses_;
  bool has_tried_sweep_ = false;
  bool is_swept_ = false;
  bool is_nearly_exact_ = false;  // only the rounding of doubles is left
  double threshold_ = 0.1;
  double last_threshold_ = 1;
  double boxes_ = 0;
  std::optional<BoundsSideBySide> totals_;
  std::optional<QuestionBounds> tasks_;
  std::optional<std::vector<Rational>> exact_;
};

/// An importance that connections decide is exact at once if there is a diagram. Otherwise it takes tasks.
class ConnectionImportanceBounds final : public AnswerBounds {
 public:
  ConnectionImportanceBounds(const Question& question, const Control& setup, Control& control)
      : question_(question), setup_(setup), control_(control) {
    Rational demand;
    for (const Case& in : cases_or_unchanged(question.network)) {
      for (const Rational& mean : mean_demands(question, in)) demand += in.probability * mean;
    }
    for (std::size_t i = 0; i < question.network.components().size() + question.network.risks().size(); ++i)
      known_.insert(known_.end(), {{0, demand}, {0, demand}, {}});
  }

  bool tighten(bool may_use_all_time) override {
    if (tasks_) return tasks_->tighten(may_use_all_time);
    if (std::exchange(is_solved_, true)) return false;
    if (const auto exact = solve_for_customers(question_, control_)) {
      for (std::size_t i = 0; i < known_.size(); ++i) known_[i] = {(*exact)[i], (*exact)[i]};
    } else {
      tasks_.emplace(question_, setup_, control_);
    }
    return true;
  }
  std::vector<Enclosure> numbers() override { return tasks_ ? tasks_->numbers() : known_; }
  void note(Control& control) const override {
    tasks_ ? tasks_->note(control) : control.note("engine", "one sweep for all nodes");
  }

 private:
  const Question& question_;
  const Control& setup_;
  Control& control_;
  std::vector<Enclosure> known_;
  bool is_solved_ = false;
  std::optional<QuestionBounds> tasks_;
};

}  // namespace

std::unique_ptr<AnswerBounds> bounds_for_customers(const Question& question, const Control& setup, Control& control) {
  if (question.measure == Measure::kShortfallImportance)
    return std::make_unique<ConnectionImportanceBounds>(question, setup, control);
  if (question.measure != Measure::kService || question.network.sinks().size() != 1)
    return std::make_unique<CustomerBounds>(question, setup, control);
  const std::vector measures{Measure::kConnectivity, Measure::kReliability, Measure::kExpectedShortfall};
  return std::make_unique<BoundsSideBySide>(question, measures, setup, control);
}

}  // namespace flowrel
