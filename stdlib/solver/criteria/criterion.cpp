#include "stdlib/solver/criteria/criterion.hpp"

#include <stdexcept>

#include "stdlib/solver/criteria/flow.hpp"

namespace flowrel {
namespace {

bool is_of_success(const Question& question) {
  return question.measure == Measure::kReliability || question.measure == Measure::kImportance;
}

}  // namespace

FlowGraph Criterion::graph_of(const Network& network) const {
  FlowGraph graph;
  graph.vertex_count = 1;
  graph.component_count = network.components().size();
  for (const Component& component : network.components()) graph.links.push_back({.capacity = component.capacity});
  return graph;
}

double Criterion::work_of_box(std::size_t links) const {
  constexpr double kWorkForLink = 2.5e-8;  // measured for flows, on grids and backbones
  return kWorkForLink * static_cast<double>(links + 8);
}

PricedFlows Criterion::priced_flows(const Network& /*network*/, Capacity /*demand*/,
                                    const ExposedLevels& /*levels*/) const {
  throw std::logic_error("this criterion has no priced flows");
}

std::vector<State> Criterion::least_successes(const Network& /*network*/, Capacity /*demand*/, std::uint64_t /*most*/,
                                              Control& /*control*/) const {
  throw std::logic_error("this criterion lists no least successes");
}

bool asks_about_event(const Question& question) {
  return question.measure == Measure::kProbability ||
         (is_of_success(question) && question.event && question.demand.empty());
}

std::unique_ptr<const Criterion> criterion_of(const Question& question) {
  if (asks_about_event(question)) return users_event(question);
  if (question.network.traffic()) return all_traffic(question);
  if (question.measure == Measure::kConnectivity) return connection(question);
  if (question.measure == Measure::kQuickestReliability) return path_in_time(question);
  if (is_of_success(question) && question.budget && Prices(normal_form(question.network), question.budget).binds())
    return flow_within_budget(question);
  return std::make_unique<FlowCriterion>();
}

}  // namespace flowrel
