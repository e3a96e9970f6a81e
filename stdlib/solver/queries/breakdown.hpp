#pragma once

#include <deque>
#include <map>

#include "stdlib/solver/engines/task.hpp"

namespace flowrel {

/// One number of an answer, from the verdicts of some tasks.
struct Formula {
  struct Term {
    enum class Kind {
      kAtLeast,   // Pr(verdict >= amount)
      kMeanUpTo,  // E[min(verdict, amount)]
    };

    std::size_t task;
    Kind kind;
    Rational amount;
    Rational weight;
  };

  Rational constant;
  std::vector<Term> terms;

  void add(const Formula& other, const Rational& weight);
};

/// A question as tasks for the engines, and the formulas that make its answer from theirs. Both `solve` and `bounds`
/// start here. There is a task for each case of the sinks' demands, and for each case of the risks that span the
/// network.
class Breakdown {
 public:
  /// Not for kMaxDemand, which is a search over other questions.
  Breakdown(const Question& question, Method method, const Control& control);

  [[nodiscard]] const std::vector<Task>& tasks() const { return tasks_; }
  /// One for each number of the answer. For importance there is just the reliability, whose terms have conditionals.
  [[nodiscard]] const std::vector<Formula>& numbers() const { return numbers_; }

  /// For importance: a risk that is certain in every task, so that no conditionals tell of it.
  struct FixedRisk {
    std::size_t risk;
    Formula spared;  // the reliability if it does not strike
    Formula struck;
  };
  [[nodiscard]] const std::vector<FixedRisk>& fixed_risks() const { return fixed_risks_; }

 private:
  /// For some risks, whether they strike.
  using Strikes = std::map<std::size_t, bool>;
  /// The cases of the demand that differ only in their amount.
  struct DemandGroup {
    std::vector<Sink> sinks;
    std::vector<const DemandCase*> cases;
  };

  void group_demands();
  /// `of_case` for each case of the spanning risks that `fixed` leaves open, weighted by its probability.
  Formula over_risk_cases(const Strikes& fixed, const std::function<Formula(const Strikes&)>& of_case);
  Formula success(const Strikes& strikes, bool wants_conditionals);
  Formula served(const std::vector<Sink>& sinks, const std::vector<DemandCase>& amounts, const Strikes& strikes);
  void add_shortfall();
  void add_sink_shortfalls();
  void add_importance();
  std::size_t task_for(const std::vector<Sink>& sinks, const Strikes& strikes, FlowWindow window,
                       bool wants_conditionals);

  const Question& question_;
  Method method_;
  const Control& control_;
  std::unique_ptr<const Criterion> criterion_;
  std::vector<DemandGroup> groups_;
  std::vector<std::size_t> spanning_;
  std::deque<Network> networks_;
  using TaskKey = std::tuple<std::vector<std::pair<NodeId, Capacity>>, Strikes, Capacity, Capacity>;
  std::map<TaskKey, std::size_t> known_tasks_;
  std::vector<Task> tasks_;
  std::vector<Formula> numbers_;
  std::vector<FixedRisk> fixed_risks_;
};

/// The terms of formulas on one verdict, each by a search.
class VerdictTable {
 public:
  explicit VerdictTable(const RandomLevel& verdict);

  [[nodiscard]] Rational value_of(const Formula::Term& term) const;

 private:
  std::vector<Capacity> levels_;
  BigInt denominator_;
  std::vector<BigInt> weight_from_;    // each level on
  std::vector<BigInt> moment_before_;  // the sum of level times weight
};

}  // namespace flowrel
