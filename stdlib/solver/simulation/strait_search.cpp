#include "stdlib/solver/simulation/strait_search.hpp"

#include <numeric>
#include <set>
#include <tuple>

#include "stdlib/solver/cases/cuts.hpp"
#include "stdlib/solver/sampling/cut_search.hpp"
#include "stdlib/solver/sampling/known_failures.hpp"
#include "stdlib/solver/simulation/dispatcher.hpp"

namespace flowrel::simulation {
namespace {

/// Of all short steps. A hundred straits that each add this share would hardly show in an interval.
constexpr double kNegligibleStrait = 1e-5;

/// Without its stores. A single sink takes everything in other queries, so they refuse a way to it that has no limit.
Network network_to_search(const Steps& steps) {
  Network network = steps.network().with_stores(nullptr);
  const Capacity enough = (steps.largest_demand() / network.unit()).to_int64().value_or(0);
  if (steps.sink_count() > 1) return network;
  std::vector<Case> cases(network.cases()->listed().begin(), network.cases()->listed().end());
  for (Case& each : cases) {
    for (auto& [component, capacity] : each.capacities) {
      if (capacity.is_unlimited()) capacity = capacity.capped(enough);
    }
  }
  return network.with_unlimited_as(enough).with_cases(
      std::make_shared<const Cases>(std::move(cases), network.cases()->probabilities()));
}

class StraitSearch {
 public:
  StraitSearch(const Steps& steps, const Seasons& seasons, Random random, const Control& control)
      : steps_(steps),
        seasons_(seasons),
        network_(network_to_search(steps)),
        random_(random),
        control_(control),
        dispatcher_(steps, control),
        outages_(steps.chains()),
        quantiles_(steps.chains().size()) {}

  /// The cuts that bound the steps taken one by one. Returns whether no others can be short, but for risks.
  bool propose_cuts_of_cases() {
    Question question{network_};
    if (!network_.cases()->set_demands()) question.demand = {{network_.declared_demand()}};
    const Situations situations(question, control_);
    const Cuts cuts(situations, control_);
    for (std::size_t cut = 0; cut < cuts.size(); ++cut) {
      for (const Region& region : regions_of(steps_, cut_off_by(cuts.links(cut)))) propose(region, nullptr, 0);
    }
    return cuts.are_complete();
  }

  /// What is short in one ordinary state of each step, such as the week in which a line is switched off.
  void propose_from_each_step() {
    for (Step step = 0; step < steps_.count(); ++step) {
      draw_uniform();
      propose_from_state(step);
    }
  }

  /// Cuts of any width and sets of risks, as `estimate` finds them for that step alone.
  void propose_bottlenecks_of(Step step) {
    constexpr double kEffort = 2e5;
    const Network given = network_in(network_, network_.cases()->listed()[step]);
    const Question question{given, Measure::kReliability, {{given.declared_demand()}}};
    if (given.declared_demand() == 0) return;
    const sampling::Model model(question, question.demand);
    const double negligible = std::max(kNegligibleStrait * mass_ / static_cast<double>(steps_.count()), 1e-200);
    const sampling::KnownFailures known(model, sampling::search_cuts(model, negligible, kEffort, control_),
                                        sampling::KnownFailures::Emphasis::kProbability, random_.branch(step),
                                        control_);
    sampling::Sample sample = model.best_sample();
    for (std::size_t draw = 0; draw < std::min<std::size_t>(32 * known.size(), 2000); ++draw) {
      if (known.draw(random_, sample) == 0) continue;
      std::ranges::fill(quantiles_, 1);
      for (std::size_t v = 0; v < model.variables.size(); ++v) {
        const sampling::Variable& variable = model.variables[v];
        const auto chain = std::ranges::lower_bound(steps_.chains(), variable.input, {}, &Chain::input);
        if (chain == steps_.chains().end() || chain->input != variable.input) continue;
        quantiles_[chain - steps_.chains().begin()] =
            variable.at_most[sample.ranks[v]] - variable.probability[sample.ranks[v]] / 2;
      }
      propose_from_state(step);
    }
  }

