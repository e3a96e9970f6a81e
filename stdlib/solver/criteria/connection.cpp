#include <algorithm>
#include <numeric>
#include <utility>

#include "stdlib/solver/criteria/criterion.hpp"
#include "stdlib/solver/criteria/cut_finder.hpp"

namespace flowrel {
namespace {

/// Grows a tree from the source, over the links that always work in the box for as long as there are any.
class ConnectionJudge final : public Judge {
 public:
  ConnectionJudge(const FlowGraph& graph, const Control& control)
      : cuts_(graph), checkpoint_(control, cuts_.edges().searches_per_check()), targets_(graph.targets) {}

  bool succeeds(const State& levels, Capacity demand) override { return succeeds_in_box(levels, levels, demand); }

  bool succeeds_in_box(const State& low, const State& high, Capacity /*demand*/) override {
    checkpoint_();
    reached_.assign(cuts_.edges().vertex_count(), 0);
    edge_into_.resize(reached_.size());
    doubtful_.clear();
    grow_from(cuts_.edges().source(), nullptr, low, high);
    for (std::size_t i = 0; i < doubtful_.size(); ++i) {  // NOLINT(modernize-loop-convert): the list grows
      if (reached_[doubtful_[i]->head] == 0) grow_from(doubtful_[i]->head, doubtful_[i], low, high);
    }
    return missed() == targets_.end();
  }

  void used(State& levels) override {
    std::fill(levels.begin(), levels.end(), 0);
    for (NodeId vertex : targets_) {
      while (const Edge* edge = std::exchange(edge_into_[vertex], nullptr)) {
        if (edge->link < levels.size()) levels[edge->link] = 1;
        vertex = edge->tail;
      }
    }
  }

  std::optional<Inequality> broken() override { return cuts_.cut_between(reached_, *missed()); }

 private:
  [[nodiscard]] std::vector<NodeId>::const_iterator missed() const {
    return std::ranges::find_if(targets_, [&](NodeId target) { return reached_[target] == 0; });
  }

  void grow_from(NodeId start, const Edge* way_in, const State& low, const State& high) {
    const auto reach = [&](NodeId vertex, const Edge* edge) {
      reached_[vertex] = 1;
      edge_into_[vertex] = edge;
      stack_.push_back(vertex);
    };
    for (reach(start, way_in); !stack_.empty();) {
      const NodeId vertex = stack_.back();
      stack_.pop_back();
      for (const Edge& edge : cuts_.edges().out(vertex)) {
        if (reached_[edge.head] != 0) continue;
        if (edge.link >= low.size() || low[edge.link] > 0) {
          reach(edge.head, &edge);
        } else if (high[edge.link] > 0) {
          doubtful_.push_back(&edge);
        }
      }
    }
  }

  CutFinder cuts_;
  PeriodicCheck checkpoint_;
  std::vector<NodeId> targets_;
  VertexSet reached_;
  std::vector<const Edge*> edge_into_;
  std::vector<NodeId> stack_;
  std::vector<const Edge*> doubtful_;  // out of the tree, and working in only a part of the box
};

class Connection final : public Criterion {
 public:
  explicit Connection(const std::vector<NodeId>& terminals)
      : Criterion({.need = Need::kConnection, .can_be_swept = true, .has_demand = false}), terminals_(terminals) {}

  // A terminal with a capacity of its own must work too, so it is reached at its way out.
  [[nodiscard]] FlowGraph graph_of(const Network& network) const override {
    FlowGraph graph = normal_form(network.with_unlimited_as(1));  // an unlimited way is no error here
    std::vector<NodeId> way_out(network.nodes().size());
    std::iota(way_out.begin(), way_out.end(), 0);
    for (std::size_t link = 0; link < graph.component_count; ++link) {
      const Component& component = network.components()[link];
      if (component.kind == Component::Kind::kNode) way_out[component.from] = graph.links[link].head;
    }
    graph.targets.clear();
    for (const NodeId terminal : terminals_) graph.targets.push_back(way_out[terminal]);
    return graph;
  }

  [[nodiscard]] std::unique_ptr<Judge> judge(const Network& /*network*/, const FlowGraph& graph,
                                             const Control& control) const override {
    return std::make_unique<ConnectionJudge>(graph, control);
  }

  [[nodiscard]] std::vector<NodeId> terminals() const override { return terminals_; }

 private:
  const std::vector<NodeId>& terminals_;
};

}  // namespace

std::unique_ptr<const Criterion> connection(const Question& question) {
  return std::make_unique<Connection>(question.terminals);
}

}  // namespace flowrel
