#include "stdlib/solver/reduce/reduction.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>

#include "stdlib/solver/reduce/blocks.hpp"
#include "stdlib/solver/reduce/series_parallel.hpp"

namespace flowrel::frontier {
namespace {

NodeId inner_node(NodeId node) { return node + ReducedNetwork::kFirstInner; }

/// The components, and an arc from the one new source to each source of the network.
ReducedNetwork supplied_network(const Network& network, CapacityPool& pool) {
  network.check_terminals();
  ReducedNetwork reduced;
  reduced.node_count = inner_node(static_cast<NodeId>(network.nodes().size()));
  std::vector<bool> has_supply(network.nodes().size(), false);
  for (const Component& component : network.components()) {
    using Kind = ReducedComponent::Kind;
    ReducedComponent& added = reduced.components.emplace_back(
        ReducedComponent{component.is_undirected() ? Kind::kTwoWay : Kind::kOneWay, inner_node(component.from),
                         inner_node(component.to), static_cast<CapacityId>(reduced.components.size())});
    if (component.kind == Component::Kind::kNode) added.kind = Kind::kNode;
    if (component.kind == Component::Kind::kSource) {
      added.from = ReducedNetwork::kSource;
      has_supply[component.from] = true;
    }
  }
  for (const NodeId node : network.sources()) {
    if (has_supply[node]) continue;
    reduced.components.push_back(
        {ReducedComponent::Kind::kOneWay, ReducedNetwork::kSource, inner_node(node), pool.add_certain(kUnlimited)});
  }
  return reduced;
}

ReducedNetwork single_arc(CapacityId capacity) {
  return {ReducedNetwork::kFirstInner,
          {{ReducedComponent::Kind::kOneWay, ReducedNetwork::kSource, ReducedNetwork::kSink, capacity}},
          {}};
}

/// The contraction lemma: joins the ends of the arcs that no cut below the cap can cross. False if that joins the
/// source to the sink.
bool contract_unlimited(ReducedNetwork& reduced, const CapacityPool& pool) {
  std::erase_if(reduced.components, [&](const ReducedComponent& component) {
    return component.is_node() && pool.never_limits(component.capacity);
  });
  const std::vector<int> node_components = reduced.node_components();
  ReducedNetwork sure{reduced.node_count, {}, {}};
  for (const ReducedComponent& component : reduced.components) {
    if (pool.never_limits(component.capacity) && node_components[component.from] < 0 &&
        node_components[component.to] < 0) {
      sure.components.push_back(component);
    }
  }
  if (sure.components.empty()) return true;
  const std::vector<bool> with_source = sure.reached_from(ReducedNetwork::kSource, false);
  const std::vector<bool> with_sink = sure.reached_from(ReducedNetwork::kSink, true);
  if (with_source[ReducedNetwork::kSink]) return false;

  boost::disjoint_sets_with_storage<> groups(reduced.node_count);
  for (const ReducedComponent& component : sure.components) {
    if (component.kind == ReducedComponent::Kind::kTwoWay) groups.union_set(component.from, component.to);
  }
  const auto joined = [&](NodeId node) {
    if (with_source[node]) return ReducedNetwork::kSource;
    return with_sink[node] ? ReducedNetwork::kSink : static_cast<NodeId>(groups.find_set(node));
  };
  for (ReducedComponent& component : reduced.components) {
    component.from = joined(component.from);
    component.to = joined(component.to);
  }
  for (NodeId& terminal : reduced.terminals) terminal = joined(terminal);
  std::erase(reduced.terminals, ReducedNetwork::kSource);
  return true;
}

/// The useless-arc lemma: no flow returns to the source or leaves the sink, so arcs there are one-way or useless.
void drop_useless_arcs(ReducedNetwork& reduced, const CapacityPool& pool) {
  for (ReducedComponent& component : reduced.components) {
    if (component.kind != ReducedComponent::Kind::kTwoWay ||
        std::min(component.from, component.to) >= ReducedNetwork::kFirstInner)
      continue;
    if (component.to == ReducedNetwork::kSource || component.from == ReducedNetwork::kSink)
      std::swap(component.from, component.to);
    component.kind = ReducedComponent::Kind::kOneWay;
  }
  std::erase_if(reduced.components, [&](const ReducedComponent& component) {
    if (component.is_node()) return false;
    return component.from == component.to || component.to == ReducedNetwork::kSource ||
           component.from == ReducedNetwork::kSink || pool.carries_nothing(component.capacity);
  });
}

void keep_nodes(ReducedNetwork& reduced, const std::vector<bool>& kept) {
  std::erase_if(reduced.components,
                [&](const ReducedComponent& component) { return !kept[component.from] || !kept[component.to]; });
}

std::vector<ReducedNetwork> blocks_of_flow(ReducedNetwork reduced, CapacityPool& pool, const Control& control) {
  const bool has_risks = std::ranges::any_of(
      reduced.components, [&](const ReducedComponent& component) { return !pool[component.capacity].risks.empty(); });
  std::vector<ReducedNetwork> done;
  std::vector<ReducedNetwork> open;
  open.push_back(std::move(reduced));
  while (!open.empty()) {
    control.check();
    ReducedNetwork block = std::move(open.back());
    open.pop_back();
    const std::size_t components_before = block.components.size();
    if (!contract_unlimited(block, pool)) continue;
    drop_useless_arcs(block, pool);
    keep_nodes(block, block.reached_from(ReducedNetwork::kSource, false));
    keep_nodes(block, block.reached_from(ReducedNetwork::kSink, true));
    // The conditionals of a long chain are each as long as its product. Those of separate blocks stay short.
    if (pool.keeps_history() && !has_risks && !block.components.empty()) {
      if (std::vector<ReducedNetwork> pieces = split_at_cut_nodes(block); pieces.size() > 1) {
        std::move(pieces.begin(), pieces.end(), std::back_inserter(open));
        continue;
      }
    }
    merge_series_and_parallel(block, pool, control);
    if (block.components.empty()) return {single_arc(pool.add_certain(0))};

    std::vector<ReducedNetwork> pieces = split_at_cut_nodes(block);
    if (pieces.size() == 1 && pieces.front().components.size() == components_before) {
      done.push_back(std::move(pieces.front()));
    } else {
      std::move(pieces.begin(), pieces.end(), std::back_inserter(open));
    }
  }
  return done;
}

std::vector<ReducedNetwork> blocks_of_connectivity(const Network& network, const std::vector<NodeId>& terminals,
                                                   CapacityPool& pool, const Control& control) {
  ReducedNetwork reduced = supplied_network(network, pool);
  std::vector<ReducedNetwork> blocks;
  for (const NodeId terminal : terminals) reduced.terminals.push_back(inner_node(terminal));
  // A terminal must work whatever else happens, so its own capacity is a factor apart.
  const std::vector<bool> is_terminal = reduced.terminal_flags();
  const auto of_terminal = [&](const ReducedComponent& component) {
    return component.is_node() && is_terminal[component.from];
  };
  for (const ReducedComponent& component : reduced.components) {
    if (of_terminal(component)) blocks.push_back(single_arc(component.capacity));
  }
  std::erase_if(reduced.components, of_terminal);

  contract_unlimited(reduced, pool);
  std::sort(reduced.terminals.begin(), reduced.terminals.end());
  reduced.terminals.erase(std::unique(reduced.terminals.begin(), reduced.terminals.end()), reduced.terminals.end());
  if (reduced.terminals.empty()) return blocks;
  if (reduced.terminals.size() == 1) {
    reduced.components.push_back(
        {ReducedComponent::Kind::kOneWay, reduced.terminals.front(), ReducedNetwork::kSink, pool.add_certain(1)});
    reduced.terminals.clear();
    for (ReducedNetwork& block : blocks_of_flow(std::move(reduced), pool, control)) blocks.push_back(std::move(block));
    return blocks;
  }

  drop_useless_arcs(reduced, pool);
  const std::vector<bool> reached = reduced.reached_from(ReducedNetwork::kSource, false);
  if (std::any_of(reduced.terminals.begin(), reduced.terminals.end(), [&](NodeId node) { return !reached[node]; })) {
    return {single_arc(pool.add_certain(0))};
  }
  keep_nodes(reduced, reached);
  merge_series_and_parallel(reduced, pool, control);
  blocks.push_back(std::move(reduced));
  return blocks;
}

}  // namespace

ReducedNetwork flow_network(const Network& network, CapacityPool& pool) {
  ReducedNetwork reduced = supplied_network(network, pool);
  for (const Sink& sink : network.sinks()) {
    const Capacity takes = network.sinks().size() > 1 ? sink.demand.value_or(kUnlimited) : kUnlimited;
    reduced.components.push_back(
        {ReducedComponent::Kind::kOneWay, inner_node(sink.node), ReducedNetwork::kSink, pool.add_certain(takes)});
  }
  return reduced;
}

std::vector<ReducedNetwork> reduce_flow(ReducedNetwork reduced, CapacityPool& pool, const Control& control) {
  return chain_blocks_that_share_risks(blocks_of_flow(std::move(reduced), pool, control), pool);
}

std::vector<ReducedNetwork> reduce_connectivity(const Network& network, const std::vector<NodeId>& terminals,
                                                CapacityPool& pool, const Control& control) {
  return chain_blocks_that_share_risks(blocks_of_connectivity(network, terminals, pool, control), pool);
}

std::vector<Risk> risks_of(const ReducedNetwork& block, const CapacityPool& pool) {
  const std::vector<CapacityId> inputs = pool.inputs_of(block);
  const auto first = inputs.begin() + std::ssize(block.components);
  std::vector<Risk> risks;
  for (auto id = first; id != inputs.end(); ++id) {
    risks.push_back({{}, 1 - pool[*id].value.at_least(pool.cap()), pool.risk_at(*id).leaves, {}});
  }
  for (std::size_t i = 0; i < block.components.size(); ++i) {
    for (const CapacityId risk : pool[inputs[i]].risks)
      risks[std::lower_bound(first, inputs.end(), risk) - first].hits.push_back(i);
  }
  return risks;
}

FlowGraph flow_graph_of(const ReducedNetwork& block, const CapacityPool& pool) {
  Network network;
  for (NodeId node = 0; node < block.node_count; ++node) network.node(std::to_string(node));
  network.add_source(ReducedNetwork::kSource);
  network.add_sink(ReducedNetwork::kSink);
  for (const ReducedComponent& component : block.components) {
    if (component.is_node()) {
      network.add_node_capacity(component.from, 0);
    } else {
      const bool two_way = component.kind == ReducedComponent::Kind::kTwoWay;
      network.add_arc({"", component.from, component.to, 0, two_way ? Direction::kUndirected : Direction::kDirected});
    }
  }
  // The capacities come last: with those of the sources and sinks they may pass what a user's network is allowed.
  FlowGraph graph = normal_form(network);
  for (std::size_t i = 0; i < block.components.size(); ++i) {
    graph.links[i].capacity = pool[block.components[i].capacity].value.distribution();
  }
  if (!block.terminals.empty()) graph.targets = block.terminals;
  return graph;
}

}  // namespace flowrel::frontier
