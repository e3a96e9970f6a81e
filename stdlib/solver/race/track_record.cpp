#include "stdlib/solver/race/track_record.hpp"

#include <algorithm>
#include <cmath>

namespace flowrel {
namespace {

/// Of the work from one turn to the next: as a rule, and at least.
constexpr double kGrowth = 3;
constexpr double kLeastGrowth = 1.2;

/// How far `high` lies above `low`, as a logarithm. On a long network a lower bound is a product of many factors, and
/// one that rises from 0.001 to 0.1 is closing in fast.
double distance_between(const Rational& low, const Rational& high) {
  return std::max(std::log1p((high - low).to_double() / (low.to_double() + 1e-30)), 1e-300);
}

}  // namespace

void TrackRecord::add(double allowed, const Found& found, const Means& means, double seconds) {
  total_work_ += found.work;
  // An engine that used little of its work does not need more, but no turn may be as small as the last.
  next_work_ = std::max({found.needs, kGrowth * found.work, kLeastGrowth * allowed});
  if (!means[Side::kLower] && !means[Side::kUpper]) return;
  seconds_for_work_ = (seconds - found.seconds_to_set_up) / found.work;
  results_.push_back({found.work, means});
}

// A turn that the time limit cuts short gives nothing, so it must be expected to end well before that.
double TrackRecord::affordable_work(double seconds) const { return 0.75 * seconds / seconds_for_work_; }

bool TrackRecord::is_last_turn_of_favourite(const TimeLeft& time) const {
  return time.seconds && time.is_all_ours && is_favourite_ && !results_.empty() &&
         affordable_work(*time.seconds) < next_work_ * kGrowth;
}

// A favourite's last turn takes what time there is, so a rival's turn before it would be at its expense. An engine that
// merely leads gets no such turn, since the best one often starts slowly.
Bid TrackRecord::bid(const TimeLeft& time) const {
  constexpr double kAheadOfAllRivals = 100;
  return {total_work_ + next_work_, is_last_turn_of_favourite(time) ? kAheadOfAllRivals : share_};
}

std::optional<double> TrackRecord::next_work(const TimeLeft& time) const {
  if (!time.seconds) return next_work_;
  const double affordable = affordable_work(*time.seconds);
  if (affordable < next_work_ && (results_.empty() || affordable < kLeastGrowth * results_.back().work))
    return std::nullopt;
  return is_last_turn_of_favourite(time) ? affordable : std::min(next_work_, affordable);
}

bool TrackRecord::holds_a_best_bound(const KnownBounds& known) const {
  const auto holds = [&](Side side) { return results_.back().means[side] == known.means_that_count()[side]; };
  return !results_.empty() && (holds(Side::kLower) || holds(Side::kUpper));
}

// An engine's distance from the best bound on the other side falls about as a power of its work.
double TrackRecord::projected_distance(const KnownBounds& known, double work) const {
  constexpr double kSteepest = 2;  // the highest power that lasts, measured; a new engine is taken to have it
  const Rational& lower = known.means_that_count()[Side::kLower];
  const Rational& upper = known.means_that_count()[Side::kUpper];
  double least = HUGE_VAL;
  for (const Side side : {Side::kLower, Side::kUpper}) {
    const auto distance = [&](const Result& result) {
      return side == Side::kLower ? distance_between(std::min(*result.means[side], lower), upper)
                                  : distance_between(lower, std::max(*result.means[side], upper));
    };
    if (results_.empty() || !results_.back().means[side]) continue;
    const Result& last = results_.back();
    double power = kSteepest;
    if (results_.size() > 1) {
      // A turn that took about the same work as the one before it still counts as growth.
      const Result& before = results_.end()[-2];
      power = std::log(distance(before) / distance(last)) / std::log(std::max(last.work / before.work, 2.0));
    }
    least =
        std::min(least, distance(last) * std::pow(std::min(last.work / work, 1.0), std::clamp(power, 0.0, kSteepest)));
  }
  return least;
}

// A side that hardly moves, beside the gap, is probably close to the truth: the gap lies on the other side.
bool TrackRecord::has_settled(std::span<const Entrant> entrants, const KnownBounds& known) const {
  constexpr double kNegligible = 0.03;  // of the gap
  if (results_.empty() || (results_.back().means[Side::kLower] && results_.back().means[Side::kUpper])) return false;
  const Side side = results_.back().means[Side::kLower] ? Side::kLower : Side::kUpper;
  const auto is_near_best = [&](const Result& result) {
    return result.means[side] &&
           (*result.means[side] - known.means()[side]).abs().to_double() < kNegligible * known.gap();
  };
  const auto agrees = [&](const Entrant& other) {
    return other.record != this && !other.record->results_.empty() && is_near_best(other.record->results_.back());
  };
  return is_near_best(results_.back()) &&
         (results_.size() > 1 ? is_near_best(results_.end()[-2]) : std::ranges::any_of(entrants, agrees));
}

void TrackRecord::deal_shares(std::span<const Entrant> entrants, const KnownBounds& known) {
  constexpr double kLeastShare = 0.02;  // some engines are useless until they suddenly close in
  constexpr std::size_t kTurnsToJudge = 3;
  double work = 0;
  bool has_favourite = false;
  for (const auto& [engine, record] : entrants) {
    work += record->total_work_;
    has_favourite = has_favourite || (engine != nullptr && engine->is_favourite());
  }
  std::vector<double> distances;
  double best = HUGE_VAL;
  for (const auto& [engine, record] : entrants) {
    distances.push_back(engine == nullptr ? HUGE_VAL : record->projected_distance(known, kGrowth * work));
    if (engine != nullptr && record->results_.size() > 1) best = std::min(best, distances.back() / engine->merit());
  }
  // There is less need to try the others out where one is known to suit the network.
  const double share_on_trial = has_favourite ? 0.2 : 0.6;
  for (std::size_t i = 0; i < entrants.size(); ++i) {
    const auto& [engine, record] = entrants[i];
    if (engine == nullptr) continue;
    double earned = std::isfinite(distances[i]) ? std::min(best / distances[i], 1.0) : 0;
    if (has_favourite && !record->holds_a_best_bound(known)) earned = std::min(earned, share_on_trial);
    if (record->results_.size() < kTurnsToJudge) earned = std::max(earned, share_on_trial);
    record->share_ = engine->is_favourite() ? 1 : std::max(kLeastShare, earned * engine->merit());
    if (record->has_settled(entrants, known)) record->share_ /= 10;
    record->is_favourite_ = engine->is_favourite() && record->share_ == 1;
  }
}

}  // namespace flowrel
