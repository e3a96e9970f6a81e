#include "stdlib/solver/model/stated_cases.hpp"

namespace flowrel {

Case& StatedCases::add() {
  capacities_.emplace_back().reserve(cases_.empty() ? 0 : capacities_[cases_.size() - 1].size());
  return cases_.emplace_back();
}

void StatedCases::set_capacity(std::size_t index, std::size_t component, StatedCapacity capacity) {
  capacities_[index].emplace_back(component, stated_.size());
  stated_.push_back(std::move(capacity));
}

void StatedCases::set_capacity(std::size_t index, std::size_t component, const Rational& amount) {
  auto known = certain_.find(amount);
  if (known == certain_.end()) {
    stated_.emplace_back(std::vector<StatedOutcome>{{amount, 1}});
    known = certain_.emplace(amount, stated_.size() - 1).first;
  }
  capacities_[index].emplace_back(component, known->second);
}

bool StatedCases::sets_capacity(std::size_t index, std::size_t component) const {
  return std::any_of(capacities_[index].begin(), capacities_[index].end(),
                     [component](const auto& change) { return change.first == component; });
}

Network StatedCases::put_on(Network network, Cases::Probabilities probabilities) && {
  network = network.with_cases(nullptr);
  if (cases_.empty()) return network;
  Rational unit = 1;
  for (const StatedCapacity& capacity : stated_) unit = common_unit(unit, capacity.unit);
  const bool has_sinks = !network.traffic();
  for (const Case& each : cases_) {
    for (const auto& [customer, amount] : each.demands) {
      if (has_sinks && !amount.is_integer()) unit = common_unit(unit, amount);
    }
  }
  admit(network, unit);
  std::vector<Distribution> counted;
  counted.reserve(stated_.size());
  for (const StatedCapacity& capacity : stated_) counted.push_back(capacity.in_unit(network.unit()));
  const Rational in_one = 1 / network.unit();
  for (std::size_t i = 0; i < cases_.size(); ++i) {
    cases_[i].capacities.reserve(capacities_[i].size());
    for (const auto& [component, stated] : std::exchange(capacities_[i], {}))
      cases_[i].capacities.emplace_back(component, counted[stated]);
    for (auto& [customer, amount] : cases_[i].demands) {
      if (has_sinks) amount *= in_one;
    }
  }
  return network.with_cases(std::make_shared<const Cases>(std::move(cases_), probabilities));
}

}  // namespace flowrel
