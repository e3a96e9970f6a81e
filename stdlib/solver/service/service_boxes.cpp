#include "stdlib/solver/service/service_boxes.hpp"

#include <numeric>

namespace flowrel {
namespace {

/// A random component's own level, or a risk, whose level is 0 if it strikes and 1 if not.
template <class Number>
struct BoxSide {
  std::vector<Capacity> levels;
  std::vector<Number> probabilities;
  std::size_t low = 0;
  std::size_t high = levels.size() - 1;

  [[nodiscard]] Number between(std::size_t first, std::size_t last) const {
    return std::accumulate(probabilities.begin() + first, probabilities.begin() + last + 1, Number());
  }
};

template <class Number>
Number as_number(const Rational& exact) {
  if constexpr (std::is_same_v<Number, double>) {
    return exact.to_double();
  } else {
    return exact;
  }
}

/// The decomposition of one situation, depth first.
template <class Number>
class ServiceBoxes {
 public:
  ServiceBoxes(const Situations& situations, double threshold, const Control& control)
      : misses(customer_count(situations.network())),
        situations_(situations),
        dispatcher_(Dispatcher::of(situations, control)),
        threshold_(threshold),
        checkpoint_(control, 16) {}

  /// Returns the probability that it leaves open.
  Number add(const Situation& situation) {
    const Network& network = situations_.network();
    situation_ = &situation;
    situations_.set_levels(situation, set_levels_);
    sides_.clear();
    const auto add_side = [&](const Distribution& distribution) {
      std::vector<Capacity> levels;
      std::vector<Number> probabilities;
      for (const auto& [level, probability] : distribution) {
        levels.push_back(level);
        probabilities.push_back(as_number<Number>(probability));
      }
      sides_.push_back({std::move(levels), std::move(probabilities)});
    };
    for (const std::size_t component : situations_.random_components()) {
      if constexpr (std::is_same_v<Number, double>) {
        const Odds& odds = *situations_.profiles()[situation.profile].odds[sides_.size()];
        sides_.push_back({odds.levels, odds.probabilities});
      } else {
        add_side(capacity_in(network, *situation.in, component));
      }
    }
    for (std::size_t risk = 0; risk < network.risks().size(); ++risk) {
      const Rational* own = find_change(situation.in->risks, risk);
      const Rational& strikes = own != nullptr ? *own : network.risks()[risk].probability;
      add_side(Distribution({{0, strikes}, {1, 1 - strikes}}));
    }
    left_open_ = 0;
    split(
        as_number<Number>(situation.in->probability * (situation.asked != nullptr ? situation.asked->probability : 1)));
    return left_open_;
  }

  std::vector<Misses<Number>> misses;
  double boxes = 0;

 private:
  /// Serves the top of the box, and gives the least rank of each side at which the result is the same.
  std::vector<std::size_t> serve_top(std::vector<std::pair<std::size_t, Misses<Number>>>& missed) {
    const std::vector<std::size_t>& random = situations_.random_components();
    const std::vector<Risk>& risks = situations_.network().risks();
    levels_ = set_levels_;
    for (std::size_t i = 0; i < random.size(); ++i) levels_[random[i]] = sides_[i].levels[sides_[i].high];
    strikes_.clear();
    for (std::size_t i = random.size(); i < sides_.size(); ++i)
      strikes_.push_back(sides_[i].levels[sides_[i].high] == 0);
    situations_.apply_strikes(strikes_, levels_);
    const Shares& shares = dispatcher_->share_out(*situation_, levels_);
    for (std::size_t i = 0; i < misses.size(); ++i) {
      const bool lacks = !shares.lacks[i].is_zero();
      if (lacks || !shares.is_connected[i])
        missed.push_back(
            {i, {Number(shares.is_connected[i] ? 0 : 1), Number(lacks ? 1 : 0), as_number<Number>(shares.lacks[i])}});
    }
    std::vector<std::size_t> needed;
    for (const BoxSide<Number>& side : sides_) needed.push_back(side.low);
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

  void split(Number probability) {
    if constexpr (std::is_same_v<Number, double>) {
      constexpr int kDeepest = 2000;  // for the stack's sake
      if (probability <= threshold_ || depth_ == kDeepest) return void(left_open_ += probability);
    }
    checkpoint_();
    ++boxes;
    ++depth_;
    std::vector<std::pair<std::size_t, Misses<Number>>> missed;
    const std::vector<std::size_t> needed = serve_top(missed);
    std::vector<std::pair<std::size_t, std::size_t>> old_lows;
    for (std::size_t i = 0; i < sides_.size(); ++i) {
      BoxSide<Number>& side = sides_[i];
      if (needed[i] == side.low) continue;
      const Number of_rest = probability / side.between(side.low, side.high);
      const std::size_t high = std::exchange(side.high, needed[i] - 1);
      split(of_rest * side.between(side.low, side.high));
      side.high = high;
      old_lows.emplace_back(i, std::exchange(side.low, needed[i]));
      probability = of_rest * side.between(side.low, side.high);
    }
    for (const auto& [side, low] : old_lows) sides_[side].low = low;
    for (const auto& [customer, own] : missed) {
      misses[customer].cut_off += probability * own.cut_off;
      misses[customer].unserved += probability * own.unserved;
      misses[customer].shortfall += probability * own.shortfall;
    }
    --depth_;
  }

  const Situations& situations_;
  std::unique_ptr<Dispatcher> dispatcher_;
  double threshold_;
  PeriodicCheck checkpoint_;
  const Situation* situation_ = nullptr;
  std::vector<BoxSide<Number>> sides_;
  State set_levels_;
  State levels_;
  std::vector<bool> strikes_;
  Number left_open_{};
  int depth_ = 0;
};

}  // namespace

std::vector<Misses<Rational>> misses_by_boxes(const Situations& situations, const Control& control) {
  ServiceBoxes<Rational> boxes(situations, 0, control);
  for (const Situation& situation : situations.all()) boxes.add(situation);
  return std::move(boxes.misses);
}

LikelyMisses misses_in_likely_boxes(const Situations& situations, double threshold, const Control& control) {
  ServiceBoxes<double> boxes(situations, threshold, control);
  LikelyMisses likely;
  likely.demand_left_open.resize(boxes.misses.size());
  for (const Situation& situation : situations.all()) {
    control.check_stop();
    const double open = situation.probability <= threshold ? situation.probability : boxes.add(situation);
    if (open == 0) continue;
    likely.left_open += open;
    const std::vector<Rational> demands = demands_of_customers(situations, situation);
    for (std::size_t i = 0; i < demands.size(); ++i) likely.demand_left_open[i] += open * demands[i].to_double();
  }
  likely.found = std::move(boxes.misses);
  likely.boxes = boxes.boxes;
  return likely;
}

}  // namespace flowrel
