#include "stdlib/solver/service/connection_graph.hpp"

#include <numeric>

#include "stdlib/solver/order/plan_search.hpp"

namespace flowrel {
namespace {

using ConnectionStep = ConnectionGraph::Step;
using Presence = ConnectionGraph::Presence;
constexpr NodeId kConnectionRoot = ConnectionGraph::kRoot;

class ConnectionBuilder {
 public:
  ConnectionBuilder(const Network& network, const std::vector<Presence>& presence, const std::vector<NodeId>& targets,
                    const Control& control)
      : control_(control), count_(static_cast<int>(network.nodes().size()) + 1), merged_(count_), failure_(count_) {
    std::iota(merged_.begin(), merged_.end(), 0);
    std::vector<bool> has_supply(count_, false);
    std::vector<bool> is_closed(count_, false);
    for (std::size_t i = 0; i < presence.size(); ++i) {
      const Component& component = network.components()[i];
      const NodeId from = component.from + 1;
      const auto varying = presence[i] == Presence::kSometimes ? std::optional(i) : std::nullopt;
      if (component.kind == Component::Kind::kNode) {
        failure_[from] = varying;
        is_closed[from] = presence[i] == Presence::kNever;
        continue;
      }
      const bool is_supply = component.kind == Component::Kind::kSource;
      if (is_supply) has_supply[from] = true;
      if (presence[i] == Presence::kNever) continue;
      edges_.push_back({{is_supply ? kConnectionRoot : from, component.to + 1, varying}, !component.is_undirected()});
    }
    for (const NodeId source : network.sources()) {
      if (!has_supply[source + 1]) edges_.push_back({{kConnectionRoot, source + 1, std::nullopt}, true});
    }
    std::erase_if(edges_, [&](const Joint& edge) { return is_closed[edge.step.from] || is_closed[edge.step.to]; });
    contract();
    is_target_.assign(count_, false);
    for (const NodeId node : targets) is_target_[targets_.emplace_back(find(node + 1))] = true;
    drop_useless_edges();
  }

  /// Going against an arc is of use only to what lies behind it, as behind a pump, and only if the arc's head can be
  /// reached otherwise than through its tail.
  [[nodiscard]] std::vector<bool> heed_directions() const {
    std::vector<bool> heeds(targets_.size(), false);
    for (const auto& [arc, is_one_way] : edges_) {
      control_.check();
      if (!is_one_way || arc.from == kConnectionRoot || !joined_to(arc.to, arc.from)[kConnectionRoot]) continue;
      const std::vector<bool> behind = joined_to(arc.from, arc.to);
      for (std::size_t i = 0; i < heeds.size(); ++i)
        heeds[i] = heeds[i] || (targets_[i] != kConnectionRoot && behind[targets_[i]]);
      if (std::find(heeds.begin(), heeds.end(), false) == heeds.end()) break;
    }
    return heeds;
  }

  ConnectionGraph build() {
    ConnectionGraph graph{count_, {}, targets_};
    for (const std::size_t edge : narrow_order()) {
      const ConnectionStep& step = edges_[edge].step;
      for (const NodeId end : {step.from, step.to}) {
        if (failure_[end]) graph.steps.push_back({end, end, std::exchange(failure_[end], std::nullopt)});
      }
      graph.steps.push_back(step);
    }
    return graph;
  }

 private:
  struct Joint {
    ConnectionStep step;
    bool is_one_way;
  };

  NodeId find(NodeId vertex) {
    while (merged_[vertex] != vertex) vertex = merged_[vertex] = merged_[merged_[vertex]];
    return vertex;
  }

  void contract() {
    for (bool has_merged = true; std::exchange(has_merged, false);) {
      control_.check();
      for (Joint& edge : edges_) {
        const NodeId from = edge.step.from = find(edge.step.from);
        const NodeId to = edge.step.to = find(edge.step.to);
        if (from == to || edge.step.component || failure_[from] || failure_[to]) continue;
        if (edge.is_one_way && from != kConnectionRoot) continue;
        merged_[std::max(from, to)] = std::min(from, to);
        has_merged = true;
      }
    }
    std::erase_if(edges_, [](const Joint& edge) {
      return edge.step.from == edge.step.to || (edge.is_one_way && edge.step.to == kConnectionRoot);
    });
  }

