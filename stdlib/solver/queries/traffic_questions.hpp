#pragma once

// The measures of traffic that are no probability of success.

#include <flowrel/question.hpp>
#include <list>

#include "stdlib/solver/likely/shortfall_ceiling.hpp"
#include "stdlib/solver/queries/answer_bounds.hpp"

namespace flowrel {

/// Throws InputError for what a network with traffic cannot be asked.
void check_traffic_question(const Question& question);

/// Whether the question asks for the mean of what traffic lacks, or of what it gets.
bool asks_for_traffic_mean(const Question& question);

/// The bounds of such a mean, from the likeliest states under each factor and in each case.
class TrafficMeanBounds final : public AnswerBounds {
 public:
  /// The question and the Control must outlive it.
  TrafficMeanBounds(const Question& question, bool is_exact, const Control& control);

  bool tighten(bool may_use_all_time) override;
  std::vector<Enclosure> numbers() override;
  void note(Control& control) const override;
  /// The largest number of states that have been judged for any one factor in any one case.
  [[nodiscard]] std::uint64_t most_states() const;

 private:
  struct Part {
    Rational probability;
    Rational most;
    likely::Subject subject;
    likely::LikeliestStates states;
    std::optional<likely::ShortfallCeiling> ceiling{};
    Enclosure known{0, most};
  };

  void take_turn(Part& part);

  const Question& question_;
  const Control& control_;
  // One of each for every case.
  std::list<Network> networks_;
  std::list<Question> questions_;
  std::vector<std::unique_ptr<const Criterion>> criteria_;
  std::list<Part> parts_;
};

Rational solve_traffic_mean(const Question& question, Control& control);

/// Narrows down the largest multiple of the step that, as the factor on the traffic, has the target's reliability,
/// until `is_enough` says so or it is known. The step is the amount of the question's demand, or 1/100 if it has none.
Enclosure search_traffic_factor(const Question& question, Control& control,
                                const std::function<bool(const Enclosure&)>& is_enough);

}  // namespace flowrel
