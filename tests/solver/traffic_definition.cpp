#include "tests/solver/traffic_definition.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <set>

#include "tests/support/networks.hpp"

namespace flowrel::testing {
namespace {

using Row = std::vector<Rational>;
/// A component, and for a duplex arc whether it is taken backward.
using Limited = std::pair<std::size_t, bool>;
/// How much of a unit of traffic each limit sees.
using Usage = std::map<Limited, Rational>;

/// Maximizes gains * x where rows * x <= bounds and x >= 0, for bounds from 0 up. Nothing if it is unbounded.
std::optional<Rational> tableau_maximum(std::vector<Row> rows, const Row& bounds, Row gains) {
  const std::size_t columns = gains.size() + rows.size();
  std::vector<std::size_t> basic;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows[i].resize(columns);
    rows[i][basic.emplace_back(gains.size() + i)] = 1;
    rows[i].push_back(bounds[i]);
  }
  gains.resize(columns + 1);
  while (true) {
    const std::size_t in =
        std::find_if(gains.begin(), gains.end() - 1, [](const Rational& gain) { return gain > 0; }) - gains.begin();
    if (in == columns) return -gains.back();
    std::optional<std::size_t> out;
    const auto key = [&](std::size_t i) { return std::pair(rows[i].back() / rows[i][in], basic[i]); };
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (rows[i][in] > 0 && (!out || key(i) < key(*out))) out = i;
    }
    if (!out) return std::nullopt;
    Row pivot = rows[*out];
    for (Rational& entry : pivot) entry /= rows[*out][in];
    const auto eliminate = [&](Row& row) {
      const Rational times = row[in];
      for (std::size_t j = 0; j <= columns && !times.is_zero(); ++j) {
        if (!pivot[j].is_zero()) row[j] -= times * pivot[j];
      }
    };
    std::for_each(rows.begin(), rows.end(), eliminate);
    eliminate(gains);
    rows[*out] = pivot;
    basic[*out] = in;
  }
}

NodeId far_end(const Component& arc, NodeId near) { return arc.from == near ? arc.to : arc.from; }

std::vector<ArcPath> all_paths(const Network& network, const std::vector<NodeId>& zones, NodeId from, NodeId to) {
  std::vector<ArcPath> paths;
  ArcPath path;
  std::set<NodeId> seen;
  const std::function<void(NodeId)> go_on = [&](NodeId here) {
    if (here == to) return paths.push_back(path);
    if ((here != from && std::count(zones.begin(), zones.end(), here) > 0) || !seen.insert(here).second) return;
    for (std::size_t i = 0; i < network.components().size(); ++i) {
      const Component& arc = network.components()[i];
      if (arc.kind != Component::Kind::kArc || (arc.from != here && (arc.to != here || !arc.is_undirected()))) continue;
      path.push_back(i);
      go_on(far_end(arc, here));
      path.pop_back();
    }
    seen.erase(here);
  };
  go_on(from);
  return paths;
}

Usage usage_of(const Network& network, NodeId here, const ArcPath& path) {
  Usage usage;
  const auto pass = [&](NodeId node) {
    for (std::size_t i = 0; i < network.components().size(); ++i) {
      if (network.components()[i].kind == Component::Kind::kNode && network.components()[i].from == node)
        usage[{i, false}] = 1;
    }
  };
  pass(here);
  for (const std::size_t i : path) {
    const Component& arc = network.components()[i];
    usage[{i, arc.is_duplex && arc.from != here}] = 1;
    pass(here = far_end(arc, here));
  }
  return usage;
}

/// A router halves or thirds the traffic among the next arcs of the shortest paths that begin as this one does.
Rational share_of_path(const std::vector<ArcPath>& shortest, const ArcPath& path) {
  Rational share = 1;
  for (std::size_t step = 0; step < path.size(); ++step) {
    std::set<std::size_t> next;
    for (const ArcPath& other : shortest) {
      if (other.size() > step && std::equal(path.begin(), path.begin() + step, other.begin())) next.insert(other[step]);
    }
    share /= next.size();
  }
  return share;
}

std::vector<Usage> ways_of(const Network& network, const State& state, const TrafficLine& line) {
  std::vector<ArcPath> paths = line.paths.value_or(all_paths(network, network.traffic()->zones, line.from, line.to));
  std::erase_if(paths, [&](const ArcPath& path) {
    const Usage usage = usage_of(network, line.from, path);
    return std::any_of(usage.begin(), usage.end(), [&](const auto& each) { return state[each.first.first] == 0; });
  });
  std::vector<Usage> ways;
  if (network.traffic()->routing == Routing::kFree) {
    for (const ArcPath& path : paths) ways.push_back(usage_of(network, line.from, path));
    return ways;
  }
  const auto& all = network.components();
  const bool has_costs = std::any_of(all.begin(), all.end(), [](const Component& each) { return each.cost > 0; });
  std::map<Rational, std::vector<ArcPath>> by_length;
  for (const ArcPath& path : paths) {
    Rational length;
    for (const std::size_t arc : path) length += has_costs ? all[arc].cost : 1;
    by_length[length].push_back(path);
  }
  if (by_length.empty()) return ways;
  const std::vector<ArcPath>& shortest = by_length.begin()->second;
  ways.emplace_back();
  for (const ArcPath& path : shortest) {
    const Rational share = line.paths ? Rational(1) / shortest.size() : share_of_path(shortest, path);
    for (const auto& [limit, one] : usage_of(network, line.from, path)) ways.back()[limit] += share;
  }
  return ways;
}

