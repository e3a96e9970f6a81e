// The passes over a ConnectionDiagram. They are written once, for rows of whole numbers and for rows of lanes.

#include <functional>

#include "stdlib/solver/service/connection_rows.hpp"

namespace flowrel {
namespace {

template <class Rows>
class ConnectionPasses {
 public:
  using Number = typename Rows::Number;
  using Level = ConnectionDiagram::Level;
  using Label = ConnectionDiagram::Label;
  using Weights = std::array<Number, 2>;  // of being down and up

  ConnectionPasses(const ConnectionDiagram& diagram, const std::function<Weights(std::size_t)>& of_component,
                   const Control& control)
      : diagram_(diagram), levels_(diagram.levels), control_(control), masses_(levels_.size()) {
    for (const Level& level : levels_) {
      weights_.push_back(level.component ? of_component(*level.component) : Weights{Number(), Rows::one()});
      wholes_.push_back(weights_.back()[0] + weights_.back()[1]);
    }
    before_.push_back(Rows::one());
    for (const Number& whole : wholes_) before_.push_back(before_.back() * whole);
    from_.assign(levels_.size() + 1, Rows::one());
    for (std::size_t i = levels_.size(); i-- > 0;) from_[i] = from_[i + 1] * wholes_[i];
    begin_lost(levels_.size() - 1);
  }

  /// What the results are over.
  [[nodiscard]] const Number& denominator() const { return from_.front(); }

  std::vector<Number> cut_off() {
    std::vector<Number> of_vertices(diagram_.vertex_count, denominator());
    of_vertices[ConnectionGraph::kRoot] = Number();
    std::vector<bool> is_target(diagram_.vertex_count, false);
    for (const NodeId target : diagram_.targets) is_target[target] = true;
    const auto has_target = [&](std::size_t i) {
      return std::any_of(levels_[i].entering.begin(), levels_[i].entering.end(),
                         [&](NodeId v) { return is_target[v]; });
    };
    // Each pass goes only as far as the last target on its way.
    std::size_t first = levels_.size();
    std::size_t end = 0;
    for (std::size_t i = 0; i < levels_.size(); ++i) {
      if (has_target(i)) std::tie(first, end) = std::pair(std::min(first, i), i + 1);
    }
    Rows masses = first_masses();
    for (std::size_t i = 0; i < end; ++i) {
      Rows next = masses_after(i, masses);
      if (has_target(i)) masses_[i] = std::move(masses);
      masses = std::move(next);
    }
    Rows sum;
    for (std::size_t i = levels_.size() - 1; i-- > first;) {
      step_back(i, has_target(i));
      for (std::size_t k = 0; has_target(i) && k < levels_[i].entering.size(); ++k) {
        sum.reset(1, denominator());
        for (std::size_t state = 0; state < levels_[i].states(); ++state)
          sum.add(0, masses_[i][state], of_entering_[2 * state + k]);
        of_vertices[levels_[i].entering[k]] = sum.number(0);
      }
      masses_[i] = {};
    }
    std::vector<Number> result;
    result.reserve(diagram_.targets.size());
    for (const NodeId target : diagram_.targets) result.push_back(of_vertices[target]);
    return result;
  }

  /// The loss of a state is that of the targets still to enter. Birnbaum's measure also needs what the earlier ones
  /// have put at stake in each class.
  ConnectionLoss<Number> loss(const std::vector<Number>& amounts, std::size_t components, bool wants_birnbaum) {
    amounts_.assign(diagram_.vertex_count, Number());
    for (std::size_t i = 0; i < amounts.size(); ++i) {
      amounts_[diagram_.targets[i]] = amounts_[diagram_.targets[i]] + amounts[i];
      total_ = total_ + amounts[i];
    }
    ConnectionLoss<Number> result{Number(), std::vector<Number>(wants_birnbaum ? components : 0)};
    if (wants_birnbaum) find_stakes();
    Rows losses;
    Rows later;
    losses.reset(1, total_);
    for (std::size_t i = levels_.size() - 1; i-- > 0;) {
      const Level& level = levels_[i];
      if (wants_birnbaum && level.component)
        result.birnbaum[*level.component] = (loss_given(i, 0, losses) - loss_given(i, 1, losses)) * wholes_[i];
      std::swap(losses, later);
      step_back(i, true);
      make_room(losses, level.states(), from_[i] * total_);
      for (std::size_t state = 0; state < level.states(); ++state) {
        for_each_move(i, state,
                      [&](const auto& move, const auto& weight) { losses.add(state, later[move.child], weight); });
        for (std::size_t k = 0; k < level.entering.size(); ++k)
          losses.add(state, of_entering_[2 * state + k], Rows::view(amounts_[level.entering[k]]));
      }
      for (const NodeId vertex : level.entering) amounts_[vertex] = Number();
    }
    result.mean = losses.number(0);
    for (NodeId never_entered = 1; never_entered < diagram_.vertex_count; ++never_entered)
      result.mean = result.mean + amounts_[never_entered] * denominator();
    return result;
  }

