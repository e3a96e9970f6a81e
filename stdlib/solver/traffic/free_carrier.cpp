#include "stdlib/solver/traffic/free_carrier.hpp"

#include <cassert>
#include <cmath>
#include <numeric>

namespace flowrel::traffic {

FreeCarrier::FreeCarrier(std::shared_ptr<Findings> findings, const Control& control)
    : findings_(std::move(findings)),
      graph_(*findings_->graph),
      control_(control),
      checkpoint_(control, 256),
      detours_(graph_),
      rerouter_(graph_),
      balancer_(graph_, findings_->grid),
      bound_maker_(graph_, findings_->factor),
      bounds_of_(findings_->top.size() + 1) {
  for (const std::size_t component : graph_.component_of)
    room_.push_back(findings_->grid.room(findings_->top[component]));
}

void FreeCarrier::take_state(const State& levels) {
  const State& top = findings_->top;
  assert(levels.size() == top.size());
  const auto set_room = [&](std::size_t component, Capacity level) {
    for (const int channel : graph_.channels_of(component)) room_[channel] = findings_->grid.room(level);
  };
  for (const Fall& fall : falls_) set_room(fall.component, top[fall.component]);
  falls_.clear();
  for (std::size_t component = 0; component < top.size(); ++component) {
    if (levels[component] == top[component]) continue;
    assert(levels[component] < top[component]);
    falls_.push_back({component, levels[component]});
    set_room(component, levels[component]);
  }
}

bool FreeCarrier::settled_by(std::size_t tier, bool fits) {
  ++counts_[tier - 1];
  return fits;
}

// Measured on backbones of 30 to 200 nodes. The last tiers handle each origin's flow on each edge.
double FreeCarrier::work() const {
  const auto edges = static_cast<double>(graph_.edges.size());
  const double flows = edges * static_cast<double>(graph_.commodities.origins.size()) +
                       50 * static_cast<double>(graph_.commodities.pinned.size());
  const std::array<double, 7> of_tier{2e-9 * edges, 4e-9 * edges, 2e-8 * edges, 1e-8 * flows,
                                      3e-7 * flows, 3e-6 * flows, 1e-5 * flows};
  return std::inner_product(of_tier.begin(), of_tier.end(), counts_.begin(), 0.0);
}

/// The loads must be those of a routing that fits the highest state.
bool FreeCarrier::detour_from(const Loads& loads) {
  loads_ = loads;
  for (const Fall& fall : falls_) {
    for (const int channel : graph_.channels_of(fall.component)) {
      if (!detours_.relieve(channel, room_, loads_)) return false;
    }
  }
  return true;
}

/// The `harmless` falls are known to break no bound by themselves.
bool FreeCarrier::is_refuted(const Falls& harmless) {
  const State& top = findings_->top;
  const std::size_t known = bounds_.size();
  findings_->catch_up(bounds_);
  for (std::size_t i = known; i < bounds_.size(); ++i) {
    const KnownBound bound{bounds_[i], bounds_[i]->offered(top) - bounds_[i]->needed};
    if (bound.spare < 0) bounds_of_.back().push_back(bound);
    for (std::size_t component = 0; component < top.size(); ++component) {
      if (bounds_[i]->weights[component] > 0) bounds_of_[component].push_back(bound);
    }
  }
  const auto breaks_one_of = [&](const std::vector<KnownBound>& bounds) {
    for (const auto& [bound, spare] : bounds) {
      Cost lost = 0;
      for (const auto& [component, level] : falls_) lost += Cost{bound->weights[component]} * (top[component] - level);
      if (lost <= spare) continue;
      broken_ = bound;
      return true;
    }
    return false;
  };
  return breaks_one_of(bounds_of_.back()) || std::any_of(falls_.begin(), falls_.end(), [&](const Fall& fall) {
           return std::find(harmless.begin(), harmless.end(), fall) == harmless.end() &&
                  breaks_one_of(bounds_of_[fall.component]);
         });
}

bool FreeCarrier::learn(std::optional<LengthBound> bound) {
  if (!bound) return false;
  findings_->add_bound(std::move(*bound));
  [[maybe_unused]] const bool is_broken = is_refuted({});
  assert(is_broken);
  return true;
}

void FreeCarrier::keep(Flows flows, bool was_hard) {
  constexpr std::size_t kMostFallsForFlows = 2;  // with more, few other states start from it
  assert(flows.fits(room_));
  loads_ = flows.loads();
  const bool keeps_flows = was_hard || falls_.size() <= kMostFallsForFlows;
  findings_->whole.keep({falls_, loads_, keeps_flows ? std::make_unique<const Flows>(std::move(flows)) : nullptr},
                        control_);
}

/// Sharpens the prices until the flows fit, or the prices show that none can. Near a tie it gives up.
std::optional<bool> FreeCarrier::balance(const State& levels, Flows& flows) {
  constexpr double kFirstSharpness = 6;
  constexpr double kGrowth = 1.25;
  constexpr int kSweeps = 25;
  constexpr int kRounds = 2;
  constexpr double kNear = 1.05;  // from this share of the fullest channel on, rerouting often finishes the job
  constexpr double kCut = 0.9;    // the prices show a cut well before they prove it
  balancer_.set_levels(levels);
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    control_.check();
    const Balancer::Progress progress = balancer_.sweep(flows, kFirstSharpness * std::pow(kGrowth, sweep));
    if (progress.is_stranded && learn(bound_maker_.disconnection(levels))) return false;
    if (flows.fits(room_)) return true;
    if (progress.bound > kCut && learn(bound_maker_.rounded(levels, balancer_.prices(), progress.bound <= 1)))
      return false;
    if (progress.fullest < kNear && progress.bound <= 1) {
      Flows repaired = flows;
      if (!rerouter_.repair(repaired, room_, kRounds)) continue;
      flows = std::move(repaired);
      return true;
    }
  }
  return std::nullopt;
}

