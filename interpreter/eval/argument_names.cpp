// The arguments that name a node or a component of a network.

#include <fmt/format.h>

#include <algorithm>

#include "interpreter/eval/argument.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/matching.hpp"

namespace flowrel {
namespace {

/// Lets "v[1, 2]" find the node v[1,2].
std::string without_subscript_spaces(std::string name) {
  const std::size_t bracket = name.find('[');
  if (bracket != std::string::npos) name.erase(std::remove(name.begin() + bracket, name.end(), ' '), name.end());
  return name;
}

/// Of a node's two possible components, the first. It has the node's name unless an arc has that.
std::optional<std::size_t> component_of_node(const Network& network, NodeId node) {
  const std::vector<Component>& all = network.components();
  const std::optional<std::size_t> named = network.find_component(network.nodes()[node].name);
  if (!named || all[*named].kind != Component::Kind::kArc) return named;
  const auto own = std::find_if(all.begin(), all.end(), [node](const Component& each) {
    return each.kind != Component::Kind::kArc && each.from == node;
  });
  return own == all.end() ? std::nullopt : std::optional<std::size_t>(own - all.begin());
}

}  // namespace

void fail_named_twice(const Argument& key) {
  key.fail(fmt::format("{} means the same node or arc as an earlier key", spelt_out(key.value())),
           "a node's name, its label and its number are one, and so are an arc's name and its ends; keep one of them");
}

Name NameValues::node_name(NodeId node) const {
  const std::string& text = network_.nodes()[node].name;
  const std::optional<std::size_t> namesake = network_.find_component(text);
  return {text, shown_.node(node), Name::Of::kNode,
          namesake && network_.components()[*namesake].kind == Component::Kind::kArc};
}

Value NameValues::component_shown_as(std::size_t index, std::string shown) const {
  const Component& component = network_.components()[index];
  Name name{component.name, std::move(shown)};
  if (component.kind == Component::Kind::kArc) {
    name.of = Name::Of::kArc;
    name.is_two_way = component.is_undirected();
    for (const NodeId end : {component.from, component.to})
      name.ends.push_back({network_.nodes()[end].name, shown_.node(end), Name::Of::kNode});
  }
  return Value::name(std::move(name));
}

Value NameValues::listed_component(std::size_t index) const {
  constexpr std::size_t kMostKnownByNumber = 30;
  const bool is_small = !shown_.has_labels() && network_.components().size() <= kMostKnownByNumber;
  return is_small ? component_shown_as(index, {}) : component(index);
}

std::vector<Value> NameValues::listed_components() const {
  std::vector<Value> names;
  names.reserve(network_.components().size());
  for (std::size_t i = 0; i < network_.components().size(); ++i) names.push_back(listed_component(i));
  return names;
}

std::optional<NodeId> Argument::find_node(const Network& network) const {
  const std::string wanted = name();
  if (const auto found = network.find_node(wanted)) return found;
  if (const auto found = network.find_node(without_subscript_spaces(wanted))) return found;
  std::vector<std::string> labelled;
  for (const Node& node : network.nodes()) {
    if (!node.label.empty() && node.label == wanted) labelled.push_back(node.name);
  }
  if (labelled.size() > 1) {
    fail(fmt::format("the label '{}' belongs to {} nodes", wanted, labelled.size()),
         "use an id: " + name_list(labelled));
  }
  return labelled.empty() ? std::nullopt : network.find_node(labelled.front());
}

NodeId Argument::node(const Network& network) const {
  if (const auto found = find_node(network)) return *found;
  const DisplayNames names(network);
  std::vector<std::string> known;
  std::vector<std::string> shown;
  for (const Node& node : network.nodes()) {
    shown.push_back(names.node(static_cast<NodeId>(shown.size())));
    known.push_back(node.name);
    if (!node.label.empty()) known.push_back(node.label);
  }
  fail(fmt::format("the network has no node '{}'", abbreviate(name())),
       did_you_mean(name(), known, "its nodes are " + name_list(shown)));
}

std::size_t Argument::arc_between(const Network& network) const {
  if (list().size() != 2) expected("a component's name, or the two ends of an arc");
  const NodeId from = part(list().at(0), "an arc's end").node(network);
  const NodeId to = part(list().at(1), "an arc's end").node(network);
  std::vector<std::string> names;
  std::size_t found = 0;
  for (std::size_t i = 0; i < network.components().size(); ++i) {
    const Component& arc = network.components()[i];
    const bool joins = (arc.from == from && arc.to == to) || (arc.is_undirected() && arc.from == to && arc.to == from);
    if (arc.kind != Component::Kind::kArc || !joins) continue;
    names.push_back(arc.name);
    found = i;
  }
  if (names.size() == 1) return found;
  const std::string ends = fmt::format("from {} to {}", brief_text(DisplayNames(network).node(from)),
                                       brief_text(DisplayNames(network).node(to)));
  if (names.empty()) fail("no arc leads " + ends, "arcs(g) lists the arcs");
  fail(fmt::format("{} arcs lead {}", names.size(), ends), "use a name: " + name_list(names));
}

std::optional<std::size_t> Argument::find_component(const Network& network) const {
  if (value_.is_list()) return arc_between(network);
  const std::string wanted = name();
  if (!is_node(value_)) {
    if (const auto found = network.find_component(wanted)) return found;
    if (const auto found = network.find_component(without_subscript_spaces(wanted))) return found;
  }
  const std::optional<NodeId> node = find_node(network);
  return node ? component_of_node(network, *node) : std::nullopt;
}

std::size_t Argument::component(const Network& network) const {
  if (const auto found = find_component(network)) return *found;
  if (is_node(value_) && network.find_component(name())) {
    fail(fmt::format("the node {} is no component, though an arc has the same name", spelt_out(value_)),
         "a node is a component only if it has a capacity, which may be inf; str(name) means the arc");
  }
  const std::vector<std::string> known = component_names(network);
  fail(fmt::format("the network has no component '{}'", abbreviate(name())),
       find_node(network) ? "a node is a component only if it has a capacity, which may be inf"
                          : did_you_mean(name(), known, "its components are " + name_list(known)));
}

}  // namespace flowrel
