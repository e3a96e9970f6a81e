#include "stdlib/formats/network/build_network.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <flowrel/errors.hpp>
#include <unordered_set>

#include "stdlib/formats/network/doubts.hpp"
#include "stdlib/formats/network/terminals.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {
namespace {

/// Runs `action`, and puts the place that `describe` gives before the cause of any error.
template <class Describe, class Action>
void at_place(Describe describe, Action action) {
  try {
    action();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", describe(), error.what()), error.hint());
  } catch (const LimitError& error) {
    throw LimitError(fmt::format("{}: {}", describe(), error.what()), error.hint());
  }
}

Capacity whole_capacity(const Rational& capacity, bool is_one_of_several) {
  if (!capacity.is_integer() && is_one_of_several) {
    throw InputError(fmt::format("the capacity {} is not a whole number", capacity.to_string()),
                     "write the levels in a smaller unit, such as 0, 5 and 10 for 0, 0.5 and 1");
  }
  if (!capacity.is_integer()) {
    throw InputError(fmt::format("the capacity {} is not a whole number", capacity.to_string()),
                     "round it, as in capacity: fn(e) = floor(e.capacity), or scale it to a smaller unit, as in "
                     "capacity: fn(e) = round(1000 * e.capacity, 0)");
  }
  if (capacity.sign() < 0) {
    throw InputError(fmt::format("the capacity {} is negative", capacity.to_string()), "use a whole number from 0 up");
  }
  if (capacity > kMaxCapacity) throw LimitError("a capacity passes the limit of 10^18", "use a larger unit");
  return *capacity.to_int64();
}

InputError wrong_sum(const Rational& sum, bool is_one_row) {
  const char* hint = "correct them, or pass normalize: true to rescale them";
  // Rescaling a sum that is far off would hide a column that was missed, or one that holds no probabilities.
  if ((sum - 1).abs() > Rational(1, 20)) {
    hint =
        "correct them; in a table with a column a level, check that each is headed like 2 or p2, and that no other "
        "column has a number as its heading; with a row a level, check that an arc's rows all have its name";
  }
  if (sum.is_zero()) hint = "give at least one capacity a probability";
  if ((sum - 100).abs() < 1)
    hint = "if they are percentages, write them with %, or pass normalize: true to rescale them";
  return InputError(
      fmt::format("the probabilities sum to {}, not 1 ({} {})", sum.to_string(), (1 - sum).abs().to_string(),
                  sum < 1 ? "short" : "too much"),
      !is_one_row ? hint
                  : "later rows of an arc repeat its name or leave its other cells empty; if a row is a whole arc that "
                    "works with that probability, pass capacity: fn(e) = updown(e.capacity, e.probability)");
}

Distribution distribution_of(const Levels& levels, bool normalize, bool is_one_row = false) {
  Rational sum;
  for (const Level& level : levels) sum += level.probability;
  if (sum != 1 && (!normalize || sum.sign() <= 0 || is_one_row)) throw wrong_sum(sum, is_one_row);
  std::vector<Outcome> outcomes;
  outcomes.reserve(levels.size());
  for (const auto& [capacity, probability] : levels) {
    outcomes.push_back({whole_capacity(capacity, levels.size() > 1), sum == 1 ? probability : probability / sum});
  }
  return Distribution(std::move(outcomes));
}

Levels stated_levels(const Data& data, const char* name) {
  if (auto levels = levels_of(data)) return std::move(*levels);
  throw InputError(fmt::format("its {} is {}", name, in_quotes(text_of(data))),
                   "write a whole number or a distribution such as {0: 0.1, 2: 0.9}, or pass capacity: to load");
}

Rational stated_amount(const Record& attributes, const char* name) {
  const Data* given = find_field(attributes, name);
  if (given == nullptr || text_of(*given).empty()) return 0;
  if (const auto number = number_of(*given)) return *number;
  throw InputError(fmt::format("its {} is {}, not a number", name, in_quotes(text_of(*given))),
                   fmt::format("correct it, or pass {}: with a number or a function of the edge", name));
}

/// The attribute that names the arcs: `name` if none repeats, or else `id` if every edge has its own.
std::vector<std::string> arc_names(const GraphData& graph) {
  for (const std::string_view key : {attribute::kName, "id"}) {
    std::vector<std::string> names;
    std::unordered_set<std::string> seen;
    for (const EdgeData& edge : graph.edges) {
      const Data* given = find_field(edge.attributes, key);
      std::string name = given == nullptr ? "" : text_of(*given);
      if (name.empty() ? key == "id" : !seen.insert(name).second) break;
      names.push_back(std::move(name));
    }
    if (names.size() == graph.edges.size() && !seen.empty()) return names;
  }
  return std::vector<std::string>(graph.edges.size());
}

class NetworkBuilder {
 public:
  NetworkBuilder(const GraphData& graph, const LoadOptions& options, std::vector<std::string>& warnings)
      : graph_(graph), options_(options), warnings_(warnings), is_source_(graph.nodes.size()) {}

