#pragma once

#include <flowrel/network.hpp>
#include <vector>

namespace flowrel::scenarios {

/// For each cause, how far it has gone wrong: 0 is not at all.
using Steps = std::vector<std::size_t>;

/// The causes whose steps lie between two limits.
struct StepRange {
  Steps least;
  Steps most;
  /// Only the failures count whose cut has each of these vertices on the source's side, or not, as it says.
  std::vector<std::pair<NodeId, bool>> sides{};
};

/// All that can go wrong in a network, in one form. The first causes are the components, each step being one possible
/// level further down. The rest are the risks, whose one step is to strike.
class Causes {
 public:
  /// How one risk lowers one component.
  struct Hit {
    std::size_t cause = 0;
    std::vector<Capacity> left;  // for each step of the component
  };

  /// Levels are capped at `demand`. The network must outlive this object.
  Causes(const Network& network, Capacity demand);

  [[nodiscard]] std::size_t component_count() const { return levels_.size(); }
  /// Every step of positive probability.
  [[nodiscard]] StepRange everything() const;
  /// -ln of the probability of getting at least that far, so that costs add up and the cheapest is the likeliest.
  [[nodiscard]] double cost(std::size_t cause, std::size_t step) const { return costs_[cause][step]; }
  [[nodiscard]] double cost(const Steps& steps) const;
  [[nodiscard]] Rational probability(const Steps& steps) const;

  [[nodiscard]] const std::vector<Hit>& hits_on(std::size_t component) const { return hits_[component]; }
  /// The component's level at that step of its own, under the risks that strike in `steps`.
  [[nodiscard]] Capacity level(std::size_t component, std::size_t step, const Steps& steps) const;
  [[nodiscard]] State state(const Steps& steps) const;
  /// As a MonotoneEvent counts: a component's own level, not capped, and for a risk 0 if it strikes and otherwise 1.
  [[nodiscard]] Capacity coordinate(std::size_t cause, std::size_t step) const;
  [[nodiscard]] State coordinates(const Steps& steps) const;

 private:
  const Network& network_;
  std::vector<std::vector<Rational>> chances_;
  std::vector<std::vector<double>> costs_;
  std::vector<std::vector<Capacity>> levels_;
  std::vector<std::vector<Hit>> hits_;
};

}  // namespace flowrel::scenarios
