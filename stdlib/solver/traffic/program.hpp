#pragma once

#include "stdlib/solver/traffic/simplex.hpp"
#include "stdlib/solver/traffic/traffic_graph.hpp"

namespace flowrel::traffic {

/// One way to carry a commodity. The origins are numbered first, and then the pinned lines.
struct Plan {
  std::size_t commodity = 0;
  std::size_t route = 0;         // of a pinned line
  std::vector<int> tree{};       // of an origin: edges, each after the one that leads to its tail
  std::vector<bool> left_out{};  // for each destination of an origin; empty if it serves them all

  [[nodiscard]] bool serves(std::size_t destination) const { return left_out.empty() || !left_out[destination]; }
  bool operator==(const Plan&) const = default;
};

/// What a program looks for. A commodity's *share* is how much of its amounts it gets.
struct Aim {
  enum class Kind {
    kGrowth,      // the largest share that all the commodities without a fixed one can have together
    kMostInAll,   // the largest total, with no line above its amount
    kLeastLoads,  // the least sum of the loads; every share is fixed
  };

  Kind kind = Kind::kGrowth;
  /// For each commodity, or empty. An earlier exact solution of the same program must have given at least these.
  std::vector<std::optional<Rational>> fixed_shares{};
  bool stops_at_one = false;  // no share grows above 1
};

template <class Number>
struct Solution {
  Number value{};
  std::vector<std::pair<std::size_t, Number>> mix{};  // plans, with their positive shares
  std::vector<Number> lengths{};                      // the dual value of each channel
  /// For each commodity, whether its dual value is positive, so that it limits the value in every optimum.
  std::vector<bool> is_limiting{};
};

/// The linear program of one state: a mix of plans for each commodity, within the channels' capacities. Plans are made
/// as they are needed, as shortest trees under the dual values (Dantzig and Wolfe's decomposition), so there is only
/// one row for each channel and each commodity.
class Program {
 public:
  enum class Proposer { kClp, kNone };

  /// Each line of positive amount must have a route over the channels of positive level. The graph, the commodities
  /// and the Control must outlive the program.
  Program(const TrafficGraph& graph, const Commodities& commodities, const State& levels, std::vector<Rational> amounts,
          const Control& control, Proposer proposer = Proposer::kClp);

  /// Plans near the optimum save most of the work. Those that load a closed channel are ignored.
  void suggest(std::vector<Plan> plans);
  /// In floating point, so it proves nothing. It stops once the value reaches `enough`.
  std::optional<Solution<double>> propose(const Aim& aim, double enough);
  /// The optimum, in fractions. It must be finite.
  Solution<Rational> solve(const Aim& aim);

  [[nodiscard]] const Plan& plan(std::size_t index) const { return plans_[index]; }
  /// Of each channel, with each commodity cut back to its item of `shares`, if those are given.
  [[nodiscard]] std::vector<Rational> loads(const Solution<Rational>& solution,
                                            const std::vector<Rational>& shares = {}) const;
  /// What each line gets.
  [[nodiscard]] std::vector<Rational> deliveries(const Solution<Rational>& solution) const;

 private:
  template <class Simplex>
  class Run;

  [[nodiscard]] std::size_t commodity_count() const { return commodities_.origins.size() + commodities_.pinned.size(); }
  /// Calls `visit(channel, load)`, perhaps twice for a channel, and returns the amount that the plan delivers.
  template <class Number, class Visit>
  Number for_each_load(const Plan& plan, const std::vector<Number>& amounts, const Visit& visit) const;
  std::optional<Solution<double>> propose(const Aim& aim, double enough, Basis& basis);

  const TrafficGraph& graph_;
  const Commodities& commodities_;
  const Control& control_;
  Proposer proposer_;
  std::vector<char> is_open_;
  std::vector<int> row_of_;  // each channel; -1 for one that is closed or unlimited
  std::vector<Rational> capacities_;
  std::vector<Rational> amounts_;
  std::vector<Plan> plans_;
  std::vector<std::size_t> promising_;  // the plans that the next run in floating point starts with
  std::vector<std::size_t> proven_;     // those of the last exact solution
};

}  // namespace flowrel::traffic
