#include "stdlib/solver/traffic/length_bound.hpp"

#include <cmath>
#include <numeric>

#include "stdlib/solver/number/whole_amounts.hpp"

namespace flowrel::traffic {
namespace {

/// With lengths up to this, distances fit a word, and sums of length * level a Cost.
constexpr std::int64_t kLongest = std::int64_t{1} << 24;

Cost as_cost(const Rational& whole) {
  constexpr std::int64_t kHalf = std::int64_t{1} << 62;
  const Rational high = (whole / kHalf).floor();
  return Cost{high.to_int64().value()} * kHalf + (whole - high * kHalf).to_int64().value();
}

}  // namespace

Cost LengthBound::offered(const State& levels) const {
  Cost sum = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) sum += Cost{weights[i]} * levels[i];
  return sum;
}

BoundMaker::BoundMaker(const TrafficGraph& graph, Rational factor)
    : graph_(graph), factor_(std::move(factor)), tree_(graph) {
  for (const Rational& amount : graph.amounts) denominator_ = lcm(denominator_, denominator_of(amount));
  for (const Rational& amount : graph.amounts)
    numerators_.push_back(numerator_of(amount) * (denominator_ / denominator_of(amount)));
}

// The distances are those over the open channels. A closed channel then gets the least length at which it shortens none
// of them, so the bound holds when it is open too. A line that has no way counts as one step further than any other.
std::optional<LengthBound> BoundMaker::bound_of(const State& levels, const std::vector<std::int64_t>& lengths) {
  const std::vector<char> is_open = graph_.open_channels(levels);
  std::vector<std::int64_t> final_lengths = lengths;
  std::vector<int> closed;
  for (int channel = 0; channel < graph_.channel_count(); ++channel) {
    if (is_open[channel] == 0) final_lengths[closed.emplace_back(channel)] = 0;
  }
  BigInt volume;
  for (const Origin& origin : graph_.commodities.origins) {
    tree_.grow_from(origin.vertex, lengths, is_open);
    const std::int64_t beyond = tree_.distance[tree_.order.back()] + 1;
    const auto distance = [&](int vertex) { return tree_.reaches(vertex) ? tree_.distance[vertex] : beyond; };
    std::int64_t furthest = 0;
    for (const auto& [vertex, line] : origin.destinations) {
      if (distance(vertex) > 0) volume += numerators_[line] * distance(vertex);
      furthest = std::max(furthest, distance(vertex));
    }
    for (const int channel : closed) {
      for (const int index : graph_.edges_of(channel)) {
        const Edge& edge = graph_.edges[index];
        final_lengths[channel] =
            std::max(final_lengths[channel], std::min(distance(edge.head), furthest) - distance(edge.tail));
      }
    }
  }
  for (const PinnedLine& pinned : graph_.commodities.pinned) {
    std::optional<std::int64_t> shortest;
    for (const Route& path : pinned.routes) {
      if (is_usable(path, is_open)) shortest = std::min(shortest.value_or(INT64_MAX), length_of(path, lengths));
    }
    const std::int64_t distance = shortest.value_or(1);
    volume += numerators_[pinned.line] * distance;
    for (const Route& path : pinned.routes) {
      const std::int64_t lacking = distance - length_of(path, final_lengths);
      if (lacking <= 0) continue;
      final_lengths[*std::find_if(path.channels.begin(), path.channels.end(),
                                  [&](int channel) { return is_open[channel] == 0; })] += lacking;
    }
  }
  LengthBound bound{std::vector<std::int64_t>(levels.size()), ratio(volume, denominator_)};
  for (int channel = 0; channel < graph_.channel_count(); ++channel)
    bound.weights[graph_.component_of[channel]] += final_lengths[channel];
  bound.needed = as_cost((bound.volume * factor_).ceil());
  return bound.offered(levels) < bound.needed ? std::optional(std::move(bound)) : std::nullopt;
}

std::optional<LengthBound> BoundMaker::disconnection(const State& levels) {
  return bound_of(levels, std::vector<std::int64_t>(graph_.channel_count(), 0));
}

std::optional<LengthBound> BoundMaker::rounded(const State& levels, const std::vector<double>& lengths,
                                               bool only_coarsely) {
  const double longest = lengths.empty() ? 0 : *std::max_element(lengths.begin(), lengths.end());
  if (!(longest > 0) || !std::all_of(lengths.begin(), lengths.end(), [](double each) { return std::isfinite(each); }))
    return std::nullopt;
  std::vector<std::int64_t> tried;
  for (const std::int64_t steps : {std::int64_t{1}, std::int64_t{2}, std::int64_t{12}, kLongest}) {
    if (only_coarsely && steps > 1) break;
    std::vector<std::int64_t> whole;
    std::int64_t divisor = 0;
    for (const double length : lengths) {
      divisor = std::gcd(
          divisor, whole.emplace_back(std::llround(std::max(length, 0.0) / longest * static_cast<double>(steps))));
    }
    for (std::int64_t& length : whole) length /= divisor;
    if (whole == tried) continue;
    if (std::optional<LengthBound> bound = bound_of(levels, whole)) return bound;
    tried = std::move(whole);
  }
  return std::nullopt;
}

std::optional<LengthBound> BoundMaker::exact(const State& levels, const std::vector<Rational>& lengths) {
  const Rational longest = lengths.empty() ? 0 : *std::max_element(lengths.begin(), lengths.end());
  if (longest.is_zero()) return std::nullopt;
  Rational steps = 1;
  for (const Rational& length : lengths) widen_scale(steps, length / longest);
  if (steps > kLongest) return std::nullopt;
  std::vector<std::int64_t> whole;
  whole.reserve(lengths.size());
  for (const Rational& length : lengths) whole.push_back((length / longest * steps).to_int64().value());
  return bound_of(levels, whole);
}

}  // namespace flowrel::traffic
