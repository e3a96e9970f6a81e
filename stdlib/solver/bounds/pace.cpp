#include "stdlib/solver/bounds/pace.hpp"

#include <algorithm>
#include <cmath>

namespace flowrel::frontier {

void Pace::aim_at(double work, std::optional<double> seconds) {
  constexpr double kMostGrowth = 500;  // of the threshold's inverse, so that one misjudged power cannot run away
  aim_ = work;
  seconds_ = seconds;
  start_ = Control::Clock::now();
  last_threshold_ = threshold_;
  if (last_work_ > 0) threshold_ /= std::min(std::pow(work / last_work_, 1 / exponent_), kMostGrowth);
  braked_ = threshold_;
  work_now_.clear();
  sum_of_logarithms_ = 0;
}

double Pace::budget(double work) const {
  constexpr double kOverrun = 1.3;  // braking wastes the work of the finer layers before it, so a little is let pass
  constexpr double kShareToJudgeSpeed = 0.03;  // of the time; before that, one slow step would mislead
  if (!seconds_) return kOverrun * aim_;
  const double elapsed = std::chrono::duration<double>(Control::Clock::now() - start_).count();
  return elapsed < kShareToJudgeSpeed * *seconds_ ? kOverrun * aim_
                                                  : std::min(kOverrun * aim_, work * *seconds_ / elapsed);
}

// The work that is left is shared among the steps that are left as it was in the last sweep.
double Pace::threshold_after(double work) {
  // A bound loses most where the threshold is highest, so a long sweep, which has the time, is steered more gently.
  constexpr std::size_t kCorrections = 128;
  constexpr double kMostRefinement = 8;  // much finer, a later layer gains little beside what the earlier ones lost
  const std::size_t steps_in_correction = std::max<std::size_t>(work_after_.size() / kCorrections, 1);
  const double brake = std::pow(1.5, 1 / static_cast<double>(steps_in_correction));
  // One step says little, as steps differ and a layer follows a new threshold slowly.
  const std::size_t steps_to_judge = std::max<std::size_t>(2 * steps_in_correction, 4);
  const std::size_t step = work_now_.size();
  work_now_.push_back(work);
  sum_of_logarithms_ += std::log(braked_);
  if (step < steps_to_judge || step >= work_after_.size()) return braked_;
  const double growth =
      (work - work_now_[step - steps_to_judge]) / (work_after_[step] - work_after_[step - steps_to_judge]);
  const bool is_over = work + growth * (last_work_ - work_after_[step]) > budget(work) &&
                       work > budget(work) * work_after_[step] / last_work_;
  return braked_ = is_over ? std::min(braked_ * brake, 1.0) : std::max(braked_ / brake, threshold_ / kMostRefinement);
}

void Pace::finish(double work) {
  if (!work_now_.empty()) threshold_ = std::exp(sum_of_logarithms_ / static_cast<double>(work_now_.size()));
  if (threshold_ < last_threshold_ / 2)
    exponent_ = std::clamp(std::log(work / last_work_) / std::log(last_threshold_ / threshold_), least_exponent_, 1.0);
  last_work_ = work;
  work_after_ = work_now_;
}

}  // namespace flowrel::frontier
