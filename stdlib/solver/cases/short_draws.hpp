#pragma once

#include "stdlib/solver/cases/cuts.hpp"

namespace flowrel {

/// Draws a situation and a state in which some cut is short, however rare that is (Karp and Luby, 1985). A cut's random
/// part has one distribution in all situations of a profile, and a situation only moves its need. So one look-up for
/// each situation and cut gives how often to draw the two together.
///
/// Where a table would be too long, losses are rounded up, and a state that is drawn may then not be short after all.
class ShortDraws {
 public:
  /// A state is drawn in proportion to its probability times the number of its short cuts, or times their deficits.
  enum class Emphasis { kProbability, kShortfall };

  /// Null if there are too many profiles for tables. Both must outlive the result.
  static std::unique_ptr<ShortDraws> of(const Situations& situations, const Cuts& cuts, Emphasis emphasis,
                                        const Control& control);

  /// The sum of all look-ups. With kProbability, it is at least the probability that one of the cuts is short.
  [[nodiscard]] double total() const { return running_total_.empty() ? 0 : running_total_.back(); }
  /// Gives every link its own level, before any risk, and returns the situation. The total must be above 0.
  std::size_t draw(Random& random, State& levels) const;
  /// How much the state is emphasised: 0 if it is never drawn, and otherwise at least 1. For any f, the mean of
  /// f / emphasis over the draws, times the total, is the mean of f with 0 for the states that are never drawn.
  [[nodiscard]] double emphasis_of(std::size_t situation, const State& levels) const;

 private:
  /// For one cut in one profile. A component's *loss* is how far it is below its highest possible level, in steps.
  struct Table {
    Capacity top = 0;  // the sum of the highest levels
    Capacity step = 1;
    std::int64_t cells = 0;
    std::vector<std::vector<std::int64_t>> losses;  // of each component at each level
    /// For the components from each one on and each slack: the probability that their loss passes the slack, or the
    /// mean of how far it does.
    std::vector<double> beyond;
    std::vector<double> mean_loss;  // of the components from each one on
  };

  ShortDraws(const Situations& situations, const Cuts& cuts, Emphasis emphasis)
      : situations_(situations), cuts_(cuts), emphasis_(emphasis) {}

  [[nodiscard]] Table table_of(const Profile& profile, std::size_t cut, std::int64_t most_cells) const;
  [[nodiscard]] const Table& table(std::size_t situation, std::size_t cut) const {
    return tables_[situations_.all()[situation].profile * cuts_.size() + cut];
  }
  [[nodiscard]] std::int64_t slack_of(std::size_t situation, std::size_t cut) const;
  [[nodiscard]] double beyond(const Table& table, std::size_t first, std::int64_t slack) const;
  [[nodiscard]] Capacity capped(Capacity level) const { return std::min(level, cap_); }

  const Situations& situations_;
  const Cuts& cuts_;
  Emphasis emphasis_;
  Capacity cap_ = situations_.largest_demand();
  std::vector<Table> tables_;
  std::vector<double> running_total_;  // over the situations and, within each, the cuts
};

}  // namespace flowrel
