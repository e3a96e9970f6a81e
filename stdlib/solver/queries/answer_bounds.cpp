#include "stdlib/solver/queries/answer_bounds.hpp"

#include "stdlib/solver/cases/cuts.hpp"
#include "stdlib/solver/model/answer_scales.hpp"
#include "stdlib/solver/queries/envelope_bounds.hpp"
#include "stdlib/solver/queries/question_bounds.hpp"
#include "stdlib/solver/queries/service.hpp"
#include "stdlib/solver/queries/traffic_questions.hpp"
#include "stdlib/solver/service/connections.hpp"
#include "stdlib/solver/service/dispatcher.hpp"

namespace flowrel {
namespace {

/// The shortfall of traffic has no tasks, and those of a year's hours would be far too many.
bool calls_for_variants(const Question& question, const Control& control) {
  constexpr std::size_t kFewCases = 64;
  const Network& network = question.network;
  if (network.traffic()) return question.measure == Measure::kShortfallImportance;
  if (!is_importance(question.measure) || question.budget || question.event ||
      cases_or_unchanged(network).size() <= kFewCases)
    return false;
  const Situations situations(question, control);
  return situations.profiles().size() <= kFewCases && Cuts(situations, control).are_complete();
}

/// Whether one sink is connected, in many cases: a pass in doubles takes several of them at once.
bool suits_lanes(const Question& question) {
  const bool is_plain = question.measure == Measure::kExpectedShortfall ||
                        (question.measure == Measure::kReliability && !question.budget && !question.event);
  return is_plain && question.network.sinks().size() == 1 &&
         cases_or_unchanged(question.network).size() > CaseLanes::kCount && only_connection_matters(question);
}

/// Whether the shortfall has too many cases for tasks to give much soon. The sinks that are cut off bound it from
/// below.
bool has_many_cut_off_cases(const Question& question) {
  return (question.measure == Measure::kExpectedShortfall || question.measure == Measure::kSinkShortfalls) &&
         question.network.sinks().size() > 1 && cases_or_unchanged(question.network).size() > CaseLanes::kCount &&
         has_demand_for_each_sink(question);
}

}  // namespace

std::unique_ptr<AnswerBounds> bounds_of_answer(const Question& question, const Control& setup, Control& control) {
  if (question.network.traffic() && suits_envelopes(question)) return bounds_by_envelopes(question, {}, setup, control);
  if (asks_for_traffic_mean(question)) return std::make_unique<TrafficMeanBounds>(question, false, control);
  if (question.measure == Measure::kService || is_decided_by_connections(question) || suits_lanes(question))
    return bounds_for_customers(question, setup, control);
  refuse_signed_shortfall_importance(question);
  if (calls_for_variants(question, setup)) return bounds_by_variants(question, setup, control);
  if (std::unique_ptr<AnswerBounds> by_look_ups = bounds_by_look_ups(question, setup, control)) return by_look_ups;
  if (has_many_cut_off_cases(question)) return bounds_for_customers(question, setup, control);
  return std::make_unique<QuestionBounds>(question, setup, control);
}

Enclosure enclosure_of_doubles(double lower, double upper, double rounding) {
  constexpr double kLeastTrusted = 1e-280;  // a product may have been lost below the least double
  constexpr std::int64_t kDigits = 10;
  const auto shortened = [](double number, Rounding direction) {
    const Rational exact = Rational::from_double(number);
    return exact.rounded(kDigits - exact.decimal_exponent(), direction);
  };
  return {lower < kLeastTrusted ? 0 : shortened(lower * (1 - rounding), Rounding::kDown),
          shortened(upper * (1 + rounding) + kLeastTrusted, Rounding::kUp)};
}

Enclosure shortened_outward(const Enclosure& known) {
  if (known.is_exact()) return known;
  const std::int64_t places = 4 - known.gap().decimal_exponent();
  return {known.lower.rounded(places, Rounding::kDown), known.upper.rounded(places, Rounding::kUp)};
}

Enclosure excess(const Enclosure& a, const Enclosure& b) {
  return {std::max(a.lower - b.upper, Rational()), a.upper - b.lower};
}

Enclosure common_part(const Enclosure& a, const Enclosure& b) {
  return {std::max(a.lower, b.lower), std::min(a.upper, b.upper)};
}

}  // namespace flowrel
