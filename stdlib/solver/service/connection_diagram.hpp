#pragma once

#include <array>
#include <cstdint>

#include "stdlib/solver/service/connection_graph.hpp"

namespace flowrel {

/// One sweep of partitions, kept so that it tells for every target at once whether the root reaches it, under any
/// probabilities. The idea is that of Nakamura, Inoue, Nishino and Yasuda for clients and servers.
///
/// A state says which vertices of the frontier are joined, and so puts them into *classes*. A pass back gives, for each
/// state and class, the probability that the class never meets the root. A pass forward gives the probability of each
/// state. A target's answer is the sum of their products, at the step where it enters.
struct ConnectionDiagram {
  /// A class's number. The classes of a state are kFirstClass and those after it, and vertices that enter come next.
  using Label = std::uint64_t;
  static constexpr Label kLost = 0;  // it has failed, or can no longer meet the root
  static constexpr Label kReached = 1;
  static constexpr Label kFirstClass = 2;

  /// Where one outcome of a step takes a state.
  struct [[gnu::packed, gnu::aligned(4)]] Move {
    std::uint64_t labels;  // four bits for each of the state's: what it becomes
    std::uint32_t child;

    [[nodiscard]] Label of(Label label) const { return labels >> (4 * label) & 15U; }
  };

  struct Level {
    std::optional<std::size_t> component;
    std::vector<NodeId> entering;
    std::vector<Move> moves;  // for each state, when the component is down and when it is up
    /// Numbers all classes of all states in turn. It has one more entry than there are states.
    std::vector<std::uint32_t> first_class;

    [[nodiscard]] std::size_t states() const { return first_class.size() - 1; }
    [[nodiscard]] std::size_t classes(std::size_t state) const { return first_class[state + 1] - first_class[state]; }
  };

  /// Nothing if the frontier is too wide, or there are more than `most_states` in all.
  static std::optional<ConnectionDiagram> of(const ConnectionGraph& graph, std::size_t most_states,
                                             const Control& control);

  int vertex_count = 0;
  std::vector<NodeId> targets;
  std::vector<Level> levels;  // the last has one state, and no step
};

/// For each target, the probability that it is not reached. `down` has each component's probability of being at 0.
std::vector<Rational> cut_off_probabilities(const ConnectionDiagram& diagram, const std::vector<Rational>& down,
                                            const Control& control);

/// The mean of the total amount of the targets that are not reached.
template <class Number>
struct ConnectionLoss {
  Number mean{};
  std::vector<Number> birnbaum{};  // for each component: the mean with it down, less that with it up
};
ConnectionLoss<Rational> connection_loss(const ConnectionDiagram& diagram, const std::vector<Rational>& down,
                                         const std::vector<Capacity>& amounts, const Control& control);

/// Several cases side by side, so that one pass in vector instructions serves them all. With no difference taken, the
/// relative error of a probability or a mean is below kRounding.
struct CaseLanes {
  static constexpr std::size_t kCount = 8;
  static constexpr double kRounding = 1e-8;  // relative; it covers chains of 10^7 operations

  std::array<double, kCount> of{};
};
/// Each component's probabilities of being down and up.
using LaneOdds = std::vector<std::array<CaseLanes, 2>>;
std::vector<CaseLanes> cut_off_probabilities(const ConnectionDiagram& diagram, const LaneOdds& odds,
                                             const Control& control);
ConnectionLoss<CaseLanes> connection_loss(const ConnectionDiagram& diagram, const LaneOdds& odds,
                                          const std::vector<CaseLanes>& amounts, bool wants_birnbaum,
                                          const Control& control);

}  // namespace flowrel