 private:
  void make_room(Rows& rows, std::size_t count, const Number& most) const {
    check_room(count, most);
    rows.reset(count, most);
  }
  void check_room(std::size_t count, const Number& most) const {
    constexpr std::size_t kRowsWorthCheck = 1000;
    control_.check_room_if_large(count * Rows::bytes_of(most));
    if (count > kRowsWorthCheck) control_.check();
  }

  /// Two outcomes that do the same are one.
  template <class Visit>
  void for_each_move(std::size_t i, std::size_t state, const Visit& visit) const {
    const ConnectionDiagram::Move& down = levels_[i].moves[2 * state];
    const ConnectionDiagram::Move& up = levels_[i].moves[2 * state + 1];
    if (down.child == up.child && down.labels == up.labels) return visit(up, Rows::view(wholes_[i]));
    visit(down, Rows::view(weights_[i][0]));
    visit(up, Rows::view(weights_[i][1]));
  }

  [[nodiscard]] Rows first_masses() const {
    Rows masses;
    masses.reset(1, Rows::one());
    masses.add(0, Rows::view(before_[0]), Rows::view(before_[0]));
    return masses;
  }

  [[nodiscard]] Rows masses_after(std::size_t i, const Rows& masses) const {
    Rows next;
    make_room(next, levels_[i + 1].states(), before_[i + 1]);
    for (std::size_t state = 0; state < levels_[i].states(); ++state)
      for_each_move(i, state,
                    [&](const auto& move, const auto& weight) { next.add(move.child, masses[state], weight); });
    return next;
  }

  /// Where `lost_` has what a class becomes by that move of step i.
  [[nodiscard]] std::size_t row_after(std::size_t i, const ConnectionDiagram::Move& move, Label label) const {
    const Label after = move.of(label);
    return after + (after >= ConnectionDiagram::kFirstClass ? 1 : 0) * levels_[i + 1].first_class[move.child];
  }

  void begin_lost(std::size_t i) {
    const Number zero{};
    check_room(levels_[i].first_class.back(), from_[i]);
    lost_.reshape(ConnectionDiagram::kFirstClass + levels_[i].first_class.back(), from_[i]);
    lost_.set(ConnectionDiagram::kLost, Rows::view(from_[i]));
    lost_.set(ConnectionDiagram::kReached, Rows::view(zero));
  }

  /// Makes `lost_` that of the states before step i.
  void step_back(std::size_t i, bool wants_entering) {
    const Level& level = levels_[i];
    const std::size_t entering = wants_entering ? level.entering.size() : 0;
    const typename Rows::Pair weights(weights_[i]);
    std::swap(lost_, lost_later_);
    begin_lost(i);
    if (entering > 0) of_entering_.reshape(2 * level.states(), from_[i]);
    for (std::size_t state = 0; state < level.states(); ++state) {
      const auto set = [&, down = level.moves[2 * state], up = level.moves[2 * state + 1]](Rows& rows, std::size_t row,
                                                                                           Label label) {
        rows.set_sum(row, lost_later_, row_after(i, down, label), row_after(i, up, label), weights);
      };
      const Label end = ConnectionDiagram::kFirstClass + level.classes(state);
      for (Label label = ConnectionDiagram::kFirstClass; label < end; ++label)
        set(lost_, level.first_class[state] + label, label);
      for (std::size_t k = 0; k < entering; ++k) set(of_entering_, 2 * state + k, end + k);
    }
  }

  /// Visits each class of the state and each vertex that enters, with the mass of the amounts in it.
  template <class Visit>
  void for_each_stake(std::size_t i, std::size_t state, Rows& scratch, const Visit& visit) const {
    const Level& level = levels_[i];
    Label label = ConnectionDiagram::kFirstClass;
    for (std::size_t row = level.first_class[state]; row < level.first_class[state + 1]; ++row)
      visit(label++, stakes_[i][row]);
    for (const NodeId vertex : level.entering) {
      scratch.reset(1, most_stakes_[i]);
      scratch.add(0, masses_[i][state], Rows::view(amounts_[vertex]));
      visit(label++, scratch[0]);
    }
  }

