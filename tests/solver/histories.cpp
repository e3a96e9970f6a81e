#include "tests/solver/histories.hpp"

#include <algorithm>
#include <flowrel/cases.hpp>
#include <map>
#include <numeric>
#include <set>

#include "stdlib/solver/model/flow_graph.hpp"

namespace flowrel::testing {
namespace {

/// 12^8, which makes all amounts of two stores in four steps whole.
constexpr Capacity kParts = 429'981'696;

using Amounts = std::vector<Capacity>;

Capacity parts_of(const Rational& amount) { return (amount * kParts).to_int64().value(); }

/// One step of a network in one state.
class StepByCuts {
 public:
  StepByCuts(const Network& network, const State& levels)
      : graph_(normal_form(network.with_unlimited_as(0))),
        stores_(network.stores() ? network.stores()->listed : std::vector<Store>()) {
    const auto way_out = [&](NodeId node) {
      for (std::size_t i = 0; i < levels.size(); ++i) {
        if (network.components()[i].kind == Component::Kind::kNode && graph_.links[i].tail == node)
          return graph_.links[i].head;
      }
      return node;
    };
    for (const Store& store : stores_) exits_.push_back(way_out(store.at));
    for (const Sink& sink : network.sinks()) {
      outlets_.push_back(way_out(sink.node));
      demands_.push_back(parts_of(*sink.demand));
    }
    if (network.sinks().size() > 1) graph_.links.resize(graph_.links.size() - outlets_.size());
    for (std::size_t i = 0; i < graph_.links.size(); ++i)
      levels_.push_back(parts_of(std::min<Capacity>(i < levels.size() ? levels[i] : kUnlimited, 1000)));
  }

  /// Changes what the stores hold, and returns what each sink lacks.
  std::vector<double> dispatch(Amounts& held) {
    given_ = taken_ = Amounts(held.size(), 0);
    const auto lasts = [&](std::size_t s) { return stores_[s].power ? held[s] / *stores_[s].power : Rational(); };
    const auto limited = [&](std::size_t s, Capacity amount) {
      return stores_[s].power ? std::min(amount, parts_of(*stores_[s].power)) : amount;
    };
    std::vector<std::size_t> order(held.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), lasts);
    const auto add = [&](Capacity& amount, Capacity most) {
      const Capacity before = flow(~0U);
      amount = most;
      amount = flow(~0U) - before;
    };
    for (const std::size_t s : order) add(given_[s], limited(s, held[s]));
    std::vector<double> lacks = fair_lacks();
    for (auto s = order.rbegin(); s != order.rend(); ++s) {
      const Store& store = stores_[*s];
      add(taken_[*s], limited(*s, parts_of((store.energy - Rational(held[*s], kParts)) / store.efficiency)));
      held[*s] += (store.efficiency * taken_[*s]).to_int64().value() - given_[*s];
    }
    return lacks;
  }

 private:
  /// To the sinks of a set, and to the stores.
  [[nodiscard]] Capacity flow(unsigned sinks) const {
    Capacity least = kUnlimited;
    for (unsigned side = 0; side < 1U << graph_.vertex_count; ++side) {
      const auto is_near = [&](NodeId vertex) { return (side >> vertex & 1U) != 0; };
      if (!is_near(graph_.source)) continue;
      Capacity cut = 0;
      for (std::size_t i = 0; i < levels_.size(); ++i) {
        const Link& link = graph_.links[i];
        if (is_near(link.tail) && !is_near(link.head)) cut += levels_[i];
        if (link.is_undirected() && is_near(link.back_tail) && !is_near(link.back_head)) cut += levels_[i];
      }
      for (std::size_t i = 0; i < outlets_.size(); ++i)
        cut += (sinks >> i & 1U) != 0 && is_near(outlets_[i]) ? demands_[i] : 0;
      for (std::size_t s = 0; s < stores_.size(); ++s)
        cut += (is_near(stores_[s].at) ? 0 : given_[s]) + (is_near(exits_[s]) ? taken_[s] : 0);
      least = std::min(least, cut);
    }
    return least;
  }

  /// The set that can get the least share gets that, and so on for the rest.
  [[nodiscard]] std::vector<double> fair_lacks() const {
    const unsigned all = (1U << demands_.size()) - 1;
    std::vector<double> lacks(demands_.size(), 0);
    for (unsigned done = 0; done != all;) {
      std::pair<Rational, unsigned> worst(1, all & ~done);
      for (unsigned set = 1; set <= all; ++set) {
        Capacity asked = 0;
        for (std::size_t i = 0; i < demands_.size(); ++i) asked += (set >> i & 1U) != 0 ? demands_[i] : 0;
        if ((set & done) == 0 && asked > 0)
          worst = std::min(worst, {Rational(flow(done | set) - flow(done), asked), set});
      }
      for (std::size_t i = 0; i < demands_.size(); ++i) {
        if ((worst.second >> i & 1U) != 0) lacks[i] = ((1 - worst.first) * Rational(demands_[i], kParts)).to_double();
      }
      done |= worst.second;
    }
    return lacks;
  }

