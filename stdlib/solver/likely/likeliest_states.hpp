#pragma once

#include <flowrel/enclosure.hpp>
#include <list>

#include "stdlib/solver/likely/walk.hpp"
#include "stdlib/solver/model/processes.hpp"

namespace flowrel::likely {

/// A mean of losses, as far as the states that have been judged tell.
struct PartialMean {
  Rational judged;  // their probability, or a little less
  Rational loss;    // the sum of that probability times the loss

  /// For losses from 0 to `most`.
  [[nodiscard]] Enclosure within(const Rational& most) const { return {loss, loss + (1 - judged) * most}; }
};

/// Judges a network's states from the likeliest on, a turn at a time; those that are left are the gap. Where failures
/// are rare, a few states have nearly all the probability. That holds for any criterion, monotone or not.
///
/// What a turn judges depends on the turns before it alone, and not on the clock, the threads or the processes.
class LikeliestStates {
 public:
  /// The Control must outlive it. With a team, every process of it makes the same calls. Without, it may enlist the
  /// Control's idle processes.
  LikeliestStates(const Subject& subject, const Control& control, Team* team = nullptr);

  /// Adds at most about a quarter to the work so far, unless very many states are equally likely.
  void take_turn();
  /// In place of turns: judges just the states whose box has at most that rarity. Throws LimitError at the time limit.
  void judge_up_to(Rarity limit);
  /// False once all states are judged, and after a turn that the time limit has cut short.
  [[nodiscard]] bool can_go_on() const { return !is_complete_ && !is_at_limit_ && !total_.was_cut_short; }
  [[nodiscard]] bool is_exact() const { return is_complete_; }
  /// The states that were judged, and the same with each as often as it was passed through.
  [[nodiscard]] std::uint64_t states() const { return total_.counted; }
  [[nodiscard]] std::uint64_t visits() const { return total_.counted + total_.passed; }
  [[nodiscard]] const StateTree& tree() const { return walk_->tree(); }
  void note(Control& control) const;

  [[nodiscard]] PartialMean mean() const;
  /// For each component and then each risk: the mean given each of its outcomes, from the lowest. It is empty for one
  /// that is certain. A risk's first outcome is to strike.
  [[nodiscard]] std::vector<std::vector<PartialMean>> conditionals() const;

 private:
  Tally take_together();
  void start_next_band();

  Subject subject_;
  const Control& control_;
  Team* team_;
  std::unique_ptr<Walk> walk_;
  Turn turn_;
  Rarity limit_ = kImpossible - 1;
  Rarity width_ = 2 * kRarityOfHalf;  // of the next band
  Tally total_;
  std::uint64_t counted_before_band_ = 0;
  bool is_complete_ = false;
  bool is_at_limit_ = false;
  bool was_shared_ = false;
};

/// The error for a search that the time limit has cut short.
LimitError out_of_time(const Control& control);

/// Another process's part in each Job::kStates.
class StatesServer {
 public:
  StatesServer(Processes& processes, const Control& control);
  ~StatesServer();

  void serve(const Message& orders);

 private:
  struct Part;

  Processes& processes_;
  const Control& control_;
  std::list<Part> parts_;  // of the latest few searches, the latest first
};

}  // namespace flowrel::likely
