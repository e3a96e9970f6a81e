// The capacity credit of networks with stores, by inverting a test: its interval holds the amounts at which the two
// shortfalls cannot be told apart.

#include <cmath>
#include <flowrel/cases.hpp>
#include <flowrel/errors.hpp>
#include <map>

#include "stdlib/solver/cases/more_demand.hpp"
#include "stdlib/solver/simulation/comparison.hpp"
#include "stdlib/solver/simulation/jobs.hpp"
#include "stdlib/solver/simulation/strait_search.hpp"

namespace flowrel {
namespace simulation {
namespace {

/// The better network with an amount added.
struct Loaded {
  Loaded(const Repairable& better, std::size_t sink, Capacity amount, const Control& control)
      : network(with_more_demand(better.network, sink, amount)), steps(network, better.repair, control) {}

  Network network;
  Steps steps;
  std::optional<KnownStraits> known;
};

class CreditSearch {
 public:
  CreditSearch(const Crew& crew, const Repairable& present, const Repairable& better, std::size_t sink,
               const SimulationOptions& options)
      : crew_(crew),
        better_(better),
        sink_(sink),
        options_(options),
        random_(options.seed),
        present_(present.network, present.repair, crew.control()) {}

  Estimate run() {
    constexpr int kFirstShare = 32;  // of the peak
    const Capacity stride = (present_.largest_demand() / kFirstShare).floor().to_int64().value_or(0) + 1;
    const Rational peak = largest_demand_of(better_.network, sink_);
    Capacity amount = 0;
    while (passes(amount, 1) && -amount < peak) amount = std::min(2 * amount, -stride);
    if (passes(amount, -1)) {
      throw InputError("the second network has the larger shortfall even with no demand at that sink",
                       "give the present network first, and the better one second");
    }
    for (amount = 0; !passes(amount, -1);) amount = std::max(2 * amount, stride);
    // The outer ends come last, and are searched for in all that is known by then.
    const auto [below, above] = crossing(0);
    const Capacity upper = crossing(-1).second - 1;
    const Capacity lower = crossing(1).first;
    const Capacity value = std::clamp(below + (above - 1 - below) / 2, lower, std::max(lower, upper));
    return {value, lower, std::max(lower, upper), samples_, is_too_wide_};
  }

 private:
  /// The better network's shortfall less the present one's.
  struct Excess {
    double value = 0;
    double margin = 0;  // of its 95% interval, either way
  };

  /// Whether the excess is above 0, at the lower end of its interval (-1), its value (0) or its upper end (1).
  bool passes(Capacity amount, int end) {
    auto found = tried_.find(amount);
    if (found == tried_.end()) found = tried_.emplace(amount, compare(amount)).first;
    return found->second.value + end * found->second.margin > 0;
  }

  /// An amount that does not pass, or the least that was tried, and one that does, so close that more work would not
  /// show.
  std::pair<Capacity, Capacity> crossing(int end) {
    const auto first = std::ranges::find_if(tried_, [&](const auto& entry) { return passes(entry.first, end); });
    if (first == tried_.begin()) return {first->first, first->first + 1};
    Capacity below = std::prev(first)->first;
    Capacity above = first->first;
    while (above - below > 1 && tried_[above].value - tried_[below].value > tried_[below].margin / 2) {
      if (crew_.is_late()) {
        is_too_wide_ = true;
        break;
      }
      const Capacity middle = below + (above - below) / 2;
      (passes(middle, end) ? above : below) = middle;
    }
    return {below, above};
  }

  [[nodiscard]] Plan plan_for(const Steps& loaded) const {
    if (!emphasis_) return plain_comparison(present_, loaded, crew_.control());
    const auto draws_of = [&](const KnownStraits& known) -> const StraitDraws& {
      return known.draws[std::min(*emphasis_, known.draws.size() - 1)];
    };
    return rare_comparison(present_, draws_of(*known_), loaded, draws_of(*planned_->known), crew_.control());
  }

