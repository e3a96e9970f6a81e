#include "stdlib/solver/sampling/model.hpp"

#include <cassert>

namespace flowrel::sampling {
namespace {

/// Keeps a rarer outcome possible in a double. An estimate that small has the lower end 0.
constexpr double kLeastProbability = 1e-300;

double as_double(const Rational& probability) {
  return probability.is_zero() ? 0 : std::max(probability.to_double(), kLeastProbability);
}

std::vector<double> running_totals(const std::vector<double>& probabilities) {
  std::vector<double> totals;
  totals.reserve(probabilities.size());
  for (const double each : probabilities) totals.push_back(std::min((totals.empty() ? 0 : totals.back()) + each, 1.0));
  totals.back() = 1;
  return totals;
}

std::vector<Load> loads_of(const Network& network, const std::vector<DemandCase>& cases, const Criterion& criterion) {
  Rational total;
  for (const DemandCase& each : cases) total += each.probability;
  std::vector<Load> loads;
  for (const DemandCase& each : cases) {
    const Capacity demand = criterion.whole_demand(each.amount);
    Load load{demand, (demand - each.amount).to_double(), as_double(each.probability / total)};
    assert(load.probability > 0 && (loads.empty() || demand <= loads.back().demand));
    if (criterion.traits().need == Criterion::Need::kFlow && network.sinks().size() > 1) {
      for (std::size_t i = 0; i < network.sinks().size(); ++i) {
        const Capacity takes = each.of_sinks.empty() ? network.sinks()[i].demand.value_or(demand) : each.of_sinks[i];
        load.outlets.push_back(std::min(takes, demand));
      }
    }
    loads.push_back(std::move(load));
  }
  return loads;
}

FlowGraph capped_graph(FlowGraph graph, Capacity cap, const std::vector<Load>& loads) {
  for (Link& link : graph.links) link.capacity = link.capacity.capped(cap);
  const std::size_t outlets = loads.front().outlets.size();
  for (std::size_t sink = 0; sink < outlets; ++sink) {
    Capacity most = 0;
    for (const Load& load : loads) most = std::max(most, load.outlets[sink]);
    graph.links[graph.links.size() - outlets + sink].capacity = most;
  }
  return graph;
}

void add_variables(Model& model) {
  const Network& network = model.question.network;
  const std::size_t components = network.components().size();
  std::vector<bool> is_hit(components, false);
  for (const Risk& risk : network.risks()) {
    for (const std::size_t hit : risk.hits) is_hit[hit] = true;
  }
  model.variable_of.assign(model.graph.links.size(), Model::kCertain);
  for (std::size_t link = 0; link < components; ++link) {
    // A risk takes its share before the cap, so levels above the cap stay apart where one can strike.
    const Distribution& own = is_hit[link] ? network.components()[link].capacity : model.graph.links[link].capacity;
    if (own.is_certain() && !is_hit[link]) continue;
    model.variable_of[link] = model.variables.size();
    Variable& variable = model.variables.emplace_back(Variable{link});
    for (const Outcome& outcome : own) {
      variable.levels.push_back(std::min(outcome.level, model.cap));
      variable.probability.push_back(as_double(outcome.probability));
    }
  }
  for (std::size_t i = 0; i < network.risks().size(); ++i) {
    const Risk& risk = network.risks()[i];
    Variable variable{components + i, {as_double(risk.probability), as_double(1 - risk.probability)}};
    for (const std::size_t link : risk.hits) {
      Variable::Hit hit{model.variables.size(), {}};
      for (const Outcome& outcome : network.components()[link].capacity)
        hit.left.push_back(std::min(risk.left_of(outcome.level), model.cap));
      model.variables[variable.targets.emplace_back(model.variable_of[link])].hits.push_back(std::move(hit));
    }
    model.variables.push_back(std::move(variable));
  }
  for (Variable& variable : model.variables) variable.at_most = running_totals(variable.probability);
}

void update_level(const Variable& variable, Rank rank, Sample& sample) {
  Capacity level = variable.levels[rank];
  for (const Variable::Hit& hit : variable.hits) {
    if (sample.ranks[hit.risk] == kStruck) level = std::min(level, hit.left[rank]);
  }
  sample.levels[variable.input] = level;
}

Sample sample_at(const Model& model, Rank (Variable::*rank)() const) {
  std::vector<Rank> ranks;
  ranks.reserve(model.variables.size());
  for (const Variable& variable : model.variables) ranks.push_back((variable.*rank)());
  return model.sample_of(std::move(ranks), 0);
}

}  // namespace

Model::Model(const Question& asked, const std::vector<DemandCase>& cases)
    : question(asked),
      criterion(criterion_of(asked)),
      cap(traits().need == Criterion::Need::kUnknown ? kUnlimited : criterion->whole_demand(cases.front().amount)),
      loads(loads_of(asked.network, cases, *criterion)),
      graph(capped_graph(criterion->graph_of(asked.network), cap, loads)),
      has_risks(!asked.network.risks().empty()) {
  std::vector<double> probabilities;
  probabilities.reserve(loads.size());
  for (const Load& load : loads) probabilities.push_back(load.probability);
  load_totals = running_totals(probabilities);
  add_variables(*this);
}

Sample Model::sample_of(std::vector<Rank> ranks, std::size_t load) const {
  Sample sample{std::move(ranks), load, {}};
  for (const Link& link : graph.links) sample.levels.push_back(link.capacity.max());
  update_levels(sample);
  return sample;
}

Sample Model::worst_sample() const { return sample_at(*this, &Variable::worst_possible); }
Sample Model::best_sample() const { return sample_at(*this, &Variable::best_possible); }

void Model::draw(Random& random, Sample& sample) const {
  for (std::size_t v = 0; v < variables.size(); ++v) sample.ranks[v] = variables[v].draw(random);
  sample.load = index_of(load_totals, random.unit());
  update_levels(sample);
}

void Model::update_levels(Sample& sample) const {
  assert(sample.ranks.size() == variables.size());
  for (std::size_t v = 0; v < variables.size() && !variables[v].is_risk(); ++v)
    update_level(variables[v], sample.ranks[v], sample);
  set_load(sample, sample.load);
}

void Model::set_rank(Sample& sample, std::size_t variable, Rank rank) const {
  assert(rank <= variables[variable].top());
  sample.ranks[variable] = rank;
  if (!variables[variable].is_risk()) update_level(variables[variable], rank, sample);
  for (const std::size_t target : variables[variable].targets)
    update_level(variables[target], sample.ranks[target], sample);
}

void Model::set_load(Sample& sample, std::size_t load) const {
  sample.load = load;
  std::copy_backward(loads[load].outlets.begin(), loads[load].outlets.end(), sample.levels.end());
}

}  // namespace flowrel::sampling
