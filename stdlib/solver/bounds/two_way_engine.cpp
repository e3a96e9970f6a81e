#include <cmath>
#include <numeric>

#include "stdlib/solver/bounds/pace.hpp"
#include "stdlib/solver/bounds/signatures.hpp"
#include "stdlib/solver/bounds/thinned_engines.hpp"
#include "stdlib/solver/bounds/thinned_sweep.hpp"
#include "stdlib/solver/frontier/cut_tables/cut_space.hpp"

namespace flowrel::frontier {
namespace {

/// The share of a try's work that goes into better futures. Most goes forward, since that sweep gives the bound.
constexpr double kBackwardShare = 0.25;

/// For Pace, as measured on roads, grids and power systems.
constexpr double kLeastExponent = 0.2;

/// About what one state of one layer costs, in seconds, where its signature is long.
constexpr double kWorkForState = 5e-7;

/// Every step of a line loses something, so a line of more than some hundred steps starts finer in proportion.
Pace first_pace(const Plan& line) {
  constexpr double kShortLine = 200;
  return Pace(kLeastExponent,
              Pace::kCoarseThreshold * std::min(kShortLine / static_cast<double>(line.steps.size()), 1.0));
}

/// About how much of a sweep's mass is left at one frontier. A threshold must shrink with it: on a long line a lower
/// bound that has lost much would otherwise merge ever more coarsely, and so lose the rest.
double mass_left(const LikelyFutures& likeliest) {
  constexpr double kLeast = 1e-9;  // far above what rounding leaves of a mass; a threshold of 0 would merge nothing
  return std::max(std::accumulate(likeliest.probabilities.begin(), likeliest.probabilities.end(), 0.0), kLeast);
}

/// A line that is swept from both ends, and the likeliest tables of each direction at each frontier.
class TwoWayLine {
 public:
  explicit TwoWayLine(Contest& contest) : task_(contest.task), block_(contest.sweep()) {}

  /// Its results improve in jumps, so they can hide that. It is the best with large capacities, and where the line is
  /// so long that small losses at every step add up.
  [[nodiscard]] bool is_likely_best() const { return forward_ && suits(line_) && !is_nearly_within_reach(*block_); }

  Found bound(Side side, const Engine::Effort& effort, const Control& control) {
    const auto start = Control::Clock::now();
    double work = 0;
    if (!prepare(effort.work, control)) return Found::nothing_below(2 * effort.work);
    Pair& own = sides_[side == Side::kLower ? 0 : 1];

    if (own.futures.empty())
      sweep(*backward_, {}, own.futures, side, own.backward, 0, effort.limbs, false, work, control);
    // Any tables will do as the first pasts. Merged downward, with so little known, they would all fail on a long line.
    if (own.pasts.empty())
      sweep(*forward_, own.futures, own.pasts, Side::kUpper, own.forward, 0, effort.limbs, false, work, control);
    work = 0;  // what is done only once says nothing of how the bound improves with work
    const std::chrono::duration<double> setting_up = Control::Clock::now() - start;
    sweep(*backward_, own.pasts, own.futures, side, own.backward, kBackwardShare * effort.work, effort.limbs, false,
          work, control);
    ThinnedResult result =
        sweep(*forward_, own.futures, own.pasts, side, own.forward, (1 - kBackwardShare) * effort.work, effort.limbs,
              task_.wants_conditionals, work, control);
    if (result.is_exact) return Found::exact(std::move(result.answer), work);
    Found found = Found::on_side(
        side, side == Side::kUpper ? std::move(result).raised(task_.window.cap) : std::move(result.answer), work);
    found.seconds_to_set_up = setting_up.count();
    return found;
  }

 private:
  /// Each side has its own pasts and futures, merged in its own way. A state that succeeds with the least of some
  /// futures does so with them all, and one that fails with the greatest fails with them all.
  struct Pair {
    std::vector<LikelyFutures> pasts;    // after each step forward
    std::vector<LikelyFutures> futures;  // after each step backward
    Pace forward{kLeastExponent};
    Pace backward{kLeastExponent};
  };

  [[nodiscard]] bool suits(const Plan& line) const {
    constexpr std::size_t kLongLine = 1000;
    return !block_->has_forecast() || line.steps.size() > kLongLine;
  }

