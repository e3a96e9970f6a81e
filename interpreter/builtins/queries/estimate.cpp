#include "interpreter/builtins/queries/estimate.hpp"

#include <fmt/format.h>

#include "interpreter/builtins/queries/outages.hpp"
#include "interpreter/builtins/queries/questions.hpp"

namespace flowrel {
namespace {

Value estimate_record(const Value& value, const Value& lower, const Value& upper, std::uint64_t samples) {
  Map record(Map::Style::kEstimate);
  record.add("value", value);
  record.add("lower", lower);
  record.add("upper", upper);
  record.add("samples", samples);
  return record;
}

std::vector<Estimate> find_estimates(Call& call, const Question& question) {
  SamplingOptions options{.samples = static_cast<std::uint64_t>(call["samples"].whole(1)),
                          .seed = static_cast<std::uint64_t>(call["seed"].whole(0)),
                          .method = call.method() == "plain" ? SamplingMethod::kPlain : SamplingMethod::kAuto,
                          .relative = call["relative"].limit()};
  if (options.relative && options.relative->is_zero())
    call["relative"].fail("no number of samples gives an interval of width 0", "0.1 asks for about 5% either way");
  if (const std::optional<Rational> gap = call["gap"].limit()) options.gap = *gap / unit_of_answer(question);
  if (options.gap == 0)
    call["gap"].fail("no number of samples gives an interval of width 0", "0.01 asks for about 0.005 either way");
  std::vector<Estimate> numbers = estimate(question, options, call.solve());
  if (!numbers.empty() && numbers.front().is_too_wide) {
    const char* goal = options.relative ? "relative" : "gap";
    call.warn(fmt::format("the interval is still wider than `{}` asks after {} samples", goal, numbers.front().samples),
              fmt::format("the limit is {} times `samples`: raise that, or `{}`", kMaxSampleGrowth, goal));
  }
  return numbers;
}

Value call_estimate(Call& call) {
  const Question question = read_question_of(call);
  if (question.measure == Measure::kMaxDemand)
    call["of"].fail("max_demand cannot be estimated", "use bounds(g, target, of: max_demand)");
  if (asks_for_outages(call)) {
    std::uint64_t samples = 0;
    const auto ranges_of = [&](const Question& part) {
      std::vector<Estimate> numbers = find_estimates(call, part);
      if (!numbers.empty()) samples = std::max(samples, numbers.front().samples);
      return numbers;
    };
    return outages_in_ranges(call, question, ranges_of,
                             [&](const Value& value, const Value& lower, const Value& upper) {
                               return estimate_record(value, lower, upper, samples);
                             });
  }
  std::vector<Value> records;
  std::vector<Rational> values;
  for (const Estimate& number : find_estimates(call, question)) {
    records.push_back(estimate_value(number));
    values.push_back(number.value);
  }
  return shaped_answer(question, records, values);
}

}  // namespace

Value estimate_value(const Estimate& number) {
  return estimate_record(number.value, number.lower, number.upper, number.samples);
}

BuiltinGroup estimate_builtins() {
  return {
      "Estimates",
      {{R"(estimate(g, demand?, samples = 20000, seed = 1, budget = inf, method = "auto", of?, relative?, terminals?, )"
        "priority?, target?, d?, time?, rate?, event?, monotone?, step?, share?, gap?, repair?)",
        "A Monte Carlo estimate of a measure, for a network of any size. The measure `of` is reliability unless it is "
        "importance, expected_shortfall, expected_flow, sink_shortfalls, service, shortfall_importance, outages, "
        "connectivity, "
        "quickest_reliability or "
        "probability. It gets `budget` and the arguments after `relative`, and its first may stand in the place of the "
        "demand. The result has its shape, with a record for each number: `value`, the 95% interval from `lower` to "
        "`upper`, and `samples`. With `relative`, sampling goes on until the interval's width is that share of the "
        "probability of failure (or of the mean), or with `gap` until it is that narrow, or until it has taken 1000 "
        "times `samples`. A seed gives the same "
        "result on any number of threads. The default method stays precise when failures are rare; \"plain\" only "
        "averages over random states.",
        "abs(estimate(bridge(updown(1, 0.9)), 1).value - 0.97848) < 0.005",
        call_estimate,
        {"auto", "plain"}}}};
}

}  // namespace flowrel
