#pragma once

#include <span>

#include "stdlib/solver/engines/engine.hpp"
#include "stdlib/solver/race/known_bounds.hpp"

namespace flowrel {

/// What an engine's turns have cost and found, and so what its next one should be. Each turn gets about three times
/// the work of the last. Most engines throw away the turn before, which costs a third more at this rate.
class TrackRecord {
 public:
  /// The mean verdict on each side that a turn has bounded.
  using Means = BothSides<std::optional<Rational>>;
  struct TimeLeft {
    std::optional<double> seconds;
    bool is_all_ours = false;  // no other block needs it, and there is no gap at which to stop early
  };

  void add(double allowed, const Found& found, const Means& means, double seconds);
  [[nodiscard]] Bid bid(const TimeLeft& time) const;
  /// What the next turn may take, or nothing if too little time is left for a gain.
  [[nodiscard]] std::optional<double> next_work(const TimeLeft& time) const;

  struct Entrant {
    const Engine* engine;  // null if it is out
    TrackRecord* record;
  };
  /// Sets each one's share of the work, which is 1 for the most promising. One side is usually settled long before the
  /// other, and one engine suits a network far better than the rest, so the share goes by how close an engine's results
  /// say that it will come.
  static void deal_shares(std::span<const Entrant> entrants, const KnownBounds& known);

 private:
  struct Result {
    double work;
    Means means;
  };

  [[nodiscard]] double affordable_work(double seconds) const;
  [[nodiscard]] bool is_last_turn_of_favourite(const TimeLeft& time) const;
  [[nodiscard]] bool holds_a_best_bound(const KnownBounds& known) const;
  [[nodiscard]] double projected_distance(const KnownBounds& known, double work) const;
  [[nodiscard]] bool has_settled(std::span<const Entrant> entrants, const KnownBounds& known) const;

  double total_work_ = 0;
  double next_work_ = 0.002;  // enough for the first bounds of a small network, and too little to notice
  double seconds_for_work_ = 1;
  double share_ = 1;
  bool is_favourite_ = false;  // the engine is known to suit the task, and its bound is still moving
  std::vector<Result> results_;
};

}  // namespace flowrel
