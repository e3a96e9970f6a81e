// `with`: a copy of a network with something changed.

#include "interpreter/builtins/queries/edits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "interpreter/builtins/builtin.hpp"
#include "interpreter/builtins/cases/cases.hpp"
#include "interpreter/builtins/queries/traffic_edits.hpp"
#include "interpreter/builtins/stores/stores.hpp"
#include "interpreter/eval/amounts.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/matching.hpp"

namespace flowrel {
namespace {

std::vector<Argument> one_or_many(const Argument& given) {
  return given.value().is_list() ? given.items() : std::vector{given};
}

std::optional<std::size_t> component_at(const Network& network, NodeId node, Component::Kind kind) {
  const std::vector<Component>& all = network.components();
  const auto found =
      std::find_if(all.begin(), all.end(), [&](const Component& c) { return c.kind == kind && c.from == node; });
  return found == all.end() ? std::nullopt : std::optional<std::size_t>(found - all.begin());
}

Network without_arcs(const Network& network, const Argument& given) {
  std::vector<std::size_t> arcs;
  for (const Argument& item : one_or_many(given)) {
    const Component& component = network.components()[arcs.emplace_back(item.component(network))];
    if (component.kind == Component::Kind::kArc) continue;
    const std::string shown = DisplayNames(network).component(arcs.back());
    item.fail(
        fmt::format("only arcs can be removed, and '{}' is a node", shown),
        fmt::format(R"(close it with capacity: {{{}: 0}}, or lift its limit with inf)", brief_text(item.value())));
  }
  return network.without(arcs);
}

void add_arcs(Network& network, const Argument& given) {
  for (const Argument& item : one_or_many(given)) item.blamed([&] { network.add_arc(read_arc(item, network)); });
}

/// A new node with a single arc carries nothing, so its name was most likely meant as an old one.
void warn_of_new_dead_ends(const Call& call, const Network& network, std::size_t old_nodes) {
  std::vector<int> degree(network.nodes().size());
  for (const Component& component : network.components()) {
    ++degree[component.from];
    ++degree[component.to];
  }
  for (auto node = static_cast<NodeId>(old_nodes); node < std::ssize(degree); ++node) {
    if (degree[node] > 1 || network.is_source(node) || network.is_sink(node)) continue;
    call.warn(fmt::format("the node '{}' is new and has only one arc, so it may be a typo", network.nodes()[node].name),
              "nodes(g) lists the nodes");
  }
}

void replace_capacities(const Call& call, Network& network, const Argument& given) {
  if (!given.value().is_map()) {
    given.expected("a map from component names to capacities", R"(such as {"a1": updown(3, 0.99)})");
  }
  std::set<std::size_t> changed;
  for (const Map::Entry& entry : given.map()) {
    const Argument key = given.part(entry.first, "a key of the capacities");
    const auto capacity_of = [&](std::string name) {
      return admit_capacity(given.part(entry.second, "the capacity of '" + std::move(name) + "'"), network);
    };
    if (const auto node = key.find_component(network) ? std::nullopt : key.find_node(network)) {
      if (is_node(key.value()) && network.find_component(key.name())) {
        call.warn(fmt::format("{} is taken as the node, though an arc has the same name", spelt_out(key.value())),
                  "str(name) means the arc");
      }
      changed.insert(network.add_node_capacity(*node, capacity_of(network.nodes()[*node].name)));
    } else {
      const std::size_t component = key.component(network);
      if (!changed.insert(component).second) fail_named_twice(key);
      network.set_capacity(component, capacity_of(network.components()[component].name));
    }
  }
}

/// One for each entry, if the sources are given as a map.
std::vector<Distribution> supplies_given(Network& network, const Argument& given) {
  std::vector<Distribution> supplies;
  if (!given.value().is_map()) return supplies;
  for (const auto& [name, supply] : given.map())
    supplies.push_back(admit_capacity(given.part(supply, "the supply of " + brief_text(name)), network));
  return supplies;
}

/// The network must have no sinks, so that a source and a sink can trade places.
Network with_sources_named(const Network& network, const Argument& given, const std::vector<Distribution>& supplies) {
  std::vector<NodeId> sources;
  if (given.value().is_map()) {
    for (const Map::Entry& entry : given.map()) sources.push_back(given.part(entry.first, "a source").node(network));
  } else {
    for (const Argument& item : one_or_many(given)) sources.push_back(item.node(network));
  }
  Network changed = network.with_sources(sources);
  for (std::size_t i = 0; i < supplies.size(); ++i) {
    if (const auto old = component_at(changed, sources[i], Component::Kind::kSource)) {
      changed.set_capacity(*old, supplies[i]);
    } else if (supplies[i].min() != kUnlimited) {
      changed.add_supply(sources[i], supplies[i]);
    }
  }
  return changed;
}

/// A sink that stays keeps its demand, and the one new sink of a network that had one takes that one's.
std::vector<Sink> sinks_named(Network& network, const Argument& given) {
  std::vector<Sink> sinks;
  if (given.value().is_map()) {
    for (const auto& [name, demand] : given.map()) {
      sinks.push_back({given.part(name, "a sink").node(network),
                       admit(network, read_amount(given.part(demand, "a sink's demand")))});
    }
    return sinks;
  }
  for (const Argument& item : one_or_many(given)) sinks.push_back({item.node(network)});
  for (Sink& sink : sinks) {
    for (const Sink& old : network.sinks()) {
      if (old.node == sink.node || (sinks.size() == 1 && network.sinks().size() == 1)) sink.demand = old.demand;
    }
  }
  return sinks;
}

std::vector<Capacity> demands_given(Network& network, const Argument& given) {
  if (given.value().is_list()) return admit_amounts(given, network);
  if (network.sinks().size() > 1) given.expected("a list with one demand for each sink");
  return {admit(network, read_amount(given))};
}

std::vector<Risk> risks_given(const Network& network, const Argument& given) {
  if (!given.value().is_map()) {
    given.expected("a map from names to risks", R"(such as {"dig": {"probability": 0.01, "hits": ["a1", "a2"]}})");
  }
  std::vector<Risk> risks;
  for (const auto& [key, record] : given.map()) {
    Risk risk{given.part(key, "a risk's name").name(), 0};
    const std::string subject = "the risk '" + risk.name + "'";
    const Fields fields(given.part(record, subject), subject, {"probability", "leaves", "hits"},
                        R"(write it as {"probability": 0.01, "hits": ["a1", "a2"]})");
    risk.probability = fields["probability"].probability();
    if (fields.has("leaves")) risk.leaves = fields["leaves"].share();
    for (const Argument& hit : one_or_many(fields["hits"])) risk.hits.push_back(hit.component(network));
    risks.push_back(std::move(risk));
  }
  return risks;
}

Value call_with(Call& call) {
  const Network& original = call["g"].network();
  Network network = original.with_cases(nullptr);
  if (call["stores"].given()) network = network.with_stores(nullptr);
  if (call["remove"].given()) network = without_arcs(network, call["remove"]);
  // The old risks go first if they are replaced, so that their names are free.
  if (call["risks"].given()) network = network.with_risks({});
  if (call["add"].given()) add_arcs(network, call["add"]);
  if (call["capacity"].given()) replace_capacities(call, network, call["capacity"]);
  if (call["source"].given() || call["sink"].given()) {
    const auto [supplies, sinks] = in_one_unit(network, [&] {
      return std::pair{supplies_given(network, call["source"]),
                       call["sink"].given() ? sinks_named(network, call["sink"]) : network.sinks()};
    });
    if (call["source"].given()) network = with_sources_named(network.with_sinks({}), call["source"], supplies);
    network = network.with_sinks(sinks);
  }
  std::optional<std::vector<TrafficLine>> lines;
  if (const Argument traffic = call["traffic"]; traffic.given()) {
    if (call["source"].given() || call["sink"].given())
      traffic.fail("a network has traffic, or sources and sinks, but not both", "leave out `source` and `sink`");
    lines = read_lines(call, traffic, network);
  }
  network = with_traffic_of(call, std::move(network), std::move(lines));
  if (!network.traffic()) network.check_terminals();
  if (const Argument demand = call["demand"]; demand.given()) {
    if (network.traffic())
      demand.fail("a network with traffic has no sinks", "pass other `traffic`, or a factor to a query");
    network = demand.blamed([&] { return network.with_demands(demands_given(network, demand)); });
  }
  if (const Argument risks = call["risks"]; risks.given()) {
    network = risks.blamed([&] { return network.with_risks(risks_given(network, risks)); });
  }
  if (call["stores"].given()) network = with_stores_given(network, call["stores"]);
  if (network.nodes().size() > original.nodes().size()) warn_of_new_dead_ends(call, network, original.nodes().size());
  network = with_cases_of(call, original, std::move(network));
  settle_unit(network);
  warn_if_shares_change(call, original, network);
  return network;
}

}  // namespace

void warn_if_shares_change(const Call& call, const Network& before, const Network& after) {
  if ((before.unit() == 1) == (after.unit() == 1)) return;
  const Risk* risk = rounding_risk(before.unit() == 1 ? before : after);
  if (risk == nullptr || !before.find_risk(risk->name) || !after.find_risk(risk->name)) return;
  call.warn(fmt::format("the share that the risk '{}' leaves is {} rounded down", risk->name,
                        after.unit() == 1 ? "now" : "no longer"),
            "shares are rounded down only in a network whose capacities and demands are all whole");
}

Fields::Fields(const Argument& record, std::string subject, const std::vector<std::string>& known, std::string shape)
    : record_(record), subject_(std::move(subject)), shape_(std::move(shape)) {
  if (!record.value().is_map()) record.expected("a record", shape_);
  for (const Map::Entry& entry : record.map()) {
    static_cast<void>(record.part(entry.first, "a key of " + subject_).choice(known));
  }
}

Argument Fields::operator[](const char* key) const {
  if (!has(key)) record_.fail(fmt::format("{} has no \"{}\"", subject_, key), shape_);
  return record_.part(record_.map().at(key), fmt::format("the \"{}\" of {}", key, subject_)).unsampled();
}

std::optional<std::size_t> find_risk(const Argument& name, const Network& network) {
  return name.value().is_list() ? std::nullopt : network.find_risk(name.name());
}

std::size_t read_risk(const Argument& name, const Network& network) {
  if (const auto found = network.find_risk(name.name())) return *found;
  std::vector<std::string> known;
  for (const Risk& risk : network.risks()) known.push_back(risk.name);
  name.fail(fmt::format("the network has no risk '{}'", abbreviate(name.name())),
            known.empty() ? "it has no risks at all; `risk` and with(g, risks: ...) declare them"
                          : did_you_mean(name.name(), known, "its risks are " + name_list(known)));
}

Arc read_arc(const Argument& record, Network& network) {
  const Fields fields(record, "an arc", {"name", "from", "to", "directed", "capacity", "cost", "lead", "duplex"},
                      R"(write it as {"from": "u", "to": "v", "capacity": updown(3, 0.99)})");
  const auto end = [&](const char* key) {
    if (fields[key].name().empty()) record.fail("a name cannot be empty");
    const std::optional<NodeId> known = fields[key].find_node(network);
    return known ? *known : network.node(fields[key].name());
  };
  Arc arc{fields.has("name") ? fields["name"].name() : "", end("from"), end("to"),
          admit_capacity(fields["capacity"], network)};
  if (fields.has("directed") && !fields["directed"].boolean()) arc.direction = Direction::kUndirected;
  if (fields.has("cost")) arc.cost = fields["cost"].number();
  if (fields.has("lead")) arc.lead = fields["lead"].number();
  if (fields.has("duplex")) arc.is_duplex = fields["duplex"].boolean();
  for (std::size_t place = network.components().size() + 1; arc.name.empty(); ++place) {
    const std::string name = fmt::format("a{}", place);
    if (!network.find_component(name) && !network.find_risk(name)) arc.name = name;
  }
  return arc;
}

BuiltinGroup edit_builtins() {
  return {"What if",
          {{"with(g, capacity?, source?, sink?, demand?, risks?, add?, remove?, traffic?, duplex?, routing?, zones?, "
            "cases?, stores?)",
            "A copy of the network with something changed. `capacity` maps components to new capacities; a node that "
            "had none becomes a component. `source` and `sink` are a node or a list of nodes, or a map from nodes to "
            "supplies or demands. `demand` is a number, or a list with one for each sink. `risks` replaces all the "
            "risks, and is a map such as risks(g) gives. `add` lists arcs such as arcs(g) gives: `from`, `to` and "
            "`capacity` are needed, and an arc is directed unless it says otherwise. `remove` lists arcs by name. "
            "`traffic` is a list such as traffic(g) gives, a map of maps of amounts, or the path of a table, a matrix "
            "or a TNTP trips file. It replaces the sources and "
            "sinks, and they replace it. `duplex` says of every undirected arc whether each direction has all its "
            "capacity. `routing` is \"free\" or \"shortest\", and `zones` lists the nodes that no traffic may pass "
            "through. "
            "`cases` replaces the cases, exactly one of which holds. It is a table as for load_cases, or a list of "
            "records with "
            "any of: `probability`; `capacity`, `fails`, `demand` and `risks`, which are maps by name; and tags. "
            "`stores` replaces the stores, and is a map such as stores(g) gives; `at` and `energy` are needed.",
            R"(reliability(with(series(2, updown(1, 0.9)), {"a1": 1}), 1) == 0.9)", call_with}}};
}

}  // namespace flowrel
