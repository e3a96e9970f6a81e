#include "stdlib/solver/points/flow_diagram.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>

#include "stdlib/solver/structure/link_order.hpp"
#include "stdlib/solver/structure/tuple_table.hpp"

// A node of the diagram holds all that the later links need to know of the earlier ones. Each vertex that touches both
// has a slot of two words: the flow that rests there, and the set of slots that its flow goes on to, so that a link
// that would close a cycle is refused.
namespace flowrel {
namespace {

constexpr std::size_t kMostSlotsWithCycles = 62;
/// Beside the set of slots: this sink has passed flow on, and so must be served in full.
constexpr std::int64_t kPassedFlowOn = std::int64_t{1} << kMostSlotsWithCycles;

/// How one link changes a node.
struct LinkRule {
  /// One of its ends, with the flow that may rest there afterwards, for the later links to take or to make up.
  struct End {
    std::size_t slot = 0;
    Capacity least = 0, most = 0;
    bool is_done = false;
  };
  struct Route {
    std::size_t tail = 0, head = 0;  // places in `ends`
    bool may_close_cycle = false;
    bool leaves_a_sink = false;
  };

  std::size_t link = 0;
  bool is_outlet = false;
  AcyclicFlows::Range range;
  std::vector<End> ends{};
  std::vector<Route> routes{};
};

/// Puts the links in order and gives out the slots.
class RuleWriter {
 public:
  RuleWriter(const AcyclicFlows& flows, Cycles cycles, unsigned order, const Control& control)
      : flows_(flows),
        core_(cycles == Cycles::kRefused ? cyclic_core(flows.edges)
                                         : std::vector<std::uint8_t>(flows.edges.vertex_count(), 0)),
        edges_(flows.ranges.size()),
        vertices_(flows.edges.vertex_count()) {
    for (NodeId v = 0; v < flows.edges.vertex_count(); ++v) {
      for (const Edge& edge : flows.edges.out(v)) {
        edges_[edge.link].push_back(edge);
        if (is_outlet(flows.graph, edge.link)) vertices_[v].outlet = edge.link;
      }
    }
    for (const EdgeList& edges : edges_) tally(edges, 1);
    vertices_[flows.edges.source()].slot = 0;
    vertices_[flows.edges.sink()].slot = 1;
    for (const std::size_t link : narrow_link_order(flows.edges, control, order)) {
      if (!is_outlet(flows.graph, link)) write(link);
    }
  }

  std::vector<LinkRule> rules;
  std::size_t slot_count = 2;
  bool has_cycles = false;

 private:
  __extension__ using Sum = __int128;  // the sinks' demands have no bound on their total
  struct Vertex {
    std::optional<std::size_t> slot, outlet;
    int ways_left = 0;
    Sum least = 0, most = 0;  // what the links still to come can take away
  };

  void tally(const EdgeList& edges, int sign) {
    for (const Edge& edge : edges) {
      const AcyclicFlows::Range& range = flows_.ranges[edge.link];
      const Capacity least = edges.size() == 1 ? range.least : 0;
      vertices_[edge.tail].ways_left += sign;
      vertices_[edge.tail].least += sign * least;
      vertices_[edge.tail].most += sign * range.most;
      vertices_[edge.head].ways_left += sign;
      vertices_[edge.head].least -= sign * range.most;
      vertices_[edge.head].most -= sign * least;
    }
  }

  LinkRule::End end_at(Vertex& vertex) {
    if (!vertex.slot && free_slots_.empty()) vertex.slot = slot_count++;
    if (!vertex.slot) {
      vertex.slot = free_slots_.back();
      free_slots_.pop_back();
    }
    const Sum demand = flows_.demand;  // no vertex of an acyclic flow handles more
    return {*vertex.slot, static_cast<Capacity>(std::clamp(vertex.least, -demand, demand + 1)),
            static_cast<Capacity>(std::clamp(vertex.most, -demand - 1, demand)), vertex.ways_left == 0};
  }