  Network build(const Control& control) {
    if (graph_.nodes.empty()) throw InputError(fmt::format("{} holds no nodes and no arcs", graph_.file));
    Pulse pulse(control, 64);
    for (const NodeData& node : graph_.nodes) network_.set_label(network_.node(node.id), node.label());
    const auto sources = choose_terminals(graph_, options_.sources, "source", warnings_);
    for (const ChosenTerminal& sink : choose_terminals(graph_, options_.sinks, "sink", warnings_)) add_sink(sink);
    const std::vector<NodeComponent> of_nodes = node_components(sources);
    std::vector<std::string> names = arc_names(graph_);
    auto next = of_nodes.begin();
    for (std::size_t i = 0; i < graph_.edges.size(); ++i) {
      pulse();
      for (; next != of_nodes.end() && next->order <= std::ssize(network_.components()) + 1; ++next) add(*next);
      add_arc(graph_.edges[i], std::move(names[i]));
    }
    for (; next != of_nodes.end(); ++next) add(*next);
    add_remaining_sources(sources);
    warn_of_doubts();
    return std::move(network_);
  }

 private:
  struct NodeComponent {
    Capacity order;
    std::size_t node;
    const attribute::OfComponent* names;
    std::optional<Distribution> given{};
  };

  void add_sink(const ChosenTerminal& sink) {
    const NodeData& node = graph_.nodes[sink.node];
    std::optional<Capacity> demand = sink.given.demand;
    if (!demand && has_role(node, "sink")) demand = whole_attribute(graph_, node, attribute::kDemand);
    network_.add_sink(static_cast<NodeId>(sink.node), demand);
  }

  /// The failing nodes and limited sources, in the order in which they stand among the components.
  std::vector<NodeComponent> node_components(const std::vector<ChosenTerminal>& sources) {
    std::vector<NodeComponent> components;
    const auto order = [this](std::size_t node, const attribute::OfComponent& names) {
      return whole_attribute(graph_, graph_.nodes[node], names.order).value_or(kUnlimited);
    };
    for (const auto& [index, given] : sources) {
      const NodeData& node = graph_.nodes[index];
      if (is_source_[index]) throw InputError(fmt::format("{} is given twice as a source", in_quotes(node.id)));
      is_source_[index] = true;
      if (given.supply || (has_role(node, "source") && find_field(node.attributes, attribute::kSupply.capacity))) {
        components.push_back({order(index, attribute::kSupply), index, &attribute::kSupply, given.supply});
      }
    }
    for (std::size_t index = 0; index < graph_.nodes.size(); ++index) {
      if (find_field(graph_.nodes[index].attributes, attribute::kNodeLimit.capacity) == nullptr) continue;
      components.push_back({order(index, attribute::kNodeLimit), index, &attribute::kNodeLimit});
    }
    std::stable_sort(components.begin(), components.end(),
                     [](const auto& a, const auto& b) { return a.order < b.order; });
    return components;
  }

  void add(const NodeComponent& component) {
    const NodeData& node = graph_.nodes[component.node];
    const attribute::OfComponent& names = *component.names;
    const auto describe = [&] {
      return fmt::format("{}: the node {}", place_in_file(graph_.file, node.line), in_quotes(node.id));
    };
    at_place(describe, [&] {
      const Distribution capacity =
          component.given ? *component.given
                          : distribution_of(stated_levels(*find_field(node.attributes, names.capacity), names.capacity),
                                            options_.normalize);
      const auto id = static_cast<NodeId>(component.node);
      const Rational cost = stated_amount(node.attributes, names.cost);
      const Rational lead = stated_amount(node.attributes, names.lead);
      if (&names == &attribute::kSupply) {
        network_.add_source(id, capacity, cost, lead);
      } else {
        network_.add_node_capacity(id, capacity, cost, lead);
      }
    });
  }

