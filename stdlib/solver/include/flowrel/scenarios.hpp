#pragma once

#include <flowrel/control.hpp>
#include <flowrel/network.hpp>
#include <flowrel/question.hpp>
#include <vector>

namespace flowrel {

/// A way to miss the demand that is mended by undoing any one of its risks, or by raising any one component to its next
/// possible level.
struct FailureScenario {
  State levels;                    // each component's own level, before the risks take their shares
  std::vector<std::size_t> risks;  // those that strike, in increasing order
  Capacity flow = 0;               // that is left; 0 for a question of yes or no
  Rational probability;            // that these risks strike and each component is at most at its level
  /// Its place among all the cases of a network that has some. The probability then includes that of the case.
  std::size_t in_case = 0;

  bool operator==(const FailureScenario&) const = default;
};

/// The `count` likeliest scenarios of positive probability, likeliest first, or all if there are fewer. Where a great
/// many tie for the last places, to within one part in 10^7, the search picks some of them, the same in every run.
std::vector<FailureScenario> failure_scenarios(const Network& network, Capacity demand, std::size_t count,
                                               const Control& control);
/// The same for any monotone question of success that has one demand, or none.
std::vector<FailureScenario> failure_scenarios(const Question& question, std::size_t count, const Control& control);

}  // namespace flowrel
