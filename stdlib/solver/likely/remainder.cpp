#include "stdlib/solver/likely/remainder.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace flowrel::likely {
namespace {

constexpr double kLeastChance = 1e-300;  // keeps a rarer outcome possible in a double

double chance_of(const BigInt& weight, const Coordinate& coordinate) {
  return std::max(ratio(weight, coordinate.denominator).to_double(), kLeastChance);
}

/// Takes the states of a subtree from `left`, and stops once that is negative.
void count_down(const StateTree& tree, std::size_t first, Rarity spare, std::int64_t& left) {
  --left;
  for (std::size_t next = first; next < tree.coordinates.size() && left >= 0; ++next) {
    const Coordinate& coordinate = tree.coordinates[next];
    const Rarity here = spare - (coordinate.of_tops_before - tree.coordinates[first].of_tops_before);
    if (coordinate.of_any_drop > here) return;
    for (const Coordinate::Drop& drop : coordinate.drops) {
      if (drop.rarity > here || left < 0) break;
      count_down(tree, next + 1, here - drop.rarity, left);
    }
  }
}

std::size_t place_of_share(const std::vector<double>& totals, std::size_t count, double share) {
  return std::lower_bound(totals.begin(), totals.begin() + (count - 1), share * totals[count - 1]) - totals.begin();
}

}  // namespace

Rarity rarity_of_likeliest(const StateTree& tree, std::uint64_t most_states, const Control& control) {
  // Each drop on a path that is followed is a call, and the path has at least that many states.
  const bool may_be_deep = tree.coordinates.size() > kDeepest && tree.coordinates[kDeepest].of_any_drop < kRarityOfHalf;
  const auto are_few = [&](Rarity limit) {
    control.check();
    auto left = static_cast<std::int64_t>(may_be_deep ? std::min<std::uint64_t>(most_states, kDeepest) : most_states);
    count_down(tree, 0, limit, left);
    return left >= 0;
  };
  const Rarity all = tree.coordinates.empty() ? 0 : tree.coordinates.front().deepest;
  if (tree.coordinates.size() < 64 && are_few(all)) return kImpossible - 1;
  Rarity few = -1;
  Rarity many = 0;
  while (are_few(many)) few = std::exchange(many, 2 * many + kRarityOfHalf);
  while (many - few > 1) (are_few(std::midpoint(few, many)) ? few : many) = std::midpoint(few, many);
  return few;
}

Remainder::Remainder(const StateTree& tree, Rarity limit, const Control& control)
    : tree_(tree),
      limit_(limit),
      checkpoint_(control),
      any_drop_from_(tree.coordinates.size() + 1),
      ancestors_{{0, 0, 0}} {
  for (const Coordinate& coordinate : tree.coordinates) {
    std::vector<double>& chances = chances_.emplace_back();
    for (const BigInt& weight : coordinate.weights) chances.push_back(chance_of(weight, coordinate));
    std::partial_sum(chances.begin(), chances.end(), std::back_inserter(at_most_.emplace_back()));
  }
  for (std::size_t i = at_most_.size(); i-- > 0;) {
    const double drops = at_most_[i].end()[-2];
    any_drop_from_[i] = drops + chances_[i].back() * any_drop_from_[i + 1];
  }
  std::vector<double> logarithms;
  if (limit < 0) {
    pieces_.push_back({0, 0, std::nullopt});
    logarithms.push_back(0);
  } else {
    add_pieces(0, 0, 0, 0, logarithms);
  }
  const double largest = logarithms.empty() ? 0 : *std::max_element(logarithms.begin(), logarithms.end());
  for (const double each : logarithms)
    totals_.push_back((totals_.empty() ? 0 : totals_.back()) + std::exp(each - largest));
}

/// `logarithm` is that of the probability of the ancestor's box.
void Remainder::add_pieces(std::size_t ancestor, std::size_t next, Rarity rarity, double logarithm,
                           std::vector<double>& logarithms) {
  checkpoint_();
  const auto add = [&](const Piece& piece, double chance) {
    pieces_.push_back(piece);
    logarithms.push_back(logarithm + std::log(chance));
  };
  for (std::size_t place = next; place < tree_.coordinates.size(); ++place) {
    const Coordinate& coordinate = tree_.coordinates[place];
    const Rarity reaching = rarity + coordinate.of_tops_before - tree_.coordinates[next].of_tops_before;
    if (reaching + coordinate.of_any_drop > limit_) return add({ancestor, place, std::nullopt}, any_drop_from_[place]);
    for (const auto& [outcome, own] : coordinate.drops) {
      const double chance = chances_[place][outcome];
      if (reaching + own > limit_) {
        add({ancestor, place, outcome}, chance);
      } else {
        ancestors_.push_back({ancestor, place, outcome});
        add_pieces(ancestors_.size() - 1, place + 1, reaching + own, logarithm + std::log(chance), logarithms);
      }
    }
    logarithm += std::log(chances_[place].back());
  }
}

std::size_t Remainder::draw_outcome(Random& random, std::size_t coordinate, bool is_drop) const {
  return place_of_share(at_most_[coordinate], at_most_[coordinate].size() - (is_drop ? 1 : 0), random.unit());
}

std::size_t Remainder::draw(Random& random, std::vector<std::size_t>& outcomes) const {
  const Piece& piece = pieces_[place_of_share(totals_, totals_.size(), random.unit())];
  outcomes.clear();
  for (const Coordinate& coordinate : tree_.coordinates) outcomes.push_back(coordinate.drops.size());
  for (std::size_t at = piece.ancestor; at != 0; at = ancestors_[at].parent)
    outcomes[ancestors_[at].coordinate] = ancestors_[at].outcome;
  std::size_t place = piece.coordinate;
  if (limit_ >= 0) {
    while (!piece.outcome && random.unit() * any_drop_from_[place] > at_most_[place].end()[-2]) ++place;
    outcomes[place] = piece.outcome ? *piece.outcome : draw_outcome(random, place, true);
    ++place;
  }
  for (; place < outcomes.size(); ++place) outcomes[place] = draw_outcome(random, place, false);
  return piece.coordinate;
}

}  // namespace flowrel::likely
