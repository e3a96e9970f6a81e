#include "stdlib/solver/race/known_bounds.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "stdlib/solver/model/shortening.hpp"

namespace flowrel {
namespace {

/// The better of two bounds at each level.
RandomLevel better_of(const RandomLevel& a, const RandomLevel& b, Side side) {
  std::map<Capacity, std::array<BigInt, 2>> both;
  for (std::size_t i = 0; i < a.size(); ++i) both[a.levels[i]][0] = a.weights[i] * b.denominator;
  for (std::size_t i = 0; i < b.size(); ++i) both[b.levels[i]][1] = b.weights[i] * a.denominator;
  std::map<Capacity, BigInt> weights;
  std::array<BigInt, 2> tails;
  std::array<bool, 2> is_ever_better{};
  BigInt above = 0;
  for (auto level = both.rbegin(); level != both.rend(); ++level) {
    for (const std::size_t i : {0, 1}) tails[i] += level->second[i];
    const std::size_t better = (tails[1] > tails[0]) == (side == Side::kLower) ? 1 : 0;
    is_ever_better[better] = is_ever_better[better] || tails[0] != tails[1];
    weights[level->first] = tails[better] - above;
    above = tails[better];
  }
  return !is_ever_better[0]   ? b
         : !is_ever_better[1] ? a
                              : RandomLevel::of(std::move(weights), a.denominator * b.denominator);
}

}  // namespace

KnownBounds::KnownBounds(const Task& task)
    : task_(task), answers_{{Answer{RandomLevel::certain(0)}, Answer{RandomLevel::certain(task.window.cap)}}} {}

// Rounding loses some 1e-19 for each of up to 1e9 states, and a limb holds 19 digits.
std::size_t KnownBounds::limbs() const {
  return static_cast<std::size_t>(1 + (12 - std::floor(std::log10(gap_))) / 19);
}

Rational KnownBounds::mean_of(const RandomLevel& verdict) const {
  BigInt moment = 0;
  for (std::size_t i = 0; i < verdict.size(); ++i)
    moment += verdict.weights[i] * std::max<Capacity>(verdict.levels[i] - task_.window.floor + 1, 0);
  return ratio(moment, verdict.denominator * (task_.window.cap - task_.window.floor + 1));
}

void KnownBounds::settle(Answer exact, const char* source) {
  answers_ = {{std::move(exact), {}}};
  sources_.fill(source);
  is_exact_ = true;
  gap_ = 0;
}

Rational KnownBounds::take(Side side, Answer found, const char* source) {
  constexpr std::size_t kSpareBits = 512;  // for a turn that narrows the gap by many digits at once
  const Shortening shortened{64 * limbs() + kSpareBits, side == Side::kLower ? Rounding::kDown : Rounding::kUp};
  const int sign = side == Side::kLower ? 1 : -1;
  found.verdict = shortened(std::move(found.verdict));
  Rational mean = mean_of(found.verdict);

  Answer& known = answers_[side];
  if (!found.conditionals.empty() && sign * (mean - means_of_conditionals_[side]) >= 0) {
    known.conditionals = std::move(found.conditionals);
    for (Conditionals& given : known.conditionals) given = shortened(std::move(given));
    means_of_conditionals_[side] = mean;
  }
  if (sign * (mean - means_[side]) > 0) sources_[side] = source;
  known.verdict = shortened(better_of(known.verdict, found.verdict, side));
  means_[side] = mean_of(known.verdict);
  assert(means_[Side::kLower] <= means_[Side::kUpper]);
  gap_ = std::max((means_[Side::kUpper] - means_[Side::kLower]).to_double(), 1e-300);
  return mean;
}

}  // namespace flowrel
