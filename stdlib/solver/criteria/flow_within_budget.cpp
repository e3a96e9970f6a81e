#include <algorithm>
#include <numeric>

#include "stdlib/solver/criteria/cut_finder.hpp"
#include "stdlib/solver/criteria/flow.hpp"
#include "stdlib/solver/flow/min_cost_flow.hpp"

namespace flowrel {
namespace {

class CheapestFlowJudge final : public Judge {
 public:
  CheapestFlowJudge(const FlowGraph& graph, Prices prices, const Control& control)
      : graph_(graph), prices_(std::move(prices)), cuts_(graph), flow_(graph, prices_, control) {}

  bool succeeds(const State& levels, Capacity demand) override { return flow_.send(levels, demand); }

  void used(State& levels) override {
    for (std::size_t link = 0; link < levels.size(); ++link) levels[link] = flow_.usage(link);
  }

  // By duality, sending d costs at least d * potential(sink) - sum(weight * level), where a link's weight is how much
  // more its ends' potentials differ than it costs.
  std::optional<Inequality> broken() override {
    if (!flow_.ran_out_of_money()) {
      flow_.source_side(side_);
      return cuts_.cut_between(side_, graph_.sink);
    }
    Inequality dual{.demand_weight = flow_.potential(graph_.sink), .offset = -prices_.budget()};
    for (std::size_t i = 0; i < graph_.links.size(); ++i) {
      const auto saving = [&](NodeId tail, NodeId head) -> Cost {
        if (tail == kNoNode) return 0;
        return std::max<Cost>(flow_.potential(head) - flow_.potential(tail) - prices_.of_link(i), 0);
      };
      const Link& link = graph_.links[i];
      const Cost weight = saving(link.tail, link.head) + saving(link.back_tail, link.back_head);
      if (weight > 0) dual.terms.push_back({i, weight});
    }
    return dual;
  }

 private:
  FlowGraph graph_;
  Prices prices_;
  CutFinder cuts_;
  CheapestFlow flow_;
  VertexSet side_;
};

class FlowWithinBudget final : public FlowCriterion {
 public:
  explicit FlowWithinBudget(Rational budget)
      : FlowCriterion({.need = Need::kFlow, .has_priced_flows = true, .least_successes = "d-MPs"}),
        budget_(std::move(budget)) {}

  [[nodiscard]] std::unique_ptr<Judge> judge(const Network& network, const FlowGraph& graph,
                                             const Control& control) const override {
    // With its levels capped at the demand, the network may have become affordable in every state.
    Prices prices(graph, budget_);
    if (!prices.binds()) return FlowCriterion::judge(network, graph, control);
    return std::make_unique<CheapestFlowJudge>(graph, std::move(prices), control);
  }

  // A cheapest flow takes about three times as long as any flow.
  [[nodiscard]] double work_of_box(std::size_t links) const override { return 3 * Criterion::work_of_box(links); }
  [[nodiscard]] std::optional<Rational> budget() const override { return budget_; }

  // Where the demand and all the levels below it are multiples of some unit, so is a cheapest flow in every state.
  [[nodiscard]] PricedFlows priced_flows(const Network& network, Capacity demand,
                                         const ExposedLevels& levels) const override {
    PricedFlows flows{normal_form(network)};
    Capacity unit = demand;
    for (std::size_t i = 0; i < flows.graph.links.size(); ++i) {
      const State possible =
          i < flows.graph.component_count ? levels.levels_that_occur(i) : State{flows.graph.links[i].capacity.max()};
      for (const Capacity level : possible) unit = std::gcd(unit, std::min(level, demand));
    }
    for (Link& link : flows.graph.links) link.capacity = std::min(link.capacity.max(), demand) / unit;
    flows.demand = demand / unit;
    flows.budgets[unit] = budget_ / unit;
    return flows;
  }

 private:
  Rational budget_;
};

}  // namespace

std::unique_ptr<const Criterion> flow_within_budget(const Question& question) {
  return std::make_unique<FlowWithinBudget>(*question.budget);
}

}  // namespace flowrel
