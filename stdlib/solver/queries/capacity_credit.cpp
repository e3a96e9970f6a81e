#include <flowrel/cases.hpp>
#include <flowrel/errors.hpp>
#include <flowrel/service.hpp>
#include <map>

#include "stdlib/solver/cases/more_demand.hpp"
#include "stdlib/solver/cases/situations.hpp"

namespace flowrel {
namespace {

/// The expected shortfall of a network, in the user's terms, known as closely as has been needed.
class KnownShortfall {
 public:
  explicit KnownShortfall(Network network) : network_(std::move(network)) {}

  [[nodiscard]] const Enclosure& range() const { return range_; }

  /// The last step is the exact value, which alone settles a tie.
  void tighten(Control& control) {
    const Rational finest(1, 1'000'000);
    const bool sets_demands = network_.cases() && network_.cases()->set_demands();
    const Question question{
        network_, Measure::kExpectedShortfall,
        sets_demands ? std::vector<DemandCase>() : std::vector<DemandCase>{{network_.declared_demand()}}};
    closeness_ /= 30;
    BoundsGoal goal{.relative = closeness_,
                    .on_bounds = [&](const std::vector<Enclosure>& so_far) { narrow(so_far.front()); }};
    goal.gap = Rational(10).pow(-200);
    if (closeness_ >= finest) return narrow(bounds(question, goal, control).front());
    const Rational exact = solve(question, control).front();
    narrow({exact, exact});
  }

 private:
  void narrow(const Enclosure& more) {
    range_ = {std::max(range_.lower, more.lower * network_.unit()),
              std::min(range_.upper, more.upper * network_.unit())};
  }

  Network network_;
  Enclosure range_{0, kMaxCapacity};
  Rational closeness_ = 10;
};

LimitError out_of_seconds() {
  return {Limit::kTime, "the bounds on the shortfalls stay too wide to compare them", "allow more seconds"};
}

class CreditSearch {
 public:
  CreditSearch(const Network& network, const Network& better, std::size_t sink, double seconds, Control& control)
      : allowed_(network), better_(better), sink_(sink), seconds_(seconds), outer_(control), control_(control) {}

  /// The largest amount that is known to fit, and the largest that is not known not to.
  Enclosure run() {
    const Rational least = -largest_demand_of(better_, sink_);
    const auto surely_fits = [&](const Rational& amount) { return fits(amount) == true; };
    const auto may_fit = [&](const Rational& amount) { return fits(amount) != false; };
    const std::optional<Rational> lower = last_that(surely_fits, least, 0);
    if (lower) return {*lower, last_that(may_fit, least, *lower).value_or(*lower)};
    if (may_fit(least)) throw out_of_seconds();
    throw InputError("the second network has the larger expected shortfall even with no demand at that sink",
                     "the better network comes second");
  }

 private:
  /// Steps away from `start` in ever longer strides, and then halves. Nothing if it does not hold even at `least`.
  std::optional<Rational> last_that(const std::function<bool(const Rational&)>& holds, const Rational& least,
                                    const Rational& start) {
    constexpr int kLonger = 4;
    Rational low = start;
    Rational high = start;
    if (holds(start)) {
      for (Rational stride = 1; holds(high = low + stride); stride *= kLonger) low = high;
    } else {
      for (Rational stride = 1; !holds(low = std::max(high - stride, least)); stride *= kLonger) {
        if (low == least) return std::nullopt;
        high = low;
      }
    }
    while (high - low > 1) {
      const Rational middle = ((low + high) / 2).floor();
      (holds(middle) ? low : high) = middle;
    }
    return low;
  }

  /// Nothing if the bounds still overlap when this comparison's share of the time is up.
  std::optional<bool> fits(const Rational& amount) {
    constexpr double kShareOfOne = 0.2;  // of the time left, so that a near tie leaves some for the rest of the search
    const auto [place, is_new] = verdicts_.try_emplace(amount);
    if (!is_new) return place->second;
    KnownShortfall own(with_more_demand(better_, sink_, amount));
    const double left = seconds_ - std::chrono::duration<double>(Control::Clock::now() - start_).count();
    control_.set_time_limit(
        std::min(std::max(left * kShareOfOne, seconds_ / 100), outer_.seconds_left().value_or(seconds_)));
    const auto verdict = [&]() -> std::optional<bool> {
      if (own.range().upper <= allowed_.range().lower) return true;
      if (own.range().lower > allowed_.range().upper) return false;
      return std::nullopt;
    };
    try {
      while (!verdict()) (own.range().gap() >= allowed_.range().gap() ? own : allowed_).tighten(control_);
    } catch (const LimitError& limit) {
      outer_.check_stop();
      if (left < -seconds_) throw limit.limit() == Limit::kTime ? out_of_seconds() : limit;
    }
    return place->second = verdict();
  }

  KnownShortfall allowed_;
  const Network& better_;
  std::size_t sink_;
  double seconds_;
  Control& outer_;
  Control control_;
  Control::Clock::time_point start_ = Control::Clock::now();
  std::map<Rational, std::optional<bool>> verdicts_;
};

}  // namespace

Enclosure capacity_credit(const Network& network, const Network& better, std::size_t sink_of_better, double seconds,
                          Control& control) {
  network.check_terminals();
  better.check_terminals();
  if (sink_of_better >= better.sinks().size()) throw InputError("the sink is not in the network");
  return CreditSearch(network, better, sink_of_better, seconds, control).run();
}

}  // namespace flowrel