  void find_stakes() {
    stakes_.resize(levels_.size());
    masses_.front() = first_masses();
    for (const Number& before : before_) most_stakes_.push_back(before * total_);
    Rows scratch;
    for (std::size_t i = 0; i + 1 < levels_.size(); ++i) {
      masses_[i + 1] = masses_after(i, masses_[i]);
      make_room(stakes_[i + 1], levels_[i + 1].first_class.back(), most_stakes_[i + 1]);
      for (std::size_t state = 0; state < levels_[i].states(); ++state) {
        for_each_stake(i, state, scratch, [&](Label label, const auto& stake) {
          for_each_move(i, state, [&](const auto& move, const auto& weight) {
            if (move.of(label) >= ConnectionDiagram::kFirstClass)
              stakes_[i + 1].add(row_after(i, move, label) - ConnectionDiagram::kFirstClass, stake, weight);
          });
        });
      }
    }
  }

  /// The loss if step i has that outcome, but for a part that is the same for both.
  [[nodiscard]] Number loss_given(std::size_t i, std::size_t outcome, const Rows& later_losses) const {
    Rows sum;
    Rows scratch;
    sum.reset(1, denominator() * total_);
    for (std::size_t state = 0; state < levels_[i].states(); ++state) {
      const ConnectionDiagram::Move& move = levels_[i].moves[2 * state + outcome];
      const ConnectionDiagram::Move& other = levels_[i].moves[2 * state + 1 - outcome];
      if (move.child == other.child && move.labels == other.labels) continue;
      sum.add(0, masses_[i][state], later_losses[move.child]);
      for_each_stake(i, state, scratch,
                     [&](Label label, const auto& stake) { sum.add(0, lost_[row_after(i, move, label)], stake); });
    }
    return sum.number(0);
  }

  const ConnectionDiagram& diagram_;
  const std::vector<Level>& levels_;
  const Control& control_;
  std::vector<Weights> weights_;
  std::vector<Number> wholes_;  // the sum of each step's weights
  std::vector<Number> before_;  // the product of those before each step
  std::vector<Number> from_;    // and of those from it on
  std::vector<Rows> masses_;
  Rows lost_;  // for each class of each state, the probability that it is never reached; first for kLost and kReached
  Rows lost_later_;
  Rows of_entering_;  // the same for the two vertices that may enter, for each state
  std::vector<Number> amounts_;
  Number total_{};
  std::vector<Rows> stakes_;
  std::vector<Number> most_stakes_;
};

ConnectionPasses<WholeRows> exact_passes(const ConnectionDiagram& diagram, const std::vector<Rational>& down,
                                         const Control& control) {
  const auto weights = [&](std::size_t i) {
    return std::array<BigInt, 2>{numerator_of(down[i]), denominator_of(down[i]) - numerator_of(down[i])};
  };
  return {diagram, weights, control};
}

}  // namespace

std::vector<Rational> cut_off_probabilities(const ConnectionDiagram& diagram, const std::vector<Rational>& down,
                                            const Control& control) {
  ConnectionPasses<WholeRows> passes = exact_passes(diagram, down, control);
  std::vector<Rational> probabilities;
  for (const BigInt& mass : passes.cut_off()) probabilities.push_back(ratio(mass, passes.denominator()));
  return probabilities;
}

ConnectionLoss<Rational> connection_loss(const ConnectionDiagram& diagram, const std::vector<Rational>& down,
                                         const std::vector<Capacity>& amounts, const Control& control) {
  ConnectionPasses<WholeRows> passes = exact_passes(diagram, down, control);
  const ConnectionLoss<BigInt> whole = passes.loss({amounts.begin(), amounts.end()}, down.size(), true);
  ConnectionLoss<Rational> loss{ratio(whole.mean, passes.denominator())};
  for (const BigInt& birnbaum : whole.birnbaum) loss.birnbaum.push_back(ratio(birnbaum, passes.denominator()));
  return loss;
}

std::vector<CaseLanes> cut_off_probabilities(const ConnectionDiagram& diagram, const LaneOdds& odds,
                                             const Control& control) {
  return ConnectionPasses<LaneRows>(
             diagram, [&](std::size_t i) { return odds[i]; }, control)
      .cut_off();
}

ConnectionLoss<CaseLanes> connection_loss(const ConnectionDiagram& diagram, const LaneOdds& odds,
                                          const std::vector<CaseLanes>& amounts, bool wants_birnbaum,
                                          const Control& control) {
  return ConnectionPasses<LaneRows>(
             diagram, [&](std::size_t i) { return odds[i]; }, control)
      .loss(amounts, odds.size(), wants_birnbaum);
}

}  // namespace flowrel
