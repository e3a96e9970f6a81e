#include "stdlib/solver/sampling/observer.hpp"

#include <cassert>

#include "stdlib/solver/flow/serving_order.hpp"

namespace flowrel::sampling {

InputError not_monotone() {
  return InputError("the event is not monotone: it is false in one state, and true in a lower one",
                    "leave out monotone: true");
}

bool measures_shortfall(Measure measure) {
  return measure == Measure::kExpectedShortfall || measure == Measure::kExpectedFlow ||
         measure == Measure::kSinkShortfalls;
}

std::size_t count_of_numbers(const Model& model) {
  const Measure measure = model.question.measure;
  if (measure == Measure::kImportance) return birnbaum_of(model.variables.size());
  if (measure == Measure::kSinkShortfalls) return shortfall_of_sink(model.loads.front().outlets.size());
  return measures_shortfall(measure) ? kShortfall + 1 : kFailure + 1;
}

Observer::Observer(const Model& model, const Control& control) : model_(model), test_(model, control) {
  if (model.question.measure != Measure::kSinkShortfalls || model.loads.front().outlets.empty()) return;
  serving_order_ = serving_order(model.question.network, model.question.priority);
  serving_flow_.emplace(model.graph, control);
}

void Observer::check_that_it_fails(const Sample& sample) {
  if (test_.fails(sample)) return;
  assert(model_.traits().is_users);
  throw not_monotone();
}

const Observer::Numbers& Observer::of_failure(Sample& sample) {
  numbers_.assign(1, {kFailure, 1});
  // The other criteria are monotone by their nature, so a sample that a bottleneck blocks needs no test.
  if (count_of_numbers(model_) == 1 && !model_.traits().is_users) return numbers_;
  if (model_.traits().is_monotone) check_that_it_fails(sample);
  if (measures_shortfall(model_.question.measure)) {
    const Load& load = model_.loads[sample.load];
    const double shortfall = static_cast<double>(load.demand - test_.judge().carried()) - load.rounding;
    numbers_.emplace_back(kShortfall, shortfall / static_cast<double>(model_.cap));
    if (serving_flow_) add_sink_shortfalls(sample);
  } else if (model_.question.measure == Measure::kImportance) {
    // The improvement is the probability of a failure that the variable's top would repair. The other variables are
    // then such that this one decides, which is the event of Birnbaum's measure, seen in `share` of its cases.
    const Bottleneck bottleneck = test_.explain(sample);
    for (std::size_t v = 0; v < model_.variables.size(); ++v) {
      const std::optional<double> share = failing_share(sample, v, bottleneck);
      if (!share) continue;
      numbers_.emplace_back(birnbaum_of(v), model_.variables[v].at_most.front() / *share);
      numbers_.emplace_back(improvement_of(v), 1);
    }
  }
  return numbers_;
}

const Observer::Numbers& Observer::of_any_sample(Sample& sample, std::span<const std::size_t> variables) {
  numbers_.clear();
  const auto decides = [&](std::size_t v, double share) {
    const Variable& variable = model_.variables[v];
    numbers_.emplace_back(birnbaum_of(v), 1);
    if (share > 0) numbers_.emplace_back(improvement_of(v), share / variable.at_most[variable.top() - 1]);
  };
  if (test_.fails(sample)) {
    const Bottleneck bottleneck = test_.explain(sample);
    for (const std::size_t v : variables) {
      if (const std::optional<double> share = failing_share(sample, v, bottleneck)) decides(v, *share);
    }
    return numbers_;
  }
  used_.resize(model_.graph.component_count);
  test_.judge().used(used_);
  for (const std::size_t v : variables) {
    const Variable& variable = model_.variables[v];
    if (sample.ranks[v] == 0 || (!variable.is_risk() && used_[variable.input] == 0)) continue;
    if (test_.fails_with(sample, v, 0))
      decides(v, variable.at_most[test_.last_failing_rank(sample, v, 0, sample.ranks[v])]);
  }
  return numbers_;
}

std::optional<double> Observer::failing_share(Sample& sample, std::size_t variable, const Bottleneck& bottleneck) {
  const Rank rank = sample.ranks[variable];
  const Rank top = model_.variables[variable].top();
  if (rank == top || !bottleneck.may_depend_on(model_, variable)) return std::nullopt;
  model_.set_rank(sample, variable, top);
  const bool still_blocked = bottleneck.blocks(model_, sample);
  model_.set_rank(sample, variable, rank);
  if (still_blocked || test_.fails_with(sample, variable, top)) return std::nullopt;
  return model_.variables[variable].at_most[test_.last_failing_rank(sample, variable, rank, top)];
}

// An augmenting path ends at the super sink, so it never takes flow from a sink that was served earlier.
void Observer::add_sink_shortfalls(const Sample& sample) {
  Flow& flow = *serving_flow_;
  flow.restart(sample.levels);
  for (const std::size_t sink : serving_order_) flow.set_level(model_.first_outlet() + sink, 0);
  for (const std::size_t sink : serving_order_) {
    const Capacity wanted = model_.loads[sample.load].outlets[sink];
    flow.set_level(model_.first_outlet() + sink, wanted);
    const Capacity if_served = flow.value() + wanted;
    if (const Capacity missing = if_served - flow.augment(if_served); missing > 0)
      numbers_.emplace_back(shortfall_of_sink(sink), static_cast<double>(missing) / static_cast<double>(model_.cap));
  }
}

}  // namespace flowrel::sampling
