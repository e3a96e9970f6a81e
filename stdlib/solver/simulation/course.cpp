#include "stdlib/solver/simulation/course.hpp"

#include <cmath>

namespace flowrel::simulation {

Course::Course(const Steps& steps, const Control& control)
    : steps_(steps), history_(steps), dispatcher_(steps, control), empty_(steps.stores().size(), 0) {
  for (const CountedStore& store : steps.stores()) {
    full_.push_back(store.energy());
    start_.push_back(store.start());
    const double to_fill = std::min(std::ceil(store.steps_to_fill()), static_cast<double>(steps.count()));
    fill_steps_ = std::max(fill_steps_, static_cast<Step>(to_fill));
  }
}

// If the worst levels of these steps serve all demands and charge all stores at once, so does each step.
bool Course::pass_calmly(Step first, Step end) {
  if (serve(first, end) > 0) return false;
  least_held_ = held_;
  if (!is_known_) std::ranges::transform(held_, held_if_full_, least_held_.begin(), std::ranges::min);
  if (!dispatcher_.can_charge_all(least_held_)) return false;
  for (std::size_t i = 0; i < held_.size(); ++i) {
    const CountedStore& store = steps_.stores()[i];
    held_[i] = store.charged(held_[i], store.intake(held_[i]), end - first);
    if (!is_known_) held_if_full_[i] = store.charged(held_if_full_[i], store.intake(held_if_full_[i]), end - first);
  }
  return true;
}

// Nothing happens in most steps, so it tries ever longer strides, and shorter ones where those fail.
Step Course::run(Step first, Step end, const OnShort& on_short) {
  constexpr Step kLongestStride = 128;
  Step known_from = is_known_ ? first : end + 1;
  Step stride = is_known_ ? 1 : std::min(fill_steps_, kLongestStride);
  bool has_just_failed = !is_known_;  // a shortfall is near
  for (Step step = first; step < end;) {
    stride = std::min(stride, end - step);
    if (stride == 1) {
      const bool is_strained = serve(step, step + 1) > 0;
      if (!is_known_) {
        dispatcher_.dispatch_both(held_, held_if_full_);
      } else if (is_strained || held_ != full_) {
        if (const Capacity shortfall = dispatcher_.dispatch(held_); shortfall > 0) on_short(step, shortfall);
      }
      ++step;
      if (dispatcher_.was_calm()) stride = 2;
    } else if (pass_calmly(step, step + stride)) {
      step += stride;
      if (!std::exchange(has_just_failed, false)) stride = std::min(2 * stride, kLongestStride);
    } else {
      stride /= 2;
      has_just_failed = true;
    }
    if (!is_known_ && held_ == held_if_full_) {
      is_known_ = true;
      known_from = step;
    }
  }
  return known_from;
}

void Course::run_whole(std::uint64_t seed, const OnShort& on_short) {
  draw_quantiles(steps_.chains(), seed, quantiles_);
  history_.begin(0, quantiles_, seed);
  held_ = start_;
  is_known_ = true;
  run(0, steps_.count(), on_short);
}

// Coupling from the past: go back until it no longer matters whether the stores were then empty or full.
void Course::settle(Step first) {
  constexpr Step kUsualStrain = 6;  // steps before a shortfall in which stores cannot fill
  const OnShort note = [this](Step step, Capacity shortfall) {
    short_steps_.push_back(step);
    last_shortfall_ = shortfall;
  };
  for (Step back = empty_ == full_ ? 0 : fill_steps_ + fill_steps_ / 4 + kUsualStrain;; back *= 3) {
    const Step from = first - std::min(back, first);
    held_ = from == 0 ? start_ : empty_;
    held_if_full_ = full_;
    is_known_ = from == 0 || empty_ == full_;
    short_steps_.clear();
    known_from_ = run(from, origin_, note);
    if (known_from_ <= first) break;
  }
  run(origin_, origin_ + 1, note);
}

Capacity Course::shortfall_at(Step step, const Quantiles& quantiles, std::uint64_t seed) {
  origin_ = step;
  history_.begin(step, quantiles, seed);
  if (serve(step, step + 1) == 0) return 0;
  settle(step);
  return !short_steps_.empty() && short_steps_.back() == step ? last_shortfall_ : 0;
}

Step Course::first_strained(Step first, Step end) {
  if (first >= end || serve(first, end) == 0) return end;
  if (end - first == 1) return first;
  const Step middle = first + (end - first) / 2;
  const Step found = first_strained(first, middle);
  return found < middle ? found : first_strained(middle, end);
}

std::size_t Course::run_up_to_origin() const {
  std::size_t length = 0;
  for (auto step = short_steps_.rbegin(); step != short_steps_.rend() && *step + length == origin_; ++step) ++length;
  return length;
}

Course::Company Course::company(Step period) {
  const Step period_first = origin_ - origin_ % period;
  const Step period_end = period_first + std::min(period, steps_.count() - period_first);
  while (known_from_ > 0) {
    const Step length = run_up_to_origin();
    // A run that reaches back to the first known step may have begun before it.
    const Step before_run =
        origin_ + 1 - length > known_from_ ? known_from_ : known_from_ - std::min(length, known_from_);
    const Step wanted = std::min(period_first, before_run);
    if (wanted >= known_from_) break;
    const Step strained = first_strained(wanted, known_from_);
    if (strained < known_from_) settle(strained);
    known_from_ = std::min(known_from_, wanted);
  }
  // The origin counts even if a longer look back, which only several stores could make differ, no longer shows it.
  Company found{std::max<std::size_t>(run_up_to_origin(), 1), 1};
  for (const Step step : short_steps_) found.in_period += step >= period_first && step < origin_ ? 1 : 0;

  Step run_end = origin_ + 1;
  const OnShort count = [&](Step short_step, Capacity /*shortfall*/) {
    run_end += short_step == run_end ? 1 : 0;
    found.in_period += short_step < period_end ? 1 : 0;
  };
  Step step = run_end;
  for (; step == run_end && step < steps_.count(); ++step) run(step, step + 1, count);
  // The stores no longer matter once the sources alone serve the rest of the period.
  for (Step stride = 2; step < period_end && serve(step, period_end) > 0; step += stride, stride *= 2)
    run(step, std::min(step + stride, period_end), count);
  found.in_run += run_end - origin_ - 1;
  return found;
}

}  // namespace flowrel::simulation
