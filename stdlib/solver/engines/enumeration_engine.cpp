#include <fmt/format.h>

#include <cmath>
#include <flowrel/errors.hpp>

#include "stdlib/solver/engines/engine.hpp"
#include "stdlib/solver/model/weights.hpp"

namespace flowrel {
namespace {

/// A state takes about a microsecond, so this many take a quarter of an hour.
constexpr std::uint64_t kMaxEnumeratedStates = 1'000'000'000;

class EnumerationEngine final : public Engine {
 public:
  EnumerationEngine(const Task& task, const MonotoneEvent& event, const Control& control)
      : event_(event), checkpoint_(control), corner_(event.levels.size()) {
    double digits = 0;
    for (const Distribution& levels : event.levels) {
      if (states_ <= kMaxEnumeratedStates) states_ *= levels.size();
      digits += std::log10(levels.size());
      if (!levels.is_certain()) random_.push_back({state_.size(), Weights(levels)});
      state_.push_back(levels.max());
    }
    if (states_ <= kMaxEnumeratedStates) return;
    const std::string cause =
        fmt::format("the network has about 10^{:.1f} states, past enumeration's limit of 10^9", digits);
    if (task.traits().is_monotone) throw LimitError(Limit::kNamedMethod, cause);
    if (!task.traits().is_users) throw LimitError(cause);
    throw LimitError(cause, "if raising a level never makes the event false, say so with monotone: true");
  }

  [[nodiscard]] std::optional<Bid> bid() const override {
    return Bid{static_cast<double>(states_) * event_.work_of_box};
  }

  Found take_turn(const Effort& /*effort*/, Control& /*control*/) override {
    BigInt denominator = 1;
    for (const Coordinate& coordinate : random_) denominator *= coordinate.weights.denominator;
    return Found::exact(Answer::yes_with(ratio(weight_of_successes(0), denominator), event_.success));
  }

  [[nodiscard]] Prospect prospect() const override {
    constexpr double kMinutes = 120;
    return bid()->work > kMinutes ? Prospect::kOutOfReach : Prospect::kOpen;
  }

  void note(Control& control) const override { control.note("states", std::to_string(states_)); }

 private:
  struct Coordinate {
    std::size_t place;
    Weights weights;
  };

  // Each level at least doubles the states, so their limit keeps this recursion shallow.
  BigInt weight_of_successes(std::size_t depth) {
    if (depth == random_.size()) {
      checkpoint_();
      return event_.judge(state_, state_, corner_) == event_.success ? 1 : 0;
    }
    const auto& [place, weights] = random_[depth];
    BigInt sum;
    for (std::size_t k = 0; k < weights.numerators.size(); ++k) {
      state_[place] = event_.levels[place][k].level;
      BigInt part = weight_of_successes(depth + 1);
      part *= weights.numerators[k];
      sum += part;
    }
    return sum;
  }

  const MonotoneEvent& event_;
  PeriodicCheck checkpoint_;
  State state_;
  State corner_;
  std::vector<Coordinate> random_;
  std::uint64_t states_ = 1;
};

}  // namespace

void add_enumeration(Contest& contest, Engines& engines) {
  engines.push_back(std::make_unique<EnumerationEngine>(contest.task, contest.event, contest.control));
}

}  // namespace flowrel
