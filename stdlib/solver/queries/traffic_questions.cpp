#include "stdlib/solver/queries/traffic_questions.hpp"

#include <flowrel/errors.hpp>
#include <flowrel/traffic_state.hpp>

#include "stdlib/solver/cases/situations.hpp"
#include "stdlib/solver/queries/answer_bounds.hpp"
#include "stdlib/solver/traffic/carrier.hpp"

namespace flowrel {
namespace {

/// Whether the reliability at that factor is at least the target. Rough bounds mostly tell.
bool meets_target(const Question& question, const Rational& factor, Control& control) {
  struct Told : std::exception {
    explicit Told(bool answer) : is_met(answer) {}
    bool is_met;
  };
  BoundsGoal goal;
  goal.on_bounds = [&](const std::vector<Enclosure>& so_far) {
    const Enclosure& known = so_far.front();
    if (known.lower >= question.target || known.upper < question.target) throw Told(known.lower >= question.target);
  };
  try {
    return bounds({question.network, Measure::kReliability, {{factor}}}, goal, control).front().lower >=
           question.target;
  } catch (const Told& told) {
    return told.is_met;
  }
}

}  // namespace

void check_traffic_question(const Question& question) {
  const Measure measure = question.measure;
  if (measure == Measure::kSinkShortfalls)
    throw InputError("a network with traffic has no sinks", "service(g) gives the shortfall of each line of traffic");
  if (measure == Measure::kConnectivity || measure == Measure::kQuickestReliability) question.network.check_terminals();
  if (question.budget) throw InputError("a budget cannot be followed for traffic", "leave the budget out");
  if (measure == Measure::kMaxDemand) {
    if (question.target <= 0 || question.target > 1)
      throw InputError("the target must be above 0 and at most 1", "write a probability, such as 0.99 or 99%");
    if (!question.demand.empty() && question.demand.front().amount <= 0) throw InputError("the step must be above 0");
  }
  traffic::check_factor(question.network, 1);
  Rational total;
  for (const DemandCase& each : question.demand) {
    if (each.probability < 0) throw InputError("the probability of a demand is negative", "use 0 or more");
    if (!each.of_sinks.empty())
      throw InputError("a network with traffic has no sinks", "its demand is a factor on all the amounts");
    traffic::check_factor(question.network, each.amount);
    total += each.probability;
  }
  const bool needs_demand =
      measure != Measure::kMaxDemand && measure != Measure::kExpectedFlow && !question.network.cases();
  if (total != 1 && (needs_demand || !question.demand.empty()))
    throw InputError("the probabilities of the demand do not sum to 1");
}

bool asks_for_traffic_mean(const Question& question) {
  return question.network.traffic() &&
         (question.measure == Measure::kExpectedShortfall || question.measure == Measure::kExpectedFlow);
}

TrafficMeanBounds::TrafficMeanBounds(const Question& question, bool is_exact, const Control& control)
    : question_(question), control_(control) {
  for (const Case& in : cases_or_unchanged(question.network)) {
    control.check();
    const Network& network = networks_.emplace_back(network_in(question.network, in));
    Question& own = questions_.emplace_back(question.on(network));
    own.demand = demand_in(question, in);
    own.check();
    const Criterion& criterion = *criteria_.emplace_back(criterion_of(own));
    for (const DemandCase& demand : own.demand.empty() ? std::vector<DemandCase>{{1}} : own.demand) {
      const Rational most = network.traffic()->total() * demand.amount / network.unit();
      const Rational probability = in.probability * demand.probability;
      if (probability.is_zero() || most.is_zero()) continue;
      const bool has_ceiling = criterion.traits().is_monotone;
      const likely::Subject subject{
          criterion, network, criterion.whole_demand(demand.amount), likely::Loss::kShortfall, has_ceiling, is_exact};
      parts_.push_back({probability, most, subject, likely::LikeliestStates(subject, control)});
    }
  }
}

void TrafficMeanBounds::take_turn(Part& part) {
  if (part.subject.wants_conditionals && !part.ceiling)
    part.ceiling.emplace(part.subject, part.states.tree(), part.most, control_);
  part.states.take_turn();
  const likely::PartialMean mean = part.states.mean();
  part.known = mean.within(part.most);
  if (part.ceiling) part.known.upper = std::min(part.known.upper, mean.loss + part.ceiling->of_rest(part.states));
}

bool TrafficMeanBounds::tighten(bool /*may_use_all_time*/) {
  control_.check();
  Part* widest = nullptr;
  Rational widest_gap;
  for (Part& part : parts_) {
    const Rational gap = part.probability * part.known.gap();
    if (!part.states.can_go_on() || (widest != nullptr && gap <= widest_gap)) continue;
    widest = &part;
    widest_gap = gap;
  }
  if (widest != nullptr) take_turn(*widest);
  return widest != nullptr;
}

std::vector<Enclosure> TrafficMeanBounds::numbers() {
  Enclosure lacking{0, 0};
  for (const Part& part : parts_) {
    lacking = {lacking.lower + part.probability * part.known.lower,
               lacking.upper + part.probability * part.known.upper};
  }
  lacking = shortened_outward(lacking);
  if (question_.measure == Measure::kExpectedShortfall) return {lacking};
  Rational total;
  for (const Part& part : parts_) total += part.probability * part.most;
  return {{std::max(total - lacking.upper, Rational()), total - lacking.lower}};
}

std::uint64_t TrafficMeanBounds::most_states() const {
  std::uint64_t most = 0;
  for (const Part& part : parts_) most = std::max(most, part.states.states());
  return most;
}

void TrafficMeanBounds::note(Control& control) const {
  control.note("engine", "likeliest states");
  if (!parts_.empty()) parts_.front().states.note(control);
}

Rational solve_traffic_mean(const Question& question, Control& control) {
  constexpr std::uint64_t kStatesBeforeWarning = 30'000;  // of one case; some seconds of linear programs
  TrafficMeanBounds known(question, true, control);
  for (bool has_warned = false; known.tighten(false);) {
    if (known.most_states() > kStatesBeforeWarning && !std::exchange(has_warned, true)) {
      control.warn_out_of_reach("a shortfall of traffic takes every state, and many of them a linear program");
    }
  }
  known.note(control);
  const Enclosure found = known.numbers().front();
  if (!found.is_exact()) throw likely::out_of_time(control);
  return found.lower;
}

Enclosure search_traffic_factor(const Question& question, Control& control,
                                const std::function<bool(const Enclosure&)>& is_enough) {
  const Network& network = question.network;
  const Rational step = question.demand.empty() ? Rational(1, 100) : question.demand.front().amount;
  const auto has_no_limit = [] {
    return InputError("every factor on the traffic meets the target",
                      "give the arcs finite capacities, and the traffic an amount above 0");
  };
  const Rational total = network.traffic()->total() / network.unit();
  if (total.is_zero()) throw has_no_limit();
  const Rational last = (kMaxCapacity / (total * step)).floor();
  const std::optional<Rational> scale = max_scale(network, network.max_state(), control);
  const Rational guess = std::min(scale ? (*scale / step).floor() : last, last);
  // Where a failure can help, or a case can raise a capacity, the highest state sets no limit.
  const bool is_capped = scale && network.traffic()->routing == Routing::kFree && !network.cases();
  Rational met = 0;
  Rational missed = is_capped ? guess + 1 : last + 1;
  while (missed - met > 1 && !is_enough({met * step, (missed - 1) * step})) {
    const Rational next = std::min(((met + missed) / 2).floor(), std::max(2 * met, guess + 1));
    (meets_target(question, next * step, control) ? met : missed) = next;
  }
  if (met == last && !scale) throw has_no_limit();
  if (met == last && (!is_capped || *scale >= (last + 1) * step)) traffic::check_factor(network, (last + 1) * step);
  return {met * step, (missed - 1) * step};
}

}  // namespace flowrel
