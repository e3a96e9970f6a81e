#include "stdlib/solver/number/series.hpp"

namespace flowrel::real {
namespace {

/// Arguments are halved until they are below 1 / this, so that each term of a series adds several digits.
constexpr int kReduction = 1024;

/// 1 + a + ab + abc..., where `factor(n)` gives the n-th of a, b, c.
template <class Factor>
Float series_sum(Factor factor) {
  const Float negligible = ldexp(Float(1), -4 * static_cast<int>(Float::default_precision()));
  Float sum = 0;
  Float term = 1;
  for (long n = 1; abs(term) > negligible; ++n) {
    sum += term;
    term *= factor(n);
  }
  return sum;
}

/// x + sign x^3 / 3 + x^5 / 5...: the inverse tangent for the sign -1, and the hyperbolic one for 1.
Float odd_power_series(const Float& x, int sign) {
  const Float square = sign * x * x;
  return x * series_sum([&](long n) { return square * (2 * n - 1) / (2 * n + 1); });
}

Float inverse_tangent(Float x) {
  int halvings = 0;
  for (; abs(x) * kReduction > 1; ++halvings) x /= 1 + sqrt(1 + x * x);
  return ldexp(odd_power_series(x, -1), halvings);
}

Float half_turn() { return 4 * inverse_tangent(1); }

}  // namespace

Float to_float(const Rational& x) {
  Float near;
  mpf_set_q(near.backend().data(), x.big().value.backend().data());
  return near;
}

Float exponential(const Float& x) {
  Float small = x;
  int halvings = 0;
  for (; abs(small) * kReduction > 1; ++halvings) small /= 2;
  Float result = series_sum([&](long n) { return small / n; });
  for (; halvings > 0; --halvings) result *= result;
  return result;
}

Float logarithm(const Rational& x) {
  if ((x - 1).abs() * kReduction <= 1) return 2 * odd_power_series(to_float((x - 1) / (x + 1)), 1);
  Float root = to_float(x);
  int halvings = 0;
  for (; abs(root - 1) * kReduction > 1; ++halvings) root = sqrt(root);
  return ldexp(odd_power_series((root - 1) / (root + 1), 1), halvings + 1);
}

Float turned_sine(const Rational& x, int quarter_turns) {
  const Float pi = half_turn();
  const Float angle = to_float(x) + quarter_turns * pi / 2;
  const Float half_turns = floor(angle / pi + 0.5);
  const Float rest = angle - half_turns * pi;
  const Float square = rest * rest;
  const Float sine = rest * series_sum([&](long n) { return -square / (2 * n * (2 * n + 1)); });
  return floor(half_turns / 2) * 2 == half_turns ? sine : -sine;
}

Float angle_of(const Float& y, const Float& x) {
  if (x > 0) return inverse_tangent(y / x);
  const Float turn = y < 0 ? -half_turn() : half_turn();
  return x < 0 ? turn + inverse_tangent(y / x) : turn / 2;
}

Float normal_probability(const Float& x) {
  const Float square = x * x;
  const Float density = exponential(-square / 2) / sqrt(2 * half_turn());
  const auto digits = static_cast<long>(Float::default_precision());
  if (square < 2 * digits) return 0.5 + density * x * series_sum([&](long n) { return square / (2 * n + 1); });
  // Laplace's continued fraction for the tail. After n terms its error is about exp(-2 |x| sqrt(n)), or for a very
  // large x at most n! / x^2n.
  Float fraction = abs(x);
  for (long n = 2 * digits; n > 0; --n) fraction = abs(x) + n / fraction;
  return x < 0 ? density / fraction : 1 - density / fraction;
}

}  // namespace flowrel::real
