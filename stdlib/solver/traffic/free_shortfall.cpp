// The shortfall of a state under free routing. Lowering a level never lessens it. So if a state can carry as much as
// one above it, it has the same shortfall, and needs no linear program.

#include <cmath>

#include "stdlib/solver/traffic/free_carrier.hpp"

namespace flowrel::traffic {
namespace {

/// Whole amounts, each next to its exact one, whose total is at least the exact total. Nothing if the grid itself
/// rounds.
std::optional<std::vector<Amount>> whole_deliveries(const std::vector<Rational>& delivered,
                                                    const std::vector<Rational>& amounts, const Grid& grid) {
  std::vector<Amount> whole;
  Rational sum;
  Amount whole_sum = 0;
  for (std::size_t line = 0; line < delivered.size(); ++line) {
    if (amounts[line] * grid.scale() != grid.amounts[line]) return std::nullopt;
    const Amount next = grid.steps_in(sum += delivered[line]);
    whole.push_back(next - std::exchange(whole_sum, next));
  }
  return whole;
}

}  // namespace

bool FreeCarrier::carries_as_much(const State& levels, const KeptRoutings::Entry& entry) {
  constexpr int kRounds = 4;
  constexpr int kSweeps = 6;
  if (!entry.flows) return false;
  Flows flows = *entry.flows;
  balancer_.set_levels(levels);
  for (int sweep = 0; sweep <= kSweeps; ++sweep) {
    control_.check_stop();
    if (Flows repaired = flows; rerouter_.repair(repaired, room_, kRounds)) {
      findings_->thinned.keep({falls_, repaired.loads(), nullptr, entry.shortfall}, control_);
      return true;
    }
    const Balancer::Progress progress = balancer_.sweep(flows, 8 * std::pow(1.5, sweep));
    if (progress.is_stranded || progress.bound > 1) break;
  }
  return false;
}

Rational FreeCarrier::solve_shortfall(const State& levels) {
  constexpr double kSharpness = 8;  // a rough balance is enough to start from
  const std::vector<Rational> amounts =
      graph_.amounts_at(findings_->factor, connected_lines(graph_, graph_.open_channels(levels)));
  Program program(graph_, graph_.commodities, levels, amounts, control_);
  const Grid own_grid(amounts);
  if (const std::optional<Flows> near = balanced_flows(graph_, own_grid, levels, kSharpness, control_)) {
    program.suggest(plans_of(graph_, *near, own_grid.amounts));
  }
  const Solution<Rational> best = program.solve({Aim::Kind::kMostInAll});
  KeptRoutings::Entry entry{falls_, {}, nullptr, graph_.total * findings_->factor - best.value};
  const Grid& grid = findings_->grid;
  for (const Rational& load : program.loads(best)) entry.loads.push_back(grid.steps_in(load));
  if (const auto delivered = whole_deliveries(program.deliveries(best), graph_.amounts_at(findings_->factor), grid)) {
    std::vector<std::pair<std::size_t, double>> mix;
    mix.reserve(best.mix.size());
    for (const auto& [plan, share] : best.mix) mix.emplace_back(plan, share.to_double());
    if (std::optional<Flows> flows = flows_of(graph_, program, mix, *delivered)) {
      // The program fills channels for no reason, which would leave no room for detours.
      Flows evened = *flows;
      balancer_.set_levels(levels);
      for (int sweep = 0; sweep < 3; ++sweep) balancer_.sweep(evened, kSharpness);
      if (rerouter_.repair(evened, room_, 4)) {
        entry.loads = evened.loads();
        flows = std::move(evened);
      }
      entry.flows = std::make_unique<const Flows>(std::move(*flows));
    }
  }
  Rational shortfall = entry.shortfall;
  findings_->thinned.keep(std::move(entry), control_);
  return shortfall;
}

Rational FreeCarrier::shortfall(const State& levels) {
  if (fits(levels)) return 0;
  findings_->thinned.find_within(levels, falls_, near_);
  if (near_.empty()) return solve_shortfall(levels);
  if (near_.front()->falls == falls_) return near_.front()->shortfall;
  Rational most;
  for (const KeptRoutings::Entry* entry : near_) most = std::max(most, entry->shortfall);
  std::erase_if(near_, [&](const KeptRoutings::Entry* entry) { return entry->shortfall != most; });
  for (const KeptRoutings::Entry* entry : near_) {
    if (detour_from(entry->loads)) return most;
  }
  const auto with_flows =
      std::find_if(near_.begin(), near_.end(), [](const auto* entry) { return entry->flows != nullptr; });
  return with_flows != near_.end() && carries_as_much(levels, **with_flows) ? most : solve_shortfall(levels);
}

}  // namespace flowrel::traffic
