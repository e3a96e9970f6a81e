// The `traffic` and `routing` statements of a network.

#include <fmt/format.h>

#include "interpreter/eval/network_builder.hpp"
#include "interpreter/eval/traffic_values.hpp"

namespace flowrel {

void NetworkBuilder::add_traffic(const ast::Node& statement, const Scope& scope) {
  const bool is_named = statement[1].kind != ast::Kind::kOperator;
  const std::size_t arrow = is_named ? 2 : 1;
  if (statement[arrow].text() != "->") {
    evaluator_.fail(statement[arrow].span, "traffic has a direction", "write `->`, and a second line for the way back");
  }
  PendingLine pending{.place = statement.span};
  if (is_named) pending.line.name = name(statement[0], scope);
  for (const std::size_t end : {arrow - 1, arrow + 1}) {
    pending.ends.push_back(evaluator_.argument(name(statement[end], scope), "the node", statement[end].span));
  }
  const Attributes given = attributes(statement, scope);
  if (!given.amount) evaluator_.fail(statement.span, "the traffic has no demand", "add one, as in: demand 2.5");
  pending.line.demand = *given.amount;
  pending.paths = given.paths;
  lines_.push_back(std::move(pending));
}

void NetworkBuilder::set_routing(const ast::Node& statement, const Scope& scope) {
  if (routing_place_) evaluator_.fail(statement.span, "the routing is given twice");
  routing_place_ = statement.span;
  traffic_.routing =
      read_routing(evaluator_.argument(evaluator_.evaluate(statement[0], scope), "the routing", statement[0].span));
}

void NetworkBuilder::finish_traffic(Span title) {
  if (lines_.empty()) {
    if (routing_place_ || !traffic_.zones.empty()) {
      evaluator_.fail(routing_place_.value_or(title),
                      fmt::format("the network has {} but no traffic", routing_place_ ? "a routing" : "zones"),
                      "add a line such as: traffic a -> c demand 2");
    }
    return;
  }
  if (!network_.sources().empty() || !network_.sinks().empty()) {
    evaluator_.fail(lines_.front().place, "a network has traffic, or sources and sinks, but not both",
                    "leave out the `source` and `sink` lines, since each line of traffic names its own ends");
  }
  for (PendingLine& pending : lines_) {
    pending.line.from = pending.ends[0].node(network_);
    pending.line.to = pending.ends[1].node(network_);
    uses_[pending.line.from] = uses_[pending.line.to] = NameUse::kMeant;
    if (pending.paths) pending.line.paths = read_paths(*pending.paths, network_);
    evaluator_.set_place(pending.place);
    check_line(network_, pending.line);
    traffic_.lines.push_back(std::move(pending.line));
  }
  evaluator_.set_place(title);
  network_ = network_.with_traffic(std::make_shared<const Traffic>(std::move(traffic_)));
}

}  // namespace flowrel
