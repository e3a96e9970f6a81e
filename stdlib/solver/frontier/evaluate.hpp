#pragma once

#include "stdlib/solver/frontier/chances.hpp"
#include "stdlib/solver/frontier/diagram.hpp"

namespace flowrel::frontier {

/// The distribution of the flow under these probabilities.
RandomLevel evaluate(const Diagram& diagram, const Chances& chances, const Control& control);

/// The probability of success given each level of one part, over one denominator.
struct Conditionals {
  std::vector<BigInt> numerators;
  BigInt denominator = 1;
};

/// For every part of a diagram of one demand, by one forward and one backward pass.
std::vector<Conditionals> condition_on_each_part(const Diagram& diagram, const Chances& chances, std::size_t parts,
                                                 const Control& control);

}  // namespace flowrel::frontier
