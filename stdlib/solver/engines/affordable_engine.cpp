#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <flowrel/errors.hpp>

#include "stdlib/solver/budgets/affordable_states.hpp"
#include "stdlib/solver/engines/engine.hpp"
#include "stdlib/solver/flow/min_cost_flow.hpp"
#include "stdlib/solver/model/threads.hpp"

namespace flowrel {
namespace {

/// Builds the diagram of the affordable flows, afresh with more room each time, and then that of the states above them.
///
/// The *slack* is what the budget leaves over the cheapest flow of all. The answer for a share of the slack is a lower
/// bound. The work grows steeply with the share, while the flows that it adds are needed in ever fewer states. So for
/// bounds the engine climbs from a share of 0, in strides that take some five times the work.
class AffordableEngine final : public Engine {
 public:
  explicit AffordableEngine(const Contest& contest)
      : task_(contest.task),
        is_for_bounds_(contest.goal == Contest::Goal::kBounds),
        levels_(task_.network),
        priced_(task_.criterion.priced_flows(task_.network, task_.demand(), levels_)),
        share_of_slack_(is_for_bounds_ ? 0 : 1) {}

  // Once the flows fit a diagram, the network is narrow, and the rivals seldom win.
  [[nodiscard]] std::optional<Bid> bid() const override {
    return is_for_bounds_ ? std::nullopt
                          : std::optional(Bid{search_->work + work_of_step(), search_->states.empty() ? 1 : 6.7});
  }
  // With a demand of many units the flows never fit a diagram.
  [[nodiscard]] double merit() const override { return is_favourite() ? 1 : 0.1; }
  // While the flows fit a small diagram it may end with the exact answer, which its results so far cannot foretell.
  [[nodiscard]] bool is_favourite() const override { return last_work_ > 0 && are_flows_few_; }

  Found take_turn(const Effort& effort, Control& control) override {
    if (!is_for_bounds_ && control.progress_due())
      control.progress(fmt::format("affordable states: {} nodes",
                                   search_->states.empty() ? 0 : search_->states.front().node_count()));
    Found found;
    do {
      found.work += work_of_step();
      search_->work += work_of_step();
      if (std::optional<Answer> answer = step(control)) {
        if (share_of_slack_ == 1) return Found::exact(std::move(*answer), found.work);
        found.lower = std::move(answer);
        climb();
      }
    } while (found.work + work_of_step() < effort.work);
    found.needs = work_of_step();
    return found;
  }

  [[nodiscard]] Prospect prospect() const override { return prospect_after(bid()->work_for_gain()); }
  void note(Control& control) const override { control.note("diagram nodes", std::to_string(nodes_)); }

 private:
  /// The work on one share of the slack.
  struct Search {
    std::uint64_t most_edges = 1U << 14U;
    std::deque<AffordableStates> states{};  // one for each order of the links, once the flows fit a diagram
    std::uint64_t unions = 0;
    double work = 0;
  };

