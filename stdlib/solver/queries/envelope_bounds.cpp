// Bounds for thousands of situations on a network of any size. The loss of a group of them lies between those of its
// two envelopes, and the group that leaves most open is split.

#include "stdlib/solver/queries/envelope_bounds.hpp"

#include <flowrel/traffic.hpp>
#include <numeric>

#include "stdlib/solver/cases/envelopes.hpp"
#include "stdlib/solver/model/scheduler.hpp"

namespace flowrel {
namespace {

class EnvelopeBounds final : public AnswerBounds {
 public:
  EnvelopeBounds(const Question& question, std::span<const LookUps::Range> known, const Control& setup,
                 Control& control)
      : situations_(question, setup),
        known_(known),
        setup_(setup),
        control_(control),
        enough_(question.network.traffic() ? kUnlimited : level_that_is_enough(question)) {
    SituationSet all(situations_.all().size());
    std::iota(all.begin(), all.end(), 0);
    add_group(std::move(all), {0, is_reliability() ? 1 : kMaxCapacity});
  }

  bool tighten(bool /*may_use_all_time*/) override {
    control_.check();
    if (trial_) {
      go_on_with_trial();
      return true;
    }
    const std::optional<std::size_t> next = scheduler_.next();
    if (!next) return false;
    scheduler_.withdraw(*next);
    if (groups_[*next].is_tried && groups_[*next].members.size() > 1) {
      split(*next);
    } else {
      begin_trial(*next, Envelope::kWorst);
    }
    return true;
  }

  std::vector<Enclosure> numbers() override {
    return {shortened_outward(is_reliability() ? complement_of(total_) : total_)};
  }

  void note(Control& control) const override {
    control.note("engine", "envelopes of alike cases");
    control.note("networks bounded", std::to_string(trials_));
  }

 private:
  struct Group {
    SituationSet members;
    Rational probability;
    Enclosure of_each;   // the loss of every member lies within this
    Enclosure weighted;  // its part of the total
    bool is_tried = false;
  };
  /// The bounds of one envelope. Only one is at work at a time, so the memory does not grow with the groups.
  struct Trial {
    Trial(const EnvelopeBounds& owner, std::size_t own_group, Envelope envelope)
        : group(own_group),
          which(envelope),
          gap_before(owner.groups_[group].weighted.gap()),
          given(envelope_of(owner.situations_, owner.groups_[group].members, which, owner.enough_, owner.setup_)),
          question{given.network, owner.situations_.question().measure, {given.demand}},
          bounds(bounds_of_answer(question, owner.setup_, owner.control_)) {}

    std::size_t group;
    Envelope which;
    Rational gap_before;
    Circumstances given;
    Question question;
    std::unique_ptr<AnswerBounds> bounds;
  };

  [[nodiscard]] bool is_reliability() const { return situations_.question().measure == Measure::kReliability; }

  void add_group(SituationSet members, const Enclosure& of_each) {
    Rational probability;
    LookUps::Range sum;
    for (const std::size_t member : members) {
      const Situation& situation = situations_.all()[member];
      probability += situation.in->probability * (situation.asked != nullptr ? situation.asked->probability : 1);
      if (known_.empty()) continue;
      sum.lower += situation.probability * known_[member].lower;
      sum.upper += situation.probability * known_[member].upper;
    }
    const Enclosure weighted =
        known_.empty() ? Enclosure{0, kMaxCapacity} : enclosure_of_doubles(sum.lower, sum.upper, LookUps::kRounding);
    total_ = {total_.lower + weighted.lower, total_.upper + weighted.upper};
    narrow(groups_.emplace_back(Group{std::move(members), std::move(probability), of_each, weighted}), of_each);
    bid(groups_.size() - 1);
  }

  void set_weighted(Group& group, Enclosure weighted) {
    total_.lower += weighted.lower - group.weighted.lower;
    total_.upper += weighted.upper - group.weighted.upper;
    group.weighted = std::move(weighted);
  }

  void narrow(Group& group, const Enclosure& of_each) {
    group.of_each = common_part(group.of_each, of_each);
    set_weighted(group,
                 common_part(group.weighted, {group.probability * of_each.lower, group.probability * of_each.upper}));
  }

