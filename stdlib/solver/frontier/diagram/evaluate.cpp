#include "stdlib/solver/frontier/diagram/evaluate.hpp"

#include <cassert>

#include "stdlib/solver/frontier/diagram/level_passes.hpp"
#include "stdlib/solver/model/threads.hpp"

namespace flowrel::frontier {
namespace {

Masses just_one() {
  Masses one(2, 1);
  *one[1] = 1;
  return one;
}

Masses without_zero_row(const Masses& masses) {
  Masses rest(masses.size() - 1, masses.limbs());
  std::copy_n(masses[1], rest.size() * rest.limbs(), rest[0]);
  return rest;
}

Masses shortened(const Masses& masses, std::size_t limbs) {
  Masses result(masses.size(), limbs);
  for (std::size_t i = 0; i < masses.size(); ++i) std::copy_n(masses[i], limbs, result[i]);
  return result;
}

/// The forward masses of a diagram's layers, and the steps that make them and the backward masses.
class Passes {
 public:
  Passes(const Diagram& diagram, const LevelProbabilities& probabilities, const Control& control)
      : levels_(diagram.levels), probabilities_(probabilities), control_(control), masses_(levels_.size()) {
    std::vector<BigInt> denominators(levels_.size());
    for (std::size_t i = 0; i < levels_.size(); ++i) {
      control.check();
      top_bits_.push_back(boost::multiprecision::msb(probabilities.take_denominator(levels_[i].step, i, denominators)));
    }
    denominator_ = std::move(denominators.back());
  }

  [[nodiscard]] const BigInt& denominator() const { return denominator_; }
  [[nodiscard]] const Masses& masses(int level) const { return level == kNone ? start_ : masses_[level]; }
  void forget(int level) {
    if (level != kNone) masses_[level] = {};
  }

  [[nodiscard]] Masses weights(const Step& step) const {
    return step.branch == kNone ? probabilities_.weights(step) : without_zero_row(masses_[step.branch]);
  }

  /// `spare` is memory to build in.
  void forward(int index, Masses spare = {}) {
    const Diagram::Level& level = levels_[index];
    shape(spare, level.children + 1, mass_limbs(index));
    push_forward(level, masses(level.step.previous), weights(level.step), spare, control_);
    masses_[index] = std::move(spare);
  }

  /// The layers from `first` to before `end` that `wanted` marks, each in the memory of one that is no longer needed.
  void forward_range(int first, int end, const std::vector<bool>& wanted) {
    Masses spare;
    for (int i = first; i < end; ++i) {
      if (!wanted[i]) continue;
      forward(i, std::exchange(spare, {}));
      if (levels_[i].step.previous != kNone) spare = std::exchange(masses_[levels_[i].step.previous], {});
    }
  }

  void backward(int index, const Masses& backward_masses, Masses& earlier, int threads) const {
    const Diagram::Level& level = levels_[index];
    shape(earlier, level.parents + 1, backward_limbs(level.step.previous));
    pull_back(level, backward_masses, weights(level.step), earlier, threads, control_);
  }

  [[nodiscard]] std::size_t mass_limbs(int level) const { return level == kNone ? 1 : top_bits_[level] / 64 + 1; }
  /// The limbs of a backward mass in the layer of `level`: its denominator is that of all the other components.
  [[nodiscard]] std::size_t backward_limbs(int level) const {
    return (top_bits_.back() - (level == kNone ? 0 : top_bits_[level])) / 64 + 1;
  }

 private:
  void shape(Masses& masses, std::size_t count, std::size_t limbs) const {
    control_.check_room_if_large(count * limbs * sizeof(Word));
    masses.reshape(count, limbs);
  }

