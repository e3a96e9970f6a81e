#pragma once

#include <flowrel/control.hpp>
#include <flowrel/distribution.hpp>
#include <vector>

namespace flowrel {

/// The whole vectors with 0 <= x <= bounds that sum to a total, one at a time and in increasing lexicographic order.
/// Each costs O(length), by Algorithm 1 of Forghani-elahabad and Bonani.
class Diophantine {
 public:
  /// No bound may be negative. A negative total has no solution.
  Diophantine(Capacity total, std::vector<Capacity> bounds);

  /// Moves to the next solution, or to the first one on the first call. False when there is none.
  bool next();
  [[nodiscard]] const std::vector<Capacity>& solution() const { return solution_; }

  /// How many solutions there are in all, without visiting them.
  [[nodiscard]] Rational count(const Control& control) const;
  /// Whether there are more than `limit`. Quick even where `count` is not.
  [[nodiscard]] bool has_more_than(std::uint64_t limit, const Control& control) const;

 private:
  bool distribute(Capacity amount);
  /// The total or its mirror image, whichever is smaller: both have as many solutions. Negative if there is none.
  [[nodiscard]] Capacity nearer_total() const;

  Capacity total_;
  std::vector<Capacity> bounds_;
  std::vector<Capacity> solution_;
  enum class Stage { kFresh, kRunning, kDone } stage_ = Stage::kFresh;
};

}  // namespace flowrel