  FlowGraph graph_;
  std::vector<Store> stores_;
  std::vector<NodeId> exits_;
  std::vector<NodeId> outlets_;
  Amounts demands_;
  Amounts levels_;
  Amounts given_;
  Amounts taken_;
};

/// Of each component, and then of each risk as one that is at 0 when it strikes.
std::vector<Distribution> distributions_of(const Network& network) {
  std::vector<Distribution> all;
  for (const Component& component : network.components()) all.push_back(component.capacity);
  for (const Risk& risk : network.risks())
    all.push_back(Distribution({{0, risk.probability}, {1, 1 - risk.probability}}));
  return all;
}

State levels_at(const Network& network, const std::vector<Rational>& quantiles) {
  State levels;
  for (const Distribution& each : distributions_of(network)) {
    const auto reaches = [&](const Outcome& outcome) {
      return each.at_most(outcome.level) >= quantiles[levels.size()];
    };
    levels.push_back(std::find_if(each.begin(), each.end(), reaches)->level);
  }
  const State own = levels;
  levels.resize(network.components().size());
  for (std::size_t r = 0; r < network.risks().size(); ++r) {
    for (const std::size_t hit : network.risks()[r].hits) {
      if (own[levels.size() + r] == 0) levels[hit] = std::min(levels[hit], network.risks()[r].left_of(own[hit]));
    }
  }
  return levels;
}

/// All that the future depends on.
struct Past {
  std::vector<std::size_t> bands;  // of the quantiles
  Amounts held;
  bool was_short = false;
  bool is_period_short = false;

  bool operator<(const Past& other) const {
    return std::tie(bands, held, was_short, is_period_short) <
           std::tie(other.bands, other.held, other.was_short, other.is_period_short);
  }
};

void redraw(std::map<Past, double>& pasts, std::size_t input, const std::vector<Rational>& ends, double afresh) {
  for (const auto& [past, probability] : std::exchange(pasts, {})) {
    if (afresh < 1) pasts[past] += probability * (1 - afresh);
    Past next = past;
    for (std::size_t band = 0; band < ends.size(); ++band) {
      next.bands[input] = band;
      pasts[next] += probability * afresh * (ends[band] - (band > 0 ? ends[band - 1] : 0)).to_double();
    }
  }
}

}  // namespace

std::vector<double> means_over_all_histories(const Network& network, const RepairTimes& repair, std::size_t period) {
  std::vector<Network> steps;
  std::vector<std::set<Rational>> breaks(repair.size());
  for (const Case& each : network.cases()->listed()) {
    const std::vector<Distribution> all = distributions_of(steps.emplace_back(network_in(network, each)));
    for (std::size_t i = 0; i < all.size(); ++i) {
      for (const Outcome& outcome : all[i]) breaks[i].insert(all[i].at_most(outcome.level));
    }
  }
  std::vector<std::vector<Rational>> ends;
  ends.reserve(breaks.size());
  for (const std::set<Rational>& own : breaks) ends.emplace_back(own.begin(), own.end());
  Past first{std::vector<std::size_t>(repair.size(), 0), {}};
  if (network.stores()) {
    for (const Store& store : network.stores()->listed) first.held.push_back(parts_of(store.start));
  }
  std::map<Past, double> pasts{{first, 1}};
  std::vector<double> means(4 + 2 * network.sinks().size(), 0);
  for (std::size_t step = 0; step < steps.size(); ++step) {
    const std::vector<Distribution> all = distributions_of(steps[step]);
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (ends[i].size() > 1)
        redraw(pasts, i, ends[i], step == 0 ? 1 : (1 / (repair[i] * all[i].at_least(all[i].max()))).to_double());
    }
    std::map<std::vector<std::size_t>, State> states;
    std::map<std::pair<State, Amounts>, std::pair<std::vector<double>, Amounts>> outcomes;
    for (const auto& [past, probability] : std::exchange(pasts, {})) {
      const auto [state, is_new_state] = states.try_emplace(past.bands);
      if (is_new_state) {
        std::vector<Rational> quantiles;
        for (std::size_t i = 0; i < ends.size(); ++i) quantiles.push_back(ends[i][past.bands[i]]);
        state->second = levels_at(steps[step], quantiles);
      }
      const auto [outcome, is_new] = outcomes.try_emplace({state->second, past.held}, std::vector<double>(), past.held);
      auto& [lacks, held] = outcome->second;
      if (is_new) lacks = StepByCuts(steps[step], state->second).dispatch(held);
      const double shortfall = std::accumulate(lacks.begin(), lacks.end(), 0.0);
      const bool is_period_short = past.is_period_short && step % period != 0;
      pasts[{past.bands, held, shortfall > 0, is_period_short || shortfall > 0}] += probability;
      if (shortfall == 0) continue;
      std::vector<double> numbers{1, shortfall, past.was_short ? 0.0 : 1.0, is_period_short ? 0.0 : 1.0};
      for (const double lack : lacks) numbers.insert(numbers.end(), {lack > 0 ? 1.0 : 0.0, lack});
      for (std::size_t i = 0; i < numbers.size(); ++i) means[i] += probability * numbers[i];
    }
  }
  return means;
}

std::vector<Estimate> listed(const Simulation& found) {
  std::vector<Estimate> all{found.total.short_steps, found.total.shortfall, found.events, found.short_periods};
  for (const Losses& sink : found.sinks) all.insert(all.end(), {sink.short_steps, sink.shortfall});
  return all;
}

}  // namespace flowrel::testing