  [[nodiscard]] std::uint64_t unions_in_step() const { return 20'000 + search_->unions / 4; }
  [[nodiscard]] double work_of_step() const {
    constexpr double kWorkForItem = 1e-7;  // measured on grids and backbones, for an edge and for a union alike
    return kWorkForItem * static_cast<double>(search_->states.empty() ? search_->most_edges : unions_in_step());
  }

  std::optional<Answer> step(Control& control) {
    const Answer never = Answer::yes_with(0, task_.window.cap);
    std::deque<AffordableStates>& states = search_->states;
    if (states.empty()) return list_flows(0, control) ? std::nullopt : std::optional(never);
    // The order can change the work tenfold, and no figure of the flows' diagram foretells which is best. So each
    // spare thread tries another, once the work is enough to pay for it.
    constexpr std::uint64_t kUnionsWorthRace = 100'000;
    constexpr int kMostOrders = 4;
    const auto orders = static_cast<unsigned>(is_for_bounds_ ? 1 : std::min(control.threads(), kMostOrders));
    while (search_->unions > kUnionsWorthRace && orders_tried_ < orders) list_flows(orders_tried_++, control);

    const std::uint64_t unions = unions_in_step();
    search_->unions += unions;
    std::vector<std::uint8_t> is_done(states.size());
    for_each_index(states.size(), control.threads(),
                   [&](std::size_t i) { is_done[i] = states[i].advance(unions) ? 1 : 0; });
    const auto first_done = static_cast<std::size_t>(std::ranges::find(is_done, 1) - is_done.begin());
    if (first_done == states.size()) return std::nullopt;
    nodes_ = states[first_done].node_count();
    const std::optional<LevelDiagram> diagram = std::move(states[first_done]).diagram();
    if (!diagram) return never;
    if (!task_.wants_conditionals)
      return Answer::yes_with(probability_of(*diagram, levels_, control), task_.window.cap);
    ConditionedProbability found = conditioned_probability_of(*diagram, levels_, control);
    return Answer{Answer::yes_with(found.probability, task_.window.cap).verdict, std::move(found.conditionals)};
  }

  /// False if no state at all succeeds.
  bool list_flows(unsigned order, Control& control) {
    constexpr std::uint64_t kBytesPerEdge = 128;  // with the nodes, and what is known of each
    if (priced_.budgets.empty()) return false;
    const Prices prices(priced_.graph);
    const Rational& loosest = priced_.budgets.rbegin()->second;
    CheapestFlow cheapest(priced_.graph, prices.with_budget(prices.in_units(loosest)), control);
    if (!cheapest.send({}, priced_.demand)) return false;
    Rational least;
    for (std::size_t link = 0; link < priced_.graph.links.size(); ++link)
      least += priced_.graph.links[link].cost * cheapest.usage(link);
    const Rational most = least + (loosest - least) * share_of_slack_;

    std::vector<Allowance> allowances;
    for (const auto& [unit, budget] : priced_.budgets) {
      allowances.push_back({unit, prices.in_units(std::min(budget, most))});
      if (budget >= most) break;  // a larger unit would afford no more
    }
    if (search_->most_edges > control.room() / kBytesPerEdge) {
      if (order > 0) return true;
      throw LimitError("the flows are too many for a diagram");
    }
    std::optional<FlowDiagram> flows = build_flow_diagram(
        AcyclicFlows(priced_.graph, priced_.demand, prices.with_budget(allowances.back().budget), control),
        search_->most_edges, control, Cycles::kAllowed, order);
    constexpr std::uint64_t kFewEdges = 1U << 18U;
    if (!flows && search_->most_edges >= kFewEdges) are_flows_few_ = false;
    if (order == 0) search_->most_edges *= 4;
    if (flows) search_->states.emplace_back(std::move(*flows), std::move(allowances), levels_, control);
    return true;
  }

  void climb() {
    constexpr double kLeastGrowth = 3;  // of the work from one share to the next; these two keep it near five
    constexpr double kMostGrowth = 12;
    if (search_->work < kLeastGrowth * last_work_) stride_ *= 2;
    if (search_->work > kMostGrowth * last_work_ && last_work_ > 0) stride_ /= 2;
    last_work_ = search_->work;
    // A last stride may be half as long again, which is quicker than two.
    share_of_slack_ = share_of_slack_ + stride_ * Rational(3, 2) < 1 ? share_of_slack_ + stride_ : 1;
    search_ = std::make_unique<Search>();
  }

  const Task& task_;
  bool is_for_bounds_;
  ExposedLevels levels_;
  PricedFlows priced_;
  Rational share_of_slack_;
  Rational stride_{1, 64};
  double last_work_ = 0;
  bool are_flows_few_ = true;
  std::unique_ptr<Search> search_ = std::make_unique<Search>();
  unsigned orders_tried_ = 1;
  std::size_t nodes_ = 0;
};

}  // namespace

void add_affordable_states(Contest& contest, Engines& engines) {
  engines.push_back(std::make_unique<AffordableEngine>(contest));
}

}  // namespace flowrel
