#include "stdlib/solver/sampling/bottleneck.hpp"

#include <cassert>
#include <flowrel/errors.hpp>

namespace flowrel::sampling {

Bottleneck Bottleneck::of(const Model& model, const Inequality& inequality) {
  constexpr double kLargestSum = 1e37;  // leaves room in a Cost for the offset
  Bottleneck made{.demand_weight = inequality.demand_weight, .offset = inequality.offset};
  double sum = static_cast<double>(inequality.demand_weight) * static_cast<double>(model.loads.front().demand);
  for (const auto& [link, weight] : inequality.terms) {
    assert(weight > 0);
    const Capacity highest = model.graph.links[link].capacity.max();
    sum += static_cast<double>(weight) * static_cast<double>(highest);
    if (sum >= kLargestSum) {
      throw LimitError("the network's costs times its capacities pass the limit of 36 digits",
                       "round the costs to fewer digits");
    }
    if (link >= model.first_outlet() && model.loads.size() > 1) {
      made.outlets.push_back({link - model.first_outlet(), weight});
    } else if (model.variable_of[link] == Model::kCertain) {
      made.offset -= weight * highest;
    } else {
      assert(made.terms.empty() || made.terms.back().index < model.variable_of[link]);
      made.terms.push_back({model.variable_of[link], weight});
    }
  }
  return made;
}

Cost Bottleneck::need(const Load& load) const {
  Cost total = offset + demand_weight * load.demand;
  for (const Term& outlet : outlets) total -= outlet.weight * load.outlets[outlet.index];
  return total;
}

bool Bottleneck::meets_conditions(const Sample& sample) const {
  return std::all_of(conditions.begin(), conditions.end(),
                     [&](const Condition& condition) { return sample.ranks[condition.variable] <= condition.at_most; });
}

bool Bottleneck::blocks(const Model& model, const Sample& sample) const {
  if (!meets_conditions(sample)) return false;
  Cost left = need(model.loads[sample.load]);
  for (const Term& term : terms) left -= term.weight * sample.levels[model.variables[term.index].input];
  return left > 0;
}

bool Bottleneck::may_depend_on(const Model& model, std::size_t variable) const {
  return model.variables[variable].is_risk() || std::ranges::binary_search(terms, variable, {}, &Term::index) ||
         std::ranges::binary_search(conditions, variable, {}, &Condition::variable);
}

std::vector<std::size_t> Bottleneck::risks(const Model& model) const {
  std::vector<std::size_t> found;
  for (const Term& term : terms) {
    for (const Variable::Hit& hit : model.variables[term.index].hits) found.push_back(hit.risk);
  }
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

}  // namespace flowrel::sampling