  void propose_from_near_misses() {
    constexpr std::size_t kDrawsForLink = 50;
    const StraitDraws draws(steps_, straits_, {});
    for (std::size_t i = 0; i < std::min<std::size_t>(kDrawsForLink * steps_.graph().links.size(), 10'000); ++i)
      propose_from_state(draws.draw(random_, quantiles_));
  }

  /// Keeps those of the proposals that add enough, from the likeliest. Returns whether there were any.
  bool adopt() {
    // In words: about half a second for each round, and 200 MB in all.
    constexpr std::size_t kMostWork = 60'000'000;
    constexpr std::size_t kMostWords = 25'000'000;
    constexpr std::size_t kMostStraits = 400;
    std::size_t work = 0;
    std::vector<std::pair<double, const Proposal*>> ranked;
    for (const Proposal& proposal : proposals_) {
      control_.check();
      if (work > kMostWork) break;
      const Strait strait(steps_, seasons_, proposal.region, proposal.struck);
      work += strait.size();
      ranked.emplace_back(running_total_of(strait).back(), &proposal);
    }
    std::ranges::stable_sort(ranked, std::greater(), [](const auto& entry) { return entry.first; });
    const std::size_t before = straits_.size();
    for (const auto& [mass, proposal] : ranked) {
      if (mass <= kNegligibleStrait * mass_ || straits_.size() == kMostStraits || words_ > kMostWords) break;
      control_.check();
      Strait strait(steps_, seasons_, proposal->region, proposal->struck);
      const double added = mass * new_share_of(strait);
      if (added <= kNegligibleStrait * mass_) continue;
      mass_ += added;
      words_ += strait.size();
      straits_.push_back(std::move(strait));
    }
    proposals_.clear();
    return straits_.size() > before;
  }

  std::vector<Strait> take() { return std::move(straits_); }

 private:
  struct Proposal {
    Region region;
    std::vector<std::size_t> struck;
  };

  void draw_uniform() {
    for (double& quantile : quantiles_) quantile = random_.unit();
  }

  /// The vertices that the source cannot reach without these links of the network's normal form.
  [[nodiscard]] VertexSet cut_off_by(const std::vector<std::size_t>& links) const {
    State levels(steps_.graph().links.size(), 0);
    std::fill_n(levels.begin(), steps_.graph().component_count, 1);
    for (const std::size_t link : links) {
      if (link < network_.components().size()) levels[steps_.link_of(link)] = 0;
    }
    Flow flow(steps_.graph(), control_);
    flow.restart(levels);
    VertexSet side;
    flow.source_side(side);
    for (std::uint8_t& flag : side) flag = flag == 0 ? 1 : 0;
    return side;
  }

  [[nodiscard]] bool is_known(Step step) const {
    return std::ranges::any_of(straits_, [&](const Strait& strait) { return strait.may_be_short(step, quantiles_); });
  }

  void propose_from_state(Step step) {
    if (is_known(step)) return;
    outages_.assign(quantiles_);
    if (dispatcher_.serve(step, step + 1, outages_) == 0) return;
    for (const Region& region : dispatcher_.short_regions()) propose(region, &quantiles_, step);
  }

  /// The region under no risk, under each one that hits it, and under all of those that strike in a state.
  void propose(const Region& region, const Quantiles* state, Step step) {
    std::set<std::size_t> risks;
    for (const std::size_t chain : chains_into(steps_, region))
      risks.insert(steps_.chains()[chain].risks.begin(), steps_.chains()[chain].risks.end());
    const auto add = [&](const std::vector<std::size_t>& struck) {
      if (seen_.insert({region.links, region.sinks, struck}).second) proposals_.push_back({region, struck});
    };
    add({});
    std::vector<std::size_t> striking;
    for (const std::size_t risk : risks) {
      const bool strikes = state != nullptr && (*state)[risk] <= steps_.chains()[risk].strike_probability(step);
      if (strikes) striking.push_back(risk);
      if (strikes || state == nullptr) add({risk});
    }
    add(striking);
  }

  [[nodiscard]] std::vector<double> running_total_of(const Strait& strait) const {
    std::vector<double> totals(steps_.count());
    double total = 0;
    for (Step step = 0; step < steps_.count(); ++step) totals[step] = total += strait.probability(step);
    return totals;
  }

  /// Near copies of one wide cut could fill any list, and would only be drawn more often than they deserve.
  double new_share_of(const Strait& strait) {
    constexpr int kDraws = 128;
    const std::vector<double> totals = running_total_of(strait);
    int unknown = 0;
    for (int draw = 0; draw < kDraws; ++draw) {
      const Step step = sampling::index_of(totals, random_.unit() * totals.back());
      draw_uniform();
      strait.condition(step, strait.cells_needed(step, 0), random_, quantiles_);
      unknown += is_known(step) ? 0 : 1;
    }
    return static_cast<double>(unknown) / kDraws;
  }

  const Steps& steps_;
  const Seasons& seasons_;
  Network network_;
  Random random_;
  const Control& control_;
  Dispatcher dispatcher_;
  Outages outages_;
  Quantiles quantiles_;
  std::set<std::array<std::vector<std::size_t>, 3>> seen_;
  std::vector<Proposal> proposals_;
  std::vector<Strait> straits_;
  double mass_ = 0;  // the mean number of steps in which one of them is short
  std::size_t words_ = 0;
};

/// The tightest step of each season, and two that are more ordinary, in which other cuts may lead.
std::set<Step> steps_to_search(const Steps& steps, const Seasons& seasons) {
  std::vector<std::size_t> links(steps.graph().component_count);
  std::vector<std::size_t> sinks(steps.sink_count());
  std::vector<Step> order(steps.count());
  for (auto* places : {&links, &sinks, &order}) std::iota(places->begin(), places->end(), 0);
  const std::vector<Capacity> margins = steps.margins(links, sinks);
  std::ranges::stable_sort(order, {},
                           [&](Step step) { return static_cast<double>(margins[step]) - seasons.mean_loss[step]; });
  std::set<Step> chosen{order[order.size() / 16], order[order.size() / 2]};
  for (std::size_t season = 0; season < seasons.count; ++season)
    chosen.insert(*std::ranges::find(order, season, [&](Step step) -> std::size_t { return seasons.of_step[step]; }));
  return chosen;
}

/// Also says whether all cuts were looked at.
std::pair<std::vector<Strait>, bool> find_straits(const Steps& steps, const Seasons& seasons, Random random,
                                                  const Crew& crew) {
  constexpr int kMostRounds = 4;
  StraitSearch search(steps, seasons, random, crew.control());
  const bool has_all_cuts = search.propose_cuts_of_cases();
  search.adopt();
  if (has_all_cuts && steps.network().risks().empty()) return {search.take(), true};
  search.propose_from_each_step();
  search.adopt();
  for (const Step step : steps_to_search(steps, seasons)) {
    if (crew.is_late()) break;
    search.propose_bottlenecks_of(step);
    search.adopt();
  }
  for (int round = 0; round < kMostRounds && !crew.is_late(); ++round) {
    search.propose_from_near_misses();
    if (!search.adopt()) break;
  }
  return {search.take(), false};
}

}  // namespace

KnownStraits::KnownStraits(const Steps& steps, Random random, const Crew& crew) : seasons(steps) {
  bool are_complete = false;
  std::tie(straits, are_complete) = find_straits(steps, seasons, random, crew);
  const double doubt = are_complete ? 0.02 : 1;
  draws.emplace_back(steps, straits, Emphasis{.doubt = doubt});
  if (steps.stores().empty()) return;
  draws.emplace_back(steps, straits, Emphasis{{0.15, 0.25, 0.6, 1}, doubt});
  draws.emplace_back(steps, straits, Emphasis{{0.04, 0.16, 0.8, 1}, doubt});
}

}  // namespace flowrel::simulation
