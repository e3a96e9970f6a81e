#pragma once

#include "stdlib/solver/model/random.hpp"
#include "stdlib/solver/simulation/steps.hpp"

namespace flowrel::simulation {

inline std::uint64_t draw_seed(Random& random) { return random.below(UINT64_MAX); }

/// Quantiles from their true distribution. A chain's depends on the seed and on its name alone.
void draw_quantiles(const std::vector<Chain>& chains, std::uint64_t seed, Quantiles& quantiles);

/// The chains' quantiles in the steps before and after one in which they are given. It is drawn as far as it is looked
/// at, and a chain's part of it depends on the seed and on its name alone.
class History {
 public:
  explicit History(const Steps& steps);

  void begin(Step origin, const Quantiles& quantiles, std::uint64_t seed);
  /// Those of the steps from `first` up to `end`, until the next call.
  const Outages& outages_in(Step first, Step end);
  /// Roughly in nanoseconds, so far.
  [[nodiscard]] double work() const { return work_; }

 private:
  /// So many steps are drawn at once. Most chains stay at their highest level throughout, which one number shows.
  static constexpr Step kBlock = 32;

  /// Steps of one block in which a chain has one low quantile.
  struct Spell {
    std::size_t chain = 0;
    Step first = 0;
    Step last = 0;
    double quantile = 0;
  };

  /// How often a chain's quantile changes in a way that can matter. Where its laws differ, this is the most.
  struct Pace {
    std::uint64_t name = 0;
    double low = 0;
    double stays_high = 0;  // the probability, for a whole block
    double high_scale = 0;  // times the logarithm of a uniform number, these give the steps until a change
    double low_scale = 0;
  };

  /// One end of the known steps.
  struct Edge {
    bool is_forward = false;
    Step step = 0;
    Quantiles quantiles{};

    [[nodiscard]] Step beyond(Step distance) const { return is_forward ? step + distance : step - distance; }
  };

  void extend(Edge& edge);
  void walk(std::size_t chain, Edge& edge, Step count, double first_draw, Random& random);

  const Steps& steps_;
  std::vector<Pace> paces_;
  std::vector<std::vector<Spell>> blocks_;
  Edge earliest_{false};
  Edge latest_{true};
  std::uint64_t seed_ = 0;
  Outages outages_;
  double work_ = 0;
};

}  // namespace flowrel::simulation
