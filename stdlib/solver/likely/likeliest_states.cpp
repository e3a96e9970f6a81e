#include "stdlib/solver/likely/likeliest_states.hpp"

#include <fmt/format.h>

#include <cassert>

namespace flowrel::likely {
namespace {

/// A crown of up to this many states is quick to go through, and leaves enough subtrees to share out evenly.
constexpr std::uint64_t kMostInCrown = 400;
constexpr std::uint64_t kMostPartsOfBand = 8;
/// Each further process has to find its own routings and bounds first.
constexpr std::uint64_t kStatesWorthSharing = 4000;

template <class Carrier>
void carry_turn(Carrier& carry, Turn& turn) {
  carry(turn.from, turn.to, turn.crown, turn.parts, turn.part);
}

/// Takes this process's share of the turn, and returns the sum of all the shares.
Tally take_in_team(Walk& walk, Turn turn, Team& team) {
  turn.processes = team.count();
  turn.process = team.own();
  MessageWriter write;
  Tally part = walk.take(turn);
  part.carry(write);
  team.out.assign(team.count(), write.take());
  team.exchange();
  Tally sum(walk.tree(), !part.with_drop.empty());
  for (const Message& message : team.in) {
    MessageReader read(message);
    part.carry(read);
    sum.add(part);
  }
  return sum;
}

PartialMean partial_mean(const Sums& sums, const BigInt& whole) {
  return {ratio(sums.mass, whole), ratio(sums.whole_loss, whole) + sums.other_loss / ratio(whole, 1)};
}

}  // namespace

LikeliestStates::LikeliestStates(const Subject& subject, const Control& control, Team* team)
    : subject_(subject),
      control_(control),
      team_(team),
      walk_(std::make_unique<Walk>(subject, control)),
      total_(walk_->tree(), subject.wants_conditionals) {}

Tally LikeliestStates::take_together() {
  if (team_ != nullptr) return take_in_team(*walk_, turn_, *team_);
  const Rational factor = subject_.criterion.amount_of(subject_.demand);
  MessageWriter write;
  write(
      MessageWriter()(subject_.network, factor, subject_.loss, subject_.wants_conditionals, subject_.is_exact).take());
  carry_turn(write, turn_);
  write_time_limit(write, control_);
  std::optional<Tally> sum;
  Team::lead(Job::kStates, write.take(), control_, [&](Team& team) { sum = take_in_team(*walk_, turn_, team); });
  was_shared_ = true;
  return std::move(sum).value();
}

void LikeliestStates::take_turn() {
  assert(can_go_on());
  const bool is_shared = (team_ != nullptr || control_.processes() != nullptr) &&
                         subject_.criterion.traits().is_traffic && total_.counted >= kStatesWorthSharing;
  total_.add(is_shared ? take_together() : walk_->take(turn_));
  if (total_.was_cut_short || ++turn_.part < turn_.parts) return;
  if (total_.nearest_beyond <= limit_) return start_next_band();
  if (total_.nearest_beyond < kImpossible) return void(is_at_limit_ = true);
  is_complete_ = walk_->tree().has_exact_masses;
  if (is_complete_) return;
  // Only the rounding is left of the gap, so all the states are judged once more, with exact masses.
  subject_.is_exact = true;
  auto exact_walk = std::make_unique<Walk>(subject_, control_);
  Tally exact = exact_walk->take({.to = kImpossible - 1});
  total_.was_cut_short = exact.was_cut_short;
  if (exact.was_cut_short) return;
  walk_ = std::move(exact_walk);
  total_ = std::move(exact);
  is_complete_ = true;
}

void LikeliestStates::judge_up_to(Rarity limit) {
  limit_ = limit;
  while (limit >= 0 && can_go_on()) take_turn();
  if (total_.was_cut_short) throw out_of_time(control_);
}

void LikeliestStates::note(Control& control) const {
  control.note("states", std::to_string(total_.counted));
  if (was_shared_) control.note("shared", fmt::format("states on {} processes", control_.processes()->count()));
}

// A band should have about as many states as all before it. Thinner ones would pass through the old states too often.
void LikeliestStates::start_next_band() {
  const std::uint64_t before = std::exchange(counted_before_band_, total_.counted);
  const std::uint64_t added = total_.counted - before;
  if (added < before) width_ = std::min(width_ + width_ / 2, kImpossible / 1024);
  if (added > 3 * before) width_ = std::max(width_ - width_ / 3, kRarityOfHalf / 8);
  if (total_.counted <= kMostInCrown) turn_.crown = turn_.to;
  turn_.from = turn_.to;
  turn_.to = std::max(turn_.from + width_, std::exchange(total_.nearest_beyond, kImpossible));
  turn_.to = std::min(turn_.to, limit_);
  turn_.parts = std::clamp<std::uint64_t>(total_.counted / kMostInCrown, 1, kMostPartsOfBand);
  turn_.part = 0;
}

PartialMean LikeliestStates::mean() const { return partial_mean(total_.all, walk_->tree().whole); }

// In a box that was settled whole, a free coordinate has each outcome with its own probability. What is not at a lower
// outcome is at the highest.
std::vector<std::vector<PartialMean>> LikeliestStates::conditionals() const {
  assert(subject_.wants_conditionals);
  const StateTree& tree = walk_->tree();
  std::vector<std::vector<PartialMean>> all(tree.component_count + subject_.network.risks().size());
  Sums free;
  const PartialMean overall = mean();
  for (std::size_t place = 0; place < tree.coordinates.size(); ++place) {
    const Coordinate& coordinate = tree.coordinates[place];
    free.add(total_.free_from[place]);
    const PartialMean in_boxes = partial_mean(free, tree.whole);
    PartialMean rest{overall.judged - in_boxes.judged, overall.loss - in_boxes.loss};
    for (std::size_t outcome = 0; outcome < coordinate.weights.size(); ++outcome) {
      const PartialMean own =
          outcome < coordinate.drops.size() ? partial_mean(total_.with_drop[place][outcome], tree.whole) : rest;
      rest = {rest.judged - own.judged, rest.loss - own.loss};
      const Rational probability = ratio(coordinate.weights[outcome], coordinate.denominator);
      all[coordinate.input].push_back(
          {in_boxes.judged + own.judged / probability, in_boxes.loss + own.loss / probability});
    }
  }
  return all;
}

LimitError out_of_time(const Control& control) {
  control.check_stop();
  // Another process's clock has run out a moment earlier.
  return {Limit::kTime, fmt::format("the time limit of {} s is too short", control.time_limit())};
}

struct StatesServer::Part {
  Part(Message message, const Control& control) : description(std::move(message)), limits(control) {
    MessageReader read(description);
    read(network);
    question.demand = {{read.next<Rational>()}};
    criterion = criterion_of(question);
    Subject subject{*criterion, network, criterion->whole_demand(question.demand.front().amount)};
    read(subject.loss, subject.wants_conditionals, subject.is_exact);
    walk.emplace(subject, limits);
  }

  Message description;
  Control limits;
  Network network;
  Question question{network};
  std::unique_ptr<const Criterion> criterion;
  std::optional<Walk> walk;
};

StatesServer::StatesServer(Processes& processes, const Control& control) : processes_(processes), control_(control) {}

StatesServer::~StatesServer() = default;

void StatesServer::serve(const Message& orders) {
  constexpr std::size_t kMostParts = 3;
  Team::follow(processes_, [&](Team& team) {
    MessageReader read(orders);
    const auto description = read.next<Message>();
    const auto known =
        std::find_if(parts_.begin(), parts_.end(), [&](const Part& part) { return part.description == description; });
    known == parts_.end() ? void(parts_.emplace_front(description, control_))
                          : parts_.splice(parts_.begin(), parts_, known);
    if (parts_.size() > kMostParts) parts_.pop_back();
    Turn turn;
    carry_turn(read, turn);
    parts_.front().limits = read_time_limit(read, control_);
    take_in_team(*parts_.front().walk, turn, team);
  });
}

}  // namespace flowrel::likely
