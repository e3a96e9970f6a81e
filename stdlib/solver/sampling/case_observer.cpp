#include "stdlib/solver/sampling/case_observer.hpp"

#include "stdlib/solver/model/answer_scales.hpp"

namespace flowrel::sampling {

std::size_t CaseObserver::count_of_numbers(const Situations& situations) {
  const Measure measure = situations.question().measure;
  if (is_importance(measure))
    return own_number(situations.random_components().size() + situations.network().risks().size(), 0);
  const bool is_shared = measure == Measure::kService || measure == Measure::kSinkShortfalls;
  return own_number(is_shared ? customer_count(situations.network()) : 0, 0);
}

CaseObserver::CaseObserver(const Situations& situations, double often_lowest, const Control& control)
    : situations_(situations),
      measure_(situations.question().measure),
      often_lowest_(often_lowest),
      dispatcher_(Dispatcher::of(situations, control)) {}

double CaseObserver::probability_of_lowest(const Profile& profile, std::size_t input) {
  return input < profile.odds.size() ? profile.odds[input]->probabilities.front()
                                     : profile.risks[input - profile.odds.size()];
}

void CaseObserver::take(const Situation& situation, const State& own, Random& random) {
  situation_ = &situation;
  own_ = &own;
  situations_.draw_strikes(situation, random, strikes_);
  levels_ = own;
  situations_.apply_strikes(strikes_, levels_);
  shortfall_ = dispatcher_->shortfall(situation, levels_);
}

double CaseObserver::loss_of(double shortfall) const {
  return measure_ == Measure::kImportance && shortfall > 0 ? 1 : shortfall;
}

Capacity CaseObserver::after_strikes(std::size_t component, Capacity own) const {
  Capacity level = own;
  for (std::size_t i = 0; i < strikes_.size(); ++i) {
    const Risk& risk = situations_.network().risks()[i];
    if (strikes_[i] && std::binary_search(risk.hits.begin(), risk.hits.end(), component))
      level = std::min(level, risk.left_of(own));
  }
  return level;
}

double CaseObserver::loss_with(std::size_t input, bool at_highest) {
  const Profile& profile = situations_.profiles()[situation_->profile];
  if (input < profile.odds.size()) {
    const std::size_t component = situations_.random_components()[input];
    const Capacity level =
        after_strikes(component, at_highest ? profile.odds[input]->highest : profile.odds[input]->levels.front());
    return loss_of(level == levels_[component] ? shortfall_ : dispatcher_->shortfall_with(component, level));
  }
  const std::size_t risk = input - profile.odds.size();
  if (strikes_[risk] != at_highest) return loss_of(shortfall_);
  std::vector<bool> strikes = strikes_;
  strikes[risk].flip();
  State levels = *own_;
  situations_.apply_strikes(strikes, levels);
  return loss_of(dispatcher_->shortfall(*situation_, levels));
}

void CaseObserver::record_shares(double weight, Tally& tally) {
  const Shares& shares = dispatcher_->share_out(*situation_, levels_);
  for (std::size_t i = 0; i < shares.lacks.size(); ++i) {
    if (!shares.is_connected[i]) tally.record(own_number(i, 0), weight);
    if (shares.lacks[i].is_zero()) continue;
    tally.record(own_number(i, 1), weight);
    tally.record(own_number(i, 2), weight * shares.lacks[i].to_double());
  }
}

void CaseObserver::record(double weight, Tally& tally) {
  const auto outlets = levels_.begin() + static_cast<std::ptrdiff_t>(situations_.first_outlet());
  const bool may_be_idle = situations_.network().traffic() || std::find(outlets, levels_.end(), 0) != levels_.end();
  if ((measure_ == Measure::kService && (shortfall_ > 0 || may_be_idle)) ||
      (measure_ == Measure::kSinkShortfalls && shortfall_ > 0))
    record_shares(weight, tally);
  if (shortfall_ == 0) return;
  tally.record(kFails, weight);
  tally.record(kLack, weight * shortfall_);
  const Profile& profile = situations_.profiles()[situation_->profile];
  for (std::size_t input = 0; is_importance(measure_) && input < profile.odds.size() + strikes_.size(); ++input) {
    const double gain = weight * (loss_of(shortfall_) - loss_with(input, true));
    if (gain <= 0) continue;
    tally.record(own_number(input, 1), gain);
    const bool is_lowest = input >= profile.odds.size() ||
                           (*own_)[situations_.random_components()[input]] == profile.odds[input]->levels.front();
    const double of_lowest = probability_of_lowest(profile, input);
    if (is_lowest && of_lowest >= often_lowest_) tally.record(own_number(input, 0), gain / of_lowest);
  }
}

void CaseObserver::record_rare_inputs(Tally& tally) {
  const Profile& profile = situations_.profiles()[situation_->profile];
  for (std::size_t input = 0; input < profile.odds.size() + strikes_.size(); ++input) {
    if (probability_of_lowest(profile, input) >= often_lowest_) continue;
    const double at_lowest = loss_with(input, false);
    if (at_lowest > 0) tally.record(own_number(input, 0), std::max(at_lowest - loss_with(input, true), 0.0));
  }
}

}  // namespace flowrel::sampling
