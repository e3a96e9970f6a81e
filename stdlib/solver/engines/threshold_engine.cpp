#include <algorithm>
#include <cassert>
#include <cmath>

#include "stdlib/solver/engines/engine.hpp"
#include "stdlib/solver/model/weights.hpp"

namespace flowrel {
namespace {

/// Thirteen components of four levels. Their thresholds take 64 MiB, and about half a minute to find.
constexpr double kMostColumns = 1 << 24;

/// A *column* is the states that differ only in the coordinate with the most levels. Its *threshold* is the number of
/// its states at which the event fails, which are its lowest ones. The event is monotone, so raising any other
/// coordinate cannot raise the threshold. The columns already done thus give a bound, and one call of the event mostly
/// confirms it. Decomposition needs several calls for each coordinate of each box, and an event such as a sum of levels
/// has very many boxes.
class ThresholdEngine final : public Engine {
 public:
  ThresholdEngine(const MonotoneEvent& event, const Control& control)
      : event_(event), control_(control), checkpoint_(control), corner_(event.levels.size()) {
    for (const Distribution& levels : event.levels) {
      if (!levels.is_certain()) random_.push_back({state_.size(), Weights(levels)});
      state_.push_back(levels.max());
    }
    assert(!random_.empty());
    std::stable_sort(random_.begin(), random_.end(), [](const Coordinate& a, const Coordinate& b) {
      return a.weights.numerators.size() < b.weights.numerators.size();
    });
    for (auto coordinate = random_.rbegin() + 1; coordinate != random_.rend(); ++coordinate) {
      coordinate->stride = columns_;
      columns_ *= coordinate->weights.numerators.size();
    }
    const std::vector<BigInt>& weights = random_.back().weights.numerators;
    weight_from_.resize(weights.size() + 1);
    for (std::size_t k = weights.size(); k-- > 0;) weight_from_[k] = weight_from_[k + 1] + weights[k];
  }

  /// About one call of the event for each column. A box costs one call for each coordinate, which gives a call's work.
  [[nodiscard]] std::optional<Bid> bid() const override {
    return Bid{static_cast<double>(columns_) * event_.work_of_box / static_cast<double>(state_.size())};
  }

  Found take_turn(const Effort& /*effort*/, Control& /*control*/) override {
    control_.check_room_if_large(columns_ * sizeof(Threshold));
    thresholds_.reserve(columns_);
    BigInt denominator = 1;
    for (const Coordinate& coordinate : random_) denominator *= coordinate.weights.denominator;
    return Found::exact(Answer::yes_with(ratio(weight_of_successes(0), denominator), event_.success));
  }

  void note(Control& control) const override { control.note("columns", std::to_string(columns_)); }

 private:
  using Threshold = std::uint32_t;

  struct Coordinate {
    std::size_t place;
    Weights weights;
    std::size_t stride = 0;  // between columns that differ by one of its levels
    std::size_t level = 0;   // in the state at hand, counted from the lowest
  };

  void set_level(Coordinate& coordinate, std::size_t level) {
    coordinate.level = level;
    state_[coordinate.place] = event_.levels[coordinate.place][level].level;
  }

  // Each coordinate at least doubles the columns, so their limit keeps this recursion shallow.
  BigInt weight_of_successes(std::size_t depth) {
    if (depth + 1 == random_.size()) return weight_from_[thresholds_.emplace_back(next_threshold())];
    Coordinate& coordinate = random_[depth];
    BigInt sum;
    if (const std::size_t columns = coordinate.stride * coordinate.weights.numerators.size();
        least_below(depth, thresholds_.size() + columns - 1) == never() && !holds_at_top(depth)) {
      thresholds_.insert(thresholds_.end(), columns, never());
      return sum;
    }
    for (std::size_t level = 0; level < coordinate.weights.numerators.size(); ++level) {
      set_level(coordinate, level);
      sum += weight_of_successes(depth + 1) * coordinate.weights.numerators[level];
    }
    return sum;
  }

  [[nodiscard]] Threshold never() const { return static_cast<Threshold>(weight_from_.size() - 1); }

  /// The least threshold of the columns that lie one level below `column` in a coordinate before `depth`.
  [[nodiscard]] Threshold least_below(std::size_t depth, std::size_t column) const {
    Threshold least = never();
    for (std::size_t i = 0; i < depth; ++i) {
      if (random_[i].level > 0) least = std::min(least, thresholds_[column - random_[i].stride]);
    }
    return least;
  }

  bool holds() { return event_.judge(state_, state_, corner_) == event_.success; }

  /// With the coordinates from `depth` on at their highest.
  bool holds_at_top(std::size_t depth) {
    for (std::size_t i = depth; i < random_.size(); ++i)
      set_level(random_[i], random_[i].weights.numerators.size() - 1);
    return holds();
  }

  Threshold next_threshold() {
    checkpoint_();
    Threshold enough = least_below(random_.size() - 1, thresholds_.size());
    // Most thresholds are that bound or one less, so those are tried before halving.
    for (Threshold least = 0, tries = 0; least < enough; ++tries) {
      const Threshold level = tries < 2 ? enough - 1 : least + (enough - least) / 2;
      set_level(random_.back(), level);
      if (holds()) {
        enough = level;
      } else {
        least = level + 1;
      }
    }
    return enough;
  }

  const MonotoneEvent& event_;
  const Control& control_;
  PeriodicCheck checkpoint_;
  State state_;
  State corner_;
  std::vector<Coordinate> random_;   // the one that runs along a column is last
  std::vector<BigInt> weight_from_;  // for each threshold, of the levels that succeed
  std::size_t columns_ = 1;
  std::vector<Threshold> thresholds_;  // of the columns so far, in the order of their levels
};

}  // namespace

bool suits_thresholds(const Task& task) {
  if (!task.traits().is_users || !task.traits().is_monotone || task.wants_conditionals) return false;
  double states = std::exp2(task.network.risks().size());
  double longest_column = 1;
  for (const Component& component : task.network.components()) {
    const auto levels = static_cast<double>(component.capacity.size());
    states *= levels;
    longest_column = std::max(longest_column, levels);
  }
  return longest_column > 1 && states <= kMostColumns * longest_column;
}

void add_thresholds(Contest& contest, Engines& engines) {
  engines.push_back(std::make_unique<ThresholdEngine>(contest.event, contest.control));
}

}  // namespace flowrel