bool FreeCarrier::solve_program(const State& levels, const Flows* near) {
  constexpr int kRounds = 4;
  if (learn(bound_maker_.disconnection(levels))) return settled_by(6, false);
  const Grid& grid = findings_->grid;
  Program program(graph_, graph_.commodities, levels, graph_.amounts_at(findings_->factor), control_);
  if (near != nullptr) program.suggest(plans_of(graph_, *near, grid.amounts));
  const Aim aim{Aim::Kind::kGrowth, {}, true};
  if (const std::optional<Solution<double>> proposal = program.propose(aim, 1)) {
    if (proposal->value < 1 && learn(bound_maker_.rounded(levels, proposal->lengths))) return settled_by(6, false);
    std::optional<Flows> flows = flows_of(graph_, program, proposal->mix, grid.amounts);
    if (flows && rerouter_.repair(*flows, room_, kRounds)) {
      keep(std::move(*flows), true);
      return settled_by(6, true);
    }
  }
  const Solution<Rational> best = program.solve(aim);
  if (best.value < 1) {
    learn(bound_maker_.exact(levels, best.lengths));
    return settled_by(7, false);
  }
  const std::vector<Rational> loads = program.loads(best, std::vector<Rational>(best.is_limiting.size(), 1));
  loads_.clear();
  for (const Rational& load : loads) loads_.push_back(grid.steps_in(load));
  return settled_by(7, true);
}

bool FreeCarrier::decide(const State& levels) {
  constexpr int kRounds = 4;
  constexpr int kTries = 4;  // the routings of fewer falls seldom do better
  const Success* before = depth_ > 0 ? &successes_[depth_ - 1] : nullptr;
  if (before != nullptr && detour_from(before->loads)) return settled_by(1, true);
  if (is_refuted(before != nullptr ? before->falls : Falls())) return settled_by(2, false);
  findings_->whole.find_within(levels, falls_, near_);
  int tries = kTries;
  for (const KeptRoutings::Entry* entry : near_) {
    if (tries-- == 0) break;
    if (detour_from(entry->loads)) return settled_by(3, true);
  }
  const auto with_flows =
      std::find_if(near_.begin(), near_.end(), [](const auto* entry) { return entry->flows != nullptr; });
  const Flows* start = with_flows != near_.end() ? (*with_flows)->flows.get() : findings_->first_routing(control_);
  if (start == nullptr) return solve_program(levels, nullptr);
  control_.check_stop();
  Flows flows = *start;
  if (rerouter_.repair(flows, room_, kRounds)) {
    keep(std::move(flows), false);
    return settled_by(4, true);
  }
  flows = *start;  // the pushing has left flow on long ways round
  const std::optional<bool> verdict = balance(levels, flows);
  if (!verdict) return solve_program(levels, &flows);
  if (*verdict) keep(std::move(flows), true);
  return settled_by(5, *verdict);
}

bool FreeCarrier::fits(const State& levels) {
  checkpoint_();
  take_state(levels);
  broken_ = nullptr;
  while (depth_ > 0 && !has_all(levels, successes_[depth_ - 1].falls)) --depth_;
  if (!decide(levels)) return false;
  if (depth_ > 0 && successes_[depth_ - 1].falls == falls_) --depth_;
  if (depth_ == successes_.size()) successes_.emplace_back();
  successes_[depth_].falls = falls_;
  successes_[depth_++].loads.swap(loads_);
  return true;
}

void FreeCarrier::used(State& levels) const {
  const Loads& loads = successes_[depth_ - 1].loads;
  levels.assign(findings_->top.size(), 0);
  for (int channel = 0; channel < graph_.channel_count(); ++channel) {
    const std::size_t component = graph_.component_of[channel];
    // A load that was rounded up may pass the level that carries it.
    const Capacity level = std::min(findings_->grid.level_for(loads[channel]), findings_->top[component]);
    levels[component] = std::max(levels[component], level);
  }
  for (const auto& [component, level] : falls_) levels[component] = std::min(levels[component], level);
}

}  // namespace flowrel::traffic
