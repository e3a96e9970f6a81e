#pragma once

#include <algorithm>

#include "stdlib/solver/criteria/criterion.hpp"
#include "stdlib/solver/likely/state_tree.hpp"
#include "stdlib/solver/model/message.hpp"

namespace flowrel::likely {

/// The number of a state whose mean is wanted.
enum class Loss {
  kFailure,    // 1 or 0
  kShortfall,  // as the judge gives it
};

/// What is walked. The criterion and the network must outlive the walk.
struct Subject {
  const Criterion& criterion;
  const Network& network;
  Capacity demand = 0;
  Loss loss = Loss::kFailure;
  bool wants_conditionals = false;
  bool is_exact = false;  // no mass is rounded, however long

  /// Whether a failure settles all the states below it.
  [[nodiscard]] bool do_failures_persist() const { return loss == Loss::kFailure && criterion.traits().is_monotone; }
};

/// Some of the states of a *band*: those whose box has a rarity above `from`, and up to `to`. The states of earlier
/// bands are passed through again, but not counted.
struct Turn {
  Rarity from = -1;
  Rarity to = 0;
  /// Every thread goes through the states up to this rarity, and each subtree below them is one thread's. It is at most
  /// `from`.
  Rarity crown = -1;
  /// The subtrees are dealt into this many parts, and the turn takes one.
  std::uint64_t parts = 1;
  std::uint64_t part = 0;
  /// They are also dealt to the processes, the same way in every turn, so that each meets the states that it knows.
  std::uint64_t processes = 1;
  std::uint64_t process = 0;
};

/// Some states' mass, and the sum of mass * loss.
struct Sums {
  BigInt mass;
  BigInt whole_loss;
  Rational other_loss;  // of the losses that are fractions

  void add(const Sums& other);
};

struct Tally {
  Sums all;
  /// The rest are only for conditionals. For each coordinate and each outcome but the highest: the states that have it.
  std::vector<std::vector<Sums>> with_drop;
  /// For each coordinate: the boxes that were settled whole, in which it is the first that is free.
  std::vector<Sums> free_from;
  std::uint64_t counted = 0;
  std::uint64_t passed = 0;             // outside the crown
  Rarity nearest_beyond = kImpossible;  // of the boxes beyond the band
  bool was_cut_short = false;           // by the time limit; what was counted still holds

  Tally(const StateTree& tree, bool wants_conditionals);
  void add(const Tally& other);
  /// Writes it to a MessageWriter, or reads it from a MessageReader.
  template <class Carrier>
  void carry(Carrier& carry) {
    const auto carry_sums = [&](Sums& sums) { carry(sums.mass, sums.whole_loss, sums.other_loss); };
    carry_sums(all);
    for (std::vector<Sums>& outcomes : with_drop) std::for_each(outcomes.begin(), outcomes.end(), carry_sums);
    std::for_each(free_from.begin(), free_from.end(), carry_sums);
    carry(counted, passed, nearest_beyond, was_cut_short);
  }
};

/// The threads of one process, with their judges, which keep what they learn from turn to turn.
class Walk {
 public:
  /// The Control must outlive it.
  Walk(const Subject& subject, const Control& control);
  ~Walk();

  [[nodiscard]] const StateTree& tree() const { return tree_; }
  Tally take(const Turn& turn);

 private:
  class Walker;

  Subject subject_;
  const Control& control_;
  StateTree tree_;
  FlowGraph graph_;
  std::vector<std::unique_ptr<Walker>> walkers_;
};

}  // namespace flowrel::likely
