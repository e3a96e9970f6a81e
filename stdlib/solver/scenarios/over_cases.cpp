#include "stdlib/solver/scenarios/over_cases.hpp"

#include <algorithm>
#include <flowrel/errors.hpp>
#include <numeric>

#include "stdlib/solver/cases/look_ups.hpp"

namespace flowrel {
namespace {

/// For each case, the most that the probability of one of its scenarios can be. A scenario is a failure, so the
/// look-ups of a year rule out most of its hours.
std::vector<double> likeliest_possible(const Question& question, const Control& control) {
  constexpr std::size_t kFewCases = 64;
  const std::span<const Case> cases = question.network.cases()->all();
  std::vector<double> most;
  for (const Case& in : cases) most.push_back(in.probability.to_double());
  if (cases.size() <= kFewCases || question.event || question.budget || question.network.traffic() ||
      question.measure != Measure::kReliability)
    return most;
  const Situations situations(question, control);
  const Cuts cuts(situations, control);
  const auto look_ups = cuts.are_complete() && !situations.can_risks_strike()
                            ? LookUps::of(situations, cuts, LookUps::Loss::kFailure, control)
                            : nullptr;
  for (std::size_t i = 0; look_ups && i < situations.all().size(); ++i)
    most[situations.all()[i].in - cases.data()] *= look_ups->look_up(i).upper;
  return most;
}

}  // namespace

std::vector<FailureScenario> scenarios_over_cases(const Question& question, std::size_t count, const Control& control) {
  const std::span<const Case> cases = question.network.cases()->all();
  const std::vector<double> most = likeliest_possible(question, control);
  std::vector<std::size_t> order(cases.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return most[a] > most[b]; });
  std::vector<FailureScenario> likeliest;
  for (const std::size_t index : order) {
    control.check();
    const Case& in = cases[index];
    if (likeliest.size() == count &&
        (count == 0 || most[index] * (1 + LookUps::kRounding) < likeliest.back().probability.to_double()))
      break;
    if (in.probability.is_zero()) continue;
    const Network given = network_in(question.network, in);
    Question own = question.on(given);
    own.demand = demand_in(question, in);
    std::vector<FailureScenario> in_case;
    try {
      in_case = failure_scenarios(own, count, control);
    } catch (const OutOfReach& limit) {
      throw LimitError(limit.without_obstacle());  // what was found in one case is no part of the list
    }
    for (FailureScenario& scenario : in_case) {
      scenario.probability *= in.probability;
      scenario.in_case = index;
      likeliest.push_back(std::move(scenario));
    }
    std::stable_sort(likeliest.begin(), likeliest.end(),
                     [](const auto& a, const auto& b) { return a.probability > b.probability; });
    likeliest.resize(std::min(likeliest.size(), count));
  }
  return likeliest;
}

}  // namespace flowrel
