// Chooses the writer by a file's ending, and holds its text to the network by reading it back.

#include "stdlib/formats/writers/writers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/cases.hpp>
#include <flowrel/errors.hpp>
#include <flowrel/stores.hpp>

#include "stdlib/formats/network/build_network.hpp"
#include "stdlib/formats/readers/readers.hpp"
#include "stdlib/formats/text/encoding.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {
namespace {

constexpr const char* kLosslessHint = "save it as .sfn or .json, which hold every network";

/// What an arc table has no row for.
void refuse_nodes_without_arcs(const GraphData& graph, const std::string& path) {
  std::vector<bool> has_arc(graph.nodes.size());
  for (const EdgeData& edge : graph.edges) has_arc[edge.from] = has_arc[edge.to] = true;
  std::vector<std::string> lost;
  for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
    if (!has_arc[i]) lost.push_back(in_quotes(graph.nodes[i].id));
  }
  if (lost.empty()) return;
  throw InputError(
      fmt::format("cannot save {}: a table of arcs would lose the nodes that have no arc: {}", path, listed(lost, 8)),
      kLosslessHint);
}

void refuse_risks(const Network& network, const std::string& path) {
  std::vector<std::string> lost;
  for (const Risk& risk : network.risks()) lost.push_back(in_quotes(risk.name));
  if (lost.empty()) return;
  throw InputError(fmt::format("cannot save {}: a table of arcs would lose the risks: {}", path, listed(lost, 8)),
                   kLosslessHint);
}

/// Only text can be lost, where a format trims it or cannot spell one of its characters.
std::optional<std::string> first_loss(const Network& original, const Network& copy) {
  for (const Node& node : original.nodes()) {
    const auto twin = copy.find_node(node.name);
    if (!twin) return "the node name " + in_quotes(node.name);
    if (copy.nodes()[*twin].label != node.label) return "the label " + in_quotes(node.label);
  }
  for (std::size_t i = 0; i < original.components().size(); ++i) {
    const std::string& name = original.components()[i].name;
    if (copy.find_component(name) != i) return "the component name " + in_quotes(name);
  }
  for (std::size_t i = 0; i < original.risks().size(); ++i) {
    const std::string& name = original.risks()[i].name;
    if (copy.find_risk(name) != i) return "the risk name " + in_quotes(name);
  }
  for (std::size_t i = 0; original.traffic() && i < original.traffic()->lines.size(); ++i) {
    const std::string& name = original.traffic()->lines[i].name;
    if (copy.traffic()->lines.at(i).name != name) return "the name of the traffic " + in_quotes(name);
  }
  for (std::size_t i = 0; original.stores() && i < original.stores()->listed.size(); ++i) {
    const std::string& name = original.stores()->listed[i].name;
    if (!copy.stores() || copy.stores()->listed.at(i).name != name) return "the name of the store " + in_quotes(name);
  }
  if (original.cases() && (!copy.cases() || *copy.cases() != *original.cases())) return "a tag of a case";
  return std::nullopt;
}

void check_round_trip(const Network& network, const std::string& path, const std::string& text, Format format,
                      const Control& control) {
  std::optional<std::string> loss;
  try {
    const std::string decoded = decode_text(text, path);
    Source source(path, decoded, control);
    std::vector<std::string> warnings;
    loss = first_loss(network, build_network(read_graph(source, format), {}, control, warnings));
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("cannot save {}: names would be lost, and reading it would fail ({})", path, error.what()),
        kLosslessHint);
  }
  if (loss) {
    throw InputError(
        fmt::format("cannot save {}: the format would lose {}, for the way that it is written", path, *loss),
        kLosslessHint);
  }
}

}  // namespace

std::string network_file_text(const Network& network, const std::string& path, const Control& control,
                              const std::string& model_name) {
  const std::string ending = file_ending(path);
  if (ending == ".sfn") return write_sfn(network, model_name);
  const GraphData graph = describe_network(network);
  const auto checked = [&](std::string text, Format format) {
    check_round_trip(network, path, text, format, control);
    return text;
  };
  if (ending == ".graphml") return checked(write_graphml(graph), Format::kGraphMl);
  if (ending == ".dot" || ending == ".gv") return checked(write_dot(graph), Format::kDot);
  if (ending == ".json") return checked(write_node_link(graph), Format::kJson);
  if (ending == ".csv" || ending == ".tsv") {
    refuse_nodes_without_arcs(graph, path);
    refuse_risks(network, path);
    if (network.traffic())
      throw InputError(fmt::format("cannot save {}: a table of arcs would lose the traffic", path), kLosslessHint);
    if (network.stores())
      throw InputError(fmt::format("cannot save {}: a table of arcs would lose the stores", path), kLosslessHint);
    if (network.cases())
      throw InputError(fmt::format("cannot save {}: a table of arcs would lose the cases", path), kLosslessHint);
    return checked(write_arc_table(graph, ending == ".csv" ? ',' : '\t'), Format::kTable);
  }
  throw InputError(fmt::format("cannot save {}: its ending names no format that networks are written in", path),
                   "end the name in .sfn, .graphml, .dot, .json, .csv or .tsv");
}

std::vector<std::string> warnings_on_saving(const Network& network, const std::string& path) {
  std::vector<std::string> warnings;
  const auto has_arc = [&network](Direction direction) {
    return std::any_of(network.components().begin(), network.components().end(), [direction](const Component& each) {
      return each.kind == Component::Kind::kArc && each.direction == direction;
    });
  };
  const std::string ending = file_ending(path);
  if ((ending == ".graphml" || ending == ".json") && has_arc(Direction::kDirected) && has_arc(Direction::kUndirected)) {
    warnings.push_back(
        fmt::format("{} mixes directed and undirected arcs; load reads it rightly, but {} takes them all as one-way",
                    path, ending == ".json" ? "NetworkX" : "igraph"));
  }
  return warnings;
}

}  // namespace flowrel::formats
