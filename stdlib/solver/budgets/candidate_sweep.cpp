#include "stdlib/solver/budgets/candidate_sweep.hpp"

#include <algorithm>
#include <cassert>
#include <map>
#include <numeric>

#include "stdlib/solver/model/random.hpp"
#include "stdlib/solver/number/limbs.hpp"

namespace flowrel {
namespace {

constexpr unsigned kMassBits = 63;
constexpr std::uint64_t kCertain = std::uint64_t{1} << kMassBits;
/// More steps round the costs less, but leave fewer states equal.
constexpr int kMostSteps = 127;
/// Above any excess that can matter, and three of them still fit an Excess.
constexpr std::int16_t kUnaffordable = 8 * kMostSteps;
constexpr double kWorkForCandidate = 6e-8;  // measured on grids and backbones

std::uint64_t mass_below(const Rational& probability) {
  return static_cast<std::uint64_t>((numerator_of(probability) << kMassBits) / denominator_of(probability));
}

/// A node and an excess in one word, which sorts by node and then by excess.
std::int64_t candidate(std::uint32_t node, int excess) { return std::int64_t{node} << 16U | excess; }
std::uint32_t node_of(std::int64_t candidate) { return candidate >> 16U; }
std::int16_t excess_of(std::int64_t candidate) { return static_cast<std::int16_t>(candidate); }

}  // namespace

/// The sets of candidates of one layer. Excesses count from that of a set's cheapest candidate, which is kept apart, so
/// that sets which differ only by a common excess are one. A set has a mass for each value of it.
class CandidateSweep::States {
 public:
  States(Excess most_excess, const Control& control) : width_(most_excess + 1), control_(&control), sets_(control) {}

  [[nodiscard]] TupleTable::Id size() const { return sets_.size(); }
  [[nodiscard]] TupleTable::Tuple candidates(TupleTable::Id set) const { return sets_[set]; }
  [[nodiscard]] std::span<const Mass> masses(TupleTable::Id set) const { return {&masses_[set * width_], width_}; }
  [[nodiscard]] Mass mass(TupleTable::Id set) const { return std::reduce(masses(set).begin(), masses(set).end()); }

  /// Of several candidates at one node the cheapest stays. Mass that passes the budget is lost.
  void add(std::vector<std::int64_t>& candidates, std::span<const Mass> masses, Mass probability) {
    if (candidates.empty()) return;
    std::ranges::sort(candidates);
    candidates.erase(std::ranges::unique(candidates, {}, node_of).begin(), candidates.end());
    const std::size_t common = excess_of(std::ranges::min(candidates, {}, excess_of));
    assert(common < width_);
    const std::span<const Mass> affordable = masses.first(width_ - common);
    if (std::ranges::all_of(affordable, std::logical_not())) return;
    for (std::int64_t& each : candidates) each -= static_cast<std::int64_t>(common);
    const TupleTable::Id set = sets_.intern(candidates);
    if (size() * width_ > masses_.capacity()) control_->check_room_if_large(2 * masses_.size() * sizeof(Mass));
    masses_.resize(size() * width_);
    Mass* const total = &masses_[set * width_ + common];
    for (std::size_t i = 0; i < affordable.size(); ++i)
      total[i] += DoubleWord{affordable[i]} * probability >> kMassBits;
  }

