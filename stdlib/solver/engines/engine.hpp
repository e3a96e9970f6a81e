#pragma once

#include <cmath>
#include <memory>
#include <string>

#include "stdlib/solver/engines/side.hpp"
#include "stdlib/solver/engines/task.hpp"
#include "stdlib/solver/model/scheduler.hpp"

namespace flowrel {

namespace frontier {
class Frontier;
}

/// What one turn has found. Either side may be missing, or both.
struct Found {
  std::optional<Answer> lower{};
  std::optional<Answer> upper{};
  double work = 0;        // in seconds of one core
  bool is_exact = false;  // then `lower` is the answer

  double needs = 0;              // the least work with which the next turn can gain; infinite if none can
  double seconds_to_set_up = 0;  // clock time spent on what a later turn need not repeat

  static Found nothing_below(double needs) { return {.needs = needs}; }
  static Found on_side(Side side, Answer answer, double work) {
    Found found{.work = work};
    (side == Side::kLower ? found.lower : found.upper) = std::move(answer);
    return found;
  }
  static Found exact(Answer answer, double work = 0) { return {std::move(answer), std::nullopt, work, true}; }
};

/// One way to bound a task, at work on it a turn at a time. An exact engine is one whose gap closes.
class Engine {
 public:
  struct Effort {
    double work = 0;        // about what this turn may take, for an engine that makes no bid
    std::size_t limbs = 1;  // that a mass needs, so that rounding stays far below the gap
  };

  virtual ~Engine() = default;

  /// An engine that throws LimitError gets no more turns.
  virtual Found take_turn(const Effort& effort, Control& control) = 0;

  /// An engine that finds nothing before the exact answer has no results to be judged by, so it sizes its own turns and
  /// says what they promise. For any other, the race bids by its results so far and by the next two.
  [[nodiscard]] virtual std::optional<Bid> bid() const { return std::nullopt; }
  /// From 0 to 1: how much of the work it deserves, other things being equal, by how often it has been the best.
  [[nodiscard]] virtual double merit() const { return 1; }
  /// Whether it is known to suit the task, and should get a full share whatever its results say.
  [[nodiscard]] virtual bool is_favourite() const { return false; }

  // The rest describes the search for an exact answer to the user.

  enum class Prospect { kOpen, kOutOfReach, kHopeless };
  /// Out of reach is worth a warning. Hopeless is not worth going on with once a better engine has met a limit.
  [[nodiscard]] virtual Prospect prospect() const { return Prospect::kOpen; }
  /// What makes the task hard for this engine, as a clause, or nothing.
  [[nodiscard]] virtual std::string obstacle() const { return {}; }
  /// Tells the Control how the answer was found.
  virtual void note(Control& /*control*/) const {}
  /// Of several blocks' engines, the one with the most is described.
  [[nodiscard]] virtual std::size_t effort() const { return 0; }

 protected:
  /// For an engine that cannot foresee its end: most that finish at all do so within two seconds.
  static Prospect prospect_after(double work) { return work > 2 ? Prospect::kOutOfReach : Prospect::kOpen; }
};

/// What the engines of one task start from. The task, its event and the Control outlive them.
struct Contest {
  enum class Goal { kExact, kBounds };

  const Task& task;
  const MonotoneEvent& event;
  Control& control;
  Goal goal = Goal::kExact;
  bool has_rivals = false;
  std::shared_ptr<frontier::Frontier> shared_sweep{};

  /// The frontier method on the task's block. The engines share it, and so its plan.
  const std::shared_ptr<frontier::Frontier>& sweep();
};

using Engines = std::vector<std::unique_ptr<Engine>>;
/// Adds one engine or several, such as one for each side.
using EngineFactory = void(Contest& contest, Engines& engines);

/// The frontier method. It takes blocks.
EngineFactory add_frontier;
/// State-space decomposition, for bounds the likeliest boxes first. It takes every monotone task.
EngineFactory add_decomposition;
/// A diagram of the states above the affordable flows, for bounds with tighter budgets first. It takes priced flows.
EngineFactory add_affordable_states;
/// Finds the least level of one component that succeeds, for each state of the others.
EngineFactory add_thresholds;
/// Whether the task is a user's monotone event with few enough states for that.
bool suits_thresholds(const Task& task);
/// Judges the states one by one, the likeliest first. It takes a yes or no, monotone or not.
EngineFactory add_likeliest_states;
/// Visits every state: the definition.
EngineFactory add_enumeration;
/// One minus the probability of lying below a (d-1)-MC. It takes one demand of a plain flow.
EngineFactory add_d_mcs;
/// The probability of lying above one of the criterion's least successes, such as the d-MPs.
EngineFactory add_least_successes;

}  // namespace flowrel
