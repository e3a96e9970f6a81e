#include "stdlib/solver/queries/service.hpp"

#include <flowrel/service.hpp>
#include <flowrel/stores.hpp>
#include <flowrel/units.hpp>
#include <numeric>

#include "stdlib/solver/service/connections.hpp"
#include "stdlib/solver/service/service_boxes.hpp"

namespace flowrel {
namespace {

/// A solve for one node has the reductions and may join branches, so a few are quicker than one sweep for all.
std::size_t states_for_targets(std::size_t targets, const Control& control) {
  constexpr std::size_t kFewTargets = 2;
  constexpr std::size_t kStatesForTarget = 2'000'000;
  return targets <= kFewTargets
             ? 0
             : std::min(Connections::affordable_states(control) / targets, kStatesForTarget) * targets;
}

std::vector<Misses<Rational>> misses_by_connections(const Question& question, Control& control) {
  const std::size_t sinks = question.network.sinks().size();
  Connections connections(question.network, nodes_of_sinks(question.network), states_for_targets(sinks, control),
                          control);
  const Question same = question.on(connections.network());
  std::vector<Misses<Rational>> misses(sinks);
  for (const Case& in : cases_or_unchanged(connections.network())) {
    control.check();
    if (in.probability.is_zero()) continue;
    const std::vector<Rational> cut_off = connections.cut_off(in);
    const std::vector<Rational> amounts = mean_demands(same, in);
    const std::vector<Rational> asks = mean_demands(same, in, true);
    for (std::size_t i = 0; i < sinks; ++i) {
      const Rational weighted = in.probability * cut_off[i];
      misses[i].shortfall += weighted * amounts[i];
      if (question.measure != Measure::kService) continue;
      misses[i].cut_off += weighted;
      misses[i].unserved += weighted * asks[i];
    }
  }
  return misses;
}

std::optional<std::vector<Rational>> importance_by_connections(const Question& question, Control& control) {
  const Network& network = question.network;
  if (!network.risks().empty()) return std::nullopt;
  const Connections connections(network, nodes_of_sinks(network), Connections::affordable_states(control), control);
  if (connections.diagram() == nullptr) return std::nullopt;
  Rational shortfall;
  std::vector<Rational> numbers(3 * network.components().size());
  for (const Case& in : cases_or_unchanged(network)) {
    // The pass takes whole amounts.
    const std::vector<Rational> means = mean_demands(question, in);
    Rational unit = 1;
    for (const Rational& mean : means) unit = common_unit(unit, mean);
    std::vector<Capacity> amounts;
    for (const Rational& mean : means) {
      if (mean / unit > kMaxCapacity) return std::nullopt;
      amounts.push_back((mean / unit).to_int64().value_or(0));
    }
    const std::vector<Rational> down = down_probabilities(network, in);
    const ConnectionLoss<Rational> loss = connection_loss(*connections.diagram(), down, amounts, control);
    const Rational weight = in.probability * unit;
    shortfall += weight * loss.mean;
    for (std::size_t i = 0; i < down.size(); ++i) {
      control.check();
      if (down[i].is_zero() || capacity_before_fails(network, in, i).max() == 0) continue;
      const Rational birnbaum = weight * loss.birnbaum[i];
      numbers[3 * i] += birnbaum;
      numbers[3 * i + 1] += birnbaum * down[i];
    }
  }
  for (std::size_t i = 0; i < numbers.size() && !shortfall.is_zero(); i += 3)
    numbers[i + 2] = numbers[i + 1] / shortfall;
  return numbers;
}

}  // namespace

bool is_decided_by_connections(const Question& question) {
  const Measure measure = question.measure;
  return (measure == Measure::kService || measure == Measure::kExpectedShortfall ||
          measure == Measure::kSinkShortfalls || measure == Measure::kShortfallImportance) &&
         question.network.sinks().size() > 1 && only_connection_matters(question);
}

Question question_beside_service(const Question& question, Measure measure) {
  Question other = question;
  other.measure = measure;
  if (measure == Measure::kConnectivity) other.terminals = nodes_of_sinks(question.network);
  return other;
}

std::optional<std::vector<Rational>> solve_for_customers(const Question& question, Control& control) {
  if (question.measure == Measure::kShortfallImportance && question.network.traffic())
    return shortfall_importance_by_variants(question, control);
  const bool is_by_connections = is_decided_by_connections(question);
  if (!is_by_connections && question.measure != Measure::kService) return std::nullopt;
  if (question.measure == Measure::kShortfallImportance) return importance_by_connections(question, control);
  std::vector<Rational> numbers;
  if (question.network.sinks().size() == 1) {
    for (const Measure part : {Measure::kConnectivity, Measure::kReliability, Measure::kExpectedShortfall})
      numbers.push_back(solve(question_beside_service(question, part), control).front());
    return numbers;
  }
  for (const Misses<Rational>& own : is_by_connections ? misses_by_connections(question, control)
                                                       : misses_by_boxes(Situations(question, control), control)) {
    if (question.measure == Measure::kService) numbers.insert(numbers.end(), {1 - own.cut_off, 1 - own.unserved});
    numbers.push_back(own.shortfall);
  }
  if (question.measure == Measure::kExpectedShortfall)
    return {{std::accumulate(numbers.begin(), numbers.end(), Rational())}};
  return numbers;
}

std::vector<Rational> connection_of_nodes(const Network& network, const std::vector<NodeId>& nodes, Control& control) {
  refuse_stores(network);
  Question{.network = network, .measure = Measure::kConnectivity, .terminals = nodes}.check();
  Connections connections(network, nodes, states_for_targets(nodes.size(), control), control);
  std::vector<Rational> connected(nodes.size(), 1);
  for (const Case& in : cases_or_unchanged(connections.network())) {
    control.check();
    if (in.probability.is_zero()) continue;
    const std::vector<Rational> cut_off = connections.cut_off(in);
    for (std::size_t i = 0; i < nodes.size(); ++i) connected[i] -= in.probability * cut_off[i];
  }
  return connected;
}

}  // namespace flowrel