  void list_neighbours() {
    neighbours_.assign(count_, {});
    for (const Joint& edge : edges_) {
      neighbours_[edge.step.from].push_back(edge.step.to);
      neighbours_[edge.step.to].push_back(edge.step.from);
    }
  }

  /// Whatever the directions, and without going on from `barred` or from the root.
  [[nodiscard]] std::vector<bool> joined_to(NodeId start, NodeId barred) const {
    std::vector<bool> seen(count_, false);
    seen[start] = true;
    for (std::vector<NodeId> stack{start}; !stack.empty();) {
      const NodeId vertex = stack.back();
      stack.pop_back();
      for (const NodeId next : neighbours_[vertex]) {
        if (seen[next] || next == barred) continue;
        seen[next] = true;
        if (next != kConnectionRoot) stack.push_back(next);
      }
    }
    return seen;
  }

  void drop_useless_edges() {
    for (std::size_t before = 0; std::exchange(before, edges_.size()) != edges_.size();) {
      control_.check();
      list_neighbours();
      const std::vector<bool> is_joined = joined_to(kConnectionRoot, kConnectionRoot);
      const auto is_useless = [&](NodeId end) {
        return !is_joined[end] || (end != kConnectionRoot && !is_target_[end] && neighbours_[end].size() == 1);
      };
      std::erase_if(edges_, [&](const Joint& edge) { return is_useless(edge.step.from) || is_useless(edge.step.to); });
    }
  }

  /// The line that a sweep of partitions would take.
  [[nodiscard]] std::vector<std::size_t> narrow_order() const {
    constexpr double kLongestSearch = 20;
    using frontier::ReducedNetwork;
    if (edges_.size() < 2) return std::vector<std::size_t>(edges_.size(), 0);
    const auto node_of = [](NodeId vertex) { return vertex == kConnectionRoot ? ReducedNetwork::kSource : vertex + 1; };
    frontier::Shape shape;
    shape.reduced.node_count = count_ + 1;
    for (const Joint& edge : edges_) {
      shape.reduced.components.push_back(
          {frontier::ReducedComponent::Kind::kTwoWay, node_of(edge.step.from), node_of(edge.step.to)});
    }
    shape.reduced.drop_unused_nodes();
    shape.reduced.terminals = {ReducedNetwork::kFirstInner};
    shape.levels.assign(edges_.size(), {0, 1});
    shape.exposures.resize(edges_.size());
    shape.unit = 1;
    frontier::PlanSearch search(shape, frontier::StateKind::kPartition, frontier::PlanSearch::Form::kLine, control_);
    search.run(std::min(kLongestSearch, search.forecast()), 0, control_);
    std::vector<std::size_t> order;
    for (const frontier::Step& step : search.best().steps) order.push_back(step.input);
    return order;
  }

  const Control& control_;
  int count_;
  std::vector<NodeId> merged_;
  std::vector<std::optional<std::size_t>> failure_;  // of each vertex, as a component
  std::vector<Joint> edges_;
  std::vector<NodeId> targets_;  // as vertices
  std::vector<bool> is_target_;
  std::vector<std::vector<NodeId>> neighbours_;
};

}  // namespace

std::vector<bool> ConnectionGraph::heed_directions(const Network& network, const std::vector<Presence>& presence,
                                                   const std::vector<NodeId>& targets, const Control& control) {
  return ConnectionBuilder(network, presence, targets, control).heed_directions();
}

ConnectionGraph ConnectionGraph::of(const Network& network, const std::vector<Presence>& presence,
                                    const std::vector<NodeId>& targets, const Control& control) {
  return ConnectionBuilder(network, presence, targets, control).build();
}

}  // namespace flowrel
