#include "stdlib/solver/likely/walk.hpp"

#include <atomic>
#include <cassert>
#include <deque>
#include <flowrel/errors.hpp>

#include "stdlib/solver/model/random.hpp"
#include "stdlib/solver/model/threads.hpp"

namespace flowrel::likely {
namespace {

/// result = mass * numerator / denominator, rounded down, in the memory that `result` has.
void scale_mass(BigInt& result, const BigInt& mass, const BigInt& numerator, const BigInt& denominator) {
  multiply(result, mass, numerator);
  result /= denominator;
}

}  // namespace

void Sums::add(const Sums& other) {
  mass += other.mass;
  if (!other.whole_loss.is_zero()) whole_loss += other.whole_loss;
  if (!other.other_loss.is_zero()) other_loss += other.other_loss;
}

Tally::Tally(const StateTree& tree, bool wants_conditionals) {
  if (!wants_conditionals) return;
  for (const Coordinate& coordinate : tree.coordinates) with_drop.emplace_back(coordinate.drops.size());
  free_from.resize(tree.coordinates.size());
}

void Tally::add(const Tally& other) {
  all.add(other.all);
  for (std::size_t i = 0; i < with_drop.size(); ++i) {
    for (std::size_t outcome = 0; outcome < with_drop[i].size(); ++outcome)
      with_drop[i][outcome].add(other.with_drop[i][outcome]);
    free_from[i].add(other.free_from[i]);
  }
  counted += other.counted;
  passed += other.passed;
  nearest_beyond = std::min(nearest_beyond, other.nearest_beyond);
  was_cut_short = was_cut_short || other.was_cut_short;
}

/// Goes through the tree depth first, so that a judge sees each state soon after its parent.
class Walk::Walker {
 public:
  explicit Walker(const Walk& walk)
      : subject_(walk.subject_),
        tree_(walk.tree_),
        checkpoint_(walk.control_, 4096),
        judge_(subject_.criterion.judge(subject_.network, walk.graph_, walk.control_)),
        failures_persist_(subject_.do_failures_persist()),
        masses_{tree_.root_mass} {}

  /// The threads take the subtrees of the turn in the order of their tickets.
  void take(const Turn& turn, std::atomic<std::uint64_t>& tickets, Tally& tally) {
    turn_ = turn;
    tickets_ = &tickets;
    tally_ = &tally;
    subtrees_seen_ = 0;
    ticket_ = tickets++;
    lowered_.clear();
    outcomes_.clear();
    for (const Coordinate& coordinate : tree_.coordinates) outcomes_.push_back(coordinate.drops.size());
    levels_ = tree_.levels_of(outcomes_);
    if (is_own({0, 0, 0}, true)) visit({0, 0, 0});
  }

 private:
  struct Place {
    std::size_t next;  // the first coordinate that its descendants may lower
    Rarity rarity;
    std::uint64_t name;  // the same on every process
  };

  [[nodiscard]] Rarity rarity_of_reaching(const Place& place, std::size_t coordinate) const {
    return place.rarity + tree_.coordinates[coordinate].of_tops_before - tree_.coordinates[place.next].of_tops_before;
  }

  /// Whether the state, or one below it, may be in the band.
  bool is_worth_a_visit(const Place& place) {
    if (place.rarity > turn_.from) return true;
    if (place.next == tree_.coordinates.size()) return false;
    const Coordinate& next = tree_.coordinates[place.next];
    if (place.rarity + next.of_any_drop > turn_.to) return note_beyond(place.rarity + next.of_any_drop);
    return place.rarity + next.deepest > turn_.from;
  }

  bool note_beyond(Rarity rarity) {
    tally_->nearest_beyond = std::min(tally_->nearest_beyond, rarity);
    return false;
  }

  bool is_own(const Place& place, bool is_parent_in_crown) {
    if (!is_parent_in_crown || place.rarity <= turn_.crown) return true;
    const std::uint64_t lot = scramble(place.name);
    // The part must not depend on the processes, since they may join in the midst of a band.
    if (lot % turn_.parts != turn_.part || (lot >> 32U) % turn_.processes != turn_.process) return false;
    if (ticket_ < subtrees_seen_) ticket_ = (*tickets_)++;
    return subtrees_seen_++ == ticket_;
  }

  void set_outcome(std::size_t coordinate, std::size_t outcome) {
    outcomes_[coordinate] = outcome;
    for (const std::size_t component : tree_.coordinates[coordinate].changes)
      levels_[component] = tree_.level_of(component, outcomes_);
  }

