#include "tests/solver/case_definitions.hpp"

#include <map>
#include <numeric>

#include "tests/solver/definitions.hpp"

namespace flowrel::testing {
namespace {

using Numbers = std::vector<Rational>;

/// `highest` gets each component's highest level before `fails`.
Network spelt_out_case(const Network& network, const Case& in, State& highest) {
  Network given = network.with_cases(nullptr);
  for (const auto& [component, capacity] : in.capacities) given.set_capacity(component, capacity);
  highest = given.max_state();
  for (const auto& [component, fails] : in.fails) {
    std::vector<Outcome> outcomes{{0, fails}};
    for (const auto& [level, p] : given.components()[component].capacity) outcomes.push_back({level, p * (1 - fails)});
    given.set_capacity(component, Distribution::merged(outcomes));
  }
  std::vector<Risk> risks = given.risks();
  for (const auto& [risk, probability] : in.risks) risks[risk].probability = probability;
  std::vector<Sink> sinks = given.sinks();
  for (const auto& [sink, amount] : in.demands) sinks[sink].demand = amount.to_int64();
  return given.with_risks(risks).with_sinks(sinks);
}

/// The most that the sinks of a set can get together, if each takes its demand or else 1.
Capacity flow_to_set(const Network& network, const State& state, unsigned set, bool takes_one = false) {
  std::vector<Capacity> demands;
  for (const Sink& sink : network.sinks())
    demands.push_back((set >> demands.size() & 1U) == 0 ? 0 : takes_one ? 1 : *sink.demand);
  return std::min(cheapest_cut(network.with_demands(demands), state),
                  std::accumulate(demands.begin(), demands.end(), Capacity{0}));
}

/// Again and again, the set that can get the least share beyond those already settled gets that share.
Numbers fair_lacks(const Network& network, const State& state) {
  const std::vector<Sink>& sinks = network.sinks();
  Numbers lacks(sinks.size());
  for (unsigned settled = 0;;) {
    std::optional<std::pair<Rational, unsigned>> least;
    for (unsigned set = 1; set < 1U << sinks.size(); ++set) {
      Capacity asked = 0;
      for (std::size_t i = 0; i < sinks.size(); ++i) asked += (set >> i & 1U) * *sinks[i].demand;
      if ((set & settled) != 0 || asked == 0) continue;
      const Rational share(flow_to_set(network, state, set | settled) - flow_to_set(network, state, settled), asked);
      if (!least || share < least->first) least = {share, set};
    }
    if (!least) return lacks;
    for (std::size_t i = 0; i < sinks.size(); ++i) {
      if ((least->second >> i & 1U) != 0) lacks[i] = (1 - least->first) * *sinks[i].demand;
    }
    settled |= least->second;
  }
}

Numbers numbers_of_state(const Network& network, const State& state, Measure measure, Sharing sharing) {
  const std::size_t count = network.sinks().size();
  const Capacity lack = network.declared_demand() - flow_to_set(network, state, ~0U);
  if (measure == Measure::kReliability) return {lack == 0 ? 1 : 0};
  if (measure == Measure::kExpectedShortfall) return {lack};
  if (measure == Measure::kExpectedFlow) return {cheapest_cut(network, state)};
  Numbers lacks;
  Numbers connected;
  for (std::size_t i = 0; i < count; ++i) {
    lacks.emplace_back(*network.sinks()[i].demand - flow_to_set(network, state, (2U << i) - 1) +
                       flow_to_set(network, state, (1U << i) - 1));
    connected.emplace_back(flow_to_set(network, state, 1U << i, true));
  }
  if (measure == Measure::kSinkShortfalls) return lacks;
  if (measure == Measure::kConnectivity) return {*std::min_element(connected.begin(), connected.end())};
  if (sharing == Sharing::kFair && lack > 0) lacks = fair_lacks(network, state);
  Numbers numbers;
  for (std::size_t i = 0; i < count; ++i)
    numbers.insert(numbers.end(), {connected[i], lacks[i].is_zero() ? 1 : 0, lacks[i]});
  return numbers;
}

void add_scaled_numbers(Numbers& sum, const Numbers& part, const Rational& weight) {
  sum.resize(part.size());
  for (std::size_t i = 0; i < part.size(); ++i) sum[i] += weight * part[i];
}

Numbers mean_numbers(const Network& network, Measure measure, Sharing sharing, std::map<State, Numbers>& known) {
  Numbers mean;
  const std::size_t components = network.components().size();
  State own(components);
  const std::function<void(std::size_t, const State&, const Rational&)> go_on =
      [&](std::size_t input, const State& left, const Rational& probability) {
        if (probability.is_zero()) return;
        if (input < components) {
          for (const Outcome& outcome : network.components()[input].capacity) {
            own[input] = outcome.level;
            go_on(input + 1, State(own), probability * outcome.probability);
          }
        } else if (input < components + network.risks().size()) {
          const Risk& risk = network.risks()[input - components];
          State struck = left;
          for (const std::size_t hit : risk.hits)
            struck[hit] = std::min(struck[hit], *(risk.leaves * own[hit]).floor().to_int64());
          go_on(input + 1, left, probability * (1 - risk.probability));
          go_on(input + 1, struck, probability * risk.probability);
        } else {
          if (!known.contains(left)) known[left] = numbers_of_state(network, left, measure, sharing);
          add_scaled_numbers(mean, known[left], probability);
        }
      };
  go_on(0, {}, 1);
  return mean;
}

/// Birnbaum's measure, the improvement, and the loss in the place of the criticality.
Numbers gains_in_case(const Network& network, const State& highest, Measure measure) {
  std::map<State, Numbers> known;
  const auto loss_of = [&](const Network& changed) {
    return measure == Measure::kImportance ? 1 - mean_numbers(changed, Measure::kReliability, {}, known).front()
                                           : mean_numbers(changed, Measure::kExpectedShortfall, {}, known).front();
  };
  const Rational loss = loss_of(network);
  Numbers numbers;
  for (std::size_t i = 0; i < highest.size() + network.risks().size(); ++i) {
    const auto at = [&](bool is_highest) {
      Network changed = network;
      std::vector<Risk> risks = network.risks();
      if (i < highest.size()) changed.set_capacity(i, is_highest ? highest[i] : network.components()[i].capacity.min());
      if (i >= highest.size()) risks[i - highest.size()].probability = is_highest ? 0 : 1;
      return loss_of(changed.with_risks(risks));
    };
    numbers.insert(numbers.end(), {at(false) - at(true), loss - at(true), loss});
  }
  return numbers;
}

}  // namespace

Network with_random_cases(const Network& network, Dice& dice, int count, bool sets_demands) {
  const bool has_probabilities = dice.percent(50);
  const auto probability = [&] { return Rational(dice.between(0, 4), 4); };
  std::vector<Case> cases(count);
  for (Case& in : cases) {
    if (&in != &cases.front() && dice.percent(25)) {
      in = *(&in - 1);
      in.demands.clear();
    } else {
      for (std::size_t i = 0; i < network.components().size(); ++i) {
        if (dice.percent(15))
          in.capacities.emplace_back(i, dice.percent(50) ? dice.between(0, 4) : random_distribution(dice, 2));
        if (dice.percent(20)) in.fails.emplace_back(i, probability());
      }
      for (std::size_t i = 0; i < network.risks().size(); ++i) {
        if (dice.percent(30)) in.risks.emplace_back(i, probability());
      }
    }
    in.probability = probability() / count;
    for (std::size_t i = 0; sets_demands && i < network.sinks().size(); ++i) {
      if (dice.percent(60)) in.demands.emplace_back(i, dice.between(0, 3));
    }
  }
  return network.with_cases(std::make_shared<const Cases>(
      cases, has_probabilities ? Cases::Probabilities::kGiven : Cases::Probabilities::kEqual));
}

Question declared_question(const Network& network, Measure measure, Sharing sharing) {
  Question question{.network = network, .measure = measure, .sharing = sharing};
  if (measure == Measure::kConnectivity) {
    for (const Sink& sink : network.sinks()) question.terminals.push_back(sink.node);
  } else if (measure != Measure::kExpectedFlow && !(network.cases() && network.cases()->set_demands())) {
    question.demand = {{network.declared_demand()}};
  }
  return question;
}

std::vector<Rational> answer_by_definition(const Question& question) {
  const Network& network = question.network;
  const bool is_importance =
      question.measure == Measure::kImportance || question.measure == Measure::kShortfallImportance;
  const Case unchanged{1};
  Numbers answer;
  for (const Case& in : network.cases() ? network.cases()->all() : std::span(&unchanged, 1)) {
    State highest;
    const Network given = spelt_out_case(network, in, highest);
    std::map<State, Numbers> known;
    add_scaled_numbers(answer,
                       is_importance ? gains_in_case(given, highest, question.measure)
                                     : mean_numbers(given, question.measure, question.sharing, known),
                       in.probability);
  }
  for (std::size_t i = 2; is_importance && i < answer.size(); i += 3)
    answer[i] = answer[i].is_zero() ? 0 : answer[i - 1] / answer[i];
  return answer;
}

}  // namespace flowrel::testing
