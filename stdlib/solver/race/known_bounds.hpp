#pragma once

#include <array>

#include "stdlib/solver/engines/side.hpp"
#include "stdlib/solver/engines/task.hpp"

namespace flowrel {

/// A value for each side.
template <class Value>
struct BothSides : std::array<Value, 2> {
  Value& operator[](Side side) { return this->at(static_cast<std::size_t>(side)); }
  const Value& operator[](Side side) const { return this->at(static_cast<std::size_t>(side)); }
};

/// The best bounds on a task so far: verdicts that the true one lies between, in the sense that it does for the
/// probability of each level or more. Their conditionals, if there are any, bound the true ones.
class KnownBounds {
 public:
  explicit KnownBounds(const Task& task);

  [[nodiscard]] const Answer& on(Side side) const { return answers_[is_exact_ ? Side::kLower : side]; }
  [[nodiscard]] bool is_exact() const { return is_exact_; }
  /// How far apart they are, averaged over the window: a guide, not a result.
  [[nodiscard]] double gap() const { return gap_; }
  /// That a probability needs, so that rounding stays far below the gap.
  [[nodiscard]] std::size_t limbs() const;
  /// The mean verdicts, as shares of the window.
  [[nodiscard]] const BothSides<Rational>& means() const { return means_; }
  /// Where conditionals are wanted, only the turns that gave them have closed the gap that counts.
  [[nodiscard]] const BothSides<Rational>& means_that_count() const {
    return task_.wants_conditionals ? means_of_conditionals_ : means_;
  }
  /// The names of the engines that gave the bounds.
  [[nodiscard]] const BothSides<const char*>& sources() const { return sources_; }

  /// Keeps what is better than before, and returns the mean verdict that was found.
  Rational take(Side side, Answer found, const char* source);
  void settle(Answer exact, const char* source);
  Answer take_exact() && { return std::move(answers_[Side::kLower]); }

 private:
  [[nodiscard]] Rational mean_of(const RandomLevel& verdict) const;

  const Task& task_;
  BothSides<Answer> answers_;
  BothSides<Rational> means_{{0, 1}};
  BothSides<Rational> means_of_conditionals_{{0, 1}};
  BothSides<const char*> sources_{{"reductions", "reductions"}};
  double gap_ = 1;
  bool is_exact_ = false;
};

}  // namespace flowrel
