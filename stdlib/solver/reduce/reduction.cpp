#include "stdlib/solver/reduce/reduction.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>

#include "stdlib/solver/reduce/blocks.hpp"
#include "stdlib/solver/reduce/series_parallel.hpp"

namespace flowrel::frontier {
namespace {

NodeId inner_node(NodeId node) { return node + Mesh::kFirstInner; }

/// The components, and an arc from the mesh's source to each source of the network.
Mesh supplied_mesh(const Network& network, Terms& terms) {
  network.check_complete();
  Mesh mesh;
  mesh.node_count = inner_node(static_cast<NodeId>(network.nodes().size()));
  std::vector<bool> has_supply(network.nodes().size(), false);
  for (const Component& component : network.components()) {
    Part part{component.is_undirected() ? Part::Kind::kTwoWay : Part::Kind::kOneWay, inner_node(component.from),
              inner_node(component.to), static_cast<TermId>(mesh.parts.size())};
    if (component.kind == Component::Kind::kNode) part.kind = Part::Kind::kNode;
    if (component.kind == Component::Kind::kSource) {
      part.from = Mesh::kSource;
      has_supply[component.from] = true;
    }
    mesh.parts.push_back(part);
  }
  for (const NodeId node : network.sources()) {
    if (has_supply[node]) continue;
    mesh.parts.push_back({Part::Kind::kOneWay, Mesh::kSource, inner_node(node), terms.add_certain(kUnlimited)});
  }
  return mesh;
}

Mesh single_arc(TermId term) {
  return {Mesh::kFirstInner, {{Part::Kind::kOneWay, Mesh::kSource, Mesh::kSink, term}}, {}};
}

/// Joins the ends of the arcs that no cut below the cap can cross. False if that joins the source to the sink.
bool contract_unlimited(Mesh& mesh, const Terms& terms) {
  std::erase_if(mesh.parts, [&](const Part& part) { return part.is_node() && terms.never_limits(part.term); });
  const std::vector<int> node_parts = mesh.node_parts();
  Mesh sure{mesh.node_count, {}, {}};
  for (const Part& part : mesh.parts) {
    if (terms.never_limits(part.term) && node_parts[part.from] < 0 && node_parts[part.to] < 0) {
      sure.parts.push_back(part);
    }
  }
  if (sure.parts.empty()) return true;
  const std::vector<bool> with_source = sure.reached_from(Mesh::kSource, false);
  const std::vector<bool> with_sink = sure.reached_from(Mesh::kSink, true);
  if (with_source[Mesh::kSink]) return false;

  boost::disjoint_sets_with_storage<> groups(mesh.node_count);
  for (const Part& part : sure.parts) {
    if (part.kind == Part::Kind::kTwoWay) groups.union_set(part.from, part.to);
  }
  const auto joined = [&](NodeId node) {
    if (with_source[node]) return Mesh::kSource;
    return with_sink[node] ? Mesh::kSink : static_cast<NodeId>(groups.find_set(node));
  };
  for (Part& part : mesh.parts) {
    part.from = joined(part.from);
    part.to = joined(part.to);
  }
  for (NodeId& terminal : mesh.terminals) terminal = joined(terminal);
  std::erase(mesh.terminals, Mesh::kSource);
  return true;
}

/// No flow returns to the source or leaves the sink, so arcs there are one-way or useless.
void drop_useless_arcs(Mesh& mesh, const Terms& terms) {
  for (Part& part : mesh.parts) {
    if (part.kind != Part::Kind::kTwoWay || std::min(part.from, part.to) >= Mesh::kFirstInner) continue;
    if (part.to == Mesh::kSource || part.from == Mesh::kSink) std::swap(part.from, part.to);
    part.kind = Part::Kind::kOneWay;
  }
  std::erase_if(mesh.parts, [&](const Part& part) {
    if (part.is_node()) return false;
    return part.from == part.to || part.to == Mesh::kSource || part.from == Mesh::kSink ||
           terms.carries_nothing(part.term);
  });
}

void keep_nodes(Mesh& mesh, const std::vector<bool>& kept) {
  std::erase_if(mesh.parts, [&](const Part& part) { return !kept[part.from] || !kept[part.to]; });
}

}  // namespace

Mesh flow_mesh(const Network& network, Terms& terms) {
  Mesh mesh = supplied_mesh(network, terms);
  for (const Sink& sink : network.sinks()) {
    const Capacity takes = network.sinks().size() > 1 ? sink.demand.value_or(kUnlimited) : kUnlimited;
    mesh.parts.push_back({Part::Kind::kOneWay, inner_node(sink.node), Mesh::kSink, terms.add_certain(takes)});
  }
  return mesh;
}

std::vector<Mesh> reduce_flow(Mesh mesh, Terms& terms, const Control& control) {
  std::vector<Mesh> done;
  std::vector<Mesh> open;
  open.push_back(std::move(mesh));
  while (!open.empty()) {
    control.check();
    Mesh block = std::move(open.back());
    open.pop_back();
    const std::size_t parts_before = block.parts.size();
    if (!contract_unlimited(block, terms)) continue;
    drop_useless_arcs(block, terms);
    keep_nodes(block, block.reached_from(Mesh::kSource, false));
    keep_nodes(block, block.reached_from(Mesh::kSink, true));
    merge_series_and_parallel(block, terms, control);
    if (block.parts.empty()) return {single_arc(terms.add_certain(0))};

    std::vector<Mesh> pieces = split_at_cut_nodes(block);
    if (pieces.size() == 1 && pieces.front().parts.size() == parts_before) {
      done.push_back(std::move(pieces.front()));
    } else {
      std::move(pieces.begin(), pieces.end(), std::back_inserter(open));
    }
  }
  return done;
}

std::vector<Mesh> reduce_connectivity(const Network& network, const std::vector<NodeId>& terminals, Terms& terms,
                                      const Control& control) {
  Mesh mesh = supplied_mesh(network, terms);
  std::vector<Mesh> blocks;
  for (const NodeId terminal : terminals) mesh.terminals.push_back(inner_node(terminal));
  // A terminal must work whatever else happens, so its own capacity is a factor apart.
  const std::vector<bool> is_terminal = mesh.terminal_flags();
  const auto of_terminal = [&](const Part& part) { return part.is_node() && is_terminal[part.from]; };
  for (const Part& part : mesh.parts) {
    if (of_terminal(part)) blocks.push_back(single_arc(part.term));
  }
  std::erase_if(mesh.parts, of_terminal);

  contract_unlimited(mesh, terms);
  std::sort(mesh.terminals.begin(), mesh.terminals.end());
  mesh.terminals.erase(std::unique(mesh.terminals.begin(), mesh.terminals.end()), mesh.terminals.end());
  if (mesh.terminals.empty()) return blocks;
  if (mesh.terminals.size() == 1) {
    mesh.parts.push_back({Part::Kind::kOneWay, mesh.terminals.front(), Mesh::kSink, terms.add_certain(1)});
    mesh.terminals.clear();
    for (Mesh& block : reduce_flow(std::move(mesh), terms, control)) blocks.push_back(std::move(block));
    return blocks;
  }

  drop_useless_arcs(mesh, terms);
  const std::vector<bool> reached = mesh.reached_from(Mesh::kSource, false);
  if (std::any_of(mesh.terminals.begin(), mesh.terminals.end(), [&](NodeId node) { return !reached[node]; })) {
    return {single_arc(terms.add_certain(0))};
  }
  keep_nodes(mesh, reached);
  merge_series_and_parallel(mesh, terms, control);
  blocks.push_back(std::move(mesh));
  return blocks;
}

FlowGraph flow_graph_of(const Mesh& block, const Terms& terms) {
  Network network;
  for (NodeId node = 0; node < block.node_count; ++node) network.node(std::to_string(node));
  network.add_source(Mesh::kSource);
  network.add_sink(Mesh::kSink);
  for (const Part& part : block.parts) {
    if (part.is_node()) {
      network.add_node_capacity(part.from, 0);
    } else {
      const bool two_way = part.kind == Part::Kind::kTwoWay;
      network.add_arc({"", part.from, part.to, 0, two_way ? Direction::kUndirected : Direction::kDirected});
    }
  }
  // The capacities come last: with those of the sources and sinks they may pass what a user's network is allowed.
  FlowGraph graph = normal_form(network);
  for (std::size_t i = 0; i < block.parts.size(); ++i) {
    graph.links[i].capacity = terms[block.parts[i].term].value.distribution();
  }
  return graph;
}

}  // namespace flowrel::frontier