  void write(std::size_t link) {
    tally(edges_[link], -1);
    LinkRule rule{link, is_outlet(flows_.graph, link), flows_.ranges[link]};
    std::vector<NodeId> touched;
    const auto place_of = [&](NodeId vertex) -> std::size_t {
      const std::size_t place = std::find(touched.begin(), touched.end(), vertex) - touched.begin();
      if (place < touched.size()) return place;
      touched.push_back(vertex);
      rule.ends.push_back(end_at(vertices_[vertex]));
      return place;
    };
    for (const Edge& edge : edges_[link]) {
      const bool cyclic = core_[edge.tail] != 0 && core_[edge.head] != 0;
      has_cycles = has_cycles || cyclic;
      rule.routes.push_back(
          {place_of(edge.tail), place_of(edge.head), cyclic, vertices_[edge.tail].outlet.has_value()});
    }
    for (const LinkRule::End& end : rule.ends) {
      if (end.is_done) free_slots_.push_back(end.slot);
    }
    rules.push_back(std::move(rule));
    // A sink's outlet comes last of its links, when it is known whether it passes flow on.
    for (const NodeId vertex : touched) {
      if (vertices_[vertex].outlet && vertices_[vertex].ways_left == 1) write(*vertices_[vertex].outlet);
    }
  }

  const AcyclicFlows& flows_;
  std::vector<std::uint8_t> core_;
  std::vector<EdgeList> edges_;
  std::vector<Vertex> vertices_;
  std::vector<std::size_t> free_slots_;
};

/// Makes the next layer's nodes from this layer's.
class LayerBuilder {
 public:
  LayerBuilder(std::size_t slots, bool has_cycles, std::uint64_t max_edges, const Control& control)
      : slots_(slots), has_cycles_(has_cycles), edges_left_(max_edges), control_(control), next_(control) {}

  /// False if that would take too many edges.
  bool advance(const LinkRule& rule, TupleTable& nodes, FlowDiagram::Layer& layer) {
    PeriodicCheck checkpoint(control_);
    for (TupleTable::Id node = 0; node < nodes.size(); ++node) {
      checkpoint();
      const TupleTable::Tuple before = nodes[node];
      const bool must_fill = rule.is_outlet && (before[slots_ + rule.ends[0].slot] & kPassedFlowOn) != 0;
      const Capacity least = must_fill ? rule.range.most : rule.range.least;
      if (least == 0 && rests_well(rule, before, nullptr)) {
        after_.assign(before.begin(), before.end());
        add_edge(rule, 0, layer);
      }
      for (const LinkRule::Route& route : rule.routes) {
        if (!follow(rule, route, before, std::max<Capacity>(least, 1), layer)) return false;
      }
      layer.first.push_back(layer.edges.size());
    }
    nodes = std::exchange(next_, TupleTable(control_));
    return true;
  }

 private:
  /// Whether the ends that `route` does not change may keep their flow.
  static bool rests_well(const LinkRule& rule, TupleTable::Tuple node, const LinkRule::Route* route) {
    for (std::size_t i = 0; i < rule.ends.size(); ++i) {
      const LinkRule::End& end = rule.ends[i];
      if (route != nullptr && (i == route->tail || i == route->head)) continue;
      if (node[end.slot] < end.least || node[end.slot] > end.most) return false;
    }
    return true;
  }

  bool follow(const LinkRule& rule, const LinkRule::Route& route, TupleTable::Tuple before, Capacity least,
              FlowDiagram::Layer& layer) {
    const LinkRule::End& tail = rule.ends[route.tail];
    const LinkRule::End& head = rule.ends[route.head];
    least = std::max({least, before[tail.slot] - tail.most, head.least - before[head.slot]});
    const Capacity most = std::min({rule.range.most, before[tail.slot] - tail.least, head.most - before[head.slot]});
    if (least > most || !rests_well(rule, before, &route)) return true;
    if (route.may_close_cycle && (before[slots_ + head.slot] & bit(tail.slot)) != 0) return true;
    if (static_cast<std::uint64_t>(most - least) + 1 >= edges_left_) return false;

    after_.assign(before.begin(), before.end());
    if (route.leaves_a_sink) after_[slots_ + tail.slot] |= kPassedFlowOn;
    if (route.may_close_cycle) {
      const std::int64_t onward = (before[slots_ + head.slot] & ~kPassedFlowOn) | bit(head.slot);
      for (std::size_t slot = 0; slot < slots_; ++slot) {
        if (slot == tail.slot || (before[slots_ + slot] & bit(tail.slot)) != 0) after_[slots_ + slot] |= onward;
      }
    }
    for (Capacity load = least; load <= most; ++load) {
      after_[tail.slot] = before[tail.slot] - load;
      after_[head.slot] = before[head.slot] + load;
      add_edge(rule, load, layer);
    }
    return true;
  }

