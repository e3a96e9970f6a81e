#include <cmath>

#include "stdlib/solver/cases/situations.hpp"
#include "stdlib/solver/model/answer_scales.hpp"
#include "stdlib/solver/model/criticality.hpp"
#include "stdlib/solver/sampling/case_estimate.hpp"
#include "stdlib/solver/sampling/rounded_estimates.hpp"

namespace flowrel::sampling {
namespace {

/// A weighted sum of independent estimates. The values are added exactly, so that 1 - 10^-40 keeps its digits.
class EstimateSum {
 public:
  void add(const Estimate& part, const Rational& weight) {
    value_ += weight * part.value;
    most_ += weight * part.upper;
    least_ += weight * part.lower;
    margins_ =
        margins_.plus(Interval{0, (part.value - part.lower).to_double(), (part.upper - part.value).to_double()}.times(
            weight.to_double()));
  }

  [[nodiscard]] Estimate total() const {
    if (least_ == most_) return {value_, value_, value_};
    constexpr std::int64_t kDigitsOfMargin = 6;
    const std::int64_t places = kDigitsOfMargin - (most_ - least_).decimal_exponent();
    return {value_.rounded(places),
            std::max(value_ - Rational::from_double(margins_.below), least_).rounded(places, Rounding::kDown),
            std::min(value_ + Rational::from_double(margins_.above), most_).rounded(places, Rounding::kUp)};
  }

 private:
  Rational value_;
  Rational least_;
  Rational most_;
  Interval margins_;
};

Estimate criticality_of(const Estimate& improvement, const Estimate& failure) {
  if (improvement.lower >= 0) return share_of(improvement, failure);
  const Enclosure range = criticality_within({improvement.lower, improvement.upper}, {failure.lower, failure.upper}, 0);
  return {failure.value.is_zero() ? 0 : std::clamp(improvement.value / failure.value, range.lower, range.upper),
          range.lower, range.upper};
}

/// Half of the samples go to the cases by their probabilities and half in equal parts, since a rare case may be a bad
/// one.
std::vector<Estimate> estimate_each_case(const Question& question, const SamplingOptions& options, Control& control) {
  constexpr double kFewestSamples = 50;    // fewer give a case no useful interval
  constexpr double kMostCasesCounted = 4;  // each of a few is worth samples of its own
  const std::span<const Case> cases = question.network.cases()->all();
  const auto count = static_cast<double>(cases.size());
  const double samples = static_cast<double>(options.samples) * std::min(count, kMostCasesCounted);
  const bool is_importance = question.measure == Measure::kImportance;
  std::vector<EstimateSum> sums;
  EstimateSum success;
  std::uint64_t taken = 0;
  Random seeds(options.seed);
  for (const Case& in : cases) {
    if (in.probability.is_zero()) continue;
    const double own_samples = std::max(samples * (in.probability.to_double() + 1 / count) / 2, kFewestSamples);
    const auto run = [&](const Network& network, Measure measure) {
      Question own = question.on(network);
      own.measure = measure;
      own.demand = demand_in(question, in);
      return estimate(own,
                      {.samples = std::min(static_cast<std::uint64_t>(own_samples), kMaxSamples),
                       .seed = seeds.below(UINT64_MAX),
                       .method = options.method},
                      control);
    };
    const Network given = network_in(question.network, in);
    std::vector<Estimate> numbers = run(given, question.measure);
    taken += numbers.empty() ? 0 : numbers.front().samples;
    if (is_importance) success.add(run(given, Measure::kReliability).front(), in.probability);
    for (const auto& [component, fails] : in.fails) {
      const Capacity highest = capacity_before_fails(question.network, in, component).max();
      if (!is_importance || fails != 1 || highest == 0) continue;
      Network mended = given;
      mended.set_capacity(component, Distribution({{0, {1, 2}}, {highest, {1, 2}}}));
      numbers[3 * component] = numbers[3 * component + 1] = run(mended, Measure::kImportance)[3 * component];
    }
    sums.resize(numbers.size());
    for (std::size_t i = 0; i < sums.size(); ++i) sums[i].add(numbers[i], in.probability);
  }
  std::vector<Estimate> numbers;
  for (std::size_t i = 0; i < sums.size(); ++i) {
    numbers.push_back(is_importance && i % 3 == 2 ? criticality_of(numbers.back(), taken_from(1, success.total()))
                                                  : sums[i].total());
    numbers.back().samples = taken;
  }
  control.note("method", "an estimate for each case");
  return numbers;
}

}  // namespace

std::optional<std::size_t> too_wide_number(const Question& question, const std::vector<Estimate>& numbers,
                                           const SamplingOptions& options) {
  if (!options.relative && !options.gap) return std::nullopt;
  std::vector<Enclosure> intervals;
  intervals.reserve(numbers.size());
  for (const Estimate& number : numbers) intervals.push_back({number.lower, number.upper});
  return furthest_from_goal(question, intervals, options.gap.value_or(0), options.relative.value_or(0));
}

std::vector<Estimate> estimate_case_by_case(const Question& question, const SamplingOptions& options,
                                            Control& control) {
  constexpr std::uint64_t kGrowth = 4;
  const std::uint64_t limit = std::min(options.samples * kMaxSampleGrowth, kMaxSamples);
  for (SamplingOptions round = options;; round.samples = std::min(round.samples * kGrowth, limit)) {
    std::vector<Estimate> numbers = estimate_each_case(question, round, control);
    const bool is_too_wide = too_wide_number(question, numbers, options).has_value();
    if (is_too_wide && round.samples < limit) continue;
    for (Estimate& number : numbers) number.is_too_wide = is_too_wide;
    return numbers;
  }
}

}  // namespace flowrel::sampling
