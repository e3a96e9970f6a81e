#include <algorithm>
#include <set>

#include "stdlib/solver/criteria/criterion.hpp"
#include "stdlib/solver/points/timely_path.hpp"

namespace flowrel {
namespace {

Transmission transmission_of(const Question& question, const Network& network, Capacity amount) {
  return {network, amount, question.time, question.rate, question.budget};
}

class TimelyPathJudge final : public Judge {
 public:
  TimelyPathJudge(const Question& question, const Network& network, const Control& control)
      : question_(question),
        network_(network),
        control_(control),
        checkpoint_(control, 64),
        needs_(network.components().size()) {}

  bool succeeds(const State& levels, Capacity demand) override { return succeeds_in_box(levels, levels, demand); }

  bool succeeds_in_box(const State& low, const State& high, Capacity demand) override {
    checkpoint_();
    TimelyPathSearch& search = searches_[demand];
    if (!search) search = timely_path_search(transmission_of(question_, network_, demand), control_);
    return search(low, high, needs_);
  }

  void used(State& levels) override { levels = needs_; }

 private:
  const Question& question_;
  const Network& network_;
  const Control& control_;
  PeriodicCheck checkpoint_;
  std::map<Capacity, TimelyPathSearch> searches_;  // for each demand
  State needs_;
};

class PathInTime final : public Criterion {
 public:
  // A time and a budget together are two prices.
  explicit PathInTime(const Question& question)
      : Criterion({.has_priced_flows = question.network.sinks().size() == 1 && !(question.time && question.budget),
                   .least_successes = "paths in time"}),
        question_(question) {}

  [[nodiscard]] std::unique_ptr<Judge> judge(const Network& network, const FlowGraph& /*graph*/,
                                             const Control& control) const override {
    return std::make_unique<TimelyPathJudge>(question_, network, control);
  }

  // A path is a flow of one unit whose cost is its lead. The higher its capacity, the more lead it can afford.
  [[nodiscard]] PricedFlows priced_flows(const Network& network, Capacity demand,
                                         const ExposedLevels& levels) const override {
    const Transmission sending = transmission_of(question_, network, demand);
    PricedFlows paths{normal_form(network)};
    std::set<Capacity> rates;
    for (std::size_t i = 0; i < paths.graph.links.size(); ++i) {
      paths.graph.links[i].capacity = std::min<Capacity>(paths.graph.links[i].capacity.max(), 1);
      if (i >= paths.graph.component_count) continue;
      Rational& price = paths.graph.links[i].cost;
      price = sending.time ? network.components()[i].lead : sending.budget ? price * sending.amount : 0;
      for (const Capacity level : levels.levels_that_occur(i)) rates.insert(level);
    }
    if (sending.rate) rates = {*sending.rate};
    rates.erase(0);
    for (const Capacity rate : rates) {
      const Rational most =
          sending.time ? *sending.time - Rational(sending.amount, rate).ceil() : sending.budget.value_or(0);
      if (most >= 0 && (paths.budgets.empty() || most > paths.budgets.rbegin()->second)) paths.budgets[rate] = most;
    }
    return paths;
  }

  [[nodiscard]] std::vector<State> least_successes(const Network& network, Capacity demand, std::uint64_t /*most*/,
                                                   Control& control) const override {
    return quickest_points(transmission_of(question_, network, demand), control);
  }

 private:
  const Question& question_;
};

}  // namespace

std::unique_ptr<const Criterion> path_in_time(const Question& question) {
  return std::make_unique<PathInTime>(question);
}

}  // namespace flowrel
