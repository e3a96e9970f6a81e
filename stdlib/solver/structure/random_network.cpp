#include <flowrel/random_network.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/errors.hpp>
#include <map>
#include <numeric>
#include <random>

namespace flowrel {
namespace {

/// Every pair of nodes takes a draw.
constexpr std::int64_t kMaxRandomNodes = 20'000;

/// The standard fixes this engine's output but not its distributions', so those are done here in whole numbers.
class PortableDraws {
 public:
  static constexpr std::int64_t kRange = std::int64_t{1} << 62;

  explicit PortableDraws(std::uint64_t seed) : engine_(seed) {}
  /// floor(rand * count)
  std::int64_t below(std::int64_t count) {
    __extension__ using Wide = unsigned __int128;
    return static_cast<std::int64_t>(Wide{engine_()} * count >> 64U);
  }

 private:
  std::mt19937_64 engine_;
};

void check_random_shape(const RandomNetworkShape& shape) {
  if (shape.nodes < 2)
    throw InputError("a random network needs at least 2 nodes", "one is the source and one the sink");
  if (shape.nodes > kMaxRandomNodes) {
    throw LimitError(fmt::format("a random network has a limit of {} nodes", kMaxRandomNodes));
  }
  check_amount(shape.max_capacity, "capacity");
  if (shape.max_capacity < 1) throw InputError("the largest capacity is 0", "use 1 or more");
  if (shape.max_arcs < shape.nodes - 1) {
    throw InputError(fmt::format("{} arcs cannot connect {} nodes", shape.max_arcs, shape.nodes),
                     fmt::format("allow at least {} arcs", shape.nodes - 1));
  }
  if (shape.chance < 0 || shape.chance > 1) {
    throw InputError(fmt::format("{} is not a probability", shape.chance.to_string()), "use a number from 0 to 1");
  }
}

}  // namespace

Network random_network(const RandomNetworkShape& shape, std::uint64_t seed, const Control& control) {
  check_random_shape(shape);
  const auto nodes = static_cast<NodeId>(shape.nodes);
  PortableDraws draws(seed);
  std::map<std::pair<NodeId, NodeId>, Capacity> arcs;

  std::vector<NodeId> unvisited(nodes - 1);
  std::iota(unvisited.begin(), unvisited.end(), 1);
  for (NodeId previous = 0; !unvisited.empty();) {
    const auto next = unvisited.begin() + draws.below(std::ssize(unvisited));
    arcs[std::minmax(previous, *next)] = 1 + draws.below(shape.max_capacity);
    previous = *next;
    unvisited.erase(next);
  }

  // As in the paper, a further arc may draw the capacity 0: it is then left out, but counts towards the limit.
  const std::int64_t threshold = *(shape.chance * PortableDraws::kRange).ceil().to_int64();
  std::int64_t drawn = nodes - 1;
  for (NodeId i = 0; i < nodes && drawn < shape.max_arcs && arcs.size() <= Network::kMaxComponents; ++i) {
    control.check();
    auto on_path = arcs.lower_bound({i, i});
    for (NodeId j = i + 1; j < nodes && drawn < shape.max_arcs; ++j) {
      if (on_path != arcs.end() && on_path->first == std::pair(i, j)) {
        ++on_path;
      } else if (draws.below(PortableDraws::kRange) < threshold) {
        ++drawn;
        if (const Capacity capacity = draws.below(shape.max_capacity); capacity > 0) arcs[{i, j}] = capacity;
      }
    }
  }

  if (arcs.size() > Network::kMaxComponents) {
    throw LimitError(fmt::format("the network passes the limit of {} components", Network::kMaxComponents),
                     "allow fewer arcs");
  }

  Network network;
  PeriodicCheck checkpoint(control);
  for (NodeId node = 1; node <= nodes; ++node) network.node(std::to_string(node));
  for (const auto& [ends, capacity] : arcs) {
    checkpoint();
    network.add_arc({"", ends.first, ends.second, capacity, Direction::kUndirected});
  }
  network.add_source(0);
  network.add_sink(nodes - 1);
  return network;
}

}  // namespace flowrel
