#pragma once

#include <flowrel/errors.hpp>

#include "stdlib/solver/race/engine_kinds.hpp"
#include "stdlib/solver/race/track_record.hpp"

namespace flowrel {

/// The engines that can take one task, at work on it in turns until its gap has closed.
class Race {
 public:
  struct Runner {
    const EngineKind* kind;
    std::unique_ptr<Engine> engine;  // null once it is out
    TrackRecord record{};
  };

  /// The task and the Control must outlive this object.
  Race(const Task& task, Contest::Goal goal, Method method, Control& control);
  Race(const Race&) = delete;  // the engines point into this object
  Race& operator=(const Race&) = delete;

  [[nodiscard]] const KnownBounds& known() const { return known_; }
  [[nodiscard]] double work() const { return work_; }
  /// Whether some engine could still gain something in the time and the memory that are left.
  [[nodiscard]] bool can_go_on() const { return !known_.is_exact() && (!event_ || scheduler_.bidders() > 0); }
  /// `may_use_all_time` lets a turn that is the last to fit stretch to the Control's time limit.
  void take_turn(bool may_use_all_time = false);

  /// Takes turns until the exact answer is there. Throws OutOfReach at a limit.
  Answer finish();
  /// After that: the one that found it, or null if none was needed.
  [[nodiscard]] const Runner* winner() const { return runners_.empty() ? nullptr : &runners_.front(); }
  /// Frees its memory, and hands its diagram on to the next block like this one.
  void dismiss_winner() { runners_.clear(); }

 private:
  [[nodiscard]] TrackRecord::TimeLeft time_left() const { return {control_.seconds_left(), may_use_all_time_}; }
  void start();
  void take_bids(bool have_results_changed);
  void run(Runner& runner, double work);
  void drop_out(Runner& runner, const LimitError& limit);
  [[nodiscard]] bool all_are(Engine::Prospect worse) const;
  [[nodiscard]] std::string obstacle() const;
  [[noreturn]] void give_up(const LimitError& limit) const;

  const Task& task_;
  Contest::Goal goal_;
  Method method_;
  Control& control_;
  KnownBounds known_;
  std::optional<MonotoneEvent> event_;
  std::vector<Runner> runners_;
  Scheduler<> scheduler_;
  double work_ = 0;
  bool may_use_all_time_ = false;
  std::optional<LimitError> limit_met_;  // the first, and what made the task hard for the engine that met it
  std::string obstacle_met_;
};

}  // namespace flowrel
