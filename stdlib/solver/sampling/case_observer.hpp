#pragma once

#include "stdlib/solver/sampling/interval.hpp"
#include "stdlib/solver/service/dispatcher.hpp"

namespace flowrel::sampling {

/// Finds the numbers of one sample of a situation after another. An *input* is a random component or, after those, a
/// risk. The *loss* is whether the sample fails for kImportance, and its shortfall for kShortfallImportance.
class CaseObserver {
 public:
  static constexpr std::size_t kFails = 0;
  static constexpr std::size_t kLack = 1;
  /// For a customer: whether it is cut off, whether it is short, and what it lacks. For an input: Birnbaum's measure
  /// and the improvement.
  static constexpr std::size_t own_number(std::size_t owner, std::size_t which) { return 2 + 3 * owner + which; }
  static std::size_t count_of_numbers(const Situations& situations);

  /// Birnbaum's measure of an input is seen in the failures that have it at its lowest, if that is at least as likely
  /// as `often_lowest`. Otherwise it is seen in `record_rare_inputs`, where any sample has the input put there.
  CaseObserver(const Situations& situations, double often_lowest, const Control& control);

  /// Draws the risks, and takes the sample: `own` has every link's level before them.
  void take(const Situation& situation, const State& own, Random& random);
  /// Records the sample's numbers, times the weight. They are 0 unless it fails, or cuts off a customer with no demand.
  void record(double weight, Tally& tally);
  void record_rare_inputs(Tally& tally);

  [[nodiscard]] static double probability_of_lowest(const Profile& profile, std::size_t input);

 private:
  [[nodiscard]] double loss_of(double shortfall) const;
  [[nodiscard]] Capacity after_strikes(std::size_t component, Capacity own) const;
  /// The loss with the input at its lowest or its highest. Components must come before risks.
  double loss_with(std::size_t input, bool at_highest);
  void record_shares(double weight, Tally& tally);

  const Situations& situations_;
  Measure measure_;
  double often_lowest_;
  std::unique_ptr<Dispatcher> dispatcher_;
  const Situation* situation_ = nullptr;
  const State* own_ = nullptr;
  std::vector<bool> strikes_;
  State levels_;
  double shortfall_ = 0;
};

}  // namespace flowrel::sampling