  const std::vector<Diagram::Level>& levels_;
  const LevelProbabilities& probabilities_;
  const Control& control_;
  BigInt denominator_;
  std::vector<std::size_t> top_bits_;  // of each layer's denominator
  std::vector<Masses> masses_;
  Masses start_ = just_one();
};

/// The last step of the main line to go forward, so that the whole takes least time; kNone for none. Forward work
/// takes one thread, and backward work all that are free.
int meeting_step(const Diagram& diagram, const Passes& passes, const std::vector<bool>& on_main_line, int threads) {
  // Measured on grids: threads that share a level lose this much, and so does a pass that writes all over memory.
  constexpr double kSharingPenalty = 1.3;
  constexpr double kScatterPenalty = 1.5;
  const auto cost = [&](int step, bool forward) {
    const Diagram::Level& level = diagram.levels[step];
    const std::size_t limbs =
        forward || !on_main_line[step] ? passes.mass_limbs(level.step.previous) : passes.backward_limbs(step);
    const std::size_t weight_limbs = passes.mass_limbs(level.step.branch);
    const auto edges = static_cast<double>(level.edges.size());
    if (level.merged)
      return static_cast<double>(level.merged->edge_count() * (2 + limbs) * weight_limbs) * kScatterPenalty;
    if (level.step.branch != kNone) return edges * static_cast<double>(16 + (4 + limbs) * weight_limbs) / 4;
    return edges * static_cast<double>(2 + limbs) * (forward || !on_main_line[step] ? kScatterPenalty : 1);
  };
  const auto count = static_cast<int>(diagram.levels.size());
  double ahead = 0;
  double behind = 0;
  for (int step = 0; step < count; ++step) behind += cost(step, false);
  const auto duration = [&] {
    return ahead + std::max(behind - ahead * (threads - 1), 0.0) * kSharingPenalty / threads;
  };
  std::pair best(duration(), kNone);
  for (int step = 0; step < count; ++step) {
    ahead += cost(step, true);
    behind -= cost(step, false);
    if (!on_main_line[step]) continue;
    const std::size_t products = diagram.levels[step].children * passes.mass_limbs(step) * passes.backward_limbs(step);
    best = std::min(best, std::pair(duration() + static_cast<double>(products) * 2 / threads, step));
  }
  return best.second;
}

}  // namespace

// With one way to succeed, the two ends work towards each other, each on numbers of half the length.
RandomLevel evaluate(const Diagram& diagram, const LevelProbabilities& probabilities, const Control& control) {
  constexpr std::size_t kBytesWorthThreads = 1U << 16U;  // a smaller diagram is done before the threads are awake
  const auto count = static_cast<int>(diagram.levels.size());
  Passes passes(diagram, probabilities, control);
  const std::vector<bool> all(count, true);
  if (diagram.flows.size() != 1) {
    passes.forward_range(0, count, all);
    return gather_flows(diagram.flows, without_zero_row(passes.masses(count - 1)), passes.denominator());
  }

  std::vector<bool> on_main_line(count, false);
  for (int i = count - 1; i != kNone; i = diagram.levels[i].step.previous) on_main_line[i] = true;
  std::vector<bool> in_branch = on_main_line;
  in_branch.flip();
  Masses backward_masses = just_one();
  const int threads = diagram.bytes() < kBytesWorthThreads ? 1 : control.threads();
  const int meeting = meeting_step(diagram, passes, on_main_line, threads);
  std::atomic<int> busy_ahead = 1;
  for_each_index(2, threads, [&](std::size_t half) {
    if (half == 1) {
      passes.forward_range(0, meeting + 1, all);
      busy_ahead = 0;
      return;
    }
    passes.forward_range(meeting + 1, count, in_branch);
    Masses earlier;
    for (int i = count - 1; i != meeting; i = diagram.levels[i].step.previous) {
      passes.backward(i, backward_masses, earlier, std::max(threads - busy_ahead, 1));
      std::swap(backward_masses, earlier);
    }
  });
  return gather_flows(diagram.flows, sum_of_mass_products(passes.masses(meeting), backward_masses, threads, control),
                      passes.denominator());
}

std::vector<Conditionals> condition_on_each_input(const Diagram& diagram, const LevelProbabilities& probabilities,
                                                  const Control& control) {
  assert(diagram.flows.size() <= 1);
  const auto count = static_cast<int>(diagram.levels.size());
  Passes passes(diagram, probabilities, control);
  for (int i = 0; i + 1 < count; ++i) passes.forward(i);

  std::vector<Conditionals> conditionals(probabilities.size());
  std::vector<Masses> backward_masses(count);
  backward_masses.back() = just_one();
  for (int i = count - 1; i >= 0; --i) {
    const Diagram::Level& level = diagram.levels[i];
    const Step& step = level.step;
    const Masses own = std::exchange(backward_masses[i], {});
    const Masses added = backward_masses_of_outcomes(level, passes.masses(step.previous), own, control);
    if (step.previous != kNone) passes.backward(i, own, backward_masses[step.previous], control.threads());
    if (step.branch != kNone) {
      backward_masses[step.branch] = shortened(added, std::min(added.limbs(), passes.backward_limbs(step.branch)));
    }
    passes.forget(step.previous);
    passes.forget(step.branch);
    if (step.input == kNone) continue;
    Conditionals& given = conditionals[step.input];
    given.denominator = passes.denominator() / probabilities.denominator(step);
    for (std::size_t row = 1; row < added.size(); ++row)
      given.numerators.push_back(from_limbs(added[row], added.limbs()));
  }
  return conditionals;
}

}  // namespace flowrel::frontier
