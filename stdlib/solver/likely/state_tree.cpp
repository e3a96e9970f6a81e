#include "stdlib/solver/likely/state_tree.hpp"

#include <algorithm>
#include <cmath>

#include "stdlib/solver/model/weights.hpp"

namespace flowrel::likely {
namespace {

double logarithm_of(const BigInt& whole) {
  long exponent = 0;
  const double mantissa = mpz_get_d_2exp(&exponent, whole.backend().data());
  return std::log2(mantissa) + static_cast<double>(exponent);
}

Rarity rarity_of(const BigInt& weight, const BigInt& denominator) {
  return std::max<Rarity>(std::llround((logarithm_of(denominator) - logarithm_of(weight)) * kRarityOfHalf), 0);
}

Coordinate coordinate_of(std::size_t input, const Distribution& outcomes) {
  Weights weights(outcomes);
  Coordinate coordinate{input, std::move(weights.numerators), std::move(weights.denominator)};
  coordinate.of_any_drop = rarity_of(coordinate.denominator - coordinate.weights.back(), coordinate.denominator);
  for (std::size_t outcome = 0; outcome + 1 < outcomes.size(); ++outcome) {
    const Rarity rarity = rarity_of(coordinate.weights[outcome], coordinate.denominator);
    coordinate.drops.push_back({outcome, std::max(rarity, coordinate.of_any_drop)});
  }
  std::stable_sort(coordinate.drops.begin(), coordinate.drops.end(),
                   [](const auto& a, const auto& b) { return a.rarity < b.rarity; });
  return coordinate;
}

}  // namespace

StateTree::StateTree(const Network& network, bool is_exact, const Control& control)
    : component_count(network.components().size()) {
  PeriodicCheck checkpoint(control, 64);
  for (std::size_t i = 0; i < component_count; ++i, checkpoint()) {
    const Distribution& capacity = network.components()[i].capacity;
    if (!capacity.is_certain()) coordinates.push_back(coordinate_of(i, capacity));
  }
  for (std::size_t i = 0; i < network.risks().size(); ++i) {
    const Rational& strikes = network.risks()[i].probability;
    if (0 < strikes && strikes < 1)
      coordinates.push_back(coordinate_of(component_count + i, Distribution({{0, strikes}, {1, 1 - strikes}})));
  }
  std::stable_sort(coordinates.begin(), coordinates.end(),
                   [](const Coordinate& a, const Coordinate& b) { return a.of_any_drop < b.of_any_drop; });
  link_components(network);
  set_masses(is_exact, control);
}

void StateTree::link_components(const Network& network) {
  levels_.resize(component_count);
  const auto left_by = [&](const Risk& risk, std::size_t component) {
    std::vector<Capacity> left;
    for (const Outcome& outcome : network.components()[component].capacity) left.push_back(risk.left_of(outcome.level));
    return left;
  };
  for (std::size_t i = 0; i < component_count; ++i) {
    for (const Outcome& outcome : network.components()[i].capacity) levels_[i].own.push_back(outcome.level);
  }
  for (const Risk& risk : network.risks()) {
    for (std::size_t i = 0; risk.probability == 1 && i < risk.hits.size(); ++i) {
      std::vector<Capacity>& own = levels_[risk.hits[i]].own;
      const std::vector<Capacity> left = left_by(risk, risk.hits[i]);
      std::transform(own.begin(), own.end(), left.begin(), own.begin(),
                     [](Capacity a, Capacity b) { return std::min(a, b); });
    }
  }
  for (std::size_t place = 0; place < coordinates.size(); ++place) {
    Coordinate& coordinate = coordinates[place];
    if (coordinate.input < component_count) {
      levels_[coordinate.changes.emplace_back(coordinate.input)].coordinate = place;
      continue;
    }
    const Risk& risk = network.risks()[coordinate.input - component_count];
    coordinate.changes = risk.hits;
    for (const std::size_t hit : risk.hits) levels_[hit].risks.push_back({place, left_by(risk, hit)});
  }
}

void StateTree::set_masses(bool is_exact, const Control& control) {
  constexpr std::size_t kSpareBits = 128;
  constexpr std::size_t kDropsThatCount = 4;  // a state with this many of the rarest drops still has the spare bits
  Rarity of_root = 0;
  Rarity rarest = 0;
  std::size_t exact_bits = 0;
  for (Coordinate& coordinate : coordinates) {
    coordinate.of_tops_before = of_root;
    of_root += rarity_of(coordinate.weights.back(), coordinate.denominator);
    rarest = std::max(rarest, coordinate.of_any_drop);
    exact_bits += msb(coordinate.denominator) + 1;
  }
  const std::size_t precision = kSpareBits + kDropsThatCount * static_cast<std::size_t>(rarest / kRarityOfHalf);
  const std::size_t rounded_bits = precision + static_cast<std::size_t>(of_root / kRarityOfHalf);
  has_exact_masses = is_exact || exact_bits <= 2 * rounded_bits;
  control.check_room_if_large(coordinates.size() * (has_exact_masses ? exact_bits : 2 * rounded_bits) / 8);

  BigInt inverse = 1;  // of the probability that the coordinates so far are at their highest, times `scale`
  BigInt scale = 1;
  if (!has_exact_masses) inverse = scale <<= precision;
  root_mass = whole = has_exact_masses ? BigInt(1) : BigInt(1) << rounded_bits;
  Rarity deepest = 0;
  Rarity of_tops_after = of_root;
  for (auto coordinate = coordinates.rbegin(); coordinate != coordinates.rend(); ++coordinate) {
    control.check_stop();
    const BigInt& top = coordinate->weights.back();
    inverse *= coordinate->denominator;
    root_mass *= top;
    if (has_exact_masses) {
      scale *= top;
      whole *= coordinate->denominator;
    } else {
      inverse /= top;
      root_mass /= coordinate->denominator;
    }
    coordinate->box_numerator = inverse;
    coordinate->box_denominator = scale;
    const Rarity of_top = std::exchange(of_tops_after, coordinate->of_tops_before) - coordinate->of_tops_before;
    coordinate->deepest = deepest += std::max(of_top, coordinate->drops.back().rarity);
  }
}

State StateTree::levels_of(const std::vector<std::size_t>& outcomes) const {
  State levels(component_count);
  for (std::size_t i = 0; i < component_count; ++i) levels[i] = level_of(i, outcomes);
  return levels;
}

Capacity StateTree::level_of(std::size_t component, const std::vector<std::size_t>& outcomes) const {
  const Levels& levels = levels_[component];
  const std::size_t outcome = levels.coordinate == kCertain ? 0 : outcomes[levels.coordinate];
  Capacity level = levels.own[outcome];
  for (const Exposure& risk : levels.risks) {
    if (outcomes[risk.coordinate] == 0) level = std::min(level, risk.left[outcome]);
  }
  return level;
}

}  // namespace flowrel::likely
