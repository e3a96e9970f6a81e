#include <flowrel/errors.hpp>
#include <flowrel/flow.hpp>
#include <flowrel/points.hpp>
#include <flowrel/unions.hpp>

#include "stdlib/solver/engines/engine.hpp"

namespace flowrel {
namespace {

class DMcEngine final : public Engine {
 public:
  explicit DMcEngine(const Task& task) : task_(task) {}

  [[nodiscard]] std::optional<Bid> bid() const override { return Bid{}; }

  Found take_turn(const Effort& /*effort*/, Control& control) override {
    const Capacity demand = task_.window.cap;
    if (max_flow(task_.network, control) < demand) return Found::exact(Answer::yes_with(0, demand));
    const PointList points = d_mcs({task_.network, demand - 1}, CutMethod::kAuto, control);
    count_ = points.size();
    return Found::exact(Answer::yes_with(1 - pr_below(task_.network, points.to_vector(control), {}, control), demand));
  }

  void note(Control& control) const override { control.note("d-MCs", std::to_string(count_)); }

 private:
  const Task& task_;
  std::uint64_t count_ = 0;
};

/// The union of the least states that succeed. Listing and uniting cannot pause, so among rivals each is tried afresh
/// with four times the time.
class LowerPointEngine final : public Engine {
 public:
  explicit LowerPointEngine(const Contest& contest)
      : task_(contest.task), kind_(task_.traits().least_successes), has_rivals_(contest.has_rivals) {}

  [[nodiscard]] std::optional<Bid> bid() const override { return Bid{spent_ + allowance_}; }

  Found take_turn(const Effort& /*effort*/, Control& control) override {
    if (!has_rivals_) return list_and_unite(control);
    Control limited = control;
    limited.set_memory_limit(control.memory_limit() - control.room() / 2);
    limited.set_time_limit(std::min(allowance_, control.seconds_left().value_or(allowance_)));
    try {
      return list_and_unite(limited);
    } catch (const LimitError& error) {
      control.check();
      if (error.limit() != Limit::kTime) throw LimitError("the " + kind_ + " are too many");
      spent_ += std::exchange(allowance_, 4 * allowance_);
      return {};
    }
  }

  [[nodiscard]] Prospect prospect() const override { return prospect_after(spent_); }
  void note(Control& control) const override { control.note(kind_, std::to_string(points_->size())); }

 private:
  Found list_and_unite(Control& control) {
    constexpr std::uint64_t kMostLevelsAmongRivals = 30'000'000;  // their union would take longer than decomposition
    const std::uint64_t most =
        has_rivals_ ? kMostLevelsAmongRivals / (task_.network.components().size() + 1) : UINT64_MAX;
    if (!points_) points_ = task_.criterion.least_successes(task_.network, task_.demand(), most, control);
    return Found::exact(Answer::yes_with(pr_above(task_.network, *points_, {}, control), task_.window.cap));
  }

  const Task& task_;
  std::string kind_;
  bool has_rivals_;
  double spent_ = 0;
  double allowance_ = 0.04;  // enough for the papers' networks
  std::optional<std::vector<State>> points_;
};

}  // namespace

void add_d_mcs(Contest& contest, Engines& engines) { engines.push_back(std::make_unique<DMcEngine>(contest.task)); }

void add_least_successes(Contest& contest, Engines& engines) {
  engines.push_back(std::make_unique<LowerPointEngine>(contest));
}

}  // namespace flowrel
