#include <fmt/format.h>

#include <algorithm>
#include <flowrel/errors.hpp>
#include <flowrel/stores.hpp>
#include <flowrel/traffic.hpp>
#include <flowrel/units.hpp>

#include "stdlib/formats/network/cases.hpp"
#include "stdlib/formats/text/strings.hpp"
#include "stdlib/formats/writers/writers.hpp"

namespace flowrel::formats {
namespace {

/// Bare where it is a plain word or number; any word can name a node, since its place in the line tells what it is.
std::string sfn_name(const std::string& name) {
  const auto is_word_part = [](char c) { return is_letter(c) || is_digit(c) || c == '_'; };
  const bool is_word = !name.empty() && !is_digit(name[0]) && std::all_of(name.begin(), name.end(), is_word_part);
  const bool is_number = all_digits(name) && (name[0] != '0' || name.size() == 1);
  return is_word || is_number ? name : sfn_string(name);
}

std::string sfn_amounts(const Component& component, const Network& network) {
  std::string text;
  for (const auto& [level, probability] : component.capacity) {
    text += fmt::format("{}{}: {}", text.empty() ? "" : ", ", amount_text(network, level), probability.to_string());
  }
  text = " capacity " +
         (component.capacity.is_certain() ? amount_text(network, component.capacity.max()) : '{' + text + '}');
  if (!component.cost.is_zero()) text += " cost " + component.cost.to_string();
  if (!component.lead.is_zero()) text += " lead " + component.lead.to_string();
  return component.is_duplex ? text + " duplex" : text;
}

std::string sfn_risk(const Risk& risk, const Network& network) {
  std::string hits;
  for (const std::size_t component : risk.hits) {
    hits += (hits.empty() ? "" : ", ") + sfn_name(network.components()[component].name);
  }
  return fmt::format("  risk {} probability {}{} hits {}\n", sfn_name(risk.name), risk.probability.to_string(),
                     risk.leaves.is_zero() ? "" : " leaves " + risk.leaves.to_string(), hits.empty() ? "([])" : hits);
}

std::string sfn_paths(const std::vector<ArcPath>& paths, const Network& network) {
  std::string text;
  for (const ArcPath& path : paths) {
    std::string arcs;
    for (const std::size_t arc : path) arcs += (arcs.empty() ? "" : ", ") + sfn_string(network.components()[arc].name);
    text += fmt::format("{}[{}]", text.empty() ? "" : ", ", arcs);
  }
  return '[' + text + ']';
}

std::string sfn_traffic(const Traffic& traffic, const Network& network) {
  const auto node_name = [&network](NodeId node) { return sfn_name(network.nodes()[node].name); };
  std::string text = traffic.routing == Routing::kShortest ? "  routing \"shortest\"\n" : "";
  for (const NodeId zone : traffic.zones) text += fmt::format("  node {} zone\n", node_name(zone));
  for (const TrafficLine& line : traffic.lines) {
    text += fmt::format("  traffic {}{} -> {} demand {}{}\n",
                        line.name == default_name(network, line) ? "" : sfn_name(line.name) + ": ",
                        node_name(line.from), node_name(line.to), line.demand.to_string(),
                        line.paths ? " paths " + sfn_paths(*line.paths, network) : "");
  }
  return text;
}

std::string sfn_store(const Store& store, const Network& network) {
  return fmt::format("  store {} at {} energy {}{}{}{}\n", sfn_name(store.name),
                     sfn_name(network.nodes()[store.at].name), store.energy.to_string(),
                     store.power ? " power " + store.power->to_string() : "",
                     store.efficiency == 1 ? "" : " efficiency " + store.efficiency.to_string(),
                     store.start.is_zero() ? "" : " start " + store.start.to_string());
}

}  // namespace

std::string sfn_string(std::string_view text) {
  if (text.find_first_of(std::string_view("\r\0", 2)) != std::string_view::npos) {
    throw InputError(fmt::format("a model cannot spell {}, so a character of it would be lost", in_quotes(text)),
                     "save the network as .json");
  }
  std::string spelt = "\"";
  for (const char c : text) {
    if (std::string_view("\"\\{\n\t").find(c) != std::string_view::npos) spelt += '\\';
    spelt += c == '\n' ? 'n' : c == '\t' ? 't' : c;
  }
  return spelt + '"';
}

std::string write_sfn(const Network& network, const std::string& name) {
  if (network.cases() && name == "with") return write_sfn(network, "saved");
  const std::vector<Node>& nodes = network.nodes();
  const auto node_name = [&nodes](NodeId node) { return sfn_name(nodes[node].name); };
  std::vector<int> arcs_at(nodes.size());
  std::vector<bool> has_supply(nodes.size());
  std::string components;
  for (const Component& component : network.components()) {
    if (component.kind == Component::Kind::kArc) {
      ++arcs_at[component.from];
      ++arcs_at[component.to];
      components += fmt::format("  arc {}: {} {} {}", sfn_name(component.name), node_name(component.from),
                                component.is_undirected() ? "--" : "->", node_name(component.to));
    } else {
      const bool is_supply = component.kind == Component::Kind::kSource;
      if (is_supply) has_supply[component.from] = true;
      components += fmt::format("  {} {}", is_supply ? "source" : "node", node_name(component.from));
    }
    components += sfn_amounts(component, network) + '\n';
  }

  std::string text = fmt::format("network {} {{\n", name);
  for (const NodeId source : network.sources()) {
    if (!has_supply[source]) text += fmt::format("  source {}\n", node_name(source));
  }
  for (const Sink& sink : network.sinks()) {
    text += fmt::format("  sink {}{}\n", node_name(sink.node),
                        sink.demand ? " demand " + amount_text(network, *sink.demand) : "");
  }
  for (NodeId node = 0; node < std::ssize(nodes); ++node) {
    // Declaring a dead end says that its name is no typo.
    const bool is_dead_end = arcs_at[node] < 2 && !network.is_source(node) && !network.is_sink(node);
    const std::string& label = nodes[node].label;
    if (label.empty() && !is_dead_end) continue;
    text += fmt::format("  node {}{}\n", node_name(node), label.empty() ? "" : " label " + sfn_string(label));
  }
  text += components;
  for (const Risk& risk : network.risks()) text += sfn_risk(risk, network);
  if (network.stores()) {
    for (const Store& store : network.stores()->listed) text += sfn_store(store, network);
  }
  if (network.traffic()) text += sfn_traffic(*network.traffic(), network);
  text += "}\n";
  if (network.cases()) text += fmt::format("let {0} = with({0}, cases: {1})\n", name, sfn_cases(network, sfn_string));
  return text;
}

}  // namespace flowrel::formats
