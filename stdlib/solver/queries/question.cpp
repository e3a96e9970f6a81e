#include <fmt/format.h>

#include <flowrel/errors.hpp>
#include <flowrel/question.hpp>
#include <flowrel/stores.hpp>
#include <numeric>

#include "stdlib/solver/cases/situations.hpp"
#include "stdlib/solver/criteria/criterion.hpp"
#include "stdlib/solver/queries/traffic_questions.hpp"

namespace flowrel {
namespace {

/// Each case's own question is checked when it is asked.
void check_demands_of_cases(const Question& question) {
  const Network& network = question.network;
  if (question.measure == Measure::kMaxDemand || !question.demand.empty()) {
    throw InputError(question.measure == Measure::kMaxDemand
                         ? "the cases set the demands, so there is no largest one to find"
                         : "a demand is given, but the cases set the demands",
                     "leave it out, or ask it of cases that set none");
  }
  const std::span<const Case> cases = network.cases()->all();
  for (std::size_t sink = 0; sink < network.sinks().size(); ++sink) {
    const auto lacks = [&](const Case& in) { return find_change(in.demands, sink) == nullptr; };
    const auto without = network.sinks()[sink].demand ? cases.end() : std::find_if(cases.begin(), cases.end(), lacks);
    if (without == cases.end()) continue;
    const std::size_t index = without - cases.begin();
    throw InputError(fmt::format("the sink '{}' declares no demand, and has none in {}", customer_name(network, sink),
                                 index < network.cases()->listed().size() ? fmt::format("case {}", index + 1)
                                                                          : "the unchanged network"),
                     "write `demand 2` after the sink");
  }
}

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
  if ((question.measure == Measure::kSinkShortfalls || question.measure == Measure::kService) &&
      demand.amount != network.declared_demand()) {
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
  if (follows_demands_of_cases(*this)) check_demands_of_cases(*this);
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
      if (!network.cases()) network.check_complete();
      return;
    default:
      break;
  }
  if (follows_demands_of_cases(*this)) return;
  network.check_complete();
  Rational total;
  for (const DemandCase& each : demand) {
    check_demand_case(*this, each);
    total += each.probability;
  }
  if (total != 1) throw InputError("the probabilities of the demand do not sum to 1");
}

}  // namespace flowrel