 private:
  std::size_t width_;
  const Control* control_;
  TupleTable sets_;
  std::vector<Mass> masses_;
};

CandidateSweep::CandidateSweep(FlowDiagram flows, Cost budget, Capacity unit, const Network& network,
                               const Control& control)
    : flows_(std::move(flows)), control_(control), stages_(flows_.layers.size() + 1) {
  assert(network.risks().empty());
  price_edges(budget);
  stages_.back().finishing.emplace_back();
  for (std::size_t depth = flows_.layers.size(); depth-- > 0;) {
    const std::size_t link = flows_.layers[depth].link;
    std::vector<Outcome>& outcomes = stages_[depth].outcomes;
    if (link < network.components().size()) {
      Rational rest = 1;
      for (const auto& [level, probability] : network.components()[link].capacity) {
        outcomes.push_back({level / unit, mass_below(probability), mass_below(rest)});
        rest -= probability;
      }
    } else {
      outcomes.push_back({std::numeric_limits<Capacity>::max(), kCertain, kCertain});
    }
    sample_futures(depth);
  }
}

// An edge's excess is what it adds to the cheapest way of finishing. Along a flow these sum to the flow's excess, and
// most are 0, so few are rounded.
void CandidateSweep::price_edges(Cost budget) {
  const std::vector<std::vector<Cost>> cheapest = cheapest_finishes(flows_, control_);
  const Cost slack = budget - cheapest.front().front();
  assert(slack >= 0);
  const Cost step = std::max<Cost>((slack + kMostSteps - 1) / kMostSteps, 1);
  most_excess_ = static_cast<Excess>(slack / step);
  for (std::size_t depth = 0; depth < flows_.layers.size(); ++depth, control_.check()) {
    const FlowDiagram::Layer& layer = flows_.layers[depth];
    for (std::size_t node = 0; node < layer.node_count(); ++node) {
      for (const auto& [load, child] : layer.edges_of(node)) {
        const Cost added = layer.price * load + cheapest[depth + 1][child] - cheapest[depth][node];
        stages_[depth].excess.push_back(static_cast<Excess>(std::min<Cost>((added + step - 1) / step, kUnaffordable)));
      }
    }
  }
}

// A load above the level is fined and not forbidden, or else one far bottleneck would make a future useless. Some
// levels are drawn evenly, so that the sample has rare failures too.
void CandidateSweep::sample_futures(std::size_t depth) {
  constexpr std::uint64_t kOneEvenDrawIn = 4;
  Stage& stage = stages_[depth];
  const FlowDiagram::Layer& layer = flows_.layers[depth];
  Random random(depth);
  std::array<Capacity, InEachFuture().size()> most_load{};
  for (Capacity& drawn : most_load) {
    const Mass point = random.below(kCertain);
    const auto is_passed = [&](const Outcome& outcome) { return outcome.with_higher_ones > point; };
    drawn = random.below(kOneEvenDrawIn) == 0 ? stage.outcomes[random.below(stage.outcomes.size())].most_load
                                              : std::ranges::partition_point(stage.outcomes, is_passed)[-1].most_load;
  }
  InEachFuture unaffordable;
  unaffordable.fill(kUnaffordable);
  InEachFuture least = unaffordable;
  std::map<Capacity, InEachFuture> fines;
  stage.finishing.assign(layer.node_count(), unaffordable);
  PeriodicCheck checkpoint(control_);
  for (std::size_t node = 0; node < layer.node_count(); ++node, checkpoint()) {
    InEachFuture& finishing = stage.finishing[node];
    for (std::uint32_t edge = layer.first[node]; edge < layer.first[node + 1]; ++edge) {
      const auto [load, child] = layer.edges[edge];
      const auto [fine, is_new] = fines.try_emplace(load);
      for (std::size_t i = 0; is_new && i < least.size(); ++i)
        fine->second[i] = load > most_load[i] ? overload_fine() : 0;
      const InEachFuture rest = stages_[depth + 1].finishing[child];
      const Excess excess = stage.excess[edge];
      for (std::size_t i = 0; i < least.size(); ++i)
        finishing[i] = std::min(finishing[i], static_cast<Excess>(excess + fine->second[i] + rest[i]));
    }
    for (std::size_t i = 0; i < least.size(); ++i) least[i] = std::min(least[i], finishing[i]);
  }
  // Only the differences between nodes matter.
  for (InEachFuture& finishing : stage.finishing)
    std::ranges::transform(finishing, least, finishing.begin(), std::minus());
}

void CandidateSweep::extend(std::size_t depth, const States& before, States& after, double& work) const {
  const FlowDiagram::Layer& layer = flows_.layers[depth];
  const Stage& stage = stages_[depth];
  const std::size_t work_of_masses = most_excess_ / 16 + 1;  // in candidates
  std::vector<std::int64_t> fitting;
  PeriodicCheck checkpoint(control_);
  for (TupleTable::Id set = 0; set < before.size(); ++set, checkpoint()) {
    for (const Outcome& outcome : stage.outcomes) {
      bool do_all_fit = true;
      fitting.clear();
      for (const std::int64_t each : before.candidates(set)) {
        for (std::uint32_t edge = layer.first[node_of(each)]; edge < layer.first[node_of(each) + 1]; ++edge) {
          const int excess = excess_of(each) + stage.excess[edge];
          if (excess > most_excess_) continue;
          if (layer.edges[edge].load <= outcome.most_load) {
            fitting.push_back(candidate(layer.edges[edge].child, excess));
          } else {
            do_all_fit = false;
          }
        }
      }
      work += kWorkForCandidate * static_cast<double>(fitting.size() + work_of_masses);
      after.add(fitting, before.masses(set), do_all_fit ? outcome.with_higher_ones : outcome.probability);
      if (do_all_fit) break;
    }
  }
}

// Greedily, the candidate that saves most over those already kept. A saving only falls as others are kept, so one that
// is out of date is a ceiling, and needs working out again only when it comes to the top.
void CandidateSweep::thin(std::size_t depth, const States& before, double threshold, States& after,
                          double& work) const {
  constexpr double kUnseenFutures = 0.01;  // that any candidate is taken to save, so that likely states keep them all
  std::vector<std::int64_t> kept;
  std::vector<std::pair<int, std::int64_t>> savings;
  PeriodicCheck checkpoint(control_);
  for (TupleTable::Id set = 0; set < before.size(); ++set, checkpoint()) {
    InEachFuture best;
    best.fill(2 * kUnaffordable);
    // To save one fine in a future is taken to save that future.
    const double share_to_save = threshold * static_cast<double>(kCertain) / static_cast<double>(before.mass(set) + 1);
    const double least_saving = (share_to_save * static_cast<double>(best.size()) - kUnseenFutures) * overload_fine();
    kept.clear();
    savings.clear();
    for (const std::int64_t each : before.candidates(set)) savings.emplace_back(std::numeric_limits<int>::max(), each);
    std::ranges::make_heap(savings);
    while (!savings.empty() && (kept.empty() || savings.front().first > least_saving)) {
      std::ranges::pop_heap(savings);
      auto& [saving, each] = savings.back();
      InEachFuture with_it = stages_[depth].finishing[node_of(each)];
      saving = 0;
      for (std::size_t i = 0; i < best.size(); ++i) {
        with_it[i] = std::min(best[i], static_cast<Excess>(with_it[i] + excess_of(each)));
        saving += static_cast<Excess>(best[i] - with_it[i]);
      }
      work += kWorkForCandidate;
      if (saving < savings.front().first) {
        std::ranges::push_heap(savings);
        continue;
      }
      if (!kept.empty() && saving <= least_saving) break;
      kept.push_back(each);
      best = with_it;
      savings.pop_back();
    }
    after.add(kept, before.masses(set), kCertain);
  }
}

Rational CandidateSweep::run(const std::function<double()>& threshold, double& work) const {
  States states(most_excess_, control_);
  std::vector<std::int64_t> start{candidate(0, 0)};
  std::vector<Mass> nothing_spent(most_excess_ + 1);
  nothing_spent.front() = kCertain;
  states.add(start, nothing_spent, kCertain);
  for (std::size_t depth = 0; depth < flows_.layers.size(); ++depth) {
    States extended(most_excess_, control_);
    extend(depth, states, extended, work);
    states = States(most_excess_, control_);
    thin(depth + 1, extended, threshold(), states, work);
  }
  return states.size() == 0 ? 0 : ratio(BigInt(states.mass(0)), BigInt(kCertain));
}

}  // namespace flowrel
