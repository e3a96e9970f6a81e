#include "stdlib/solver/model/shortening.hpp"

namespace flowrel {
namespace {

BigInt shortened_numerator(const BigInt& numerator, const BigInt& denominator, const Shortening& to) {
  return ((numerator << to.bits) + (to.rounding == Rounding::kUp ? denominator - 1 : 0)) / denominator;
}

}  // namespace

RandomLevel Shortening::operator()(RandomLevel level) const {
  if (msb(level.denominator) <= bits) return level;
  std::map<Capacity, BigInt> weights;
  BigInt tail = 0;
  BigInt above = 0;
  for (std::size_t i = level.size(); i-- > 0;) {
    BigInt from_here = shortened_numerator(tail += level.weights[i], level.denominator, *this);
    weights[level.levels[i]] = from_here - above;
    above = std::move(from_here);
  }
  return RandomLevel::of(std::move(weights), BigInt(1) << bits);
}

Conditionals Shortening::operator()(Conditionals given) const {
  if (msb(given.denominator) <= bits) return given;
  for (BigInt& numerator : given.numerators) numerator = shortened_numerator(numerator, given.denominator, *this);
  return {std::move(given.numerators), BigInt(1) << bits};
}

Rational Shortening::operator()(const Rational& probability) const {
  if (probability.bit_size() / 2 <= bits) return probability;
  return (*this)(Conditionals{{numerator_of(probability)}, denominator_of(probability)}).at_lowest();
}

}  // namespace flowrel
