#include "stdlib/solver/simulation/chains.hpp"

#include <fmt/format.h>

#include <flowrel/cases.hpp>
#include <flowrel/errors.hpp>
#include <map>

#include "stdlib/solver/model/display_names.hpp"
#include "stdlib/solver/model/random.hpp"

namespace flowrel {
namespace {

template <class Value>
bool change_alike(const Changes<Value>& a, const Changes<Value>& b, std::size_t place) {
  const Value* first = find_change(a, place);
  const Value* second = find_change(b, place);
  return first == nullptr || second == nullptr ? first == second : *first == *second;
}

/// What the cases do to each component and then each risk.
enum class Changed : unsigned char { kNever, kToCertain, kToRandom };

std::vector<Changed> changes_of_inputs(const Network& network) {
  const std::size_t components = network.components().size();
  std::vector<Changed> changed(components + network.risks().size(), Changed::kNever);
  for (const Case& each : network.cases()->listed()) {
    for (const auto& [component, capacity] : each.capacities) {
      changed[component] =
          std::max(changed[component], capacity.is_certain() ? Changed::kToCertain : Changed::kToRandom);
    }
    for (const auto& change : each.fails) changed[change.first] = Changed::kToRandom;
    for (const auto& change : each.risks) changed[components + change.first] = Changed::kToRandom;
  }
  return changed;
}

bool may_be_random(const Network& network, std::size_t input, Changed changed) {
  return changed == Changed::kToRandom || !input_in(network, {}, input).is_certain();
}

/// Calls `visit` with the first step and its distribution, and with each later one in which that may be another.
template <class Visit>
void for_each_distribution(const Network& network, std::size_t input, Changed changed, Visit visit) {
  const std::span<const Case> cases = network.cases()->listed();
  const std::size_t components = network.components().size();
  const auto is_as_before = [&](std::size_t step) {
    const Case& now = cases[step];
    const Case& before = cases[step - 1];
    if (input >= components) return change_alike(now.risks, before.risks, input - components);
    return change_alike(now.capacities, before.capacities, input) && change_alike(now.fails, before.fails, input);
  };
  for (std::size_t step = 0; step < (changed == Changed::kNever ? 1 : cases.size()); ++step) {
    if (step == 0 || !is_as_before(step)) visit(step, input_in(network, cases[step], input));
  }
}

const Rational& availability_of(const Distribution& distribution) {
  return distribution[distribution.size() - 1].probability;
}

std::string input_subject(const Network& network, std::size_t input) {
  const std::size_t components = network.components().size();
  return input < components ? fmt::format("the component '{}'", DisplayNames(network).component(input))
                            : fmt::format("the risk '{}'", network.risks()[input - components].name);
}

}  // namespace

void check_repair_times(const Network& network, const RepairTimes& repair) {
  check_steps(network);
  const std::vector<Changed> changed = changes_of_inputs(network);
  if (repair.size() != changed.size())
    throw InputError("there must be one repair time for each component and each risk");
  for (std::size_t input = 0; input < repair.size(); ++input) {
    if (!may_be_random(network, input, changed[input])) continue;
    for_each_distribution(network, input, changed[input], [&](std::size_t step, const Distribution& distribution) {
      const Rational& availability = availability_of(distribution);
      if (distribution.is_certain() || repair[input] * availability >= 1) return;
      const std::string where = changed[input] == Changed::kNever ? "" : fmt::format(" in case {}", step + 1);
      if (repair[input].sign() <= 0) {
        throw InputError(fmt::format("{} can fail{}, but has no repair time", input_subject(network, input), where),
                         "give one to every component and risk that can fail, or one number for all");
      }
      throw InputError(
          fmt::format("the repair time {:.6g} of {} is too short for its availability of {:.6g}{}",
                      repair[input].to_double(), input_subject(network, input), availability.to_double(), where),
          fmt::format("it counts steps, and must be at least 1 over the availability, about {:.6g}; each step is then "
                      "independent of the last",
                      (1 / availability).to_double()));
    });
  }
}

namespace simulation {
namespace {

/// The same on every platform, which std::hash is not.
std::uint64_t hash_of_name(const std::string& name) {
  std::uint64_t hash = 0;
  for (const char byte : name) hash = scramble(hash ^ static_cast<unsigned char>(byte));
  return hash;
}

Law law_of_risk(const Distribution& distribution) { return {{distribution.at_most(0).to_double(), 1}}; }

Law law_of_component(const Distribution& distribution, const std::vector<const Risk*>& risks, const Grains& grains) {
  Law law{.losses = std::vector<std::vector<Capacity>>(1 + risks.size())};
  const Capacity top = grains.of(distribution.max());
  double total = 0;
  for (const auto& [level, probability] : distribution) {
    law.at_most.push_back(std::min(total += probability.to_double(), 1.0));
    law.losses.front().push_back(top - grains.of(level));
    for (std::size_t i = 0; i < risks.size(); ++i)
      law.losses[i + 1].push_back(top - grains.of(risks[i]->left_of(level)));
  }
  law.at_most.back() = 1;
  return law;
}

void add_laws(Chain& chain, const Network& network, Changed changed, const Rational& repair,
              const std::vector<const Risk*>& risks, const Grains& grains) {
  std::map<std::pair<std::vector<double>, std::vector<std::vector<Capacity>>>, std::uint32_t> known;
  const auto fill_up_to = [&](Step step) {
    if (!chain.law_of_step.empty()) chain.law_of_step.resize(step, chain.law_of_step.back());
  };
  for_each_distribution(network, chain.input, changed, [&](Step step, const Distribution& distribution) {
    Law law = chain.is_risk ? law_of_risk(distribution) : law_of_component(distribution, risks, grains);
    const auto [place, is_new] = known.try_emplace({law.at_most, law.losses}, chain.laws.size());
    fill_up_to(step);
    chain.law_of_step.push_back(place->second);
    if (!is_new) return;
    if (repair.sign() > 0) law.redraw = std::min(1 / (repair * availability_of(distribution)).to_double(), 1.0);
    chain.redraw = std::max(chain.redraw, law.redraw);
    if (law.top() > 0) chain.low = std::max(chain.low, law.at_most[law.top() - 1]);
    chain.laws.push_back(std::move(law));
  });
  fill_up_to(network.cases()->listed().size());
  if (chain.laws.size() == 1) chain.law_of_step = {};
  chain.loses_alike = chain.laws.size() == 1;
}

}  // namespace

std::vector<Chain> chains_of(const Network& network, const RepairTimes& repair, const Grains& grains,
                             const Control& control) {
  const std::size_t components = network.components().size();
  const std::vector<Changed> changed = changes_of_inputs(network);
  std::vector<std::vector<const Risk*>> risks_on(changed.size());
  for (const Risk& risk : network.risks()) {
    for (const std::size_t hit : risk.hits) risks_on[hit].push_back(&risk);
  }
  std::vector<Chain> chains;
  std::vector<std::size_t> chain_of(components);
  for (std::size_t input = 0; input < changed.size(); ++input) {
    const bool is_risk = input >= components;
    if (!is_risk && risks_on[input].empty() && !may_be_random(network, input, changed[input])) continue;
    control.check();
    Chain chain{input,
                hash_of_name(is_risk ? network.risks()[input - components].name : network.components()[input].name)};
    chain.is_risk = is_risk;
    add_laws(chain, network, changed[input], repair[input], risks_on[input], grains);
    if (is_risk) {
      for (const std::size_t hit : network.risks()[input - components].hits) {
        Chain& target = chains[chain.targets.emplace_back(chain_of[hit])];
        target.risks.push_back(chains.size());
        target.loses_alike = target.loses_alike && chain.loses_alike;
      }
    } else {
      chain_of[input] = chains.size();
    }
    chains.push_back(std::move(chain));
  }
  return chains;
}

}  // namespace simulation
}  // namespace flowrel
