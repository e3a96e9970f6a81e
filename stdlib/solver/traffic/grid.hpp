#pragma once

#include <flowrel/distribution.hpp>
#include <vector>

namespace flowrel::traffic {

/// Traffic or capacity, in the small steps of a Grid.
using Amount = std::int64_t;

/// Traffic in whole steps, so that a routing is quick to change and is its own proof. Amounts are rounded up and
/// capacities down, so what fits here fits in truth. Nothing is rounded unless the amounts have very many digits.
class Grid {
 public:
  explicit Grid(const std::vector<Rational>& exact_amounts);

  /// The capacity of a level, or an ample one if it is far above all the traffic.
  [[nodiscard]] Amount room(Capacity level) const {
    if (level >= ample_level_) return ample_;
    return (level * steps_in_level_) >> coarseness_;
  }
  [[nodiscard]] Amount steps_in(const Rational& amount) const { return (amount * scale_).ceil().to_int64().value(); }
  /// The least level with room for that load.
  [[nodiscard]] Capacity level_for(Amount load) const;
  /// Steps in a unit of capacity.
  [[nodiscard]] const Rational& scale() const { return scale_; }

  std::vector<Amount> amounts;  // of each line

 private:
  Rational scale_ = 1;
  // The scale is steps_in_level_ / 2^coarseness_, unless one unit is already ample.
  Amount steps_in_level_ = 1;
  int coarseness_ = 0;
  Amount ample_ = 0;
  Capacity ample_level_ = 1;
};

}  // namespace flowrel::traffic
