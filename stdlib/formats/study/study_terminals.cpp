#include "stdlib/formats/study/study_terminals.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <flowrel/errors.hpp>

#include "stdlib/formats/network/terminals.hpp"
#include "stdlib/formats/text/strings.hpp"
#include "stdlib/formats/writers/writers.hpp"

namespace flowrel::formats {
namespace {

struct TypedNode {
  std::string name;
  std::optional<Rational> amount{};
};

/// A name that holds a comma or an equals sign is taken whole if the file has it.
std::vector<TypedNode> typed_nodes(const std::vector<std::string>& texts, const GraphData& graph) {
  const auto is_node = [&graph](const std::string& name) {
    return graph.find_node(name) || std::any_of(graph.nodes.begin(), graph.nodes.end(),
                                                [&](const NodeData& node) { return node.label() == name; });
  };
  const auto with_amount = [&](const std::string& text) {
    const std::size_t sign = text.rfind('=');
    const auto amount = sign == std::string::npos || is_node(text) ? std::nullopt : typed_amount(text.substr(sign + 1));
    return TypedNode{amount ? text.substr(0, sign) : text, amount};
  };
  std::vector<TypedNode> nodes;
  for (const std::string& text : texts) {
    if (TypedNode whole = with_amount(text); is_node(whole.name) || text.find(',') == std::string::npos) {
      nodes.push_back(std::move(whole));
      continue;
    }
    const std::string lines = replace_all(text, ",", "\n");
    for (std::string_view rest = lines; !rest.empty();)
      nodes.push_back(with_amount(std::string(trimmed(take_line(rest)))));
  }
  return nodes;
}

std::vector<Rational> typed_demands(const std::vector<std::string>& texts, std::size_t sinks) {
  std::vector<Rational> demands;
  for (const std::string& text : texts) {
    const std::string lines = sinks > 1 ? replace_all(text, ",", "\n") : text;
    std::string_view rest = lines;
    do {
      const std::optional<Rational> amount = typed_amount(take_line(rest));
      if (!amount) {
        throw InputError(fmt::format("--demand must be a number from 0 up, but it is {}", in_quotes(text)),
                         "write it with a decimal point, and without a unit or commas between thousands");
      }
      demands.push_back(*amount);
    } while (!rest.empty());
  }
  if (demands.size() > 1 && demands.size() != sinks) {
    throw InputError(fmt::format("there are {} demands for {} sinks", demands.size(), sinks),
                     "give one in all, or one for each sink, as in --to Town=30");
  }
  return demands;
}

bool has_amount(const TypedNode& node) { return node.amount.has_value(); }

/// A node, a list of them, or a map to their amounts, in which a source without one is unlimited.
std::string nodes_text(const std::vector<TypedNode>& nodes) {
  const bool is_map = std::any_of(nodes.begin(), nodes.end(), has_amount);
  std::vector<std::string> items;
  items.reserve(nodes.size());
  for (const auto& [name, amount] : nodes)
    items.push_back(sfn_string(name) + (is_map ? ": " + (amount ? amount->to_string() : "inf") : ""));
  if (is_map) return fmt::format("{{{}}}", fmt::join(items, ", "));
  return items.size() == 1 ? items[0] : fmt::format("[{}]", fmt::join(items, ", "));
}

std::string nodes_in_words(const std::vector<TypedNode>& nodes) {
  std::vector<std::string> names;
  names.reserve(nodes.size());
  for (const TypedNode& node : nodes) names.push_back(node.name);
  return listed(names, 3);
}

bool has_own_demands(const GraphData& graph) {
  return graph.nodes.empty() || std::all_of(graph.nodes.begin(), graph.nodes.end(), [](const NodeData& node) {
           return !has_role(node, "sink") || find_field(node.attributes, attribute::kDemand) != nullptr;
         });
}

void take_traffic(const StudyRequest& request, StudyTerminals& terminals) {
  if (!request.from.empty() || !request.to.empty())
    throw InputError("--traffic says where each flow starts and ends", "leave out --from and --to");
  terminals.arguments.push_back("traffic: " + (request.traffic->empty() ? "true" : sfn_string(*request.traffic)));
  terminals.readings.push_back(request.traffic->empty()
                                   ? "The traffic is the file's own demands."
                                   : fmt::format("The traffic is that of {}.", in_quotes(*request.traffic)));
  if (request.duplex) terminals.arguments.emplace_back("duplex: true");
  for (const Rational& factor : typed_demands(request.demands, 1)) {
    terminals.demand = factor.to_string();
    terminals.readings.push_back(fmt::format("All traffic is multiplied by {}.", terminals.demand));
  }
  terminals.title = "Reliability of the traffic in " + request.path.substr(request.path.rfind('/') + 1);
}

}  // namespace

std::size_t count_of_sinks(const StudyRequest& request, const GraphData& graph) {
  return std::max<std::size_t>(typed_nodes(request.to, graph).size(), 1);
}

StudyTerminals::StudyTerminals(const StudyRequest& request, const GraphData& graph, bool is_connection) {
  const InputError no_capacity(fmt::format("{}: no column is headed as the arcs' capacity", graph.file),
                               "pass --capacity with its heading, or with one number for every arc");
  if (request.traffic) {
    if (is_connection) throw InputError(no_capacity);
    take_traffic(request, *this);
    return;
  }
  if (request.duplex) throw InputError("--duplex matters only where flows meet", "pass --traffic too, or leave it out");
  const std::vector<TypedNode> sources = typed_nodes(request.from, graph);
  std::vector<TypedNode> sinks = typed_nodes(request.to, graph);
  const std::vector<Rational> demands = typed_demands(request.demands, count_of_sinks(request, graph));
  if (is_connection) {
    if (std::any_of(sinks.begin(), sinks.end(), has_amount) ||
        (!demands.empty() && demands != std::vector<Rational>{1}))
      throw InputError(no_capacity);
    if (sinks.size() <= 1) demand = "1";
    for (TypedNode& sink : sinks) sink.amount = demand.empty() ? std::optional<Rational>(1) : std::nullopt;
  } else if (std::any_of(sinks.begin(), sinks.end(), has_amount)) {
    if (!std::all_of(sinks.begin(), sinks.end(), has_amount) || !demands.empty())
      throw InputError("the demands are given in two ways",
                       "give every sink its own, as in --to Town=30, or use --demand alone");
  } else if (demands.size() > 1) {
    for (std::size_t i = 0; i < sinks.size(); ++i) sinks[i].amount = demands[i];
  } else if (!demands.empty()) {
    demand = demands[0].to_string();
    if (sinks.size() > 1)
      readings.push_back(fmt::format("The demand of {} is for the sinks together, in any shares.", demand));
  } else if (!sinks.empty() || !has_own_demands(graph)) {
    throw InputError("nothing says how much must arrive",
                     sinks.size() > 1
                         ? "give each sink its demand, as in --to Town=30, or pass --demand for them together"
                         : "pass --demand with an amount, in the unit of the capacities");
  }
  if (!sources.empty()) arguments.push_back("source: " + nodes_text(sources));
  if (!sinks.empty()) arguments.push_back("sink: " + nodes_text(sinks));
  title = sources.empty() || sinks.empty()
              ? "Reliability of " + request.path.substr(request.path.rfind('/') + 1)
              : fmt::format("Reliability of supply from {} to {}", nodes_in_words(sources), nodes_in_words(sinks));
}

}  // namespace flowrel::formats