  void add_edge(const LinkRule& rule, Capacity load, FlowDiagram::Layer& layer) {
    for (const LinkRule::End& end : rule.ends) {
      if (!end.is_done) continue;
      after_[slots_ + end.slot] = 0;
      for (std::size_t slot = 0; has_cycles_ && slot < slots_; ++slot) after_[slots_ + slot] &= ~bit(end.slot);
    }
    layer.edges.push_back({load, next_.intern(after_)});
    edges_left_ -= edges_left_ > 0 ? 1 : 0;
  }

  static std::int64_t bit(std::size_t slot) { return std::int64_t{1} << slot; }

  std::size_t slots_;
  bool has_cycles_;
  std::uint64_t edges_left_;
  const Control& control_;
  TupleTable next_;
  std::vector<std::int64_t> after_;
};

/// Drops the nodes from which the end cannot be reached.
void drop_dead_ends(FlowDiagram& diagram, const Control& control) {
  constexpr std::uint32_t kDeadEnd = ~std::uint32_t{0};
  std::vector<std::uint32_t> renamed{0};
  for (auto layer = diagram.layers.rbegin(); layer != diagram.layers.rend(); ++layer) {
    control.check();
    FlowDiagram::Layer live{layer->link, layer->price};
    std::vector<std::uint32_t> names(layer->node_count(), kDeadEnd);
    for (std::size_t node = 0; node < names.size(); ++node) {
      for (std::uint32_t e = layer->first[node]; e < layer->first[node + 1]; ++e) {
        const FlowDiagram::Edge& edge = layer->edges[e];
        if (renamed[edge.child] != kDeadEnd) live.edges.push_back({edge.load, renamed[edge.child]});
      }
      if (live.edges.size() == live.first.back()) continue;
      names[node] = live.node_count();
      live.first.push_back(live.edges.size());
    }
    *layer = std::move(live);
    renamed = std::move(names);
  }
}

}  // namespace

std::optional<FlowDiagram> build_flow_diagram(const AcyclicFlows& flows, std::uint64_t max_edges, Control& control,
                                              Cycles cycles, unsigned order) {
  const RuleWriter writer(flows, cycles, order, control);
  if (writer.has_cycles && writer.slot_count > kMostSlotsWithCycles) return std::nullopt;
  FlowDiagram diagram{flows.maxima, std::nullopt, {}};
  if (flows.prices.binds()) diagram.budget = flows.prices.budget();

  TupleTable nodes(control);
  std::vector<std::int64_t> root(2 * writer.slot_count, 0);
  root[0] = flows.demand;
  root[1] = -flows.demand;
  nodes.intern(root);
  // A wide node costs as much as several narrow ones.
  LayerBuilder builder(writer.slot_count, writer.has_cycles, max_edges / (1 + writer.slot_count / 12), control);
  for (const LinkRule& rule : writer.rules) {
    diagram.layers.push_back({rule.link, flows.prices.of_link(rule.link)});
    if (!builder.advance(rule, nodes, diagram.layers.back())) return std::nullopt;
    if (control.progress_due()) {
      control.progress(
          fmt::format("d-MPs: layer {} of {}, {} states", diagram.layers.size(), writer.rules.size(), nodes.size()));
    }
  }
  drop_dead_ends(diagram, control);
  assert(!diagram.layers.empty() && diagram.layers.front().node_count() == 1);
  return diagram;
}

std::vector<std::vector<Cost>> cheapest_finishes(const FlowDiagram& diagram, const Control& control) {
  std::vector<std::vector<Cost>> cheapest(diagram.layers.size() + 1);
  cheapest.back() = {0};
  for (std::size_t depth = diagram.layers.size(); depth-- > 0; control.check()) {
    const FlowDiagram::Layer& layer = diagram.layers[depth];
    const auto cost = [&](const FlowDiagram::Edge& edge) {
      return layer.price * edge.load + cheapest[depth + 1][edge.child];
    };
    for (std::size_t node = 0; node < layer.node_count(); ++node)
      cheapest[depth].push_back(cost(std::ranges::min(layer.edges_of(node), {}, cost)));
  }
  return cheapest;
}

}  // namespace flowrel
