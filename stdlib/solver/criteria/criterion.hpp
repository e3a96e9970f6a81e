#pragma once

#include <flowrel/question.hpp>
#include <map>
#include <memory>

#include "stdlib/solver/criteria/judge.hpp"
#include "stdlib/solver/model/exposed_levels.hpp"

namespace flowrel {

/// Whole flows on a graph, and when one of them is good enough.
struct PricedFlows {
  FlowGraph graph;
  Capacity demand = 1;
  /// For each unit of capacity, the most that a flow in such units may cost.
  std::map<Capacity, Rational> budgets{};
};

/// What it means for a state to succeed. Exact answers, bounds, estimates, scenarios and upgrades all work from it.
///
/// A kind of success needs only its traits and a judge. The other functions offer more, which opens further engines to
/// it. Each takes the network, since one criterion serves all the variants of its question's network.
class Criterion {
 public:
  /// What no success can do without. Cuts then refute states, and levels above the demand make no difference.
  enum class Need { kUnknown, kFlow, kConnection };

  struct Traits {
    Need need = Need::kUnknown;
    /// Meeting the need is all that it takes, so the reductions and the sweep apply.
    bool can_be_swept = false;
    /// Without a demand, a question has one case, whose demand is 1.
    bool has_demand = true;
    /// Raising a level never turns a success into a failure.
    bool is_monotone = true;
    /// The judge runs the user's code. That stays on the thread that asks, and only claims to be monotone.
    bool is_users = false;
    /// The demand is a factor on the network's traffic. No sweep can follow it, but the likeliest states bound it well.
    bool is_traffic = false;
    bool has_priced_flows = false;
    /// What `least_successes` lists, in the plural; null if it lists nothing.
    const char* least_successes = nullptr;
  };

  explicit Criterion(const Traits& traits) : traits_(traits) {}
  Criterion(const Criterion&) = delete;
  Criterion& operator=(const Criterion&) = delete;
  virtual ~Criterion() = default;

  [[nodiscard]] const Traits& traits() const { return traits_; }
  /// Whether the result for a state is an amount of flow, and not just yes or no.
  [[nodiscard]] bool is_plain_flow() const { return traits_.need == Need::kFlow && traits_.can_be_swept; }

  /// An amount of a case of the demand, in the whole units that the judge takes. By default it is rounded up.
  [[nodiscard]] virtual Capacity whole_demand(const Rational& amount) const { return *amount.ceil().to_int64(); }
  /// An amount that has that whole demand.
  [[nodiscard]] virtual Rational amount_of(Capacity demand) const { return demand; }
  /// The links whose levels are judged. By default there is one for each component, and they join nothing.
  [[nodiscard]] virtual FlowGraph graph_of(const Network& network) const;
  /// `graph` is the network's, perhaps with its levels capped, or that of a block. The criterion, the network and the
  /// Control must outlive the judge.
  [[nodiscard]] virtual std::unique_ptr<Judge> judge(const Network& network, const FlowGraph& graph,
                                                     const Control& control) const = 0;
  /// About what it takes to judge a box and split it, in seconds of one core.
  [[nodiscard]] virtual double work_of_box(std::size_t links) const;

  /// The nodes that a connection must reach.
  [[nodiscard]] virtual std::vector<NodeId> terminals() const { return {}; }
  /// The most that the flow may cost, if that is all that is asked beyond the need.
  [[nodiscard]] virtual std::optional<Rational> budget() const { return std::nullopt; }
  /// Success as some whole flow whose links' prices add up to little enough.
  [[nodiscard]] virtual PricedFlows priced_flows(const Network& network, Capacity demand,
                                                 const ExposedLevels& levels) const;
  /// The states that succeed, and no longer do when any level is lowered. It may refuse more than `most`.
  [[nodiscard]] virtual std::vector<State> least_successes(const Network& network, Capacity demand, std::uint64_t most,
                                                           Control& control) const;

 private:
  Traits traits_;
};

/// Whether success is the question's event. In a reliability or an importance, it stands in for a missing demand.
bool asks_about_event(const Question& question);
/// The criterion that a question asks about. The question must outlive it.
std::unique_ptr<const Criterion> criterion_of(const Question& question);

// The kinds, each in a file of its own.

/// The demand can be sent from the sources to the sinks.
const Criterion& plain_flow();
/// The same, within the question's budget.
std::unique_ptr<const Criterion> flow_within_budget(const Question& question);
/// Every terminal is reached from some source.
std::unique_ptr<const Criterion> connection(const Question& question);
/// One path sends the demand in time.
std::unique_ptr<const Criterion> path_in_time(const Question& question);
/// All the traffic can be carried at once.
std::unique_ptr<const Criterion> all_traffic(const Question& question);
/// The question's event holds.
std::unique_ptr<const Criterion> users_event(const Question& question);

}  // namespace flowrel