  void plan_at(Capacity amount) {
    planned_.emplace(better_, sink_, amount, crew_.control());
    const auto rare_plans = [&] {
      if (!known_) known_.emplace(present_, random_.branch(kSearchStream), crew_);
      planned_->known.emplace(planned_->steps, random_.branch(kSearchStream), crew_);
      std::vector<Plan> plans;
      while (plans.size() < std::max(known_->draws.size(), planned_->known->draws.size())) {
        emphasis_ = plans.size();
        plans.emplace_back(plan_for(planned_->steps)).variant = emphasis_;
      }
      return plans;
    };
    static constexpr std::array<std::size_t, 1> kJudged{kFirstShortfall};
    const Plan plan =
        choose_plan(options_.method, plain_comparison(present_, planned_->steps, crew_.control()), rare_plans,
                    {kComparedCount, kJudged, options_.relative.to_double()}, random_.branch(kTrialStream), crew_);
    emphasis_ = plan.variant;
    crew_.control().note("method", plan.name);
  }

  /// Samples until the sign is beyond doubt, or the excess is known well enough.
  Excess compare(Capacity amount) {
    constexpr double kBeyondDoubt = 2.5;  // margins, which is five standard errors
    constexpr double kNear = 3;           // as a ratio of the shortfalls; one plan serves for all amounts so near
    if (!is_near_) plan_at(amount);
    const Loaded loaded(better_, sink_, amount, crew_.control());
    Series series(plan_for(loaded.steps), kComparedCount, random_.branch(kSampleStream), crew_);
    const Tally& tally = series.tally();
    while (true) {
      series.grow(1.5);
      const double present = tally.mean(kFirstShortfall);
      const double unseen = series.typical(kDistance) / tally.count();
      const Excess excess{tally.mean(kDifference), tally.score_interval(kDifference, 0, unseen).above};
      // A difference that has not shown yet means little until the present shortfall itself is known.
      const sampling::Interval own =
          series.interval(kFirstShortfall, kFirstShortfall, present_.largest_demand().to_double());
      const bool is_known = own.above <= present / 4 && 2 * excess.margin <= options_.relative.to_double() * present;
      const bool is_clear = std::abs(excess.value) > kBeyondDoubt * excess.margin;
      if (!is_known && !is_clear && !series.is_spent(present > 0)) continue;
      is_too_wide_ = is_too_wide_ || (!is_known && !is_clear);
      is_near_ = is_near_ || (present < kNear * (present + excess.value) && present + excess.value < kNear * present);
      samples_ += static_cast<std::uint64_t>(tally.count());
      return excess;
    }
  }

  const Crew& crew_;
  const Repairable& better_;
  std::size_t sink_;
  const SimulationOptions& options_;
  Random random_;
  Steps present_;
  std::optional<KnownStraits> known_;  // of the present network
  std::optional<Loaded> planned_;
  std::optional<std::size_t> emphasis_;  // the place of the draws, or nothing for whole histories
  bool is_near_ = false;
  std::map<Capacity, Excess> tried_;
  std::uint64_t samples_ = 0;
  bool is_too_wide_ = false;
};

}  // namespace

Estimate credit_with(const Crew& crew, const Repairable& present, const Repairable& better, std::size_t sink,
                     const SimulationOptions& options) {
  return CreditSearch(crew, present, better, sink, options).run();
}

}  // namespace simulation

Estimate simulated_credit(const Repairable& present, const Repairable& better, std::size_t sink,
                          const SimulationOptions& options, Control& control) {
  for (const Repairable* each : {&present, &better}) simulation::check_simulation(each->network, each->repair, options);
  if (sink >= better.network.sinks().size()) throw InputError("the sink is not in the better network");
  if (present.network.cases()->listed().size() != better.network.cases()->listed().size())
    throw InputError("the two networks have different numbers of steps", "give both the same cases");
  Estimate credit;
  simulation::share_job(
      options, control,
      [&](MessageWriter& write) {
        write(simulation::Task::kCredit, present.network, present.repair, better.network, better.repair, sink);
      },
      [&](const simulation::Crew& crew) { credit = simulation::credit_with(crew, present, better, sink, options); });
  return credit;
}

}  // namespace flowrel
