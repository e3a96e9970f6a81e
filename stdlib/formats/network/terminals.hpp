#pragma once

#include <vector>

#include "stdlib/formats/network/build_network.hpp"

namespace flowrel::formats {

struct ChosenTerminal {
  std::size_t node;  // its place in GraphData::nodes
  Terminal given;
};

/// The nodes that the model names, or if it names none, those that have the `role` "source" or "sink" in the file.
std::vector<ChosenTerminal> choose_terminals(const GraphData& graph, const std::vector<Terminal>& named,
                                             const std::string& role, std::vector<std::string>& warnings);

bool has_role(const NodeData& node, std::string_view role);

/// A node's attribute as a whole number from 0 up; nothing if it is absent.
std::optional<Capacity> whole_attribute(const GraphData& graph, const NodeData& node, const char* name);
/// The same for a number that need not be whole.
std::optional<Rational> amount_attribute(const GraphData& graph, const NodeData& node, const char* name);

}  // namespace flowrel::formats