  void bid(std::size_t group) {
    const Enclosure& own = groups_[group].weighted;
    if (!own.is_exact()) scheduler_.bid(group, {1, std::max(own.gap().to_double(), 1e-300)});
  }

  void split(std::size_t place) {
    Group& group = groups_[place];
    auto [first, second] = split_in_two(situations_, group.members, enough_, control_);
    group.members = SituationSet();
    set_weighted(group, {0, 0});
    add_group(std::move(first), group.of_each);
    add_group(std::move(second), group.of_each);
  }

  void begin_trial(std::size_t group, Envelope which) {
    trial_.emplace(*this, group, which);
    ++trials_;
  }

  /// An envelope is known well enough once its own gap is a small part of its group's. A single situation is both of
  /// its envelopes. It starts afresh in each trial, so each must gain much.
  void go_on_with_trial() {
    constexpr int kGainOfSingle = 16;
    Trial& trial = *trial_;
    const bool can_go_on = trial.bounds->tighten(false);
    const Enclosure answer = trial.bounds->numbers().front();
    const Enclosure loss = is_reliability() ? complement_of(answer) : answer;
    const std::size_t place = trial.group;
    Group& group = groups_[place];
    const bool is_single = group.members.size() == 1;
    const bool is_worst = trial.which == Envelope::kWorst;
    narrow(group, {is_single || !is_worst ? loss.lower : 0, is_single || is_worst ? loss.upper : kMaxCapacity});
    // While one group leaves more open than is known to be lost in all, it will be split whatever its envelopes say.
    const bool is_rough = !total_.lower.is_zero() && group.weighted.gap() > total_.lower;
    const Rational allowed = group.weighted.gap() * (is_rough ? Rational(7, 8) : Rational(1, 4));
    const bool is_enough = is_single ? group.weighted.gap() * kGainOfSingle <= trial.gap_before
                                     : group.probability * loss.gap() <= allowed;
    if (can_go_on && !is_enough && !group.weighted.is_exact()) return;
    trial_.reset();
    if (is_worst && !is_single && !is_rough && !group.weighted.is_exact()) return begin_trial(place, Envelope::kBest);
    group.is_tried = true;
    if (can_go_on || !is_single) bid(place);
  }

  Situations situations_;
  std::span<const LookUps::Range> known_;
  const Control& setup_;
  Control& control_;
  Capacity enough_;
  std::deque<Group> groups_;
  Enclosure total_{0, 0};
  Scheduler<> scheduler_;
  std::optional<Trial> trial_;
  std::size_t trials_ = 0;
};

}  // namespace

// Earthquakes differ in every probability, and have no useful envelopes. Tasks share their work among the levels of one
// total, and among the factors on traffic unless its shortfall is asked for.
bool suits_envelopes(const Question& question) {
  constexpr std::ptrdiff_t kFewHours = 64;
  const Network& network = question.network;
  const bool is_shortfall = question.measure == Measure::kExpectedShortfall;
  if (!is_shortfall && (question.measure != Measure::kReliability || question.budget || question.event)) return false;
  if (network.traffic() && network.traffic()->routing != Routing::kFree) return false;
  const bool has_many_customers = network.traffic() || network.sinks().size() > 1;
  const auto is_hour = [&](const Case& in) {
    return (has_many_customers && !in.demands.empty()) || (is_shortfall && in.factor) ||
           std::ranges::any_of(in.capacities, [](const auto& change) { return change.second.is_certain(); });
  };
  const auto is_for_each = [&](const DemandCase& demand) {
    return network.traffic() ? is_shortfall : !demand.of_sinks.empty();
  };
  const std::ptrdiff_t for_each = std::ranges::count_if(question.demand, is_for_each);
  if (for_each != 0 && for_each != std::ssize(question.demand)) return false;
  return (has_many_customers && for_each > kFewHours) ||
         std::ranges::count_if(cases_or_unchanged(network), is_hour) > kFewHours;
}

std::unique_ptr<AnswerBounds> bounds_by_envelopes(const Question& question, std::span<const LookUps::Range> known,
                                                  const Control& setup, Control& control) {
  return std::make_unique<EnvelopeBounds>(question, known, setup, control);
}

}  // namespace flowrel
