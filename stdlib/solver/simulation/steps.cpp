#include "stdlib/solver/simulation/steps.hpp"

#include <fmt/format.h>

#include <array>
#include <boost/pending/disjoint_sets.hpp>
#include <flowrel/cases.hpp>
#include <flowrel/errors.hpp>
#include <map>

#include "stdlib/solver/model/display_names.hpp"

namespace flowrel {

void check_steps(const Network& network) {
  if (network.traffic()) {
    throw InputError("a network with traffic cannot be simulated",
                     "declare sources and sinks; for traffic, reliability(g) is the mean over the cases");
  }
  network.check_terminals();
  if (!network.cases()) {
    throw InputError("the network has no cases, which are the steps to simulate",
                     "give it one for each step: with(g, cases: [...]) or load_cases(g, path)");
  }
  const std::span<const Case> cases = network.cases()->listed();
  for (std::size_t step = 0; step < cases.size(); ++step) {
    if (cases[step].probability * cases.size() != 1) {
      throw InputError(fmt::format("steps are of equal length, but case {} of {} has the probability {:.6g}", step + 1,
                                   cases.size(), cases[step].probability.to_double()),
                       "leave out the probabilities, and repeat a case that lasts several steps");
    }
    for (std::size_t sink = 0; sink < network.sinks().size(); ++sink) {
      if (network.sinks()[sink].demand || find_change(cases[step].demands, sink) != nullptr) continue;
      throw InputError(fmt::format("the sink '{}' has no demand in case {}",
                                   DisplayNames(network).node(network.sinks()[sink].node), step + 1),
                       "declare one, as in `sink town demand 5`, or give it one in every case");
    }
  }
}

namespace simulation {
namespace {

using VertexClasses = boost::disjoint_sets_with_storage<>;

Capacity demand_in(const Network& network, const Case& in, std::size_t sink) {
  const Rational* own = find_change(in.demands, sink);
  return own != nullptr ? own->to_int64().value_or(0) : network.sinks()[sink].demand.value_or(0);
}

Capacity largest_total_demand(const Network& network) {
  Capacity largest = 0;
  for (const Case& each : network.cases()->listed()) {
    Capacity total = 0;
    for (std::size_t sink = 0; sink < network.sinks().size(); ++sink)
      total = std::min(total + demand_in(network, each, sink), kUnlimited);
    largest = std::max(largest, total);
  }
  return largest;
}

/// The network's normal form, with an outlet even for a single sink, and with the stores' links.
FlowGraph graph_with_stores(const Network& network) {
  const std::size_t sinks = network.sinks().size();
  // The outlets limit the flow, so a way of unlimited capacity is no error here.
  FlowGraph graph = normal_form(network.with_cases(nullptr).with_unlimited_as(0));
  for (std::size_t i = 0; i < graph.component_count; ++i) graph.links[i].capacity = network.components()[i].capacity;
  if (sinks == 1) {
    graph.links.push_back({graph.sink, graph.vertex_count});
    graph.sink = graph.vertex_count++;
  }
  graph.component_count = graph.links.size() - sinks;
  if (!network.stores()) return graph;
  std::map<NodeId, NodeId> way_out;
  for (std::size_t i = 0; i < network.components().size(); ++i) {
    if (network.components()[i].kind == Component::Kind::kNode) way_out[graph.links[i].tail] = graph.links[i].head;
  }
  for (const Store& store : network.stores()->listed) {
    graph.links.push_back({graph.source, store.at});
    graph.links.push_back({way_out.contains(store.at) ? way_out[store.at] : store.at, graph.sink});
  }
  const auto outlets = graph.links.begin() + static_cast<std::ptrdiff_t>(graph.component_count);
  std::rotate(outlets, outlets + static_cast<std::ptrdiff_t>(sinks), graph.links.end());
  return graph;
}

/// Makes one vertex of the ends of a link that never limits, where that opens no new way for the flow.
void contract_unlimited(FlowGraph& graph, const Network& network, const std::vector<Chain>& chains) {
  std::vector<bool> is_steady(graph.links.size(), true);
  for (const Chain& chain : chains) {
    if (!chain.is_risk) is_steady[chain.input] = false;
  }
  for (const Case& each : network.cases()->listed()) {
    for (const auto& change : each.capacities) is_steady[change.first] = false;
  }
  std::vector<int> ways_out(graph.vertex_count, 0);
  for (const Link& link : graph.links) {
    ++ways_out[link.tail];
    if (link.is_undirected()) ++ways_out[link.back_tail];
  }
  VertexClasses classes(graph.vertex_count);
  for (std::size_t i = 0; i < graph.component_count; ++i) {
    const Link& link = graph.links[i];
    const bool opens_no_way = link.tail == graph.source || ways_out[link.tail] == 1 ||
                              (link.back_tail == link.head && link.back_head == link.tail);
    if (is_steady[i] && link.capacity.is_unlimited() && opens_no_way) classes.union_set(link.tail, link.head);
  }
  std::map<std::size_t, NodeId> numbers;
  const auto renumber = [&](NodeId& vertex) {
    if (vertex != kNoNode) vertex = numbers.try_emplace(classes.find_set(vertex), numbers.size()).first->second;
  };
  for (Link& link : graph.links) {
    for (NodeId* end : {&link.tail, &link.head, &link.back_tail, &link.back_head}) renumber(*end);
  }
  renumber(graph.source);
  renumber(graph.sink);
  graph.targets = {graph.sink};
  graph.vertex_count = static_cast<int>(numbers.size());
}

}  // namespace

void Outages::clear() {
  for (const std::size_t chain : listed_) {
    quantiles_[chain] = 1;
    is_listed_[chain] = 0;
  }
  listed_.clear();
}

void Outages::assign(const Quantiles& quantiles) {
  clear();
  for (std::size_t chain = 0; chain < quantiles.size(); ++chain) {
    if (quantiles[chain] <= chains_[chain].low) lower(chain, quantiles[chain]);
  }
}

Steps::Steps(const Network& network, const RepairTimes& repair, const Control& control)
    : network_(network),
      count_(network.cases()->listed().size()),
      largest_demand_(largest_total_demand(network)),
      grains_(network, largest_demand_, network.components().size() + network.sources().size() + 1),
      chains_(chains_of(network, repair, grains_, control)) {
  if (network.stores()) {
    for (const Store& store : network.stores()->listed) stores_.emplace_back(store, grain(), grains_.of(kUnlimited));
  }
  FlowGraph apart = graph_with_stores(network);
  contract_unlimited(apart, network, chains_);
  graph_ = {apart.vertex_count, apart.source, apart.sink, {}, 0, apart.targets};
  std::map<std::array<NodeId, 4>, std::size_t> shared;
  for (std::size_t i = 0; i < apart.links.size(); ++i) {
    const Link& link = apart.links[i];
    std::size_t place = graph_.links.size();
    if (i < apart.component_count) {
      const std::array ends{link.tail, link.head, link.back_tail, link.back_head};
      const std::array turned{link.back_tail, link.back_head, link.tail, link.head};
      place = shared.try_emplace(std::max(ends, turned), place).first->second;
    }
    if (place == graph_.links.size()) {
      graph_.links.push_back({link.tail, link.head, link.back_tail, link.back_head});
      highest_.push_back(0);
    }
    link_of_.push_back(place);
    if (i < apart.component_count) highest_[place] += grains_.of(link.capacity.max());
  }
  graph_.component_count = shared.size();
  add_levels(control);
}

void Steps::add_levels(const Control& control) {
  const std::span<const Case> cases = network_.cases()->listed();
  for (std::size_t sink = 0; sink < sink_count(); ++sink)
    highest_[outlet(sink)] = grains_.of(network_.sinks()[sink].demand.value_or(0));
  // Calls `change` with each link whose highest level the case changes, and by how much.
  const auto for_each_change = [&](const Case& in, const auto& change) {
    const auto change_to = [&](std::size_t component, Capacity level) {
      const Capacity by = grains_.of(level) - grains_.of(network_.components()[component].capacity.max());
      if (by != 0) change(link_of_[component], by);
    };
    const auto surely_fails = [&](std::size_t component) {
      const Rational* fails = find_change(in.fails, component);
      return fails != nullptr && *fails == 1;
    };
    for (const auto& [component, capacity] : in.capacities) {
      if (!surely_fails(component)) change_to(component, capacity.max());
    }
    for (const auto& [component, fails] : in.fails) {
      if (fails == 1) change_to(component, 0);
    }
    for (const auto& [sink, amount] : in.demands)
      change(outlet(sink), highest_[outlet(sink)] - grains_.of(amount.to_int64().value_or(0)));
  };
  std::vector<bool> varies(highest_.size(), false);
  for (const Case& each : cases) for_each_change(each, [&](std::size_t link, Capacity) { varies[link] = true; });
  std::vector<std::size_t> column(highest_.size());
  for (std::size_t link = 0; link < varies.size(); ++link) {
    column[link] = varying_.size();
    if (varies[link]) varying_.push_back(link);
  }
  control.check_room_if_large(count_ * varying_.size() * sizeof(Capacity));
  varied_.reserve(count_ * varying_.size());
  for (const Case& each : cases) {
    const std::size_t row = varied_.size();
    for (const std::size_t link : varying_) varied_.push_back(link < outlet(0) ? highest_[link] : -highest_[link]);
    for_each_change(each, [&](std::size_t link, Capacity by) { varied_[row + column[link]] += by; });
  }
  for (const std::size_t link : varying_) highest_[link] = 0;
}

Capacity Steps::loss_in(Step step, std::size_t chain, const Quantiles& quantiles) const {
  const std::vector<std::size_t>& risks = chains_[chain].risks;
  const Law& law = chains_[chain].law_in(step);
  const std::size_t rank = law.rank_at(quantiles[chain]);
  Capacity loss = law.losses.front()[rank];
  for (std::size_t i = 0; i < risks.size(); ++i) {
    if (quantiles[risks[i]] <= chains_[risks[i]].strike_probability(step))
      loss = std::max(loss, law.losses[i + 1][rank]);
  }
  return loss;
}

void Steps::levels_in(Step first, Step end, const Outages& outages, State& levels) const {
  levels = highest_;
  const std::size_t width = varying_.size();
  for (std::size_t column = 0; column < width; ++column) {
    Capacity least = kUnlimited;
    for (Step step = first; step < end; ++step) least = std::min(least, varied_[step * width + column]);
    levels[varying_[column]] = std::abs(least);
  }
  for (const std::size_t index : outages.listed()) {
    const Chain& chain = chains_[index];
    if (chain.is_risk) continue;
    Capacity loss = 0;
    if (chain.loses_alike && chain.risks.empty()) {
      loss = chain.laws.front().losses.front()[chain.laws.front().rank_at(outages.quantiles()[index])];
    } else {
      for (Step step = chain.loses_alike ? end - 1 : first; step < end; ++step)
        loss = std::max(loss, loss_in(step, index, outages.quantiles()));
    }
    Capacity& level = levels[link_of(chain.input)];
    level = std::max<Capacity>(level - loss, 0);
  }
}

std::vector<Capacity> Steps::margins(const std::vector<std::size_t>& links,
                                     const std::vector<std::size_t>& sinks) const {
  Capacity steady = 0;
  std::vector<std::size_t> columns;
  const auto add = [&](std::size_t link, Capacity level) {
    steady += level;
    const auto found = std::ranges::lower_bound(varying_, link);
    if (found != varying_.end() && *found == link) columns.push_back(found - varying_.begin());
  };
  for (const std::size_t link : links) add(link, highest_[link]);
  for (const std::size_t sink : sinks) add(outlet(sink), -highest_[outlet(sink)]);
  std::vector<Capacity> margins(count_, steady);
  for (Step step = 0; step < count_; ++step) {
    for (const std::size_t column : columns) margins[step] += varied_[step * varying_.size() + column];
  }
  return margins;
}

std::vector<Region> regions_of(const Steps& steps, const std::vector<std::uint8_t>& is_inside) {
  const FlowGraph& graph = steps.graph();
  const auto has = [&](NodeId vertex) { return vertex != kNoNode && is_inside[vertex] != 0; };
  VertexClasses parts(graph.vertex_count);
  for (std::size_t i = 0; i < graph.component_count; ++i) {
    const Link& link = graph.links[i];
    if (has(link.tail) && has(link.head)) parts.union_set(link.tail, link.head);
    if (has(link.back_tail) && has(link.back_head)) parts.union_set(link.back_tail, link.back_head);
  }
  std::map<std::size_t, Region> regions;
  const auto region_at = [&](NodeId vertex) -> Region& { return regions[parts.find_set(vertex)]; };
  for (std::size_t i = 0; i < graph.component_count; ++i) {
    const Link& link = graph.links[i];
    if (has(link.head) && !has(link.tail)) {
      region_at(link.head).links.push_back(i);
    } else if (has(link.back_head) && !has(link.back_tail)) {
      region_at(link.back_head).links.push_back(i);
    }
  }
  for (std::size_t sink = 0; sink < steps.sink_count(); ++sink) {
    if (const NodeId at = graph.links[steps.outlet(sink)].tail; has(at)) region_at(at).sinks.push_back(sink);
  }
  for (std::size_t store = 0; store < steps.stores().size(); ++store) {
    if (const NodeId at = graph.links[steps.discharge(store)].head; has(at)) region_at(at).stores.push_back(store);
  }
  std::vector<Region> with_sinks;
  for (auto& [part, region] : regions) {
    if (!region.sinks.empty()) with_sinks.push_back(std::move(region));
  }
  return with_sinks;
}

}  // namespace simulation
}  // namespace flowrel
