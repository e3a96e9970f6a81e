#include "stdlib/solver/cases/situations.hpp"

#include <flowrel/errors.hpp>
#include <flowrel/flow.hpp>
#include <numeric>

namespace flowrel {
namespace {

template <class Value>
void set_change(Changes<Value>& changes, std::size_t place, Value value) {
  const auto at =
      std::partition_point(changes.begin(), changes.end(), [&](const auto& old) { return old.first < place; });
  if (at != changes.end() && at->first == place) {
    at->second = std::move(value);
  } else {
    changes.emplace(at, place, std::move(value));
  }
}

/// The case, with this distribution for the component and no `fails` on top of it.
void settle_component(Case& in, std::size_t component, Distribution capacity) {
  set_change(in.capacities, component, std::move(capacity));
  std::erase_if(in.fails, [&](const auto& change) { return change.first == component; });
}

}  // namespace

std::span<const Case> cases_or_unchanged(const Network& network) {
  static const Case unchanged{1};
  return network.cases() ? network.cases()->all() : std::span(&unchanged, 1);
}

bool follows_demands_of_cases(const Question& question) {
  const Measure measure = question.measure;
  const bool has_demand = measure != Measure::kExpectedFlow && measure != Measure::kConnectivity &&
                          measure != Measure::kQuickestReliability && measure != Measure::kProbability &&
                          !question.event && !(measure == Measure::kMaxDemand && question.network.traffic());
  return has_demand && question.network.cases() && question.network.cases()->set_demands();
}

std::vector<DemandCase> demand_in(const Question& question, const Case& in) {
  const Network& network = question.network;
  if (!follows_demands_of_cases(question)) return question.demand;
  if (network.traffic()) return {{1}};
  Rational total;
  for (std::size_t sink = 0; sink < network.sinks().size(); ++sink) {
    const Rational* own = find_change(in.demands, sink);
    total += own != nullptr ? *own : network.sinks()[sink].demand.value_or(0);
  }
  return {{total}};
}

Capacity level_that_is_enough(const Question& question) {
  const Network& network = question.network;
  Rational largest = 1;
  for (const Case& in : cases_or_unchanged(network)) {
    for (const DemandCase& each : demand_in(question, in)) largest = std::max(largest, each.amount.ceil());
  }
  Rational share = 1;
  for (const Risk& risk : network.risks()) {
    if (risk.leaves > 0) share = std::min(share, risk.leaves);
  }
  return *std::min((largest / share).ceil(), Rational(kMaxCapacity)).to_int64();
}

Capacity largest_flow_in_cases(const Network& network, const Control& control) {
  if (!network.cases()) return max_flow(network, control);
  Capacity largest = 0;
  for (const Case& in : network.cases()->all()) {
    control.check();
    if (!in.probability.is_zero()) largest = std::max(largest, max_flow(network_in(network, in), control));
  }
  return largest;
}

Odds Odds::of(const Distribution& before, const Rational* fails) {
  Odds odds{.levels = {}, .probabilities = {}, .highest = before.max()};
  const bool can_fail = fails != nullptr && !fails->is_zero();
  if (can_fail) {
    odds.levels.push_back(0);
    odds.probabilities.push_back(fails->to_double());
    if (*fails == 1) return odds;
  }
  const double holds = can_fail ? (1 - *fails).to_double() : 1;
  for (const auto& [level, probability] : before) {
    if (odds.levels.empty() || level > 0) {
      odds.levels.push_back(level);
      odds.probabilities.push_back(0);
    }
    odds.probabilities.back() += holds * probability.to_double();
  }
  return odds;
}

std::uint64_t hash_of_changes(const Case& in, bool with_demands) {
  std::uint64_t hash = 0;
  const auto mix = [&](std::uint64_t word) { hash = scramble(hash ^ word); };
  for (const auto& [component, capacity] : in.capacities) {
    for (const auto& [level, probability] : capacity) mix(component + scramble(level) + probability.hash());
  }
  for (const auto* numbers : {&in.fails, &in.risks, with_demands ? &in.demands : &in.risks}) {
    for (const auto& [place, probability] : *numbers) mix(scramble(place) + probability.hash());
  }
  if (with_demands && in.factor) mix(in.factor->hash());
  return hash;
}

Capacity Odds::level_at(double quantile) const {
  std::size_t rank = 0;
  while (rank + 1 < levels.size() && (quantile -= probabilities[rank]) > 0) ++rank;
  return levels[rank];
}

Situations::Situations(const Question& question, const Control& control) : question_(question) {
  find_random_components();
  make_graph();
  for (const std::size_t component : random_)
    odds_.push_back(Odds::of(network().components()[component].capacity, nullptr));
  const bool cases_set_demands = network().cases() && network().cases()->set_demands();
  std::unordered_multimap<std::uint64_t, std::pair<Case, std::size_t>> known;
  PeriodicCheck checkpoint(control, 64);
  for (const Case& in : cases_or_unchanged(network())) {
    checkpoint();
    if (in.probability.is_zero()) continue;
    Case part = random_part(in);
    const std::uint64_t hash = hash_of_changes(part, false);
    const auto [first, end] = known.equal_range(hash);
    const auto same = std::find_if(first, end, [&](const auto& entry) { return entry.second.first == part; });
    const std::size_t profile = same != end ? same->second.second : profiles_.size();
    if (same == end) {
      profiles_.push_back(profile_of(part));
      known.emplace(hash, std::pair(std::move(part), profile));
    }
    const bool repeats = !all_.empty() && cases_set_demands && all_.back().in->probability == in.probability;
    const double probability = repeats ? all_.back().probability : in.probability.to_double();
    if (cases_set_demands) {
      all_.push_back({&in, nullptr, probability, profile});
      continue;
    }
    for (const DemandCase& asked : question.demand) {
      if (!asked.probability.is_zero())
        all_.push_back({&in, &asked, probability * asked.probability.to_double(), profile});
    }
  }
  State levels;
  for (const Situation& situation : all_) {
    running_total_.push_back((running_total_.empty() ? 0 : running_total_.back()) + situation.probability);
    largest_demand_ = std::max(largest_demand_, set_levels(situation, levels));
  }
}

void Situations::find_random_components() {
  const std::vector<Component>& components = network().components();
  const std::span<const Case> cases = cases_or_unchanged(network());
  std::vector<bool> is_random(components.size(), false);
  std::vector<std::size_t> times_changed(components.size(), 0);
  for (const Case& in : cases) {
    for (const auto& [component, capacity] : in.capacities) {
      ++times_changed[component];
      if (!capacity.is_certain()) is_random[component] = true;
    }
    for (const auto& [component, fails] : in.fails) is_random[component] = is_random[component] || !fails.is_zero();
  }
  random_places_.resize(components.size());
  for (std::size_t i = 0; i < components.size(); ++i) {
    if (!is_random[i] && (times_changed[i] == cases.size() || components[i].capacity.is_certain())) continue;
    random_places_[i] = random_.size();
    random_.push_back(i);
  }
}

void Situations::make_graph() {
  if (network().traffic()) {
    graph_.component_count = network().components().size();
    for (const Component& component : network().components()) graph_.links.push_back({.capacity = component.capacity});
  } else {
    graph_ = normal_form(network_in(network(), cases_or_unchanged(network()).front()));
  }
  if (network().sinks().size() == 1) {
    const NodeId only = std::exchange(graph_.sink, graph_.vertex_count++);
    graph_.links.push_back({only, graph_.sink, kNoNode, kNoNode, Distribution::unlimited()});
  }
  for (std::size_t link = 0; link < first_outlet(); ++link) {
    if (random_place(link)) continue;
    const bool is_component = link < graph_.component_count;
    unchanged_levels_.emplace_back(link, is_component ? network().components()[link].capacity.max() : kUnlimited);
  }
}

Case Situations::random_part(const Case& in) const {
  Case part{.risks = in.risks};
  std::copy_if(in.capacities.begin(), in.capacities.end(), std::back_inserter(part.capacities),
               [&](const auto& change) { return random_places_[change.first].has_value(); });
  std::copy_if(in.fails.begin(), in.fails.end(), std::back_inserter(part.fails),
               [](const auto& change) { return !change.second.is_zero(); });
  return part;
}

Profile Situations::profile_of(const Case& in) {
  Profile profile;
  for (std::size_t place = 0; place < random_.size(); ++place) {
    const std::size_t component = random_[place];
    const Rational* fails = find_change(in.fails, component);
    const bool is_changed = fails != nullptr || find_change(in.capacities, component) != nullptr;
    profile.odds.push_back(is_changed
                               ? &odds_.emplace_back(Odds::of(capacity_before_fails(network(), in, component), fails))
                               : &odds_[place]);
  }
  for (std::size_t risk = 0; risk < network().risks().size(); ++risk)
    profile.risks.push_back(probability_of_risk_in(network(), in, risk).to_double());
  return profile;
}

std::optional<std::size_t> Situations::random_place(std::size_t link) const {
  return link < random_places_.size() ? random_places_[link] : std::nullopt;
}

bool Situations::can_risks_strike() const {
  return std::any_of(profiles_.begin(), profiles_.end(), [](const Profile& profile) {
    return std::any_of(profile.risks.begin(), profile.risks.end(), [](double probability) { return probability > 0; });
  });
}

bool Situations::are_demands_whole() const {
  return std::all_of(question_.demand.begin(), question_.demand.end(),
                     [](const DemandCase& each) { return each.amount.is_integer(); });
}

Capacity Situations::set_levels(const Situation& situation, State& levels) const {
  levels.resize(graph_.links.size());
  for (const auto& [link, level] : unchanged_levels_) levels[link] = level;
  for (const auto& [component, capacity] : situation.in->capacities) {
    if (!random_places_[component]) levels[component] = capacity.max();
  }
  const std::vector<Sink>& sinks = network().sinks();
  if (sinks.empty()) return 1;
  const auto outlets = levels.begin() + static_cast<std::ptrdiff_t>(first_outlet());
  if (situation.asked == nullptr) {
    std::transform(sinks.begin(), sinks.end(), outlets, [](const Sink& sink) { return sink.demand.value_or(0); });
    for (const auto& [sink, amount] : situation.in->demands)
      levels[first_outlet() + sink] = amount.to_int64().value_or(0);
    return std::accumulate(outlets, levels.end(), Capacity{0});
  }
  const Capacity demand = situation.asked->amount.ceil().to_int64().value_or(kMaxCapacity);
  std::transform(sinks.begin(), sinks.end(), outlets,
                 [&](const Sink& sink) { return sinks.size() == 1 ? demand : sink.demand.value_or(demand); });
  std::copy(situation.asked->of_sinks.begin(), situation.asked->of_sinks.end(), outlets);
  return demand;
}

std::size_t Situations::draw_situation(Random& random) const {
  return std::lower_bound(running_total_.begin(), running_total_.end(), random.unit() * running_total_.back()) -
         running_total_.begin();
}

void Situations::draw_levels(const Situation& situation, Random& random, State& levels) const {
  const Profile& profile = profiles_[situation.profile];
  for (std::size_t place = 0; place < random_.size(); ++place)
    levels[random_[place]] = profile.odds[place]->draw(random);
}

void Situations::draw_strikes(const Situation& situation, Random& random, std::vector<bool>& strikes) const {
  strikes.clear();
  for (const double probability : profiles_[situation.profile].risks) strikes.push_back(random.unit() <= probability);
}

void Situations::apply_strikes(const std::vector<bool>& strikes, State& levels) const {
  if (std::find(strikes.begin(), strikes.end(), true) == strikes.end()) return;
  const State own = levels;
  for (std::size_t i = 0; i < strikes.size(); ++i) {
    if (!strikes[i]) continue;
    const Risk& risk = network().risks()[i];
    for (const std::size_t hit : risk.hits) levels[hit] = std::min(levels[hit], risk.left_of(own[hit]));
  }
}

std::optional<Network> with_outcomes_as_cases(const Network& network, const std::vector<std::size_t>& settled,
                                              std::size_t most, const Control& control) {
  // Each case goes with the smallest share that the risks so far have left each component.
  using Struck = std::pair<Case, Changes<const Risk*>>;
  std::vector<Struck> cases;
  for (const Case& in : cases_or_unchanged(network)) cases.emplace_back(in, Changes<const Risk*>()).first.tags.clear();
  PeriodicCheck checkpoint(control, 64);
  const auto split_each = [&](const auto& split) {
    for (const Struck& old : std::exchange(cases, {})) {
      checkpoint();
      if (cases.size() > most) break;
      split(old, [&](const Rational& probability) -> Struck* {
        // An impossible case stays, since it may be the only one that sets demands.
        if (probability.is_zero()) return nullptr;
        cases.push_back(old);
        cases.back().first.probability *= probability;
        return &cases.back();
      });
    }
    return cases.size() <= most;
  };
  for (const std::size_t component : settled) {
    const bool fits = split_each([&](const Struck& old, const auto& add) {
      for (const auto& [level, probability] : capacity_in(network, old.first, component)) {
        if (Struck* part = add(probability)) settle_component(part->first, component, level);
      }
    });
    if (!fits) return std::nullopt;
  }
  for (std::size_t i = 0; i < network.risks().size(); ++i) {
    const Risk& risk = network.risks()[i];
    const bool fits = split_each([&](const Struck& old, const auto& add) {
      const Rational& strikes = probability_of_risk_in(network, old.first, i);
      add(1 - strikes);
      Struck* part = add(strikes);
      for (std::size_t hit = 0; part != nullptr && hit < risk.hits.size(); ++hit) {
        const Risk* const* worst = find_change(part->second, risk.hits[hit]);
        if (worst == nullptr || risk.leaves < (*worst)->leaves) set_change(part->second, risk.hits[hit], &risk);
      }
    });
    if (!fits) return std::nullopt;
  }
  std::vector<Case> plain;
  for (auto& [in, blows] : cases) {
    checkpoint();
    for (const auto& [component, risk] : blows) {
      const Distribution own = capacity_in(network, in, component);
      std::vector<Outcome> outcomes(own.begin(), own.end());
      for (Outcome& outcome : outcomes) outcome.level = risk->left_of(outcome.level);
      settle_component(in, component, Distribution::merged(std::move(outcomes)));
    }
    in.risks.clear();
    plain.push_back(std::move(in));
  }
  return network.with_cases(nullptr).with_risks({}).with_cases(
      std::make_shared<const Cases>(std::move(plain), Cases::Probabilities::kGiven));
}

}  // namespace flowrel
