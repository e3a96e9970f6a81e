#include "stdlib/solver/queries/upgrade_trials.hpp"

#include <algorithm>

#include "stdlib/solver/cases/situations.hpp"
#include "stdlib/solver/queries/question_bounds.hpp"
#include "stdlib/solver/race/exact_blocks.hpp"

namespace flowrel {
std::string unused_name(const Network& network) {
  std::string name = "new " + std::to_string(network.nodes().size() + network.components().size());
  while (network.find_node(name) || network.find_component(name) || network.find_risk(name)) name += '\'';
  return name;
}

/// What trials share as long as they differ only in their components' capacities.
struct UpgradeTrials::Skeleton {
  Skeleton(Network outline, const std::vector<DemandCase>& demand, const Control& control)
      : network(std::move(outline)),
        question{network, Measure::kReliability, demand},
        breakdown(question, Method::kAuto, control) {
    for (const Task& task : breakdown.tasks())
      pools.emplace_back(task.network, task.window.cap, frontier::CapacityPool::History::kForget);
  }

  Network network;
  Question question;
  Breakdown breakdown;
  std::vector<frontier::CapacityPool> pools;  // one for each task
  /// Its new arcs and its risks' probabilities. Nothing if it has shortcuts, which no later trial repeats.
  std::optional<std::pair<OptionSet, std::vector<Rational>>> made_for;
};

UpgradeTrials::UpgradeTrials(const Question& question, const std::vector<UpgradeOption>& options, Rational gap,
                             Control& control)
    : question_(question),
      network_(question.network),
      criterion_(criterion_of(question)),
      options_(options),
      gap_(std::move(gap)),
      control_(control),
      enough_(criterion_->traits().need == Criterion::Need::kFlow ? level_that_is_enough(question) : kUnlimited) {
  const Network& network = network_;
  const std::size_t components = network.components().size();
  std::map<std::size_t, Possibilities> of_components;
  std::map<std::string, std::size_t> named_arcs;
  for (std::size_t i = 0; i < options.size(); ++i) {
    if (const auto* upgrade = std::get_if<Upgrade>(&options[i])) {
      subjects_.push_back(upgrade->component);
      of_components.try_emplace(upgrade->component, 1, kAsItIs).first->second.push_back(i);
    } else if (const auto* change = std::get_if<RiskChange>(&options[i])) {
      subjects_.push_back(components + change->risk);
    } else {
      const std::string& name = std::get<NewArc>(options[i]).arc.name;
      const std::size_t own = components + network.risks().size() + i;
      subjects_.push_back(name.empty() ? own : named_arcs.try_emplace(name, own).first->second);
    }
  }
  for (const auto& [component, all] : of_components) {
    Changeable& changeable = changeable_[component];
    changeable.at_best = capacity_of(component, all);
    for (const std::size_t one : all) {
      for (const Outcome& outcome : capacity_of(component, {one})) changeable.levels.insert(outcome.level);
    }
  }
}

UpgradeTrials::~UpgradeTrials() = default;

std::map<std::size_t, UpgradeTrials::Possibilities> UpgradeTrials::possibilities_in(const UpgradeTrial& trial) const {
  std::map<std::size_t, Possibilities> all;
  for (const auto& [component, unused] : changeable_) all[component] = {kAsItIs};
  for (const std::size_t option : trial.open) {
    if (std::holds_alternative<Upgrade>(options_[option])) all[subjects_[option]].push_back(option);
  }
  for (const std::size_t option : trial.chosen) {
    if (std::holds_alternative<Upgrade>(options_[option])) all[subjects_[option]] = {option};
  }
  return all;
}

// Capped, since unlimited options that are never chosen together could otherwise join into an unlimited way.
Distribution UpgradeTrials::capacity_of(std::size_t component, const Possibilities& possibilities) const {
  std::vector<Distribution> choices;
  for (const std::size_t one : possibilities) {
    choices.push_back(one == kAsItIs || std::get<Upgrade>(options_[one]).keeps_capacity
                          ? network_.components()[component].capacity
                          : std::get<Upgrade>(options_[one]).capacity);
  }
  return envelope_of(choices).capped(enough_);
}

// A component has the same levels in every trial, some with probability 0, so that one decision diagram serves all.
const RandomLevel& UpgradeTrials::over_all_levels(std::size_t component, const Possibilities& possibilities,
                                                  Capacity cap) {
  Changeable& changeable = changeable_.at(component);
  const auto [place, is_new] = changeable.written_over_levels.try_emplace({possibilities, cap});
  RandomLevel& written = place->second;
  if (!is_new) return written;
  const RandomLevel own = RandomLevel::of(capacity_of(component, possibilities), cap);
  std::map<Capacity, BigInt> weights;
  for (const Capacity level : changeable.levels) weights.try_emplace(std::min(level, cap), 0);
  for (std::size_t i = 0; i < own.size(); ++i) weights.at(own.levels[i]) = own.weights[i];
  written.denominator = own.denominator;
  for (auto& [level, weight] : weights) {
    written.levels.push_back(level);
    written.weights.push_back(std::move(weight));
  }
  return written;
}

std::vector<Rational> UpgradeTrials::risk_probabilities(const UpgradeTrial& trial) const {
  std::vector<Rational> probabilities;
  for (const Risk& risk : network_.risks()) probabilities.push_back(risk.probability);
  for (const std::size_t option : trial.open) {
    if (const auto* change = std::get_if<RiskChange>(&options_[option]))
      probabilities[change->risk] = std::min(probabilities[change->risk], change->probability);
  }
  for (const std::size_t option : trial.chosen) {
    if (const auto* change = std::get_if<RiskChange>(&options_[option]))
      probabilities[change->risk] = change->probability;
  }
  return probabilities;
}

OptionSet UpgradeTrials::arcs_in(const UpgradeTrial& trial) const {
  OptionSet arcs;
  std::merge(trial.chosen.begin(), trial.chosen.end(), trial.open.begin(), trial.open.end(), std::back_inserter(arcs));
  std::erase_if(arcs, [this](std::size_t option) { return !std::holds_alternative<NewArc>(options_[option]); });
  return arcs;
}

void UpgradeTrials::add_shortcut(const Shortcut& shortcut, Network& network) const {
  const NodeId from = shortcut.from ? *shortcut.from : network.node(unused_name(network));
  const NodeId to = shortcut.to ? *shortcut.to : network.node(unused_name(network));
  if (!shortcut.from) network.add_source(from);
  for (std::size_t i = 0; i < shortcut.count; ++i)
    network.add_arc({unused_name(network), from, to, shortcut.capacity.capped(enough_)});
  if (shortcut.to) return;
  for (const Sink& sink : network_.sinks()) network.add_arc({unused_name(network), to, sink.node, enough_});
}

Network UpgradeTrials::outline_of(const UpgradeTrial& trial) const {
  std::vector<Risk> risks = network_.risks();
  const std::vector<Rational> probabilities = risk_probabilities(trial);
  for (std::size_t i = 0; i < risks.size(); ++i) risks[i].probability = probabilities[i];
  Network network = network_.with_cases(nullptr).with_risks(std::move(risks));
  for (const auto& [component, changeable] : changeable_) network.set_capacity(component, changeable.at_best);
  for (const std::size_t option : arcs_in(trial)) {
    Arc arc = std::get<NewArc>(options_[option]).arc;
    arc.name = unused_name(network);
    arc.capacity = arc.capacity.capped(enough_);
    network.add_arc(std::move(arc));
  }
  for (const Shortcut& shortcut : trial.shortcuts) add_shortcut(shortcut, network);
  return network;
}

Network UpgradeTrials::network_of(const UpgradeTrial& trial) const {
  Network network = outline_of(trial);
  for (const auto& [component, own] : possibilities_in(trial))
    network.set_capacity(component, capacity_of(component, own));
  return network_.cases() ? network.with_cases(cases_of_trial(network_, options_, trial, enough_)) : network;
}

Rational UpgradeTrials::price_of(const OptionSet& chosen) const {
  Rational price;
  for (const std::size_t option : chosen) price += price_of_option(options_[option]);
  return price;
}

Enclosure UpgradeTrials::as_reliability(const Enclosure& answer) const {
  return question_.measure == Measure::kExpectedShortfall ? complement_of(answer) : answer;
}

Rational UpgradeTrials::solve_exactly(const UpgradeTrial& trial) {
  const bool is_shortfall = question_.measure == Measure::kExpectedShortfall;
  if (question_.budget || !criterion_->is_plain_flow() || network_.cases() || is_shortfall) {
    const Rational answer = solve(question_.on(network_of(trial)), control_).front();
    return is_shortfall ? 1 - answer : answer;
  }
  const std::pair made_for(arcs_in(trial), risk_probabilities(trial));
  if (!skeleton_ || !trial.shortcuts.empty() || skeleton_->made_for != made_for) {
    skeleton_ = std::make_unique<Skeleton>(outline_of(trial), question_.demand, control_);
    if (trial.shortcuts.empty()) skeleton_->made_for = made_for;
  }
  const std::map<std::size_t, Possibilities> possibilities = possibilities_in(trial);
  std::vector<VerdictTable> tables;
  for (const Task& task : skeleton_->breakdown.tasks()) {
    frontier::CapacityPool pool = skeleton_->pools[tables.size()];
    for (const auto& [component, own] : possibilities) {
      const auto id = static_cast<frontier::CapacityId>(component);
      pool.replace(id, over_all_levels(component, own, pool.own_cap(id)));
    }
    tables.emplace_back(least_verdict(TaskBlocks(task, std::move(pool), control_), task.window.cap, control_));
  }
  const Formula& formula = skeleton_->breakdown.numbers().front();
  Rational reliability = formula.constant;
  for (const Formula::Term& term : formula.terms) reliability += term.weight * tables[term.task].value_of(term);
  return reliability;
}

Enclosure UpgradeTrials::bound(const UpgradeTrial& trial, const IsEnough& is_enough) {
  // Most trials are far from the best, and the first rough bounds show it.
  struct KnownEnough : std::exception {
    explicit KnownEnough(Enclosure so_far) : bounds(std::move(so_far)) {}
    Enclosure bounds;
  };
  BoundsGoal goal{gap_};
  goal.on_bounds = [&](const std::vector<Enclosure>& so_far) {
    if (is_enough(as_reliability(so_far.front()))) throw KnownEnough(as_reliability(so_far.front()));
  };
  try {
    return as_reliability(bounds_with_kept_diagrams(question_.on(network_of(trial)), goal, control_).front());
  } catch (const KnownEnough& known) {
    return known.bounds;
  }
}

Enclosure UpgradeTrials::reliability(UpgradeTrial trial, const IsEnough& is_enough) {
  constexpr std::size_t kMostRemembered = 4096;  // a search asks again only for what it has lately ranked
  control_.check();
  // Where a failure can help, the best of what is open is no ceiling.
  if (!criterion_->traits().is_monotone && !trial.open.empty()) return {};
  std::sort(trial.chosen.begin(), trial.chosen.end());
  std::sort(trial.open.begin(), trial.open.end());
  std::pair key(trial.chosen, trial.open);
  if (const auto known = known_.find(key); known != known_.end() && trial.shortcuts.empty()) {
    if (known->second.gap() <= gap_ || is_enough(known->second)) return known->second;
  }
  Enclosure found;
  if (gap_.is_zero()) {
    found.lower = found.upper = solve_exactly(trial);
  } else {
    found = bound(trial, is_enough);
  }
  ++solved_;
  if (known_.size() == kMostRemembered) known_.clear();
  if (trial.shortcuts.empty()) known_.insert_or_assign(std::move(key), found);
  return found;
}

}  // namespace flowrel
