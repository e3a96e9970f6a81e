#pragma once

#include <cstdint>
#include <flowrel/control.hpp>
#include <flowrel/enclosure.hpp>
#include <flowrel/network.hpp>
#include <optional>

#include "stdlib/solver/model/flow_graph.hpp"

namespace flowrel {

/// Can `demand` >= 1 units be sent, at a total cost within `budget` if there is one?
struct Question {
  const Network& network;
  Capacity demand = 1;
  std::optional<Rational> budget{};
};

/// The one interface of the exact engines: each gives the probability of a yes.
using Engine = Rational(const Question& question, Control& control);

/// Visits every state: the definition.
Engine enumeration_engine;
/// State-space decomposition.
Engine decomposition_engine;
/// One minus the probability of lying below a (d-1)-MC. Takes no budget.
Engine d_mcs_engine;
/// The probability of lying above a d-MP.
Engine d_mps_engine;
/// For a budget: the d-MPs where few enough are affordable, and otherwise decomposition, which holds no list.
Engine budget_engine;

/// The answer by decomposition, or nothing if that takes more than `max_boxes` boxes.
std::optional<Rational> decompose_within(const Question& question, std::uint64_t max_boxes, Control& control);
/// Decomposes until it is done or has looked at `max_boxes` boxes; those still open make the gap.
Enclosure decompose(const FlowGraph& graph, Capacity demand, std::uint64_t max_boxes, Control& control);
/// The distribution of the maximum flow by decomposition, or nothing if that takes more than `max_boxes` boxes.
std::optional<Distribution> decompose_flow(const FlowGraph& graph, std::uint64_t max_boxes, Control& control);

}  // namespace flowrel
