#include "stdlib/solver/queries/star.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <flowrel/reliability.hpp>
#include <map>
#include <set>
#include <utility>

#include "stdlib/solver/flow/serving_order.hpp"
#include "stdlib/solver/model/random_level.hpp"

namespace flowrel {
namespace {

/// A network in the pieces that its busiest node parts it into. A piece is named by one of its nodes, and the trunk,
/// which is the hub with every piece that has a source, by the hub.
class Star {
 public:
  explicit Star(const Network& network) : network_(network), piece_of_(network.nodes().size()) {
    std::vector<std::size_t> degrees(piece_of_.size(), 0);
    for (const Component& component : network.components()) {
      for (const NodeId end : {component.from, component.to}) ++degrees[end];
    }
    hub_ = static_cast<NodeId>(std::ranges::max_element(degrees) - degrees.begin());
    boost::disjoint_sets_with_storage<> pieces(piece_of_.size());
    for (const Component& component : network.components()) {
      if (component.from != hub_ && component.to != hub_) pieces.union_set(component.from, component.to);
    }
    for (const NodeId source : network.sources()) pieces.union_set(source, hub_);
    for (NodeId node = 0; node < std::ssize(piece_of_); ++node) {
      const bool is_in_trunk = pieces.find_set(node) == pieces.find_set(hub_);
      piece_of_[node] = is_in_trunk ? hub_ : static_cast<NodeId>(pieces.find_set(node));
    }
    for (const Component& component : network.components())
      components_[piece_of_[component.from == hub_ ? component.to : component.from]].push_back(&component);
  }

  [[nodiscard]] bool is_star() const {
    std::set<NodeId> arms;
    for (const Sink& sink : network_.sinks()) arms.insert(piece_of(sink.node));
    return arms.size() > 1 && !arms.contains(hub_);
  }
  [[nodiscard]] NodeId piece_of(NodeId node) const { return piece_of_[node]; }

  /// What reaches the hub, up to `cap`.
  RandomLevel supply(Capacity cap, Control& control) {
    return flow_to({{hub_, cap}}, network_.sources(), cap, control);
  }
  /// What the hub could send to some sinks of one arm.
  RandomLevel intake(const std::vector<Sink>& sinks, Capacity cap, Control& control) {
    return flow_to(sinks, {hub_}, cap, control);
  }

 private:
  RandomLevel flow_to(const std::vector<Sink>& sinks, const std::vector<NodeId>& sources, Capacity cap,
                      Control& control) {
    Network piece;
    const auto own = [&](NodeId node) { return piece.node(std::to_string(node)); };
    for (const NodeId source : sources) piece.add_source(own(source));
    for (const Component* component : components_[piece_of(sinks.front().node)]) {
      const NodeId from = own(component->from);
      if (component->kind == Component::Kind::kNode) piece.add_node_capacity(from, component->capacity.capped(cap));
      if (component->kind == Component::Kind::kSource) piece.add_supply(from, component->capacity.capped(cap));
      if (component->kind == Component::Kind::kArc)
        piece.add_arc({"", from, own(component->to), component->capacity.capped(cap), component->direction});
    }
    const NodeId end = piece.node("end");
    piece.add_sink(end);
    for (const Sink& sink : sinks) piece.add_arc({"", own(sink.node), end, std::min(*sink.demand, cap)});
    return RandomLevel::of(flow_distribution(piece, control), cap);
  }

  const Network& network_;
  NodeId hub_ = 0;
  std::vector<NodeId> piece_of_;
  std::map<NodeId, std::vector<const Component*>> components_;  // of each piece
};

Rational mean_level(const RandomLevel& random) {
  BigInt moment = 0;
  for (std::size_t i = 0; i < random.size(); ++i) moment += random.weights[i] * random.levels[i];
  return ratio(moment, random.denominator);
}

/// The mean flow to each sink, when they are served in this order. Serving one takes nothing from those before it.
std::vector<Rational> mean_flows(Star& star, const std::vector<Sink>& sinks, Capacity total, Control& control) {
  struct Arm {
    std::vector<Sink> served{};
    RandomLevel intake = RandomLevel::certain(0);
  };
  const RandomLevel supply = star.supply(total, control);
  const Capacity cap = std::max<Capacity>(supply.levels.back(), 1);
  std::map<NodeId, Arm> arms;
  const Arm* last = nullptr;
  RandomLevel of_others = RandomLevel::certain(0);  // the intake of all arms but the last
  RandomLevel of_all = of_others;
  Rational so_far;
  std::vector<Rational> flows;
  for (const Sink& sink : sinks) {
    Arm& arm = arms[star.piece_of(sink.node)];
    arm.served.push_back(sink);
    const RandomLevel before = std::exchange(arm.intake, star.intake(arm.served, cap, control));
    if (supply.levels.front() >= total) {  // the arms do not compete
      flows.push_back(mean_level(arm.intake) - mean_level(before));
      continue;
    }
    if (arm.served.size() == 1) {
      of_others = std::move(of_all);
    } else if (&arm != last) {
      of_others = RandomLevel::certain(0);
      for (const auto& [piece, other] : arms) {
        if (&other != &arm) of_others = capped_sum(of_others, other.intake, cap, control);
      }
    }
    last = &arm;
    of_all = capped_sum(of_others, arm.intake, cap, control);
    const Rational to_all = mean_level(minimum(supply, of_all));
    flows.push_back(to_all - std::exchange(so_far, to_all));
  }
  return flows;
}

}  // namespace

std::optional<std::vector<Rational>> sink_shortfalls_of_star(const Question& question, Control& control) {
  const Network& network = question.network;
  if (!network.risks().empty() || network.cases() || network.traffic() || network.sinks().size() < 2)
    return std::nullopt;
  Star star(network);
  if (!star.is_star()) return std::nullopt;
  const std::vector<std::size_t> order = serving_order(network, question.priority);
  std::vector<Rational> shortfalls(order.size());
  for (const DemandCase& demand : question.demand) {
    if (demand.amount.is_zero() || demand.probability.is_zero()) continue;
    // The star's parts are solved with the demand in the place of each unlimited capacity.
    if (demand.amount * (network.components().size() + order.size()) > kMaxCapacity) return std::nullopt;
    std::vector<Sink> sinks;
    for (const std::size_t i : order) {
      sinks.push_back(network.sinks()[i]);
      if (!demand.of_sinks.empty()) sinks.back().demand = demand.of_sinks[i];
    }
    const std::vector<Rational> flows = mean_flows(star, sinks, *demand.amount.to_int64(), control);
    for (std::size_t i = 0; i < order.size(); ++i)
      shortfalls[order[i]] += demand.probability * (*sinks[i].demand - flows[i]);
  }
  return shortfalls;
}

}  // namespace flowrel
