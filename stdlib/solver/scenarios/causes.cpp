#include "stdlib/solver/scenarios/causes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace flowrel::scenarios {
namespace {

/// -ln(chance), also for one too small for a double.
double surprise(const Rational& chance) {
  if (const double near = chance.to_double(); std::isnormal(near)) return -std::log(near);
  const std::int64_t exponent = chance.decimal_exponent();
  return -std::log((chance / Rational(10).pow(exponent)).to_double()) -
         static_cast<double>(exponent) * std::numbers::ln10;
}

}  // namespace

Causes::Causes(const Network& network, Capacity demand) : network_(network), hits_(network.components().size()) {
  for (const Component& component : network.components()) {
    std::vector<Rational>& chances = chances_.emplace_back();
    std::vector<Capacity>& levels = levels_.emplace_back();
    Rational at_most = 1;
    for (std::size_t place = component.capacity.size(); place-- > 0;) {
      chances.push_back(at_most);
      levels.push_back(std::min(component.capacity[place].level, demand));
      at_most -= component.capacity[place].probability;
    }
  }
  for (const Risk& risk : network.risks()) {
    for (const std::size_t component : risk.hits) {
      const Distribution& capacity = network.components()[component].capacity;
      Hit& hit = hits_[component].emplace_back(Hit{chances_.size(), {}});
      for (std::size_t place = capacity.size(); place-- > 0;) {
        hit.left.push_back(std::min(risk.left_of(capacity[place].level), demand));
      }
    }
    chances_.emplace_back(1, Rational(1));
    if (!risk.probability.is_zero()) chances_.back().push_back(risk.probability);
  }
  for (const std::vector<Rational>& chances : chances_) {
    std::transform(chances.begin(), chances.end(), std::back_inserter(costs_.emplace_back()), surprise);
  }
}

StepRange Causes::everything() const {
  StepRange range{Steps(costs_.size(), 0), {}};
  for (const std::vector<double>& costs : costs_) range.most.push_back(costs.size() - 1);
  return range;
}

double Causes::cost(const Steps& steps) const {
  double total = 0;
  for (std::size_t cause = 0; cause < steps.size(); ++cause) total += cost(cause, steps[cause]);
  return total;
}

Rational Causes::probability(const Steps& steps) const {
  Rational product = 1;
  for (std::size_t cause = 0; cause < steps.size(); ++cause) {
    if (steps[cause] > 0) product *= chances_[cause][steps[cause]];
  }
  return product;
}

Capacity Causes::level(std::size_t component, std::size_t step, const Steps& steps) const {
  Capacity lowest = levels_[component][step];
  for (const Hit& hit : hits_[component]) {
    if (steps[hit.cause] > 0) lowest = std::min(lowest, hit.left[step]);
  }
  return lowest;
}

State Causes::state(const Steps& steps) const {
  State levels(component_count());
  for (std::size_t i = 0; i < levels.size(); ++i) levels[i] = level(i, steps[i], steps);
  return levels;
}

Capacity Causes::coordinate(std::size_t cause, std::size_t step) const {
  if (cause >= component_count()) return step == 0 ? 1 : 0;
  const Distribution& capacity = network_.components()[cause].capacity;
  return capacity[capacity.size() - 1 - step].level;
}

State Causes::coordinates(const Steps& steps) const {
  State all(steps.size());
  for (std::size_t cause = 0; cause < steps.size(); ++cause) all[cause] = coordinate(cause, steps[cause]);
  return all;
}

}  // namespace flowrel::scenarios
