#include "stdlib/solver/cases/more_demand.hpp"

#include <flowrel/errors.hpp>

#include "stdlib/solver/cases/situations.hpp"

namespace flowrel {

Network with_more_demand(const Network& network, std::size_t sink, const Rational& amount) {
  const auto raised = [&](const Rational& old) { return std::max(old + amount / network.unit(), Rational()); };
  std::vector<Sink> sinks = network.sinks();
  if (sinks[sink].demand) {
    if (raised(*sinks[sink].demand) > kMaxCapacity)
      throw LimitError("the demand passes the limit of 10^18", "use a larger unit");
    sinks[sink].demand = raised(*sinks[sink].demand).to_int64();
  }
  if (!network.cases()) return network.with_sinks(sinks);
  std::vector<Case> cases(network.cases()->listed().begin(), network.cases()->listed().end());
  for (Case& in : cases) {
    for (auto& [own, demand] : in.demands) demand = own == sink ? raised(demand) : demand;
  }
  return network.with_sinks(sinks).with_cases(
      std::make_shared<const Cases>(std::move(cases), network.cases()->probabilities()));
}

Rational largest_demand_of(const Network& network, std::size_t sink) {
  Rational largest;
  for (const Case& in : cases_or_unchanged(network)) {
    const Rational* own = find_change(in.demands, sink);
    largest = std::max(largest, own != nullptr ? *own : network.sinks()[sink].demand.value_or(0));
  }
  return (largest * network.unit()).ceil();
}

}  // namespace flowrel
