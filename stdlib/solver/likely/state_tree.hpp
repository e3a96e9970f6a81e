#pragma once

#include <flowrel/control.hpp>
#include <flowrel/network.hpp>

#include "stdlib/solver/number/big.hpp"

namespace flowrel::likely {

/// Minus the logarithm of a probability, in whole parts of a bit. It only orders the work.
using Rarity = std::int64_t;
inline constexpr Rarity kRarityOfHalf = 1 << 16;
inline constexpr Rarity kImpossible = Rarity{1} << 61;
/// The most coordinates that a state may have lowered. So many calls fit any thread's stack.
inline constexpr std::size_t kDeepest = 2000;

/// Something random: a component's own level, or whether a risk strikes.
struct Coordinate {
  /// An outcome below the highest.
  struct Drop {
    std::size_t outcome = 0;  // counted from the lowest
    Rarity rarity = 0;
  };

  std::size_t input = 0;        // the component; risks count on after the components
  std::vector<BigInt> weights;  // of each outcome; a risk's first is to strike
  BigInt denominator;
  std::vector<Drop> drops{};           // the likeliest first
  std::vector<std::size_t> changes{};  // the components whose level depends on it
  Rarity of_any_drop = 0;
  Rarity of_tops_before = 0;  // that all the earlier coordinates are at their highest
  Rarity deepest = 0;         // of the rarest state of this and the later coordinates, or more
  /// A state's mass, times the first over the second, is that of all the states that differ from it from here on. In
  /// that state this coordinate and the later ones must be at their highest.
  BigInt box_numerator{};
  BigInt box_denominator{};
};

/// All the states of a network, as a tree. The root has every coordinate at its highest. A state's children each lower
/// one more coordinate, which comes after all those that it has lowered. So a state and its descendants are a box,
/// whose probability falls along every branch.
///
/// A *mass* is a probability in units of 1 / `whole`.
class StateTree {
 public:
  /// Unless `is_exact`, masses are rounded down where exact ones would be long.
  StateTree(const Network& network, bool is_exact, const Control& control);

  /// The level that a component is left with, given the outcome of each coordinate.
  [[nodiscard]] Capacity level_of(std::size_t component, const std::vector<std::size_t>& outcomes) const;
  [[nodiscard]] State levels_of(const std::vector<std::size_t>& outcomes) const;

  std::vector<Coordinate> coordinates;  // those that are most often below their highest come first
  std::size_t component_count = 0;
  BigInt whole = 1;
  BigInt root_mass = 1;
  bool has_exact_masses = true;

 private:
  static constexpr std::size_t kCertain = ~std::size_t{0};

  struct Exposure {
    std::size_t coordinate;
    std::vector<Capacity> left;  // of each own level
  };
  struct Levels {
    std::size_t coordinate = kCertain;
    std::vector<Capacity> own{};  // under the risks that are sure to strike
    std::vector<Exposure> risks{};
  };

  void link_components(const Network& network);
  void set_masses(bool is_exact, const Control& control);

  std::vector<Levels> levels_;
};

}  // namespace flowrel::likely
