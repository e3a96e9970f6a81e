#pragma once

#include "stdlib/solver/frontier/advance.hpp"

namespace flowrel::frontier {

/// The layers of a sweep without their keys: a decision diagram, which answers for any probabilities.
struct Diagram {
  struct Level {
    Step step;
    std::size_t parents = 0;
    std::size_t outcomes = 0;
    std::size_t children = 0;
    Edges edges;
  };
  std::vector<Level> levels;
  std::vector<Capacity> flows;  // of the last level's children

  [[nodiscard]] std::size_t bytes() const;
  /// Merges the states that every future treats alike, and drops those that always fail.
  void reduce(const Control& control);
};

}  // namespace flowrel::frontier
