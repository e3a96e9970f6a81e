#include "stdlib/solver/cases/envelopes.hpp"

#include <cassert>
#include <cmath>
#include <flowrel/traffic.hpp>
#include <map>
#include <numeric>
#include <set>

namespace flowrel {
namespace {

/// Keeps the larger or the smaller of the two.
template <class Number>
void keep_extreme(Number& extreme, const Number& other, bool is_largest) {
  if (is_largest ? extreme < other : other < extreme) extreme = other;
}

/// The factor on all traffic, or the total that the sinks ask for.
Rational amount_in(const Situation& situation, Capacity whole_demand) {
  return situation.asked != nullptr ? situation.asked->amount : situation.in->factor.value_or(whole_demand);
}

const Rational& demand_of_line(const Network& network, const Case& in, std::size_t line) {
  const Rational* own = find_change(in.demands, line);
  return own != nullptr ? *own : network.traffic()->lines[line].demand;
}

std::size_t count_of_lines(const Network& network) { return network.traffic() ? network.traffic()->lines.size() : 0; }

/// Amounts that tell situations apart: the links' set or mean levels, the demands, and what each risk could take.
std::vector<double> position_of(const Situations& situations, std::size_t index, Capacity enough) {
  const Network& network = situations.network();
  const Situation& situation = situations.all()[index];
  State levels;
  const double amount = amount_in(situation, situations.set_levels(situation, levels)).to_double();
  const auto capped = [&](Capacity level) { return static_cast<double>(std::min(level, enough)); };
  std::vector<double> position(levels.size());
  std::transform(levels.begin(), levels.end(), position.begin(), capped);
  const Profile& profile = situations.profiles()[situation.profile];
  for (std::size_t place = 0; place < profile.odds.size(); ++place) {
    const Odds& odds = *profile.odds[place];
    position[situations.random_components()[place]] =
        std::transform_reduce(odds.levels.begin(), odds.levels.end(), odds.probabilities.begin(), 0.0, std::plus(),
                              [&](Capacity level, double probability) { return capped(level) * probability; });
  }
  const double scale = amount / network.unit().to_double();
  double total = network.traffic() ? 0 : amount;
  for (std::size_t line = 0; line < count_of_lines(network); ++line)
    total += position.emplace_back(scale * demand_of_line(network, *situation.in, line).to_double());
  for (const double strikes : profile.risks) position.push_back(strikes * total);
  return position;
}

Distribution envelope_of_two(const Distribution& a, const Distribution& b, Envelope which) {
  if (a == b) return a;
  std::set<Capacity, std::greater<>> levels;
  for (const Distribution* choice : {&a, &b}) {
    for (const Outcome& outcome : *choice) levels.insert(outcome.level);
  }
  std::vector<Outcome> outcomes;
  Rational above;
  for (const Capacity level : levels) {
    Rational tail = a.at_least(level);
    keep_extreme(tail, b.at_least(level), which == Envelope::kBest);
    if (tail > above) outcomes.push_back({level, tail - above});
    above = std::move(tail);
  }
  return Distribution(std::move(outcomes));
}

}  // namespace

Distribution envelope_of(const std::vector<Distribution>& choices) {
  assert(!choices.empty());
  Distribution best = choices.front();
  for (const Distribution& choice : choices) best = envelope_of_two(best, choice, Envelope::kBest);
  return best;
}

Circumstances envelope_of(const Situations& situations, const SituationSet& members, Envelope which, Capacity enough,
                          const Control& control) {
  assert(!members.empty());
  const Network& network = situations.network();
  const bool is_best = which == Envelope::kBest;
  const std::size_t first_outlet = situations.first_outlet();
  PeriodicCheck checkpoint(control, 64);
  Case extreme;
  State extremes;
  State levels;
  std::optional<Rational> amount;
  std::map<std::size_t, const Case*> of_profiles;
  for (const std::size_t member : members) {
    const Situation& situation = situations.all()[member];
    checkpoint();
    const Rational asked = amount_in(situation, situations.set_levels(situation, levels));
    if (!amount) std::tie(extremes, amount) = std::pair(levels, asked);
    keep_extreme(*amount, asked, !is_best);
    for (std::size_t link = 0; link < levels.size(); ++link)
      keep_extreme(extremes[link], levels[link], is_best == (link < first_outlet));
    for (std::size_t line = 0; line < count_of_lines(network); ++line) {
      const Rational& own = demand_of_line(network, *situation.in, line);
      if (extreme.demands.size() == line) extreme.demands.emplace_back(line, own);
      keep_extreme(extreme.demands[line].second, own, !is_best);
    }
    of_profiles.try_emplace(situation.profile, situation.in);
  }

  for (std::size_t component = 0; component < network.components().size(); ++component) {
    control.check();
    Distribution capacity = extremes[component];
    if (situations.random_place(component)) {
      capacity = capacity_in(network, *of_profiles.begin()->second, component);
      for (const auto& [profile, in] : of_profiles)
        capacity = envelope_of_two(capacity, capacity_in(network, *in, component), which);
    }
    extreme.capacities.emplace_back(component, capacity.capped(enough));
  }
  for (std::size_t risk = 0; risk < network.risks().size(); ++risk) {
    Rational& probability = extreme.risks.emplace_back(risk, is_best ? 1 : 0).second;
    for (const auto& [profile, in] : of_profiles) {
      keep_extreme(probability, probability_of_risk_in(network, *in, risk), !is_best);
    }
  }

  DemandCase demand{*amount};
  const DemandCase* asked = situations.all()[members.front()].asked;
  if (network.sinks().size() > 1 && (asked == nullptr || !asked->of_sinks.empty())) {
    demand.of_sinks.assign(extremes.begin() + static_cast<std::ptrdiff_t>(first_outlet), extremes.end());
    demand.amount = std::accumulate(demand.of_sinks.begin(), demand.of_sinks.end(), Rational());
  }
  return {network_in(network, extreme), std::move(demand)};
}

// Two poles are found far apart, and each situation goes to the nearer. Unlike a split by one coordinate, that sees
// the many small loads that rise together.
std::pair<SituationSet, SituationSet> split_in_two(const Situations& situations, const SituationSet& members,
                                                   Capacity enough, const Control& control) {
  assert(members.size() > 1);
  PeriodicCheck checkpoint(control, 64);
  const auto distances_from = [&](std::size_t pole) {
    const std::vector<double> from = position_of(situations, pole, enough);
    std::vector<double> distances;
    for (const std::size_t member : members) {
      checkpoint();
      const std::vector<double> own = position_of(situations, member, enough);
      distances.push_back(std::transform_reduce(own.begin(), own.end(), from.begin(), 0.0, std::plus(),
                                                [](double a, double b) { return std::abs(a - b); }));
    }
    return distances;
  };
  const auto furthest = [&](const std::vector<double>& distances) {
    return members[std::max_element(distances.begin(), distances.end()) - distances.begin()];
  };
  const std::vector<double> from_first = distances_from(furthest(distances_from(members.front())));
  const std::vector<double> from_second = distances_from(furthest(from_first));
  std::pair<SituationSet, SituationSet> parts;
  for (std::size_t i = 0; i < members.size(); ++i) {
    const bool is_first = from_first[i] == from_second[i] ? i % 2 == 0 : from_first[i] < from_second[i];
    (is_first ? parts.first : parts.second).push_back(members[i]);
  }
  assert(!parts.first.empty() && !parts.second.empty());
  return parts;
}

}  // namespace flowrel
