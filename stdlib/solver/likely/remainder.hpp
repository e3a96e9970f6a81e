#pragma once

#include "stdlib/solver/likely/state_tree.hpp"
#include "stdlib/solver/model/random.hpp"

namespace flowrel::likely {

/// The largest rarity up to which the tree has at most that many states; -1 if it is none, and nearly kImpossible if it
/// is all.
Rarity rarity_of_likeliest(const StateTree& tree, std::uint64_t most_states, const Control& control);

/// The states whose box is rarer than a limit.
class Remainder {
 public:
  /// The tree must outlive it.
  Remainder(const StateTree& tree, Rarity limit, const Control& control);

  [[nodiscard]] bool is_empty() const { return pieces_.empty(); }
  /// One of them, by its probability, as the outcome of each coordinate. With the coordinates from the returned one on
  /// at their highest, it is its last ancestor within the limit, if there is one.
  std::size_t draw(Random& random, std::vector<std::size_t>& outcomes) const;

 private:
  struct Ancestor {
    std::size_t parent;  // its place among them; the root is its own parent
    std::size_t coordinate;
    std::size_t outcome;
  };
  /// What lies below one state that is within the limit: a child's box, or the boxes of all its children from one
  /// coordinate on.
  struct Piece {
    std::size_t ancestor;
    std::size_t coordinate;
    std::optional<std::size_t> outcome;
  };

  void add_pieces(std::size_t ancestor, std::size_t next, Rarity rarity, double logarithm,
                  std::vector<double>& logarithms);
  [[nodiscard]] std::size_t draw_outcome(Random& random, std::size_t coordinate, bool is_drop) const;

  const StateTree& tree_;
  Rarity limit_;
  PeriodicCheck checkpoint_;
  // For each coordinate:
  std::vector<std::vector<double>> chances_;  // of its outcomes
  std::vector<std::vector<double>> at_most_;  // their running total
  std::vector<double> any_drop_from_;         // the probability that it or a later one is below its highest
  std::vector<Ancestor> ancestors_;
  std::vector<Piece> pieces_;
  std::vector<double> totals_;  // the running total of the pieces' shares
};

}  // namespace flowrel::likely