  void count(const Place& place, const Rational& loss, bool with_descendants) {
    ++tally_->counted;
    const BigInt& mass = masses_[lowered_.size()];
    const bool is_box = with_descendants && place.next < tree_.coordinates.size();
    if (is_box) {
      scale_mass(sums_.mass, mass, tree_.coordinates[place.next].box_numerator,
                 tree_.coordinates[place.next].box_denominator);
    } else {
      sums_.mass = mass;
    }
    const std::optional<std::int64_t> whole = loss.to_int64();
    sums_.whole_loss = 0;
    if (whole.value_or(0) != 0) (sums_.whole_loss = sums_.mass) *= *whole;
    sums_.other_loss = whole ? Rational() : ratio(sums_.mass, 1) * loss;
    tally_->all.add(sums_);
    if (!subject_.wants_conditionals) return;
    for (const std::size_t coordinate : lowered_) tally_->with_drop[coordinate][outcomes_[coordinate]].add(sums_);
    if (is_box) tally_->free_from[place.next].add(sums_);
  }

  void visit(const Place& place) {
    checkpoint_();
    const bool is_new = place.rarity > turn_.from;
    const bool fails = !judge_->succeeds(levels_, subject_.demand);
    const bool settles_box = fails && failures_persist_;
    if (is_new) {
      count(place,
            !fails                            ? 0
            : subject_.loss == Loss::kFailure ? 1
                                              : judge_->shortfall(levels_, subject_.demand),
            settles_box);
    } else if (place.rarity > turn_.crown) {
      ++tally_->passed;
    }
    if (settles_box) return;
    const std::size_t depth = lowered_.size();
    if (depth == kDeepest) throw LimitError("the likeliest states have too many components below their highest level");
    if (masses_.size() == depth + 1) masses_.emplace_back();
    for (std::size_t next = place.next; next < tree_.coordinates.size(); ++next) {
      const Coordinate& coordinate = tree_.coordinates[next];
      const Rarity reaching = rarity_of_reaching(place, next);
      if (reaching + coordinate.of_any_drop > turn_.to) return void(note_beyond(reaching + coordinate.of_any_drop));
      for (const auto& [outcome, rarity] : coordinate.drops) {
        const Place child{next + 1, reaching + rarity, split_mix(place.name + next) + outcome + 1};
        if (child.rarity > turn_.to) {
          note_beyond(child.rarity);
          break;
        }
        if (!is_worth_a_visit(child) || !is_own(child, place.rarity <= turn_.crown)) continue;
        scale_mass(masses_[depth + 1], masses_[depth], coordinate.weights[outcome], coordinate.weights.back());
        lowered_.push_back(next);
        set_outcome(next, outcome);
        visit(child);
        set_outcome(next, coordinate.drops.size());
        lowered_.pop_back();
      }
    }
  }

  const Subject& subject_;
  const StateTree& tree_;
  PeriodicCheck checkpoint_;
  std::unique_ptr<Judge> judge_;
  bool failures_persist_;

  Turn turn_;
  std::atomic<std::uint64_t>* tickets_ = nullptr;
  Tally* tally_ = nullptr;
  std::uint64_t subtrees_seen_ = 0;
  std::uint64_t ticket_ = 0;

  // The present state.
  std::vector<std::size_t> lowered_;  // coordinates
  std::vector<std::size_t> outcomes_;
  State levels_;
  std::deque<BigInt> masses_;  // of each state from the root down to it
  Sums sums_;
};

Walk::Walk(const Subject& subject, const Control& control)
    : subject_(subject),
      control_(control),
      tree_(subject.network, subject.is_exact, control),
      graph_(subject.criterion.graph_of(subject.network)) {}

Walk::~Walk() = default;

Tally Walk::take(const Turn& turn) {
  assert(turn.crown <= turn.from && turn.from < turn.to);
  const int threads = subject_.criterion.traits().is_users || turn.crown < 0 ? 1 : control_.threads();
  walkers_.resize(std::max<std::size_t>(walkers_.size(), threads));
  std::atomic<std::uint64_t> tickets = 0;
  std::vector<std::unique_ptr<Tally>> tallies(threads);
  for_each_index(threads, threads, [&](std::size_t thread) {
    // Each thread makes its own, so that no two write to one line of the cache.
    tallies[thread] = std::make_unique<Tally>(tree_, subject_.wants_conditionals);
    try {
      if (!walkers_[thread]) walkers_[thread] = std::make_unique<Walker>(*this);
      walkers_[thread]->take(turn, tickets, *tallies[thread]);
    } catch (const LimitError& limit) {
      if (limit.limit() != Limit::kTime) throw;
      tallies[thread]->was_cut_short = true;
    }
  });
  for (int thread = 1; thread < threads; ++thread) tallies.front()->add(*tallies[thread]);
  return std::move(*tallies.front());
}

}  // namespace flowrel::likely
