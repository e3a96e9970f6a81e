#include "stdlib/solver/service/service_boxes.hpp"

#include <flowrel/errors.hpp>
#include <numeric>
#include <unordered_map>

#include "stdlib/solver/model/random_level.hpp"

namespace flowrel {
namespace {

/// A random component's own level, or a risk, whose level is 0 if it strikes and 1 if not.
template <class Mass>
struct BoxSide {
  std::vector<Capacity> levels;
  std::vector<Mass> masses;
  std::size_t low = 0;
  std::size_t high = levels.size() - 1;

  [[nodiscard]] Mass mass() const { return std::accumulate(masses.begin() + low, masses.begin() + high + 1, Mass()); }
};

struct HashOfLack {
  std::size_t operator()(const Rational& lack) const { return lack.hash(); }
};

/// The mass of the states in which one customer is cut off, and in which it lacks each amount.
template <class Mass>
struct MissedMasses {
  Mass cut_off{};
  std::unordered_map<Rational, Mass, HashOfLack> lacking{};
};

/// The decomposition of one situation, depth first. A mass is a probability in doubles, or a whole number over the
/// product of the sides' denominators.
template <class Mass>
class ServiceBoxes {
 public:
  ServiceBoxes(const Situations& situations, const Situation& situation, std::vector<BoxSide<Mass>> sides,
               Dispatcher& dispatcher, const Control& control)
      : missed(customer_count(situations.network())),
        situations_(situations),
        situation_(situation),
        dispatcher_(dispatcher),
        checkpoint_(control, 16),
        sides_(std::move(sides)) {
    situations.set_levels(situation, set_levels_);
  }

  /// Settles the present box, which has that mass, but for its parts that are no heavier than the threshold.
  void split(Mass mass, const Mass& threshold, int depth = 0) {
    constexpr int kDeepest = 2000;  // for the stack's sake
    if (mass <= threshold || depth == kDeepest) return void(left_open += mass);
    checkpoint_();
    ++boxes;
    std::vector<Mass*> sums;
    const std::vector<std::size_t> needed = serve_top(sums);
    std::vector<std::pair<std::size_t, std::size_t>> old_lows;
    for (std::size_t i = 0; i < sides_.size(); ++i) {
      BoxSide<Mass>& side = sides_[i];
      if (needed[i] == side.low) continue;
      const Mass of_rest = mass > 0 ? mass / side.mass() : mass;
      const std::size_t high = std::exchange(side.high, needed[i] - 1);
      split(of_rest * side.mass(), threshold, depth + 1);
      side.high = high;
      old_lows.emplace_back(i, std::exchange(side.low, needed[i]));
      mass = of_rest * side.mass();
    }
    for (const auto& [side, low] : old_lows) sides_[side].low = low;
    for (Mass* sum : sums) *sum += mass;
  }

  std::vector<MissedMasses<Mass>> missed;
  Mass left_open{};
  double boxes = 0;

 private:
  /// Serves the top of the box, lists the sums that it counts in, and gives the least rank of each side at which the
  /// result is the same.
  std::vector<std::size_t> serve_top(std::vector<Mass*>& sums) {
    const std::vector<std::size_t>& random = situations_.random_components();
    const std::vector<Risk>& risks = situations_.network().risks();
    levels_ = set_levels_;
    for (std::size_t i = 0; i < random.size(); ++i) levels_[random[i]] = sides_[i].levels[sides_[i].high];
    strikes_.clear();
    for (std::size_t i = random.size(); i < sides_.size(); ++i)
      strikes_.push_back(sides_[i].levels[sides_[i].high] == 0);
    situations_.apply_strikes(strikes_, levels_);
    const Shares& shares = dispatcher_.share_out(situation_, levels_);
    for (std::size_t i = 0; i < missed.size(); ++i) {
      if (!shares.is_connected[i]) sums.push_back(&missed[i].cut_off);
      if (!shares.lacks[i].is_zero()) sums.push_back(&missed[i].lacking[shares.lacks[i]]);
    }
    std::vector<std::size_t> needed;
    needed.reserve(sides_.size());
    for (const BoxSide<Mass>& side : sides_) needed.push_back(side.low);
    const auto raise_until_enough = [&](std::size_t place, const auto& left_of) {
      while (left_of(sides_[place].levels[needed[place]]) < shares.used[random[place]]) ++needed[place];
    };
    for (std::size_t i = 0; i < random.size(); ++i) raise_until_enough(i, std::identity());
    for (std::size_t i = 0; i < risks.size(); ++i) {
      for (const std::size_t hit : risks[i].hits) {
        if (shares.used[hit] == 0) continue;
        if (!strikes_[i]) {
          needed[random.size() + i] = sides_[random.size() + i].high;
        } else if (const std::optional<std::size_t> place = situations_.random_place(hit)) {
          raise_until_enough(*place, [&](Capacity own) { return risks[i].left_of(own); });
        }
      }
    }
    return needed;
  }

