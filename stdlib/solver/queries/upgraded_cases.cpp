// What options do to the cases of a network.

#include <flowrel/cases.hpp>

#include "stdlib/solver/queries/upgrade_trials.hpp"

namespace flowrel {
namespace {

/// What the options leave possible for one component or risk.
struct OptionEffect {
  bool may_stay = true;  // at what its case says
  std::vector<Distribution> capacities{};
  Rational factor_or_probability = 1;  // the least
};

}  // namespace

std::shared_ptr<const Cases> cases_of_trial(const Network& network, const std::vector<UpgradeOption>& options,
                                            const UpgradeTrial& trial, Capacity enough) {
  if (!network.cases()) return nullptr;
  std::map<std::size_t, OptionEffect> of_components;
  std::map<std::size_t, OptionEffect> of_risks;
  for (const OptionSet* set : {&trial.open, &trial.chosen}) {
    for (const std::size_t option : *set) {
      const auto* upgrade = std::get_if<Upgrade>(&options[option]);
      const auto* change = std::get_if<RiskChange>(&options[option]);
      if (upgrade == nullptr && change == nullptr) continue;
      OptionEffect& effect = upgrade != nullptr ? of_components[upgrade->component] : of_risks[change->risk];
      if (set == &trial.chosen) effect = {upgrade != nullptr && upgrade->keeps_capacity};
      if (upgrade != nullptr && !upgrade->keeps_capacity) effect.capacities.push_back(upgrade->capacity);
      effect.factor_or_probability =
          std::min(effect.factor_or_probability, upgrade != nullptr ? upgrade->fails_factor : change->probability);
    }
  }
  const auto goes = [](const std::map<std::size_t, OptionEffect>& effects) {
    return
        [&effects](const auto& change) { return effects.contains(change.first) && !effects.at(change.first).may_stay; };
  };
  std::vector<Case> cases(network.cases()->listed().begin(), network.cases()->listed().end());
  for (Case& in : cases) {
    std::erase_if(in.capacities, goes(of_components));
    std::erase_if(in.risks, goes(of_risks));
    for (auto& [component, capacity] : in.capacities) {
      const auto effect = of_components.find(component);
      if (effect == of_components.end() || effect->second.capacities.empty()) continue;
      std::vector<Distribution> choices = effect->second.capacities;
      choices.push_back(capacity);
      capacity = envelope_of(choices).capped(enough);
    }
    for (auto& [component, fails] : in.fails) {
      if (of_components.contains(component)) fails *= of_components[component].factor_or_probability;
    }
    for (auto& [risk, probability] : in.risks) {
      if (of_risks.contains(risk)) probability = std::min(probability, of_risks[risk].factor_or_probability);
    }
  }
  return std::make_shared<const Cases>(std::move(cases), network.cases()->probabilities());
}

std::shared_ptr<const Cases> upgraded_cases(const Network& network, const std::vector<UpgradeOption>& options,
                                            const std::vector<std::size_t>& chosen) {
  return cases_of_trial(network, options, {chosen}, kUnlimited);
}

}  // namespace flowrel
