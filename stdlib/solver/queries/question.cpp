#include <fmt/format.h>

#include <flowrel/errors.hpp>
#include <flowrel/question.hpp>
#include <flowrel/stores.hpp>
#include <numeric>

#include "stdlib/solver/criteria/criterion.hpp"
#include "stdlib/solver/queries/traffic_questions.hpp"

namespace flowrel {
namespace {

void check_demand_case(const Question& question, const DemandCase& demand) {
  const Network& network = question.network;
  if (demand.probability < 0) throw InputError("the probability of a demand is negative", "use 0 or more");
  if (demand.amount < 0)
    throw InputError(fmt::format("the demand {} is negative", demand.amount.to_string()), "use a number from 0 up");
  if (demand.amount > kMaxCapacity) throw LimitError("the demand passes the limit of 10^18", "use a larger unit");
  if (question.measure == Measure::kQuickestReliability) return;
  if (!demand.of_sinks.empty()) {
    if (demand.of_sinks.size() != network.sinks().size()) static_cast<void>(network.with_demands(demand.of_sinks));
    for (const Capacity amount : demand.of_sinks) check_amount(amount, "demand");
    if (std::accumulate(demand.of_sinks.begin(), demand.of_sinks.end(), Rational()) != demand.amount)
      throw InputError("the demand is not the total of the sinks' demands");
    return;
  }
  if (network.sinks().size() == 1) return;
  network.check_demand(*demand.amount.ceil().to_int64());
  if (question.measure == Measure::kSinkShortfalls && demand.amount != network.declared_demand()) {
    throw InputError("one number does not say what each sink should get", "give a list with one demand for each sink");
  }
}

}  // namespace

void Question::check() const {
  refuse_stores(network);
  if (!network.traffic()) network.check_terminals();
  if (budget && *budget < 0) throw InputError("the budget is negative", "use 0 or more, or inf for no budget");
  if (asks_about_event(*this)) {
    if (!event) throw InputError("the question has no event");
    if (measure != Measure::kImportance || is_monotone) return;
    throw InputError("only a monotone event has an importance", "if raising a level never makes it false, say so");
  }
  if (network.traffic()) return check_traffic_question(*this);
  switch (measure) {
    case Measure::kConnectivity:
      for (const NodeId terminal : terminals) {
        if (terminal < 0 || terminal >= std::ssize(network.nodes()))
          throw InputError("a terminal is not in the network");
      }
      return;
    case Measure::kMaxDemand:
      if (target <= 0 || target > 1)
        throw InputError("the target must be above 0 and at most 1", "write a probability, such as 0.99 or 99%");
      [[fallthrough]];
    case Measure::kExpectedFlow:
      return network.check_complete();
    default:
      break;
  }
  network.check_complete();
  Rational total;
  for (const DemandCase& each : demand) {
    check_demand_case(*this, each);
    total += each.probability;
  }
  if (total != 1) throw InputError("the probabilities of the demand do not sum to 1");
}

}  // namespace flowrel
