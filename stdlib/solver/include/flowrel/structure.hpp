#pragma once

#include <flowrel/control.hpp>
#include <flowrel/network.hpp>
#include <functional>
#include <vector>

namespace flowrel {

/// Indices of components.
using ComponentList = std::vector<std::size_t>;
using ComponentListVisitor = std::function<void(const ComponentList&)>;

/// Visits, with polynomial delay, each minimal set of components whose loss parts every sink from every source.
/// A cut is in component order. If no sink can be reached, the one cut is empty.
void for_each_minimal_cut(const Network& network, const ComponentListVisitor& visit, const Control& control);
/// Visits, with polynomial delay, each minimal set of components that joins a source to a sink, in travel order.
void for_each_minimal_path(const Network& network, const ComponentListVisitor& visit, const Control& control);

}  // namespace flowrel
