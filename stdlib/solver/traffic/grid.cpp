#include "stdlib/solver/traffic/grid.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>

#include "stdlib/solver/number/whole_amounts.hpp"

namespace flowrel::traffic {

Grid::Grid(const std::vector<Rational>& exact_amounts) {
  constexpr Amount kMostSteps = Amount{1} << 48;  // in all the traffic; a double still tells each of them apart
  constexpr Amount kAmpleTimes = 4;               // flows that are being moved may cross a channel more than once
  const Rational total = std::accumulate(exact_amounts.begin(), exact_amounts.end(), Rational());
  assert(total <= kMaxCapacity);
  const auto is_coarse_enough = [&](const Rational& scale) { return total * scale <= kMostSteps; };
  for (const Rational& amount : exact_amounts) {
    widen_scale(scale_, amount);
    if (!is_coarse_enough(scale_)) break;
  }
  if (!is_coarse_enough(scale_)) scale_ = 1;
  for (; !is_coarse_enough(scale_); ++coarseness_) scale_ /= 2;
  // Exact fits and equal splits often need halves, thirds or fifths.
  for (const int finer : {12, 5, 12, 12}) {
    if (coarseness_ == 0 && is_coarse_enough(scale_ * finer)) scale_ *= finer;
  }
  if (coarseness_ == 0 && !total.is_zero()) {
    const Rational spare = (kMostSteps / (total * scale_)).floor();
    scale_ *= Rational(2).pow(std::max<std::int64_t>(static_cast<std::int64_t>(spare.bit_size()) - 3, 0));
  }
  for (const Rational& amount : exact_amounts) ample_ += kAmpleTimes * amounts.emplace_back(steps_in(amount));
  ample_level_ = std::clamp<Rational>((ample_ / scale_).ceil(), 1, kUnlimited).to_int64().value();
  if (coarseness_ == 0 && ample_level_ > 1) steps_in_level_ = scale_.to_int64().value();
}

Capacity Grid::level_for(Amount load) const {
  if (load == 0) return 0;
  if (ample_level_ == 1) return 1;
  return ((load << coarseness_) + steps_in_level_ - 1) / steps_in_level_;
}

}  // namespace flowrel::traffic
