#include <flowrel/structure.hpp>

#include "stdlib/solver/structure/digraph.hpp"

namespace flowrel {
namespace {

/// A path through an endless supply, or through a sink that takes everything, holds a shorter one.
Digraph without_detours(const FlowGraph& graph) {
  std::vector<bool> starts(graph.vertex_count, false);
  std::vector<bool> ends(graph.vertex_count, false);
  for (std::size_t link = graph.component_count; link < graph.links.size(); ++link) {
    if (!is_unlimited(graph, link)) continue;
    if (is_outlet(graph, link)) {
      ends[graph.links[link].tail] = true;
    } else {
      starts[graph.links[link].head] = true;
    }
  }
  return Digraph(graph, [&](const Way& way) {
    return way.link >= graph.component_count || (!starts[way.head] && !ends[way.tail]);
  });
}

}  // namespace

void for_each_path(const FlowGraph& graph, const std::function<bool(const Ways&)>& worth_following,
                   const WaysVisitor& visit, const Control& control) {
  const Digraph digraph = without_detours(graph);
  Pulse pulse(control, digraph.searches_per_check());
  std::vector<std::uint8_t> on_path(graph.vertex_count, 0);
  std::vector<std::uint8_t> reaching;
  std::vector<std::pair<std::size_t, Way>> open;  // each way still to try, and the length of the path before it
  Ways path;

  // Only ways that can still reach the sink are tried, so every descent ends in a path.
  const auto enter = [&](NodeId vertex) {
    pulse();
    on_path[vertex] = 1;
    const Ways& ways = digraph.out(vertex);
    int choices = 0;
    for (const Way& way : ways) choices += on_path[way.head] == 0 ? 1 : 0;
    const bool forced = choices == 1 && !path.empty();
    if (!forced) digraph.mark_reaching_sink(on_path, reaching);
    for (auto way = ways.rbegin(); way != ways.rend(); ++way) {
      if (forced ? on_path[way->head] == 0 : reaching[way->head] != 0) open.emplace_back(path.size(), *way);
    }
  };
  for (enter(graph.source); !open.empty();) {
    const auto [length, way] = open.back();
    open.pop_back();
    for (; path.size() > length; path.pop_back()) on_path[path.back().head] = 0;
    path.push_back(way);
    if (worth_following && !worth_following(path)) continue;
    if (way.head == graph.sink) {
      visit(path);
    } else {
      enter(way.head);
    }
  }
}

void for_each_minimal_path(const Network& network, const ComponentListVisitor& visit, const Control& control) {
  // To reach one sink is enough, whatever it asks for.
  std::vector<Sink> sinks = network.sinks();
  for (Sink& sink : sinks) sink.demand.reset();
  const FlowGraph graph = normal_form(network.with_sinks(sinks));
  ComponentList components;
  const auto report = [&](const Ways& path) {
    components.clear();
    for (const Way& way : path) {
      if (way.link < graph.component_count) components.push_back(way.link);
    }
    visit(components);
  };
  for_each_path(graph, {}, report, control);
}

}  // namespace flowrel
