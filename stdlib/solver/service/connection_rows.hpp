#pragma once

// The two kinds of rows of numbers that the passes over a ConnectionDiagram work on.

#include <span>

#include "stdlib/solver/number/big.hpp"
#include "stdlib/solver/number/masses.hpp"
#include "stdlib/solver/service/connection_diagram.hpp"

namespace flowrel {

/// Exact work. A component's weights are over its own denominator, so a layer's numbers are over the product of those
/// before it, or of those after it.
class WholeRows {
 public:
  using Number = BigInt;
  using View = std::span<const Word>;

  /// Room for numbers up to `most`.
  void reset(std::size_t count, const BigInt& most) {
    reshape(count, most);
    masses_.zero(0, count);
  }
  /// The same, but each row is undefined until it is set.
  void reshape(std::size_t count, const BigInt& most) {
    masses_.reshape(count, std::max<std::size_t>(limbs_in(most), 1));
  }
  void set(std::size_t row, View number) {
    std::fill(std::copy(number.begin(), number.end(), masses_[row]), masses_[row + 1], 0);
  }

  /// The two weights of a step, made ready for many rows.
  struct Pair {
    explicit Pair(const std::array<BigInt, 2>& weights)
        : down(view(weights[0])), up(view(weights[1])), is_short(limbs_in(weights[0] + weights[1]) == 1) {}

    View down;
    View up;
    bool is_short;
    std::array<Word, 2> words{down.empty() ? 0 : down.front(), up.empty() ? 0 : up.front()};
  };
  /// To the weighted sum of two rows of `other`.
  void set_sum(std::size_t row, const WholeRows& other, std::size_t if_down, std::size_t if_up, const Pair& weights) {
    const std::size_t limbs = other.masses_.limbs();
    if (weights.is_short) {
      const Word above =
          weighted_sum<2>(masses_[row], {other.masses_[if_down], other.masses_[if_up]}, limbs, weights.words);
      if (masses_.limbs() > limbs) masses_[row][limbs] = above;
      return;
    }
    masses_.zero(row, row + 1);
    add(row, other[if_down], weights.down);
    add(row, other[if_up], weights.up);
  }

  static View view(const BigInt& number) {
    return {reinterpret_cast<const Word*>(mpz_limbs_read(number.backend().data())), limbs_in(number)};
  }
  [[nodiscard]] View operator[](std::size_t row) const { return {masses_[row], masses_.limbs()}; }
  void add(std::size_t row, View a, View b) {
    if (b.size() == 1 && a.size() <= masses_.limbs()) return add_product(masses_[row], a.data(), a.size(), b.front());
    add_product(masses_[row], a.data(), a.size(), b.data(), b.size());
  }
  [[nodiscard]] BigInt number(std::size_t row) const { return from_limbs(masses_[row], masses_.limbs()); }
  static BigInt one() { return 1; }
  static std::size_t bytes_of(const BigInt& most) { return limbs_in(most) * sizeof(Word); }

 private:
  Masses masses_;
};

inline CaseLanes operator*(CaseLanes a, const CaseLanes& b) {
  for (std::size_t i = 0; i < CaseLanes::kCount; ++i) a.of[i] *= b.of[i];
  return a;
}
inline CaseLanes operator+(CaseLanes a, const CaseLanes& b) {
  for (std::size_t i = 0; i < CaseLanes::kCount; ++i) a.of[i] += b.of[i];
  return a;
}
inline CaseLanes operator-(CaseLanes a, const CaseLanes& b) {
  for (std::size_t i = 0; i < CaseLanes::kCount; ++i) a.of[i] -= b.of[i];
  return a;
}

class LaneRows {
 public:
  using Number = CaseLanes;

  void reset(std::size_t count, const CaseLanes& /*most*/) { rows_.assign(count, {}); }
  void reshape(std::size_t count, const CaseLanes& /*most*/) { rows_.resize(std::max(count, rows_.size())); }
  void set(std::size_t row, const CaseLanes& number) { rows_[row] = number; }
  using Pair = std::array<CaseLanes, 2>;
  void set_sum(std::size_t row, const LaneRows& other, std::size_t if_down, std::size_t if_up, const Pair& weights) {
    rows_[row] = other[if_down] * weights[0] + other[if_up] * weights[1];
  }
  static const CaseLanes& view(const CaseLanes& number) { return number; }
  [[nodiscard]] const CaseLanes& operator[](std::size_t row) const { return rows_[row]; }
  void add(std::size_t row, const CaseLanes& a, const CaseLanes& b) { rows_[row] = rows_[row] + a * b; }
  [[nodiscard]] CaseLanes number(std::size_t row) const { return rows_[row]; }
  static CaseLanes one() {
    CaseLanes ones;
    ones.of.fill(1);
    return ones;
  }
  static std::size_t bytes_of(const CaseLanes& /*most*/) { return sizeof(CaseLanes); }

 private:
  std::vector<CaseLanes> rows_;
};

}  // namespace flowrel
