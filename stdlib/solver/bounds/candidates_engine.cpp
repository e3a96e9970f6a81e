#include "stdlib/solver/bounds/pace.hpp"
#include "stdlib/solver/bounds/thinned_engines.hpp"
#include "stdlib/solver/budgets/affordable_part.hpp"
#include "stdlib/solver/budgets/candidate_sweep.hpp"
#include "stdlib/solver/flow/min_cost_flow.hpp"

namespace flowrel::frontier {
namespace {

/// Bounds the reliability within a budget from below, by sweeps that keep ever more candidates.
class CandidatesEngine final : public Engine {
 public:
  /// With `is_one_way`, each arc is open in one direction only. A wide network needs that for its flows to fit a
  /// diagram, but a sparse one loses detours that matter, so both forms race.
  CandidatesEngine(const Task& task, bool is_one_way) : task_(task), is_one_way_(is_one_way) {}

  /// With a demand of many units the flows never fit a diagram.
  [[nodiscard]] double merit() const override { return sweep_ || is_one_way_ ? 1 : 0.1; }

  Found take_turn(const Effort& effort, Control& control) override {
    double work = 0;
    if (!sweep_) {
      constexpr double kLeastWork = 0.05;  // one-way flows of a few units mostly fit a diagram at once
      const double allowed = std::max(effort.work, is_one_way_ ? kLeastWork : 0);
      if (!list_flows(allowed, control)) return Found::nothing_below(HUGE_VAL);
      if (!sweep_) return {.work = allowed};
    }
    pace_.aim_at(effort.work, seconds_to_aim_at(control));
    const Rational lower = sweep_->run([&] { return pace_.threshold_after(work); }, work);
    pace_.finish(work);
    return Found::on_side(Side::kLower, Answer::yes_with(lower, task_.window.cap), work);
  }

 private:
  /// Sets the sweep up if the flows fit a diagram within the work. False if no later try can succeed: no flow is
  /// affordable, or a diagram of this size would not fit in memory.
  bool list_flows(double work, Control& control) {
    constexpr double kWorkForEdge = 2e-7;  // measured on grids and backbones
    const Network network =
        is_one_way_ ? one_way_part(task_.network, task_.demand(), *task_.criterion.budget(), control) : task_.network;
    const PricedFlows priced = task_.criterion.priced_flows(network, task_.demand(), ExposedLevels(network));
    const auto& [unit, budget] = *priced.budgets.begin();
    const Prices unlimited(priced.graph);
    const Prices prices = unlimited.with_budget(unlimited.in_units(budget));
    if (!CheapestFlow(priced.graph, prices, control).send({}, priced.demand)) return false;
    const auto most_edges = static_cast<std::uint64_t>(work / kWorkForEdge);
    if (most_edges > control.room() / CandidateSweep::kBytesPerEdge) return false;
    std::optional<FlowDiagram> flows = build_flow_diagram(AcyclicFlows(priced.graph, priced.demand, prices, control),
                                                          most_edges, control, Cycles::kAllowed);
    if (flows) sweep_.emplace(std::move(*flows), prices.budget(), unit, network, control);
    return true;
  }

  const Task& task_;
  bool is_one_way_;
  std::optional<CandidateSweep> sweep_;
  Pace pace_{0.5};  // a floor; on grids the work grows as about threshold^-0.7
};

}  // namespace

void add_candidate_sweeps(Contest& contest, Engines& engines) {
  for (const bool is_one_way : {true, false})
    engines.push_back(std::make_unique<CandidatesEngine>(contest.task, is_one_way));
}

}  // namespace flowrel::frontier