  /// False if the tables are too large for this much work.
  bool prepare(double allowed, const Control& control) {
    constexpr double kSearchShare = 0.15;   // of a turn's work, since only this engine uses the line
    constexpr double kLongestSearch = 0.2;  // a new line throws away the pasts and futures, so it must come early

    constexpr int kMostTableBits = 13;         // beyond this, too few states fit in the time to tell futures apart
    constexpr double kGainWorthRestart = 0.5;  // of the forecast; a smaller gain does not pay for compiling again
    if (!search_) search_.emplace(block_->shape(), StateKind::kCutTable, PlanSearch::Form::kNarrowLine, control);
    search_->run(std::min(allowed * kSearchShare, kLongestSearch), allowed, control);
    if (forward_ && search_->forecast() > kGainWorthRestart * line_.seconds) return true;
    const Plan plan = search_->best();
    // Compiling both directions and their first sweeps is paid in advance only where it is likely to be worth it.
    constexpr double kSetUpOverCompiling = 4;
    const double setting_up = work_to_compile(plan) * (suits(plan) ? 1 : kSetUpOverCompiling);
    if (plan.table_bits > kMostTableBits || setting_up > allowed) return forward_.has_value();

    sides_.fill({{}, {}, first_pace(plan), first_pace(plan)});
    line_ = plan;
    forward_.emplace(block_->shape(), line_, control).compile_all();
    backward_.emplace(CutSpace::backward(block_->shape(), line_, control)).compile_all();
    return true;
  }

  /// How many tables of each layer to keep for the other direction. A state that sees them all is kept apart, and that
  /// costs about as much as comparing it with this many.
  [[nodiscard]] static std::size_t most_tables(const CutSpace& space, const Control& control) {
    constexpr std::size_t kMost = 4096;
    constexpr std::size_t kFewest = 16;
    constexpr std::size_t kMostBytes = std::size_t{1} << 27U;  // for each of the two directions of the two sides

    std::size_t words = 0;
    for (int step = 0; step < std::ssize(space.steps()); ++step) words += space.format(step).layout.words() + 1;
    return std::clamp<std::size_t>(std::min(control.memory_limit() / 16, kMostBytes) / sizeof(Word) / words, kFewest,
                                   kMost);
  }

  ThinnedResult sweep(CutSpace& space, const std::vector<LikelyFutures>& others, std::vector<LikelyFutures>& own,
                      Side side, Pace& pace, double aim, std::size_t limbs, bool wants_conditionals, double& total_work,
                      const Control& control) const {
    constexpr std::size_t kFirstTables = 64;  // one batch of lanes

    constexpr double kShareKeptApart = 0.2;  // of the states, since merging a likely one by mistake loses the most
    // With only a dozen, the sweeps of a long line take several tries to find the tables that matter.
    constexpr std::size_t kFewestKeptApart = 32;
    const double states = aim / static_cast<double>(space.steps().size()) / kWorkForState;
    const auto kept_apart = std::max(static_cast<std::size_t>(kShareKeptApart * states), kFewestKeptApart);
    // About one future for each state: a quarter or twice as many gave wider bounds on a long grid.
    const std::size_t count = std::min(most_tables(space, control), kFirstTables + static_cast<std::size_t>(states));
    std::vector<LikelyFutures> likeliest;
    double work = 0;
    const bool is_backward = &space == &*backward_;
    const double share_of_time = is_backward ? kBackwardShare : wants_conditionals ? 0.5 : 1;
    if (aim > 0) pace.aim_at(aim, seconds_to_aim_at(control, share_of_time));
    const auto thin = [&](SweptLayer& layer) {
      const CutProgram& program = space.program(layer.step());
      const double threshold = aim > 0 ? pace.threshold_after(work) : pace.threshold();
      if (others.empty()) {
        layer.keep_likeliest(kFirstTables);
      } else if (layer.size() > kFirstTables) {
        const LikelyFutures& futures = others[others.size() - 1 - layer.step()];
        const double left = mass_left(futures) * (likeliest.empty() ? 1 : mass_left(likeliest.back()));
        work += layer.merge_by_signature(program, futures, {threshold * left, kept_apart}, side);
      }
      likeliest.push_back(layer.likeliest(program.result, count));
    };
    const ThinnedSweep thinned{block_->shape(), block_->probabilities(), limbs, wants_conditionals,
                               if_worth_sharing({block_->shape(), line_, StateKind::kCutTable, is_backward}, aim)};
    ThinnedResult result = thinned.run(space, thin, work, control);
    if (aim > 0) pace.finish(work);
    total_work += work;
    own = std::move(likeliest);
    return result;
  }

  const Task& task_;
  std::shared_ptr<Frontier> block_;
  std::optional<PlanSearch> search_;
  Plan line_;
  std::optional<CutSpace> forward_;
  std::optional<CutSpace> backward_;
  std::array<Pair, 2> sides_;
};

class TwoWayEngine final : public Engine {
 public:
  TwoWayEngine(std::shared_ptr<TwoWayLine> line, Side side) : line_(std::move(line)), side_(side) {}

  [[nodiscard]] bool is_favourite() const override { return line_->is_likely_best(); }

  Found take_turn(const Effort& effort, Control& control) override { return line_->bound(side_, effort, control); }

 private:
  std::shared_ptr<TwoWayLine> line_;
  Side side_;
};

}  // namespace

void add_two_way_sweeps(Contest& contest, Engines& engines) {
  const auto line = std::make_shared<TwoWayLine>(contest);
  for (const Side side : {Side::kLower, Side::kUpper}) engines.push_back(std::make_unique<TwoWayEngine>(line, side));
}

}  // namespace flowrel::frontier
