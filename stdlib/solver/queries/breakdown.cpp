#include "stdlib/solver/queries/breakdown.hpp"

#include <algorithm>
#include <cassert>
#include <flowrel/errors.hpp>
#include <flowrel/flow.hpp>
#include <set>

#include "stdlib/solver/flow/serving_order.hpp"
#include "stdlib/solver/queries/spanning_risks.hpp"

namespace flowrel {
namespace {

using Kind = Formula::Term::Kind;

Capacity rounded_up(const Rational& amount) { return *amount.ceil().to_int64(); }

}  // namespace

void Formula::add(const Formula& other, const Rational& weight) {
  constant += other.constant * weight;
  for (const Term& term : other.terms) terms.push_back({term.task, term.kind, term.amount, term.weight * weight});
}

Breakdown::Breakdown(const Question& question, Method method, const Control& control)
    : question_(question), method_(method), control_(control), criterion_(criterion_of(question)) {
  assert(question.measure != Measure::kMaxDemand);
  group_demands();
  if (Task task{*criterion_, question.network};
      task.traits().can_be_swept && (method == Method::kAuto || method == Method::kFrontier)) {
    for (const DemandCase& demand : question.demand)
      task.window.cap = task.window.floor = std::max(task.window.cap, rounded_up(demand.amount));
    if (question.measure == Measure::kExpectedFlow)
      task.window.cap = std::max<Capacity>(max_flow(question.network, control), 1);
    spanning_ = spanning_risks(task, control);
  }
  switch (question.measure) {
    case Measure::kImportance:
      add_importance();
      break;
    case Measure::kExpectedShortfall:
      add_shortfall();
      break;
    case Measure::kSinkShortfalls:
      add_sink_shortfalls();
      break;
    case Measure::kExpectedFlow:
      numbers_ = {over_risk_cases(
          {}, [&](const Strikes& strikes) { return served(question.network.sinks(), {{kMaxCapacity}}, strikes); })};
      break;
    default:
      numbers_ = {over_risk_cases({}, [&](const Strikes& strikes) { return success(strikes, false); })};
  }
}

void Breakdown::group_demands() {
  // A single sink takes everything, so what it is said to take changes nothing.
  const bool has_several_sinks = question_.network.sinks().size() > 1;
  std::map<std::vector<Capacity>, std::size_t> known;
  for (const DemandCase& demand : question_.demand) {
    if (demand.probability.is_zero()) continue;
    const auto [place, is_new] =
        known.try_emplace(has_several_sinks ? demand.of_sinks : std::vector<Capacity>(), groups_.size());
    if (is_new) {
      DemandGroup& group = groups_.emplace_back(DemandGroup{question_.network.sinks(), {}});
      for (std::size_t i = 0; i < place->first.size(); ++i) group.sinks[i].demand = place->first[i];
    }
    groups_[place->second].cases.push_back(&demand);
  }
}

std::size_t Breakdown::task_for(const std::vector<Sink>& sinks, const Strikes& strikes, FlowWindow window,
                                bool wants_conditionals) {
  TaskKey key{{}, strikes, window.floor, window.cap};
  for (const Sink& sink : sinks) std::get<0>(key).emplace_back(sink.node, sink.demand.value_or(kUnlimited));
  const auto [place, is_new] = known_tasks_.try_emplace(std::move(key), tasks_.size());
  if (!is_new) return place->second;
  control_.check();
  const Network* network = &question_.network;
  if (sinks != network->sinks() || !strikes.empty()) {
    std::vector<Risk> risks = network->risks();
    for (const auto& [risk, strikes_now] : strikes) risks[risk].probability = strikes_now ? 1 : 0;
    network = &networks_.emplace_back(strikes.empty() ? network->with_sinks(sinks)
                                                      : network->with_sinks(sinks).with_risks(std::move(risks)));
  }
  const bool demands_nothing = window.cap == 0;
  tasks_.push_back(
      {*criterion_, *network, demands_nothing ? FlowWindow() : window, wants_conditionals, demands_nothing});
  return place->second;
}

Formula Breakdown::over_risk_cases(const Strikes& fixed, const std::function<Formula(const Strikes&)>& of_case) {
  const auto open =
      std::find_if(spanning_.begin(), spanning_.end(), [&](std::size_t risk) { return !fixed.contains(risk); });
  if (open == spanning_.end()) return of_case(fixed);
  const Rational& probability = question_.network.risks()[*open].probability;
  Formula both;
  for (const bool strikes : {false, true}) {
    Strikes more = fixed;
    more[*open] = strikes;
    both.add(over_risk_cases(more, of_case), strikes ? probability : 1 - probability);
  }
  return both;
}

Formula Breakdown::success(const Strikes& strikes, bool wants_conditionals) {
  // One sweep of a window of flows costs about as much as this many sweeps of one demand.
  constexpr std::size_t kMostDemandsApart = 2;
  Formula formula;
  if (!criterion_->traits().has_demand) {
    formula.terms.push_back(
        {task_for(question_.network.sinks(), strikes, {}, wants_conditionals), Kind::kAtLeast, 1, 1});
    return formula;
  }
  for (const DemandGroup& group : groups_) {
    std::map<Capacity, Rational> levels;
    for (const DemandCase* demand : group.cases)
      levels[criterion_->whole_demand(demand->amount)] += demand->probability;
    if (criterion_->traits().need == Criterion::Need::kFlow && levels.begin()->first == 0)
      formula.constant += levels.extract(0).mapped();
    const bool shares_window =
        criterion_->is_plain_flow() && !wants_conditionals && levels.size() > kMostDemandsApart &&
        (method_ == Method::kAuto || method_ == Method::kFrontier || method_ == Method::kDecomposition);
    for (const auto& [level, probability] : levels) {
      const FlowWindow window =
          shares_window ? FlowWindow{levels.begin()->first, levels.rbegin()->first} : FlowWindow{level, level};
      const std::size_t task = task_for(group.sinks, strikes, window, wants_conditionals);
      formula.terms.push_back({task, Kind::kAtLeast, std::max<Capacity>(level, 1), probability});
    }
  }
  return formula;
}

/// The mean of the flow, as far as each amount.
Formula Breakdown::served(const std::vector<Sink>& sinks, const std::vector<DemandCase>& amounts,
                          const Strikes& strikes) {
  Capacity cap = 0;
  for (const DemandCase& demand : amounts) cap = std::max(cap, rounded_up(demand.amount));
  // A lower cap makes smaller tables. With fewer sinks, one may be fed without limit.
  if (sinks.size() == question_.network.sinks().size())
    cap = std::min(cap, max_flow(question_.network.with_sinks(sinks), control_));
  Formula formula;
  if (cap == 0) return formula;
  const std::size_t task = task_for(sinks, strikes, {1, cap}, false);
  for (const DemandCase& demand : amounts)
    formula.terms.push_back({task, Kind::kMeanUpTo, demand.amount, demand.probability});
  return formula;
}

void Breakdown::add_shortfall() {
  Formula& shortfall = numbers_.emplace_back();
  for (const DemandGroup& group : groups_) {
    std::vector<DemandCase> amounts;
    for (const DemandCase* demand : group.cases) {
      amounts.push_back({demand->amount, demand->probability});
      shortfall.constant += demand->amount * demand->probability;
    }
    shortfall.add(over_risk_cases({}, [&](const Strikes& strikes) { return served(group.sinks, amounts, strikes); }),
                  -1);
  }
}

// Serving a sink takes nothing from those served before it. So it gets the flow to it and them, less the flow to them.
void Breakdown::add_sink_shortfalls() {
  const std::vector<std::size_t> order = serving_order(question_.network, question_.priority);
  if (order.size() == 1) return add_shortfall();
  numbers_.resize(order.size());
  for (const DemandGroup& group : groups_) {
    Rational probability;
    for (const DemandCase* demand : group.cases) probability += demand->probability;
    std::vector<Sink> first;
    Capacity total = 0;
    Formula to_earlier;
    for (const std::size_t sink : order) {
      const Capacity own = *first.emplace_back(group.sinks[sink]).demand;
      if (own == 0) continue;
      total += own;
      const Formula to_all =
          over_risk_cases({}, [&](const Strikes& strikes) { return served(first, {{total}}, strikes); });
      numbers_[sink].constant += own * probability;
      numbers_[sink].add(to_all, -probability);
      numbers_[sink].add(std::exchange(to_earlier, to_all), probability);
    }
  }
}

void Breakdown::add_importance() {
  numbers_ = {over_risk_cases({}, [&](const Strikes& strikes) { return success(strikes, true); })};
  const std::vector<Risk>& risks = question_.network.risks();
  for (std::size_t risk = 0; risk < risks.size(); ++risk) {
    const bool spans = std::find(spanning_.begin(), spanning_.end(), risk) != spanning_.end();
    if (!spans && 0 < risks[risk].probability && risks[risk].probability < 1) continue;
    const auto given = [&](bool strikes) {
      if (risks[risk].probability == (strikes ? 1 : 0)) return numbers_.front();
      // The same windows as the reliability's, so that a spanning risk needs no further task.
      return over_risk_cases({{risk, strikes}}, [&](const Strikes& all) { return success(all, spans); });
    };
    fixed_risks_.push_back({risk, given(false), given(true)});
  }
}

VerdictTable::VerdictTable(const RandomLevel& verdict)
    : levels_(verdict.levels), denominator_(verdict.denominator), weight_from_{denominator_}, moment_before_{0} {
  for (std::size_t i = 0; i < verdict.size(); ++i) {
    weight_from_.push_back(weight_from_.back() - verdict.weights[i]);
    moment_before_.push_back(moment_before_.back() + verdict.weights[i] * levels_[i]);
  }
}

Rational VerdictTable::value_of(const Formula::Term& term) const {
  const auto place = std::lower_bound(levels_.begin(), levels_.end(), rounded_up(term.amount)) - levels_.begin();
  if (term.kind == Kind::kAtLeast) return ratio(weight_from_[place], denominator_);
  const BigInt parts = denominator_of(term.amount);
  return ratio(moment_before_[place] * parts + weight_from_[place] * numerator_of(term.amount), denominator_ * parts);
}

}  // namespace flowrel
