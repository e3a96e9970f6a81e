#pragma once

#include <flowrel/control.hpp>
#include <flowrel/traffic.hpp>
#include <flowrel/units.hpp>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "stdlib/formats/data/graph_data.hpp"
#include "stdlib/formats/network/availability.hpp"

namespace flowrel::formats {

/// A source or a sink that the model names, by a node's id or else its label.
struct Terminal {
  std::string node;
  std::optional<Rational> demand{};        // of a sink
  std::optional<StatedCapacity> supply{};  // of a source
};

/// What the model adds to a file, or overrides. What is left empty comes from the file.
struct LoadOptions {
  std::vector<Terminal> sources{};
  std::vector<Terminal> sinks{};
  std::function<bool(const EdgeData&)> directed{};
  bool merge_opposite = false;  // one undirected arc for each pair of opposite edges that agree
  bool normalize = false;       // rescale probabilities that do not sum to 1
  std::function<Levels(const EdgeData&)> capacity{};
  std::function<Rational(const EdgeData&)> cost{};
  std::function<Rational(const EdgeData&)> lead{};
  ColumnMeanings columns{};  // of which those that say how edges fail count here
  /// Lines of traffic between the network's nodes, in place of sources and sinks. Without any of those three, a file
  /// that was saved with traffic gives its own.
  std::function<std::vector<TrafficLine>(const Network&)> traffic{};
};

/// Gives a file's graph its meaning. Throws InputError with the place in the file, and appends to `warnings`.
Network build_network(const GraphData& graph, const LoadOptions& options, const Control& control,
                      std::vector<std::string>& warnings);

/// The inverse: a graph whose attributes hold all of the network.
GraphData describe_network(const Network& network);

/// The names of an edge's attributes, for a message.
std::string attribute_names(const GraphData& graph, const EdgeData& edge);

}  // namespace flowrel::formats
