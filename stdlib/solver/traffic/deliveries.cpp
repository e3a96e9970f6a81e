#include "stdlib/solver/traffic/deliveries.hpp"

#include <map>

#include "stdlib/solver/traffic/program.hpp"
#include "stdlib/solver/traffic/shortest_routing.hpp"

namespace flowrel::traffic {
namespace {

using Shares = std::vector<std::optional<Rational>>;

/// Each connected line as a commodity of its own. `lines` gets the line of each.
Commodities line_by_line(const Commodities& grouped, const std::vector<bool>& is_connected,
                         std::vector<std::size_t>& lines) {
  Commodities single;
  for (const Origin& origin : grouped.origins) {
    for (const Origin::Destination& destination : origin.destinations) {
      if (!is_connected[destination.line]) continue;
      single.origins.push_back({origin.vertex, {destination}});
      lines.push_back(destination.line);
    }
  }
  for (const PinnedLine& pinned : grouped.pinned) {
    if (is_connected[pinned.line]) lines.push_back(single.pinned.emplace_back(pinned).line);
  }
  return single;
}

/// All grow together. Those that then limit the growth can have no more, and the others grow on.
void share_fairly(Program& program, Shares& shares) {
  while (std::find(shares.begin(), shares.end(), std::nullopt) != shares.end()) {
    const Solution<Rational> best = program.solve({Aim::Kind::kGrowth, shares, true});
    for (std::size_t i = 0; i < shares.size(); ++i) {
      if (!shares[i] && (best.value == 1 || best.is_limiting[i])) shares[i] = best.value;
    }
  }
}

/// Most lines get all that they ask, so longer and longer runs of them are tried at once.
void share_in_order(Program& program, const std::vector<std::size_t>& lines, Shares& shares) {
  std::map<std::size_t, std::size_t> by_line;
  for (std::size_t i = 0; i < lines.size(); ++i) by_line[lines[i]] = i;
  std::vector<std::size_t> order;
  order.reserve(lines.size());
  for (const auto& [line, commodity] : by_line) order.push_back(commodity);
  std::fill(shares.begin(), shares.end(), Rational());
  for (std::size_t done = 0, run = 1; done < order.size();) {
    run = std::min(run, order.size() - done);
    const auto set_run = [&](const std::optional<Rational>& share) {
      for (std::size_t i = done; i < done + run; ++i) shares[order[i]] = share;
    };
    set_run(std::nullopt);
    const Solution<Rational> best = program.solve({Aim::Kind::kGrowth, shares, true});
    const bool is_settled = best.value == 1 || run == 1;
    set_run(is_settled ? best.value : 0);
    if (is_settled) done += run;
    run = best.value == 1 ? 2 * run : 1;
  }
}

}  // namespace

struct Deliveries::Tools {
  const Control& control;
  TrafficGraph graph;
  Carriers carriers;
  std::optional<ShortestRouting> shortest{};
  Rational factor = -1;
  std::unique_ptr<Carrier> carrier{};  // of that factor

  Carrier& carrier_at(const Rational& wanted) {
    if (wanted != factor) carrier = carriers.at(wanted, control);
    factor = wanted;
    return *carrier;
  }
};

Deliveries::Deliveries(const Network& network, const Control& control)
    : tools_(new Tools{control, TrafficGraph(network), Carriers(network)}) {
  if (network.traffic()->routing == Routing::kShortest) tools_->shortest.emplace(network, tools_->graph);
}

Deliveries::~Deliveries() = default;

Rational Deliveries::most_carried(const State& levels, const Rational& factor) {
  return tools_->graph.total * factor - tools_->carrier_at(factor).shortfall(levels);
}

Delivery Deliveries::of(const State& levels, const Rational& factor, Sharing sharing) {
  auto& [control, graph, carriers, shortest, last_factor, carrier] = *tools_;
  Delivery delivery{graph.amounts_at(factor), connected_lines(graph, graph.open_channels(levels)), levels};
  if (tools_->carrier_at(factor).fits(levels)) {
    carrier->used(delivery.used);
    return delivery;
  }
  std::vector<std::size_t> lines;
  const Commodities commodities =
      line_by_line(shortest ? shortest->commodities(levels, control) : graph.commodities, delivery.is_connected, lines);
  delivery.amounts = graph.amounts_at(factor, delivery.is_connected);
  Program program(graph, commodities, levels, delivery.amounts, control);
  Shares shares(lines.size());
  sharing == Sharing::kFair ? share_fairly(program, shares) : share_in_order(program, lines, shares);
  std::vector<Rational> final_shares;
  for (std::size_t i = 0; i < lines.size(); ++i)
    delivery.amounts[lines[i]] *= final_shares.emplace_back(shares[i].value());
  if (shortest) return delivery;
  const std::vector<Rational> loads =
      graph.component_loads(program.loads(program.solve({Aim::Kind::kLeastLoads, shares}), final_shares));
  for (std::size_t i = 0; i < loads.size(); ++i) delivery.used[i] = loads[i].ceil().to_int64().value();
  return delivery;
}

}  // namespace flowrel::traffic
