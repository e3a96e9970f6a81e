#include "stdlib/solver/scenarios/cheapest_failure.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numeric>

namespace flowrel::scenarios {
namespace {

/// A cut's weights are whole multiples of 1 / this, rounded down: far finer than the ties that the search tells apart.
constexpr double kWeightScale = 0x1p34;
/// The most that carrying the whole demand is charged. Beyond it, a double could not hold a cost beside the charge.
constexpr double kHighestCharge = 1e5;
/// Newton's method nearly always ends within four steps, and stopping early only weakens the bound.
constexpr int kMostNewtonSteps = 10;

FlowGraph with_idle_pins(FlowGraph graph) {
  for (NodeId vertex = 0; vertex < graph.vertex_count; ++vertex) {
    graph.links.push_back({vertex, graph.sink});
    graph.links.push_back({graph.source, vertex});
  }
  return graph;
}

}  // namespace

CheapestFailure::CheapestFailure(FlowGraph graph, const Causes& causes, Capacity demand, const Control& control)
    : first_pin_(graph.links.size()),
      graph_(with_idle_pins(std::move(graph))),
      causes_(causes),
      demand_(demand),
      flow_(graph_, control),
      choices_(graph_.links.size()) {
  for (std::size_t link = graph_.component_count; link < graph_.links.size(); ++link) {
    if (const Capacity level = graph_.links[link].capacity.max(); level < demand) choices_[link].push_back({0, level});
  }
}

void CheapestFailure::list_choices(const StepRange& range) {
  std::vector<double> sharers(range.least.size(), 0);
  for (std::size_t link = 0; link < graph_.component_count; ++link) {
    for (const Causes::Hit& hit : causes_.hits_on(link)) ++sharers[hit.cause];
  }
  for (std::size_t link = 0; link < graph_.component_count; ++link) {
    choices_[link].clear();
    for (std::size_t step = range.least[link]; step <= range.most[link]; ++step) {
      const double cost = causes_.cost(link, step) - causes_.cost(link, range.least[link]);
      const Capacity level = causes_.level(link, step, range.least);
      if (level < demand_) choices_[link].push_back({cost, level, step});
      for (const Causes::Hit& hit : causes_.hits_on(link)) {
        if (range.most[hit.cause] == 0 || hit.left[step] >= level) continue;
        choices_[link].push_back(
            {cost + causes_.cost(hit.cause, 1) / sharers[hit.cause], hit.left[step], step, hit.cause});
      }
    }
  }
  // A cut carries a multiple of the levels' common divisor, which tightens "below the demand".
  Capacity divisor = 0;
  for (const std::vector<Choice>& choices : choices_) {
    for (std::size_t i = 0; i < choices.size() && divisor != 1; ++i) divisor = std::gcd(divisor, choices[i].level);
  }
  most_carried_ = divisor == 0 ? 0 : static_cast<double>(demand_ - 1 - (demand_ - 1) % divisor);
}

const CheapestFailure::Choice* CheapestFailure::best_choice(std::size_t link, double price) const {
  const auto key = [price](const Choice& choice) {
    // The level itself comes next, since two levels above 2^53 may be one double.
    const double charge = std::isinf(price) ? 0 : choice.cost + price * static_cast<double>(choice.level);
    return std::tuple(charge, choice.level, choice.cost);
  };
  const auto best = std::min_element(choices_[link].begin(), choices_[link].end(),
                                     [&](const Choice& a, const Choice& b) { return key(a) < key(b); });
  return best == choices_[link].end() ? nullptr : &*best;
}

CheapestFailure::Attack CheapestFailure::attack_on_minimum_cut(double price) {
  flow_.source_side(near_);
  far_.resize(near_.size());
  std::transform(near_.begin(), near_.end(), far_.begin(), [](std::uint8_t is_near) { return is_near == 0; });
  Attack attack{.near = near_};
  for (std::size_t link = 0; link < first_pin_; ++link) {
    if (!flow_.joins(link, near_, far_)) continue;
    const Choice* choice = best_choice(link, price);
    attack.carried += static_cast<double>(choice != nullptr ? choice->level : demand_);
    if (choice == nullptr) continue;
    attack.cost += choice->cost;
    if (link < graph_.component_count) attack.choices.emplace_back(link, *choice);
  }
  return attack;
}

CheapestFailure::Attack CheapestFailure::best_attack(double price, double& bound) {
  // Lowering a weight to this keeps the bound valid, and the total within a word.
  const double heaviest = static_cast<double>(kMaxCapacity) / static_cast<double>(choices_.size());
  levels_.resize(choices_.size());
  for (std::size_t link = 0; link < choices_.size(); ++link) {
    const Choice* best = best_choice(link, price);
    const double weight =
        best != nullptr ? (best->cost + price * static_cast<double>(best->level)) * kWeightScale : heaviest;
    levels_[link] = static_cast<Capacity>(std::clamp(weight, 0.0, heaviest));
  }
  flow_.restart(levels_);
  bound = std::max(bound, static_cast<double>(flow_.augment()) / kWeightScale - price * most_carried_);
  return attack_on_minimum_cut(price);
}

double CheapestFailure::bound_alone(const Attack& attack, double price) const {
  constexpr int kDoublings = 8;
  double best = 0;
  for (int doublings = -kDoublings; doublings <= kDoublings; ++doublings) {
    const double own = std::ldexp(price, doublings);
    double bound = own * (attack.carried - most_carried_);
    for (const auto& [link, chosen] : attack.choices) {
      const Choice& choice = *best_choice(link, own);
      bound += choice.cost + own * static_cast<double>(choice.level - chosen.level);
    }
    best = std::max(best, bound);
  }
  return best;
}

// The vertex with the most links settles the most.
std::optional<NodeId> CheapestFailure::vertex_that_parts(const Attack& one, const Attack& other) const {
  const auto degree = [&](NodeId vertex) { return flow_.shape().end(vertex) - flow_.shape().begin(vertex); };
  std::optional<NodeId> best;
  for (NodeId vertex = 0; vertex < graph_.vertex_count; ++vertex) {
    if (one.near[vertex] != other.near[vertex] && (!best || degree(vertex) > degree(*best))) best = vertex;
  }
  return best;
}

/// A risk comes first, since the bound is loose until it is decided, and otherwise the dearest step.
Outlook CheapestFailure::split_of(const Attack& attack, const StepRange& range) const {
  Outlook split;
  double dearest = -1;
  for (const auto& [link, choice] : attack.choices) {
    if (choice.risk) return {0, *choice.risk, 1};
    if (choice.step == range.least[link] || choice.cost <= dearest) continue;
    dearest = choice.cost;
    split = {0, link, choice.step};
  }
  return split;
}

std::optional<Outlook> CheapestFailure::within(const StepRange& range) {
  levels_ = causes_.state(range.most);
  for (std::size_t link = levels_.size(); link < graph_.links.size(); ++link) {
    levels_.push_back(graph_.links[link].capacity.max());
  }
  for (std::size_t pin = first_pin_; pin < choices_.size(); ++pin) choices_[pin].assign(1, {});
  for (const auto& [vertex, is_near] : range.sides) {
    const std::size_t pin = first_pin_ + 2 * static_cast<std::size_t>(vertex) + (is_near ? 1 : 0);
    levels_[pin] = demand_;
    choices_[pin].clear();
  }
  flow_.restart(levels_);
  if (flow_.augment(demand_) >= demand_) return std::nullopt;
  list_choices(range);

  // Each attack is a line in the price: its cost, plus the price of what it carries too much. The best price lies
  // where one that fails meets one that does not.
  Attack failing = attack_on_minimum_cut(HUGE_VAL);
  Outlook outlook = split_of(failing, range);
  assert(outlook.step > 0);
  std::optional<Attack> falling_short;
  double bound = 0;
  double price = 0;
  for (int step = 0; step < kMostNewtonSteps; ++step) {
    Attack best = best_attack(price, bound);
    const double promised = failing.cost + price * (failing.carried - most_carried_);
    if (best.carried > most_carried_) {
      falling_short = std::move(best);
    } else {
      failing = std::move(best);
      if (const Outlook split = split_of(failing, range); split.step > 0) outlook = split;
    }
    const double tolerance = static_cast<double>(choices_.size()) / kWeightScale;
    if (!falling_short || bound >= promised - tolerance || falling_short->carried <= failing.carried) break;
    price = (failing.cost - falling_short->cost) / (falling_short->carried - failing.carried);
    price = std::clamp(price, 0.0, kHighestCharge / static_cast<double>(demand_));
  }
  constexpr double kGainWorthSplit = 1;  // in cost: a factor of e in probability
  if (falling_short && falling_short->near != failing.near &&
      std::min(bound_alone(failing, price), bound_alone(*falling_short, price)) > bound + kGainWorthSplit) {
    outlook.vertex = vertex_that_parts(failing, *falling_short);
    // A cut that the sides rule out can still come up once weights are held within a word.
    for (const auto& [vertex, is_near] : range.sides) {
      if (vertex == outlook.vertex) outlook.vertex.reset();
    }
  }
  outlook.bound = causes_.cost(range.least) + bound;
  return outlook;
}

}  // namespace flowrel::scenarios