  /// The sources of unlimited supply, and all in the order asked for.
  void add_remaining_sources(const std::vector<ChosenTerminal>& sources) {
    std::vector<NodeId> order;
    for (const ChosenTerminal& source : sources) {
      order.push_back(static_cast<NodeId>(source.node));
      if (!network_.is_source(order.back())) network_.add_source(order.back());
    }
    if (order != network_.sources()) network_ = network_.with_sources(order);
  }

  Levels levels_in_file(const EdgeData& edge) const {
    if (edge.levels) return *edge.levels;
    if (const Data* given = find_field(edge.attributes, attribute::kCapacity)) return stated_levels(*given, "capacity");
    throw InputError(fmt::format("it has no capacity; its attributes are {}", attribute_names(graph_, edge)),
                     "pass capacity: with a distribution, or with a function of the edge such as "
                     "fn(e) = updown(get(e, \"speed\", 1), 0.99)");
  }

  /// Flow may start or end in a zone of a road network, but not pass through it.
  [[nodiscard]] bool is_closed(const EdgeData& edge, bool directed) const {
    const auto is_barred = [&](std::size_t node) {
      return !graph_.nodes[node].allows_transit && !is_source_[node] &&
             (directed || !network_.is_sink(static_cast<NodeId>(node)));
    };
    return is_barred(edge.from) || (!directed && is_barred(edge.to));
  }

  void add_arc(const EdgeData& edge, std::string name) {
    const std::optional<bool> directed = options_.directed ? options_.directed : edge.directed;
    if (!directed) {
      const bool none_says = std::none_of(graph_.edges.begin(), graph_.edges.end(),
                                          [](const EdgeData& each) { return each.directed.has_value(); });
      throw InputError(none_says ? fmt::format("{} does not say whether its arcs are directed", graph_.file)
                                 : fmt::format("{} does not say whether it is directed", graph_.describe(edge)),
                       "pass directed: true or directed: false, or say it in the file");
    }
    // The model's own functions report their errors themselves.
    std::optional<Levels> levels = options_.capacity ? std::optional(options_.capacity(edge)) : std::nullopt;
    const std::optional<Rational> cost = options_.cost ? std::optional(options_.cost(edge)) : std::nullopt;
    const std::optional<Rational> lead = options_.lead ? std::optional(options_.lead(edge)) : std::nullopt;
    at_place([&] { return graph_.describe(edge); },
             [&] {
               if (!levels) levels = levels_in_file(edge);
               // Arcs that follow each other mostly share one distribution.
               if (levels != last_levels_) {
                 const bool is_one_row =
                     !options_.capacity && levels->size() == 1 && find_field(edge.attributes, "probability");
                 last_distribution_ = distribution_of(*levels, options_.normalize, is_one_row);
                 last_levels_ = std::move(levels);
               }
               const bool closed = is_closed(edge, *directed);
               closed_arcs_ += closed ? 1 : 0;
               network_.add_arc({std::move(name), static_cast<NodeId>(edge.from), static_cast<NodeId>(edge.to),
                                 closed ? Distribution(0) : last_distribution_,
                                 *directed ? Direction::kDirected : Direction::kUndirected,
                                 cost ? *cost : stated_amount(edge.attributes, attribute::kCost),
                                 lead ? *lead : stated_amount(edge.attributes, attribute::kLead)});
             });
  }

  void warn_of_doubts() {
    const auto warn = [this](const std::string& text) {
      warnings_.push_back(fmt::format("{}: {}", graph_.file, text));
    };
    if (!options_.directed && !graph_.direction_doubt.empty()) {
      warn(graph_.direction_doubt + "; pass directed: true or directed: false to decide");
    }
    if (closed_arcs_ > 0) {
      warn(fmt::format("<FIRST THRU NODE> forbids flow through the zones, so {} arcs that leave them have capacity 0",
                       closed_arcs_));
    }
    for (const std::string& doubt : doubts_about(graph_, !options_.capacity)) warn(doubt);
  }

  const GraphData& graph_;
  const LoadOptions& options_;
  std::vector<std::string>& warnings_;
  Network network_;
  std::vector<bool> is_source_;
  std::optional<Levels> last_levels_;
  Distribution last_distribution_;
  std::size_t closed_arcs_ = 0;
};

}  // namespace

Network build_network(const GraphData& graph, const LoadOptions& options, const Control& control,
                      std::vector<std::string>& warnings) {
  return NetworkBuilder(graph, options, warnings).build(control);
}

std::string attribute_names(const GraphData& graph, const EdgeData& edge) {
  std::vector<std::string> names;
  for (const Field& field : graph.record_of(edge)) names.push_back(in_quotes(field.name));
  return listed(names, 40);
}

}  // namespace flowrel::formats
