#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cassert>
#include <flowrel/errors.hpp>
#include <flowrel/units.hpp>

#include "stdlib/solver/criteria/criterion.hpp"
#include "stdlib/solver/model/random.hpp"
#include "stdlib/solver/structure/dominance_trie.hpp"

namespace flowrel {
namespace {

/// Asks an event about states, and holds each answer against earlier ones.
class WatchedEvent {
 public:
  WatchedEvent(const Question& question, const Network& network, const Control& control)
      : event_(&question.event), asked_(&question.network), top_(network.max_state()), checkpoint_(control, 16) {}

  bool operator()(const State& state) {
    checkpoint_();
    const bool holds = (*event_)(state);
    if (holds) {
      if (const std::optional<State> losses = failed_.member_at_or_below(mirrored(state)))
        refute(state, mirrored(*losses));
      if (has_room(held_) && !held_.has_at_or_below(state)) held_.insert(state);
    } else {
      if (const std::optional<State> lower = held_.member_at_or_below(state)) refute(*lower, state);
      if (has_room(failed_) && !failed_.has_at_or_below(mirrored(state))) failed_.insert(mirrored_);
    }
    return holds;
  }

  [[noreturn]] void refute(const State& holds, const State& fails) const {
    const auto text = [this](const State& state) {
      std::vector<std::string> levels;
      std::transform(state.begin(), state.end(), std::back_inserter(levels),
                     [this](Capacity level) { return amount_text(*asked_, level); });
      return fmt::format("[{}]", fmt::join(levels, ", "));
    };
    throw InputError(
        fmt::format("the event is not monotone: it is true in the state {}, but false in the higher state {}",
                    text(holds), text(fails)),
        "correct the event, or do not declare it monotone");
  }

 private:
  /// Beyond this size, looking through the earlier answers would take longer than most events do.
  static bool has_room(const DominanceTrie<Capacity>& answers) { return answers.node_count() < 2000; }

  /// Counted down from the top, above is below.
  const State& mirrored(const State& state) {
    mirrored_.resize(state.size());
    std::transform(top_.begin(), top_.end(), state.begin(), mirrored_.begin(), std::minus());
    return mirrored_;
  }

  const std::function<bool(const State&)>* event_;
  const Network* asked_;
  State top_;
  PeriodicCheck checkpoint_;
  DominanceTrie<Capacity> held_;
  DominanceTrie<Capacity> failed_;  // mirrored
  State mirrored_;
};

/// Knows the event only by asking about states. In the boxes of an event that is said to be monotone, it throws
/// InputError on meeting two states that show otherwise.
class EventJudge final : public Judge {
 public:
  EventJudge(const Question& question, const Network& network, const Control& control)
      : question_(question), network_(network), checkpoint_(control, 16), holds_(question, network, control) {}

  bool succeeds(const State& levels, Capacity /*demand*/) override {
    checkpoint_();
    low_ = high_ = levels;
    return question_.event(levels);
  }

  bool succeeds_in_box(const State& low, const State& high, Capacity demand) override {
    if (!question_.is_monotone) return succeeds(high, demand);
    if (levels_.empty()) probe();
    low_ = low;
    high_ = high;
    return holds_(high);
  }

  void used(State& levels) override {
    levels = low_;
    if (low_ == high_ || holds_(low_)) return;
    levels = high_;
    for (std::size_t i = 0; i < levels.size(); ++i) lower_while_true(i, low_[i], levels);
  }

 private:
  /// Decomposition asks nothing about the states below one that fails, so it would give 0 for an event such as "the
  /// flow is exactly 3" without ever meeting a violation. A few rising chains of states catch such a mistake.
  void probe() {
    constexpr int kChains = 24;
    constexpr std::size_t kStatesInChain = 8;
    const ExposedLevels exposed(network_);
    for (std::size_t i = 0; i < exposed.distributions.size(); ++i) levels_.push_back(exposed.levels_that_occur(i));
    Random random(1);
    State state(levels_.size());
    for (std::size_t i = 0; i < state.size(); ++i) state[i] = levels_[i].back();
    holds_(state);
    for (int chain = 0; chain < kChains; ++chain) {
      for (std::size_t i = 0; i < state.size(); ++i) state[i] = levels_[i].front();
      for (std::size_t left = kStatesInChain; left > 0; --left) {
        holds_(state);
        for (std::size_t i = 0; i < state.size(); ++i) {
          if (random.below(left) < 2) state[i] = std::max(state[i], levels_[i][random.below(levels_[i].size())]);
        }
      }
    }
  }

  /// Most components are either not needed at all, or needed in full, so the two ends are tried before halving.
  void lower_while_true(std::size_t component, Capacity lowest, State& corner) {
    const std::vector<Capacity>& levels = levels_[component];
    auto first = std::lower_bound(levels.begin(), levels.end(), lowest);
    auto enough = std::lower_bound(first, levels.end(), corner[component]);
    assert(enough != levels.end());
    for (int tries = 0; first < enough; ++tries) {
      const auto next = tries == 0 ? first : tries == 1 ? enough - 1 : first + (enough - first) / 2;
      corner[component] = *next;
      if (holds_(corner)) {
        enough = next;
      } else {
        first = next + 1;
      }
    }
    corner[component] = *enough;
  }

  const Question& question_;
  const Network& network_;
  PeriodicCheck checkpoint_;
  WatchedEvent holds_;
  std::vector<std::vector<Capacity>> levels_;  // that each component can have
  State low_, high_;
};

class UsersEvent final : public Criterion {
 public:
  explicit UsersEvent(const Question& question)
      : Criterion({.has_demand = false, .is_monotone = question.is_monotone, .is_users = true}), question_(question) {}

  [[nodiscard]] std::unique_ptr<Judge> judge(const Network& network, const FlowGraph& /*graph*/,
                                             const Control& control) const override {
    return std::make_unique<EventJudge>(question_, network, control);
  }

  // The witness takes about one call for each component.
  [[nodiscard]] double work_of_box(std::size_t links) const override {
    constexpr double kWorkForCall = 2e-6;  // an interpreter answers
    return kWorkForCall * static_cast<double>(traits().is_monotone ? links + 1 : 1);
  }

 private:
  const Question& question_;
};

}  // namespace

std::unique_ptr<const Criterion> users_event(const Question& question) {
  return std::make_unique<UsersEvent>(question);
}

}  // namespace flowrel
