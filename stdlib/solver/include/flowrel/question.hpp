#pragma once

// One description of a question, and two of the three ways to answer it. The third is `estimate`.

#include <flowrel/control.hpp>
#include <flowrel/enclosure.hpp>
#include <flowrel/network.hpp>
#include <functional>
#include <optional>
#include <vector>

namespace flowrel {

/// What is asked. The answer is one number unless stated, and V is the maximum flow.
enum class Measure {
  kReliability,  // Pr(V >= demand), within the budget if there is one
  /// Three numbers for each component and then each risk: birnbaum, improvement and criticality, as in Importance.
  kImportance,
  kExpectedShortfall,  // E[max(demand - V, 0)]
  kExpectedFlow,
  /// For each sink in declared order, the mean of what it does not get when sinks are served as in `sink_flows`.
  kSinkShortfalls,
  kMaxDemand,            // the largest whole demand whose reliability is at least `target`
  kConnectivity,         // the probability that every terminal is reached from some source
  kQuickestReliability,  // the probability that one path sends the demand in `time`
  kProbability,          // of `event`
  kShortfallImportance,  // as kImportance, for the expected shortfall
  /// Three numbers for each sink or line of traffic: the probabilities that it is connected and that it gets all its
  /// demand, and the mean of what it lacks.
  kService,
};

/// How a flow that falls short is divided among the sinks or the lines of traffic.
enum class Sharing {
  kFair,      // the least share of any demand is as large as possible, then the next least, and so on
  kPriority,  // they are served in declared order
};

/// One case of a demand that may be random.
struct DemandCase {
  Rational amount{};  // need not be whole
  Rational probability = 1;
  /// What each sink takes, in place of the declared demands, unless it is empty. `amount` is then its total.
  std::vector<Capacity> of_sinks{};
};

/// Each measure reads the fields that concern it.
struct Question {
  const Network& network;
  Measure measure = Measure::kReliability;
  std::vector<DemandCase> demand{};  // the probabilities sum to 1
  std::optional<Rational> budget{};  // the most that sending the demand may cost
  std::vector<NodeId> terminals{};
  std::vector<NodeId> priority{};  // the sinks that are served first
  Rational target{};
  std::optional<Rational> time{};  // these two are as in Transmission
  std::optional<Capacity> rate{};
  /// For kProbability, and for kImportance in place of a demand. It is called only on the thread that asks.
  std::function<bool(const State&)> event{};
  bool is_monotone = false;  // raising a level never makes `event` false
  Sharing sharing = Sharing::kFair;

  /// The same question about another network.
  [[nodiscard]] Question on(const Network& other) const {
    return {other, measure, demand, budget, terminals, priority, target, time, rate, event, is_monotone, sharing};
  }
  /// Throws InputError for a field that is out of range.
  void check() const;
};

enum class Method { kAuto, kFrontier, kDecomposition, kDMcs, kDMps, kEnumeration };

/// The exact answer. Throws InputError if the method cannot take the question.
std::vector<Rational> solve(const Question& question, Control& control, Method method = Method::kAuto);

/// When to stop tightening: at any of the three. For importance, the gap is that of the widest birnbaum.
struct BoundsGoal {
  Rational gap{};
  std::optional<double> seconds{};
  /// The gap over 1 - upper for a probability of success, and over the lower bound for a mean or a demand. For
  /// importance, the widest gap over the largest lower bound.
  Rational relative{};
  /// Hears of each improvement, so that a caller has the bounds so far if a limit or an interruption ends the work.
  std::function<void(const std::vector<Enclosure>&)> on_bounds{};
};

/// Guaranteed bounds on each number of the answer, for networks of any width.
std::vector<Enclosure> bounds(const Question& question, const BoundsGoal& goal, Control& control);

}  // namespace flowrel
