#include "stdlib/solver/sampling/known_failures.hpp"

#include <tuple>

namespace flowrel::sampling {
namespace {

constexpr std::size_t kMostTailSums = 512;
// A bottleneck that is left out is still sampled, with the unknown ones. These bound the time and memory of the rest.
constexpr std::size_t kMostBottleneckLevels = 4096;
constexpr std::size_t kMostTableEntries = std::size_t{1} << 22U;
constexpr double kNegligibleShare = 1e-6;
/// Past this sum they overlap so much that plain sampling does better.
constexpr double kMostTotalChance = 0.5;

bool bottleneck_before(const Bottleneck& a, const Bottleneck& b) {
  if (a.need != b.need) return a.need < b.need;
  return std::lexicographical_compare(a.terms.begin(), a.terms.end(), b.terms.begin(), b.terms.end(),
                                      [](const Bottleneck::Term& x, const Bottleneck::Term& y) {
                                        return std::tie(x.link, x.weight) < std::tie(y.link, y.weight);
                                      });
}

std::vector<Bottleneck> likeliest_first(const Model& model, std::vector<Bottleneck> met, const Control& control) {
  std::sort(met.begin(), met.end(), bottleneck_before);
  met.erase(std::unique(met.begin(), met.end()), met.end());
  std::vector<std::pair<double, std::size_t>> ranking;
  for (std::size_t i = 0; i < met.size(); ++i) {
    control.check();
    std::size_t levels = 0;
    for (const Bottleneck::Term& term : met[i].terms)
      levels += model.variables[model.variable_of[term.link]].levels.size();
    if (levels <= kMostBottleneckLevels) ranking.emplace_back(-ChokeSampler(model, met[i]).chance(), i);
  }
  std::sort(ranking.begin(), ranking.end());
  std::vector<Bottleneck> ranked;
  ranked.reserve(ranking.size());
  for (const auto& [key, i] : ranking) ranked.push_back(std::move(met[i]));
  return ranked;
}

}  // namespace

ChokeSampler::ChokeSampler(const Model& model, Bottleneck bottleneck)
    : model_(&model), bottleneck_(std::move(bottleneck)), tails_(bottleneck_.terms.size() + 1) {
  tails_.back() = {{0}, {1}};
  for (std::size_t term = bottleneck_.terms.size(); term-- > 0;) tails_[term] = tail_from(term);
}

const Variable& ChokeSampler::variable(std::size_t term) const {
  return model_->variables[model_->variable_of[bottleneck_.terms[term].link]];
}

ChokeSampler::Tail ChokeSampler::tail_from(std::size_t term) const {
  const Variable& own = variable(term);
  const Tail& rest = tails_[term + 1];
  std::vector<std::pair<Cost, double>> sums;
  for (std::size_t k = 0; k < own.levels.size(); ++k) {
    const std::size_t sorted = sums.size();
    for (std::size_t r = 0; r < rest.sums.size(); ++r) {
      const Cost sum = bottleneck_.terms[term].weight * own.levels[k] + rest.sums[r];
      if (sum >= bottleneck_.need) break;
      sums.emplace_back(sum, own.chance[k] * (rest.at_most[r] - (r > 0 ? rest.at_most[r - 1] : 0)));
    }
    std::inplace_merge(sums.begin(), sums.begin() + sorted, sums.end(),
                       [](const auto& a, const auto& b) { return a.first < b.first; });
  }
  const Cost close = sums.size() > kMostTailSums ? (sums.back().first - sums.front().first) / kMostTailSums : 0;
  Tail tail;
  for (const auto& [sum, chance] : sums) {
    if (tail.sums.empty() || sum - tail.sums.back() > close) {
      tail.sums.push_back(sum);
      tail.at_most.push_back(tail.at_most.empty() ? 0 : tail.at_most.back());
    }
    tail.at_most.back() += chance;
  }
  return tail;
}

double ChokeSampler::chance_below(std::size_t term, Cost amount) const {
  const Tail& tail = tails_[term];
  const auto below = std::lower_bound(tail.sums.begin(), tail.sums.end(), amount) - tail.sums.begin();
  return below == 0 ? 0 : tail.at_most[below - 1];
}

std::size_t ChokeSampler::table_size() const {
  std::size_t entries = 0;
  for (const Tail& tail : tails_) entries += tail.sums.size();
  return entries;
}

double ChokeSampler::draw(Random& random, State& state) const {
  double weight = 1;
  Cost left = bottleneck_.need;
  for (std::size_t term = 0; term < bottleneck_.terms.size(); ++term) {
    const Variable& own = variable(term);
    const Cost factor = bottleneck_.terms[term].weight;
    const auto share = [&](std::size_t k) {
      return own.chance[k] * chance_below(term + 1, left - factor * own.levels[k]);
    };
    double total = 0;
    std::size_t possible = 0;
    for (; possible < own.levels.size() && share(possible) > 0; ++possible) total += share(possible);
    if (possible == 0) return 0;
    weight *= total / chance_below(term, left);
    std::size_t k = 0;
    for (double point = random.unit() * total - share(0); point > 0 && k + 1 < possible;) point -= share(++k);
    state[own.link] = own.levels[k];
    left -= factor * own.levels[k];
  }
  return weight;
}

KnownFailures::KnownFailures(const Model& model, std::vector<Bottleneck> met, const Control& control) {
  // Every sample looks at them all, which should not cost much more than a flow.
  const std::size_t most = std::clamp<std::size_t>(2 * model.graph.links.size(), 128, 2048);
  std::size_t entries = 0;
  std::vector<bool> involved(model.graph.links.size(), false);
  for (Bottleneck& bottleneck : likeliest_first(model, std::move(met), control)) {
    ChokeSampler sampler(model, std::move(bottleneck));
    entries += sampler.table_size();
    if (size() == most || entries > kMostTableEntries || sampler.chance() <= kNegligibleShare * total_chance_ ||
        total_chance_ + sampler.chance() > kMostTotalChance) {
      break;
    }
    for (const Bottleneck::Term& term : sampler.bottleneck().terms) involved[term.link] = true;
    shares_.push_back(total_chance_ += sampler.chance());
    samplers_.push_back(std::move(sampler));
  }
  for (double& share : shares_) share /= total_chance_;
  for (const Variable& variable : model.variables) {
    if (involved[variable.link]) involved_.push_back(&variable);
  }
}

bool KnownFailures::explains(const State& state) const {
  return std::any_of(samplers_.begin(), samplers_.end(),
                     [&](const ChokeSampler& known) { return known.bottleneck().chokes(state); });
}

// A state in which n bottlenecks choke can be drawn for any of them, so it counts 1/n.
double KnownFailures::sample(Random& random, State& scratch) const {
  for (const Variable* variable : involved_)
    scratch[variable->link] = variable->levels[place_of(variable->at_most, random.unit())];
  const double weight = samplers_[place_of(shares_, random.unit())].draw(random, scratch);
  if (weight == 0) return 0;
  const auto choking = std::count_if(samplers_.begin(), samplers_.end(),
                                     [&](const ChokeSampler& known) { return known.bottleneck().chokes(scratch); });
  return weight / static_cast<double>(choking);
}

}  // namespace flowrel::sampling