/// A column for each way of each line, and a row for each limit.
struct PathProgram {
  PathProgram(const Network& network, const State& state) {
    std::vector<Usage> ways;
    for (std::size_t line = 0; line < network.traffic()->lines.size(); ++line) {
      amounts.push_back(network.traffic()->lines[line].demand);
      for (Usage& way : ways_of(network, state, network.traffic()->lines[line])) {
        ways.push_back(std::move(way));
        line_of.push_back(line);
      }
    }
    for (std::size_t i = 0; i < state.size(); ++i) {
      for (const bool is_backward : {false, true}) {
        if (state[i] == kUnlimited || (is_backward && !network.components()[i].is_duplex)) continue;
        Row& row = rows.emplace_back();
        for (Usage& way : ways) row.push_back(way[{i, is_backward}]);
        bounds.emplace_back(state[i]);
      }
    }
  }

  [[nodiscard]] Row sum_of(std::size_t line, int sign) const {
    Row row;
    for (const std::size_t each : line_of) row.emplace_back(each == line ? sign : 0);
    return row;
  }
  void add(Row row, const Rational& bound) {
    rows.push_back(std::move(row));
    bounds.push_back(bound);
  }

  std::vector<Rational> amounts;
  std::vector<std::size_t> line_of;
  std::vector<Row> rows;
  Row bounds;
};

}  // namespace

std::optional<Rational> defined_max_scale(const Network& network, const State& state) {
  PathProgram program(network, state);
  for (std::size_t line = 0; line < program.amounts.size(); ++line) {
    program.add(program.sum_of(line, -1), 0);
    program.rows.back().push_back(program.amounts[line]);
  }
  Row gains(program.line_of.size());
  gains.emplace_back(1);
  return tableau_maximum(program.rows, program.bounds, gains);
}

bool defined_fits(const Network& network, const State& state, const Rational& factor) {
  return defined_max_scale(network, state).value_or(factor) >= factor;
}

Rational defined_shortfall(const Network& network, const State& state, const Rational& factor) {
  PathProgram program(network, state);
  for (std::size_t line = 0; line < program.amounts.size(); ++line)
    program.add(program.sum_of(line, 1), program.amounts[line] * factor);
  return network.traffic()->total() * factor -
         tableau_maximum(program.rows, program.bounds, Row(program.line_of.size(), 1)).value();
}

// What the lines get up to `least` is worth far more than the rest, so it is all taken if it can be.
std::optional<Rational> defined_most_for(const Network& network, const State& state, std::size_t line,
                                         const std::vector<Rational>& least) {
  const Rational heavy = Rational(10).pow(30);
  PathProgram program(network, state);
  const std::size_t ways = program.line_of.size();
  Row gains(ways);
  Rational needed;
  for (std::size_t each = 0; each < least.size(); ++each) {
    program.add(program.sum_of(each, -1), 0);
    program.rows.back().resize(ways + least.size() + 1);
    program.rows.back()[ways + each] = 1;
    program.rows.back().back() = each == line ? 1 : 0;
    program.add(Row(ways + each), least[each]);
    program.rows.back().emplace_back(1);
    gains.push_back(heavy);
    needed += least[each];
  }
  program.add(Row(gains.size()), program.amounts[line] - least[line]);
  program.rows.back().emplace_back(1);
  gains.emplace_back(1);
  const Rational extra = tableau_maximum(program.rows, program.bounds, gains).value() - heavy * needed;
  return extra < 0 ? std::nullopt : std::optional(least[line] + extra);
}

Network random_traffic_network(std::uint64_t seed, const TrafficMix& mix) {
  Dice dice(seed);
  Network network;
  const int nodes = dice.between(3, mix.max_nodes);
  for (int node = 0; node < nodes; ++node) network.node("n" + std::to_string(node));
  const auto capacity = [&] {
    if (dice.percent(4)) return Distribution({{0, {1, 5}}, {kUnlimited, {4, 5}}});
    if (dice.percent(25)) return random_distribution(dice, mix.max_level);
    const Capacity top = dice.between(1, mix.max_level);
    const Rational fails(1, dice.between(2, 30));
    return dice.percent(15) ? Distribution(top) : Distribution({{0, fails}, {top, 1 - fails}});
  };
  const bool is_all_shared = dice.percent(40);
  const bool has_costs = dice.percent(40);
  for (int arc = 0, arcs = dice.between(nodes, mix.max_arcs); arc < arcs; ++arc) {
    Arc added{"", arc < nodes ? arc : dice.between(0, nodes - 1),
              arc < nodes ? (arc + 1) % nodes : dice.between(0, nodes - 1), capacity()};
    if (is_all_shared || dice.percent(70)) added.direction = Direction::kUndirected;
    added.is_duplex = !is_all_shared && added.direction == Direction::kUndirected && dice.percent(50);
    if (has_costs) added.cost = Rational(dice.between(1, 3), 2);
    network.add_arc(added);
  }
  Traffic traffic{.routing = mix.routing};
  for (NodeId node = 0; node < nodes; ++node) {
    if (dice.percent(10)) network.add_node_capacity(node, capacity());
    if (dice.percent(8)) traffic.zones.push_back(node);
  }
  for (int left = dice.between(1, 5); left > 0; --left) {
    const NodeId from = dice.between(0, nodes - 1);
    TrafficLine& line = traffic.lines.emplace_back(
        TrafficLine{"", from, (from + dice.between(1, nodes - 1)) % nodes, {dice.between(0, 4), dice.between(2, 4)}});
    if (!dice.percent(20)) continue;
    line.paths = all_paths(network, traffic.zones, line.from, line.to);
    std::erase_if(*line.paths, [&](const ArcPath& /*path*/) { return dice.percent(25); });
  }
  return network.with_traffic(std::make_shared<const Traffic>(std::move(traffic)));
}

}  // namespace flowrel::testing
