#include "stdlib/solver/queries/outages.hpp"

#include <algorithm>
#include <flowrel/decisions.hpp>
#include <flowrel/errors.hpp>
#include <flowrel/traffic.hpp>

namespace flowrel {

void check_outages(const Network& network, const std::vector<Rational>& repair) {
  if (network.traffic() && network.traffic()->routing != Routing::kFree) {
    throw InputError("outages cannot be counted for traffic on shortest paths, where a repair can begin one",
                     R"(reliability(g) gives the unavailability, and with(g, routing: "free") has outages)");
  }
  if (repair.size() != network.components().size() + network.risks().size())
    throw InputError("there must be one repair time for each component and each risk");
  if (std::any_of(repair.begin(), repair.end(), [](const Rational& time) { return time.sign() <= 0; }))
    throw InputError("a repair time is not above 0");
}

// An outage ends when a repair mends the demand. A component is repaired at the rate 1 / repair, and the probability
// that the demand is missed but would be met with that component at its highest is its improvement. In the long run,
// outages begin as often as they end.
Rational outage_frequency(const std::vector<Rational>& measures, const std::vector<Rational>& repair,
                          const Control& control) {
  Rational frequency;
  for (std::size_t i = 0; i < repair.size(); ++i) {
    control.check();
    frequency += std::max(measures[3 * i + 1], Rational()) / repair[i];
  }
  return frequency;
}

Outages outages(const Network& network, const std::vector<DemandCase>& demand, const std::vector<Rational>& repair,
                Control& control) {
  check_outages(network, repair);
  const std::vector<Rational> measures = solve({network, Measure::kImportance, demand}, control);
  Outages result{{}, outage_frequency(measures, repair, control), {}};
  for (std::size_t i = 0; i < measures.size(); i += 3) {
    const Rational& improvement = measures[i + 1];
    const Rational& criticality = measures[i + 2];
    if (improvement.is_zero()) continue;
    result.unavailability = improvement / criticality;
    result.duration = result.unavailability / result.frequency;
    return result;
  }
  // No single repair ever helps, so the importances do not tell the reliability.
  result.unavailability = 1 - solve({network, Measure::kReliability, demand}, control).front();
  if (result.unavailability.is_zero()) result.duration = 0;
  return result;
}

}  // namespace flowrel
