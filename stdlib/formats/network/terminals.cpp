#include "stdlib/formats/network/terminals.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/errors.hpp>

#include "stdlib/formats/network/doubts.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {
namespace {

std::string some_nodes(const GraphData& graph) {
  constexpr std::size_t kShown = 6;
  std::vector<std::string> names(graph.nodes.size());
  for (std::size_t i = 0; i < std::min(kShown, names.size()); ++i) {
    const NodeData& node = graph.nodes[i];
    const std::string label = node.label();
    names[i] = in_quotes(node.id) + (label.empty() || label == node.id ? "" : fmt::format(" ({})", in_quotes(label)));
  }
  return "its nodes are " + listed(names, kShown);
}

/// Finds nodes by id, or failing that by label, or failing that as 7 finds 07 or 7.0.
class NodeFinder {
 public:
  NodeFinder(const GraphData& graph, std::vector<std::string>& warnings) : graph_(graph), warnings_(warnings) {}

  std::size_t find(const std::string& name, const std::string& role) {
    if (by_label_.empty()) index_nodes();
    if (const auto by_id = graph_.find_node(name)) {
      // NetworkX's GML numbers the nodes from 0, and keeps their own numbers as labels.
      if (by_label_.contains(name) && graph_.nodes[*by_id].label() != name) {
        warnings_.push_back(
            fmt::format("{}: the {} is the node with the id {}, not the one with that label, whose id is {}",
                        graph_.file, role, in_quotes(name), in_quotes(graph_.nodes[by_label_[name][0]].id)));
      }
      return *by_id;
    }
    const auto& index = by_label_.contains(name) ? by_label_ : by_number_;
    const auto found = index.find(&index == &by_label_ ? name : whole_number_id(name).value_or(name));
    if (found == index.end()) fail_unknown(name, role);
    if (found->second.size() == 1) return found->second.front();
    std::vector<std::string> ids;
    ids.reserve(found->second.size());
    for (const std::size_t node : found->second) ids.push_back(in_quotes(graph_.nodes[node].id));
    throw InputError(fmt::format("{}: the {} {} names {} nodes, with the ids {}", graph_.file, role, in_quotes(name),
                                 ids.size(), listed(ids, 50)),
                     "give the id of the one that you mean");
  }

 private:
  void index_nodes() {
    for (std::size_t i = 0; i < graph_.nodes.size(); ++i) {
      const NodeData& node = graph_.nodes[i];
      by_label_[std::string(trimmed(node.label()))].push_back(i);
      if (node.id.find_first_not_of("0123456789.+") != std::string::npos) continue;
      if (const auto number = parse_number(node.id)) by_number_[number->to_string()].push_back(i);
    }
  }

  [[noreturn]] void fail_unknown(const std::string& name, const std::string& role) const {
    std::vector<std::string_view> known;
    known.reserve(by_label_.size() + graph_.nodes.size());
    for (const auto& [label, nodes] : by_label_) known.emplace_back(label);
    for (const NodeData& node : graph_.nodes) known.emplace_back(node.id);
    std::vector<std::string> near = all_digits(name) ? std::vector<std::string>() : close_names(name, known);
    for (std::string& each : near) each = in_quotes(each);
    throw InputError(
        fmt::format("{}: no node has the id or label {}, given as the {}", graph_.file, in_quotes(name), role),
        near.empty() ? some_nodes(graph_) : fmt::format("did you mean {}?", listed(near, 3, "or")));
  }

  const GraphData& graph_;
  std::vector<std::string>& warnings_;
  std::unordered_map<std::string, std::vector<std::size_t>> by_label_;
  std::unordered_map<std::string, std::vector<std::size_t>> by_number_;
};

/// Files use `role` for other things too, such as "router", so only a near miss is doubted.
void doubt_misspelt_role(const GraphData& graph, const std::string& role, std::vector<std::string>& warnings) {
  for (const NodeData& node : graph.nodes) {
    const Data* given = find_field(node.attributes, attribute::kRole);
    if (given == nullptr || has_role(node, role) || !resembles(text_of(*given), role)) continue;
    warnings.push_back(fmt::format("{}: the node {} is not a {}, since its role is {}; write '{}' to make it one",
                                   place_in_file(graph.file, node.line), in_quotes(node.id), role,
                                   in_quotes(text_of(*given)), role));
    return;
  }
}

}  // namespace

bool has_role(const NodeData& node, std::string_view role) {
  const Data* given = find_field(node.attributes, attribute::kRole);
  return given != nullptr && lowercase(trimmed(text_of(*given))) == role;
}

std::optional<Capacity> whole_attribute(const GraphData& graph, const NodeData& node, const char* name) {
  const Data* given = find_field(node.attributes, name);
  if (given == nullptr) return std::nullopt;
  const Capacity whole = number_of(*given).value_or(-1).to_int64().value_or(-1);
  if (whole >= 0) return whole;
  throw InputError(fmt::format("{}: the {} of the node {} is {}", place_in_file(graph.file, node.line), name,
                               in_quotes(node.id), in_quotes(text_of(*given))),
                   "write a whole number from 0 up");
}

std::optional<Rational> amount_attribute(const GraphData& graph, const NodeData& node, const char* name) {
  const Data* given = find_field(node.attributes, name);
  if (given == nullptr) return std::nullopt;
  if (const Rational amount = number_of(*given).value_or(-1); amount >= 0 && amount <= kMaxCapacity) return amount;
  throw InputError(fmt::format("{}: the {} of the node {} is {}", place_in_file(graph.file, node.line), name,
                               in_quotes(node.id), in_quotes(text_of(*given))),
                   "write a number from 0 up");
}

std::vector<ChosenTerminal> choose_terminals(const GraphData& graph, const std::vector<Terminal>& named,
                                             const std::string& role, std::vector<std::string>& warnings) {
  std::vector<ChosenTerminal> chosen;
  NodeFinder finder(graph, warnings);
  chosen.reserve(named.size());
  for (const Terminal& terminal : named) chosen.push_back({finder.find(terminal.node, role), terminal});
  if (!named.empty()) return chosen;

  std::vector<std::pair<Capacity, std::size_t>> ranked;
  for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
    if (!has_role(graph.nodes[i], role)) continue;
    ranked.emplace_back(whole_attribute(graph, graph.nodes[i], attribute::kRoleOrder).value_or(kUnlimited), i);
  }
  if (ranked.empty()) {
    throw InputError(
        fmt::format("{} does not say which node is the {}", graph.file, role),
        fmt::format("pass {}: with a node's id or label{}; {}", role,
                    find_field(graph.tables, "demands") != nullptr && find_field(graph.tables, "links") != nullptr
                        ? ", or traffic: true for the file's own demands"
                        : "",
                    some_nodes(graph)));
  }
  doubt_misspelt_role(graph, role, warnings);
  std::sort(ranked.begin(), ranked.end());
  for (const auto& [rank, node] : ranked) chosen.push_back({node, {}});
  return chosen;
}

}  // namespace flowrel::formats
