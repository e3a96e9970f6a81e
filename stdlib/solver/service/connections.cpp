#include "stdlib/solver/service/connections.hpp"

#include <flowrel/errors.hpp>

#include "stdlib/solver/cases/situations.hpp"

namespace flowrel {
namespace {

Rational down_probability(const Distribution& capacity) { return capacity.min() > 0 ? 0 : capacity[0].probability; }

std::vector<ConnectionGraph::Presence> presence_in_cases(const Network& network) {
  using Presence = ConnectionGraph::Presence;
  const std::span<const Case> cases = cases_or_unchanged(network);
  std::vector<bool> can_be_down(network.components().size(), false);
  std::vector<bool> can_be_up = can_be_down;
  std::vector<std::size_t> times_changed(can_be_up.size(), 0);
  const auto include = [&](std::size_t component, const Distribution& capacity) {
    if (capacity.min() == 0) can_be_down[component] = true;
    if (capacity.max() > 0) can_be_up[component] = true;
  };
  for (const Case& in : cases) {
    for (const auto& [component, capacity] : in.capacities) {
      include(component, capacity);
      ++times_changed[component];
    }
    for (const auto& [component, fails] : in.fails) can_be_down[component] = can_be_down[component] || !fails.is_zero();
  }
  std::vector<Presence> presence;
  for (std::size_t i = 0; i < can_be_up.size(); ++i) {
    if (times_changed[i] < cases.size()) include(i, network.components()[i].capacity);
    presence.push_back(!can_be_up[i] ? Presence::kNever : can_be_down[i] ? Presence::kSometimes : Presence::kAlways);
  }
  return presence;
}

Network without_risks_if_few(const Network& network, const Control& control) {
  constexpr std::size_t kMostOutcomes = 256;
  if (network.risks().empty()) return network;
  return with_outcomes_as_cases(network, {}, kMostOutcomes * cases_or_unchanged(network).size(), control)
      .value_or(network);
}

}  // namespace

bool has_demand_for_each_sink(const Question& question) {
  const Network& network = question.network;
  if (network.sinks().size() < 2) return !network.traffic();
  const bool all_declare =
      std::all_of(network.sinks().begin(), network.sinks().end(), [](const Sink& sink) { return sink.demand; });
  return std::all_of(question.demand.begin(), question.demand.end(), [&](const DemandCase& demand) {
    return !demand.of_sinks.empty() || (all_declare && demand.amount == network.declared_demand());
  });
}

bool only_connection_matters(const Question& question) {
  const Network& network = question.network;
  if (!has_demand_for_each_sink(question)) return false;
  Rational enough;
  for (const DemandCase& demand : question.demand) enough = std::max(enough, demand.amount);
  for (const Case& in : follows_demands_of_cases(question) ? cases_or_unchanged(network) : std::span<const Case>())
    enough = std::max(enough, demand_in(question, in).front().amount);
  Rational least_share = 1;
  for (const Risk& risk : network.risks())
    least_share = risk.leaves.is_zero() ? least_share : std::min(least_share, risk.leaves);
  const Capacity least = std::min((enough / least_share).ceil(), Rational(kUnlimited)).to_int64().value_or(kUnlimited);
  const auto never_limits = [&](const Distribution& capacity) {
    return capacity.max() == 0 || capacity[capacity.min() == 0 ? 1 : 0].level >= least;
  };
  const std::span<const Case> cases = cases_or_unchanged(network);
  return std::all_of(network.components().begin(), network.components().end(),
                     [&](const Component& component) { return never_limits(component.capacity); }) &&
         std::all_of(cases.begin(), cases.end(), [&](const Case& in) {
           return std::all_of(in.capacities.begin(), in.capacities.end(),
                              [&](const auto& change) { return never_limits(change.second); });
         });
}

std::vector<Rational> down_probabilities(const Network& network, const Case& in) {
  std::vector<Rational> down;
  for (const Component& component : network.components()) down.push_back(down_probability(component.capacity));
  for (const auto& [component, capacity] : in.capacities) down[component] = down_probability(capacity);
  for (const auto& [component, fails] : in.fails)
    down[component] = down[component].is_zero() ? fails : fails + (1 - fails) * down[component];
  return down;
}

std::vector<Rational> mean_demands(const Question& question, const Case& in, bool counts_only) {
  const std::vector<Sink>& sinks = question.network.sinks();
  std::vector<Rational> means(sinks.size());
  for (const DemandCase& demand : demand_in(question, in)) {
    for (std::size_t sink = 0; sink < sinks.size(); ++sink) {
      const Rational* own = find_change(in.demands, sink);
      const Rational amount = sinks.size() == 1         ? demand.amount
                              : own != nullptr          ? *own
                              : demand.of_sinks.empty() ? sinks[sink].demand.value_or(0)
                                                        : demand.of_sinks[sink];
      means[sink] += demand.probability * (counts_only ? amount.sign() : amount);
    }
  }
  return means;
}

std::vector<NodeId> nodes_of_sinks(const Network& network) {
  std::vector<NodeId> nodes;
  for (const Sink& sink : network.sinks()) nodes.push_back(sink.node);
  return nodes;
}

std::size_t Connections::affordable_states(const Control& control) {
  constexpr std::size_t kBytesForState = 128;  // its moves, and its mass in a pass
  return std::min<std::size_t>(control.room() / kBytesForState, 200'000'000);
}

Connections::Connections(const Network& network, std::vector<NodeId> targets, std::size_t most_states, Control& control,
                         const std::vector<std::size_t>& may_change)
    : network_(without_risks_if_few(network, control)), targets_(std::move(targets)), control_(control) {
  if (!network_.risks().empty() || most_states == 0) return;
  std::vector<ConnectionGraph::Presence> presence = presence_in_cases(network_);
  for (const std::size_t component : may_change) presence[component] = ConnectionGraph::Presence::kSometimes;
  const std::vector<bool> heeds = ConnectionGraph::heed_directions(network_, presence, targets_, control);
  std::vector<std::size_t> places;
  std::vector<NodeId> nodes;
  for (std::size_t i = 0; i < targets_.size(); ++i) {
    if (heeds[i]) continue;
    places.push_back(i);
    nodes.push_back(targets_[i]);
  }
  if (2 * nodes.size() < targets_.size()) return;
  const ConnectionGraph graph = ConnectionGraph::of(network_, presence, nodes, control);
  for (std::size_t i = 0; i < places.size(); ++i) is_root_[places[i]] = graph.targets[i] == ConnectionGraph::kRoot;
  diagram_ = ConnectionDiagram::of(graph, most_states, control);
  if (!diagram_) return;
  swept_ = std::move(places);
  std::size_t widest = 0;
  for (const ConnectionDiagram::Level& level : diagram_->levels) widest = std::max(widest, level.states());
  control.note("engine", "one sweep for all nodes");
  control.note("peak states", std::to_string(widest));
}

std::vector<Rational> Connections::cut_off(const Case& in) {
  std::vector<Rational> down = down_probabilities(network_, in);
  if (last_ && last_->first == down && network_.risks().empty()) return last_->second;
  std::vector<Rational> of_swept =
      diagram_ ? cut_off_probabilities(*diagram_, down, control_) : std::vector<Rational>();
  std::vector<Rational> found;
  std::optional<Network> given;
  for (std::size_t next = 0; const NodeId target : targets_) {
    if (next < swept_.size() && swept_[next] == found.size()) {
      found.push_back(std::move(of_swept[next++]));
      continue;
    }
    if (!given) given = network_in(network_, in);
    found.push_back(
        1 - solve({.network = *given, .measure = Measure::kConnectivity, .terminals = {target}}, control_).front());
  }
  return last_.emplace(std::move(down), std::move(found)).second;
}

LaneOdds Connections::odds_of(std::span<const Case> cases) const {
  LaneOdds odds(network_.components().size());
  for (std::size_t lane = 0; lane < CaseLanes::kCount; ++lane) {
    control_.check_stop();
    const std::vector<Rational> down =
        lane < cases.size() ? down_probabilities(network_, cases[lane]) : std::vector<Rational>();
    for (std::size_t i = 0; i < odds.size(); ++i) {
      const double rough = down.empty() ? odds[i][0].of[lane - 1] : down[i].to_double();
      odds[i][0].of[lane] = rough;
      odds[i][1].of[lane] = rough <= 0.5 || down.empty() ? 1 - rough : (1 - down[i]).to_double();
    }
  }
  return odds;
}

}  // namespace flowrel
