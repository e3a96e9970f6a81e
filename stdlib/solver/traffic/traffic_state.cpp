#include <flowrel/traffic_state.hpp>

#include <cmath>
#include <flowrel/errors.hpp>

#include "stdlib/solver/traffic/balancer.hpp"
#include "stdlib/solver/traffic/shortest_routing.hpp"

namespace flowrel {
namespace traffic {
namespace {

void check_traffic_state(const Network& network, const State& state, const Rational& factor) {
  if (!network.traffic()) throw InputError("the network has no traffic", "give it some with Network::with_traffic");
  network.check_state(state);
  check_factor(network, factor);
}

/// One state, without the lines that have no way in it.
class RoutedState {
 public:
  RoutedState(const Network& network, const State& state, const Control& control)
      : graph(network), state_(state), control_(control) {
    const std::vector<bool> is_connected = connected_lines(graph, graph.open_channels(state));
    amounts_ = graph.amounts_at(1, is_connected);
    for (std::size_t line = 0; line < amounts_.size(); ++line) {
      if (amounts_[line] != graph.amounts[line]) lost_lines.push_back(line);
    }
    if (network.traffic()->routing == Routing::kShortest) {
      loads_ = graph.component_loads(ShortestRouting(network, graph).loads(state, control));
      for (std::size_t i = 0; i < state.size(); ++i) {
        if (loads_->at(i).is_zero() || state[i] == kUnlimited) continue;
        const Rational own = state[i] / loads_->at(i);
        scale = std::min(scale.value_or(own), own);
      }
    } else if (!needs_no_limited_channel()) {
      grow();
    }
  }

  std::vector<Rational> loads() {
    if (loads_) return *loads_;
    const std::size_t count = graph.commodities.origins.size() + graph.commodities.pinned.size();
    if (!program_) {
      program_.emplace(graph, graph.commodities, only_unlimited(), amounts_, control_);
      best_ = program_->solve({Aim::Kind::kGrowth, {}, true});
    }
    const Solution<Rational> leanest =
        program_->solve({Aim::Kind::kLeastLoads, std::vector<std::optional<Rational>>(count, best_.value)});
    return graph.component_loads(program_->loads(leanest, std::vector<Rational>(count, 1 / guess_)));
  }

  TrafficObstacle obstacle(const Rational& factor) {
    TrafficObstacle found;
    if (!scale || *scale >= factor) return found;
    for (std::size_t i = 0; loads_ && i < state_.size(); ++i) {
      if (loads_->at(i) * factor > state_[i]) found.binding.push_back(i);
    }
    if (loads_) return found;
    const std::vector<Rational> lengths = graph.component_loads(best_.lengths);
    for (std::size_t i = 0; i < lengths.size(); ++i) {
      if (!lengths[i].is_zero()) found.binding.push_back(i);
    }
    // They are a cut if the lines that they part are too much for them.
    std::vector<char> is_open = graph.open_channels(state_);
    Rational room;
    for (int channel = 0; channel < graph.channel_count(); ++channel) {
      if (best_.lengths[channel].is_zero()) continue;
      is_open[channel] = 0;
      room += state_[graph.component_of[channel]];
    }
    const std::vector<bool> is_connected = connected_lines(graph, is_open);
    for (std::size_t line = 0; line < amounts_.size(); ++line) room -= is_connected[line] ? 0 : amounts_[line] * factor;
    found.is_cut = room.sign() < 0;
    return found;
  }

  TrafficGraph graph;
  std::vector<std::size_t> lost_lines;
  std::optional<Rational> scale;  // of the other lines

 private:
  [[nodiscard]] State only_unlimited() const {
    State levels = state_;
    std::replace_if(
        levels.begin(), levels.end(), [](Capacity level) { return level != kUnlimited; }, 0);
    return levels;
  }

  [[nodiscard]] bool needs_no_limited_channel() const {
    const std::vector<bool> is_free = connected_lines(graph, graph.open_channels(only_unlimited()));
    return std::equal(amounts_.begin(), amounts_.end(), is_free.begin(),
                      [](const Rational& amount, bool has_way) { return has_way || amount.is_zero(); });
  }

  // Floating point does best near a value of 1, so the amounts are first scaled by a guess at the answer.
  void grow() {
    constexpr double kSharpness = 200;
    const Grid grid(amounts_);
    const Flows near = balanced_flows(graph, grid, state_, kSharpness, control_).value();
    Rational fullest;
    for (int channel = 0; channel < graph.channel_count(); ++channel) {
      if (near.loads()[channel] > 0)
        fullest = std::max(fullest, Rational(near.loads()[channel], state_[graph.component_of[channel]]));
    }
    guess_ = Rational(10).pow((grid.scale() / fullest).decimal_exponent());
    std::vector<Rational> scaled = amounts_;
    for (Rational& amount : scaled) amount *= guess_;
    program_.emplace(graph, graph.commodities, state_, std::move(scaled), control_);
    program_->suggest(plans_of(graph, near, grid.amounts));
    best_ = program_->solve({});
    scale = best_.value * guess_;
  }

  const State& state_;
  const Control& control_;
  std::vector<Rational> amounts_;
  std::optional<std::vector<Rational>> loads_;  // of shortest paths
  std::optional<Program> program_;              // of free routing
  Rational guess_ = 1;
  Solution<Rational> best_;
};

}  // namespace
}  // namespace traffic

bool traffic_fits(const Network& network, const State& state, const Rational& factor, const Control& control) {
  traffic::check_traffic_state(network, state, factor);
  return traffic::Carriers(network).at(factor, control)->fits(state);
}

Rational max_traffic(const Network& network, const State& state, const Rational& factor, const Control& control) {
  traffic::check_traffic_state(network, state, factor);
  return network.traffic()->total() * factor / network.unit() -
         traffic::Carriers(network).at(factor, control)->shortfall(state);
}

std::optional<Rational> max_scale(const Network& network, const State& state, const Control& control) {
  traffic::check_traffic_state(network, state, 1);
  const traffic::RoutedState routed(network, state, control);
  return routed.lost_lines.empty() ? routed.scale : 0;
}

TrafficLoads traffic_loads(const Network& network, const State& state, const Control& control) {
  traffic::check_traffic_state(network, state, 1);
  traffic::RoutedState routed(network, state, control);
  return {routed.loads(), routed.lost_lines};
}

TrafficObstacle traffic_obstacle(const Network& network, const State& state, const Rational& factor,
                                 const Control& control) {
  traffic::check_traffic_state(network, state, factor);
  traffic::RoutedState routed(network, state, control);
  return routed.lost_lines.empty() || factor.is_zero() ? routed.obstacle(factor)
                                                       : TrafficObstacle{routed.lost_lines, {}};
}

}  // namespace flowrel
