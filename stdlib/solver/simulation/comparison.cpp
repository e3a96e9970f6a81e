#include "stdlib/solver/simulation/comparison.hpp"

#include <cmath>
#include <unordered_map>

#include "stdlib/solver/simulation/course.hpp"

namespace flowrel::simulation {
namespace {

void record_pair(Tally& tally, double first, double second) {
  tally.record(kFirstShortfall, first);
  tally.record(kDifference, second - first);
  tally.record(kDistance, std::abs(second - first));
}

/// The places of the chains that have one name in both networks.
std::vector<std::array<std::size_t, 2>> namesakes_of(const Steps& first, const Steps& second) {
  std::unordered_map<std::uint64_t, std::size_t> places;
  for (std::size_t i = 0; i < first.chains().size(); ++i) places.emplace(first.chains()[i].name, i);
  std::vector<std::array<std::size_t, 2>> pairs;
  for (std::size_t i = 0; i < second.chains().size(); ++i) {
    if (const auto found = places.find(second.chains()[i].name); found != places.end())
      pairs.push_back({found->second, i});
  }
  return pairs;
}

}  // namespace

Plan plain_comparison(const Steps& first, const Steps& second, const Control& control) {
  const std::array grains{first.grain().to_double(), second.grain().to_double()};
  const auto observe = [&, grains](Random& random, std::uint64_t count, Tally& tally) {
    std::array courses{Course(first, control), Course(second, control)};
    for (std::uint64_t i = 0; i < count; ++i) {
      const std::uint64_t seed = draw_seed(random);
      std::array<double, 2> totals{};
      for (const std::size_t side : {0, 1}) {
        courses[side].run_whole(seed, [&](Step /*step*/, Capacity shortfall) {
          totals[side] += static_cast<double>(shortfall) * grains[side];
        });
      }
      tally.begin_observation();
      record_pair(tally, totals[0], totals[1]);
    }
    return courses[0].work() + courses[1].work();
  };
  return {"whole histories", observe, static_cast<double>(first.count())};
}

Plan rare_comparison(const Steps& first, const StraitDraws& first_draws, const Steps& second,
                     const StraitDraws& second_draws, const Control& control) {
  const std::array grains{first.grain().to_double(), second.grain().to_double()};
  const auto observe = [&, grains, namesakes = namesakes_of(first, second)](Random& random, std::uint64_t count,
                                                                            Tally& tally) {
    std::array courses{Course(first, control), Course(second, control)};
    std::array quantiles{Quantiles(first.chains().size()), Quantiles(second.chains().size())};
    for (std::uint64_t i = 0; i < count; ++i) {
      const std::size_t leader = random.below(2);
      const Step step = (leader == 0 ? first_draws : second_draws).draw(random, quantiles[leader]);
      for (double& quantile : quantiles[1 - leader]) quantile = random.unit();
      for (const auto& places : namesakes)
        quantiles[1 - leader][places[1 - leader]] = quantiles[leader][places[leader]];
      const std::uint64_t seed = draw_seed(random);
      const auto shortfall = [&](std::size_t side) {
        return static_cast<double>(courses[side].shortfall_at(step, quantiles[side], seed)) * grains[side];
      };
      const std::array shortfalls{shortfall(0), shortfall(1)};
      tally.begin_observation();
      if (shortfalls[0] == 0 && shortfalls[1] == 0) continue;
      const double density = (first_draws.density(step, quantiles[0]) + second_draws.density(step, quantiles[1])) / 2;
      record_pair(tally, shortfalls[0] / density, shortfalls[1] / density);
    }
    return courses[0].work() + courses[1].work() + static_cast<double>(count) * 2 * second_draws.work();
  };
  return {"rare steps", observe, 2 / std::min(first_draws.least_density(), second_draws.least_density())};
}

}  // namespace flowrel::simulation