  const Situations& situations_;
  const Situation& situation_;
  Dispatcher& dispatcher_;
  PeriodicCheck checkpoint_;
  std::vector<BoxSide<Mass>> sides_;
  State set_levels_;
  State levels_;
  std::vector<bool> strikes_;
};

std::vector<BoxSide<double>> sides_in_doubles(const Situations& situations, const Situation& situation) {
  std::vector<BoxSide<double>> sides;
  for (const Odds* odds : situations.profiles()[situation.profile].odds)
    sides.push_back({odds->levels, odds->probabilities});
  for (std::size_t risk = 0; risk < situations.network().risks().size(); ++risk) {
    Odds odds = Odds::of(input_in(situations.network(), *situation.in, situations.network().components().size() + risk),
                         nullptr);
    sides.push_back({std::move(odds.levels), std::move(odds.probabilities)});
  }
  return sides;
}

}  // namespace

std::vector<Misses<Rational>> misses_by_boxes(const Situations& situations, const Control& control) {
  const Network& network = situations.network();
  const std::unique_ptr<Dispatcher> dispatcher = Dispatcher::of(situations, control);
  std::vector<Misses<Rational>> misses(customer_count(network));
  for (const Situation& situation : situations.all()) {
    control.check();
    std::vector<BoxSide<BigInt>> sides;
    BigInt whole = 1;
    const auto add_side = [&](const Distribution& distribution) {
      RandomLevel level = RandomLevel::of(distribution, kUnlimited);
      whole *= level.denominator;
      sides.push_back({std::move(level.levels), std::move(level.weights)});
    };
    for (const std::size_t component : situations.random_components())
      add_side(capacity_in(network, *situation.in, component));
    for (std::size_t risk = 0; risk < network.risks().size(); ++risk)
      add_side(input_in(network, *situation.in, network.components().size() + risk));
    ServiceBoxes<BigInt> boxes(situations, situation, std::move(sides), *dispatcher, control);
    boxes.split(whole, 0);
    if (boxes.left_open != 0) throw LimitError("fair shares pass the limit on the components that are down at once");
    const Rational weight =
        situation.in->probability * (situation.asked != nullptr ? situation.asked->probability : 1) * ratio(1, whole);
    for (std::size_t i = 0; i < misses.size(); ++i) {
      BigInt unserved = 0;
      Rational lacking;
      for (const auto& [lack, mass] : boxes.missed[i].lacking) {
        unserved += mass;
        lacking += lack * ratio(mass, 1);
      }
      misses[i].cut_off += weight * ratio(boxes.missed[i].cut_off, 1);
      misses[i].unserved += weight * ratio(unserved, 1);
      misses[i].shortfall += weight * lacking;
    }
  }
  return misses;
}

LikelyMisses misses_in_likely_boxes(const Situations& situations, double threshold, const Control& control) {
  const std::unique_ptr<Dispatcher> dispatcher = Dispatcher::of(situations, control);
  LikelyMisses likely;
  likely.found.resize(customer_count(situations.network()));
  likely.demand_left_open.resize(likely.found.size());
  PeriodicCheck checkpoint(control, 16);
  for (const Situation& situation : situations.all()) {
    checkpoint();
    double open = situation.probability;
    if (open > threshold) {
      ServiceBoxes<double> boxes(situations, situation, sides_in_doubles(situations, situation), *dispatcher, control);
      boxes.split(situation.probability, threshold);
      open = boxes.left_open;
      likely.boxes += boxes.boxes;
      for (std::size_t i = 0; i < likely.found.size(); ++i) {
        likely.found[i].cut_off += boxes.missed[i].cut_off;
        for (const auto& [lack, mass] : boxes.missed[i].lacking) {
          likely.found[i].unserved += mass;
          likely.found[i].shortfall += mass * lack.to_double();
        }
      }
    }
    likely.left_open += open;
    const std::vector<Rational> demands = demands_of_customers(situations, situation);
    for (std::size_t i = 0; i < demands.size(); ++i) likely.demand_left_open[i] += open * demands[i].to_double();
  }
  return likely;
}

}  // namespace flowrel
