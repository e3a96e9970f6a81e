#include "stdlib/solver/cases/supply_table.hpp"

namespace flowrel {

SupplyTable SupplyTable::plus(const Profile& profile, const std::vector<std::size_t>& places) const {
  SupplyTable sum = *this;
  std::vector<double> next;
  for (const std::size_t place : places) {
    const Odds& odds = *profile.odds[place];
    const std::int64_t least = steps_of(odds.levels.front());
    next.assign(sum.at_.size() + steps_of(odds.levels.back()) - least, 0);
    for (std::size_t rank = 0; rank < odds.levels.size(); ++rank) {
      double* const shifted = next.data() + (steps_of(odds.levels[rank]) - least);
      const double probability = odds.probabilities[rank];
      for (std::size_t i = 0; i < sum.at_.size(); ++i) shifted[i] += probability * sum.at_[i];
    }
    sum.at_.swap(next);
    sum.least_ += least;
  }
  sum.add_up();
  return sum;
}

void SupplyTable::add_up() {
  below_.assign(1, 0);
  deficit_.assign(1, 0);
  for (const double probability : at_) {
    below_.push_back(below_.back() + probability);
    deficit_.push_back(deficit_.back() + below_.back() * static_cast<double>(step_));
  }
}

}  // namespace flowrel
