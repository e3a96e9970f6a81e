#include <flowrel/estimate.hpp>

#include "interpreter/builtins/builtin.hpp"

namespace flowrel {
namespace {

Value estimate_entry(Call& call) {
  const std::vector<Demand> demands = call["demand"].random_demand(call["g"]);
  SamplingOptions options{static_cast<std::uint64_t>(call["samples"].whole(1)),
                          static_cast<std::uint64_t>(call["seed"].whole(0)), call["budget"].limit(),
                          call.method() == "plain" ? SamplingMethod::kPlain : SamplingMethod::kAuto};
  Control& control = call.solve();
  std::vector<std::pair<Rational, Estimate>> cases;
  for (const Demand& demand : demands) {
    cases.emplace_back(demand.probability, estimate_reliability(demand.network(), demand.amount, options, control));
    // The cases must be independent of one another, and of those of the next seed.
    options.seed += std::uint64_t{1} << 40U;
  }
  const Estimate estimate = mix_estimates(cases);
  Map record(Map::Style::kEstimate);
  record.add("value", estimate.value);
  record.add("lower", estimate.lower);
  record.add("upper", estimate.upper);
  record.add("samples", estimate.samples);
  return record;
}

}  // namespace

BuiltinGroup estimate_builtins() {
  return {
      "Estimates",
      {{R"(estimate(g, demand?, samples = 20000, seed = 1, budget = inf, method = "auto"))",
        "A Monte Carlo estimate of the reliability, for a network of any size. It has `value`, the 95% interval from "
        "`lower` "
        "to `upper`, and `samples`. The demand is as for `reliability`. A seed gives the same result on any number of "
        "threads. The default method stays precise when failures are rare; \"plain\" only counts the failures that it "
        "sees.",
        "abs(estimate(bridge(updown(1, 0.9)), 1).value - 0.97848) < 0.005",
        estimate_entry,
        {"auto", "plain"}}}};
}

}  // namespace flowrel
