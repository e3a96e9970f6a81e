#include "stdlib/solver/queries/case_breakdown.hpp"

#include "stdlib/solver/cases/situations.hpp"

namespace flowrel {
namespace {

Formula shifted_formula(Formula formula, std::size_t first_task, const Rational& weight) {
  formula.constant *= weight;
  for (Formula::Term& term : formula.terms) {
    term.task += first_task;
    term.weight *= weight;
  }
  return formula;
}

}  // namespace

CaseBreakdown::CaseBreakdown(const Question& question, Method method, const Control& control)
    : question_(question), method_(method), control_(control) {
  for (const Group& group : group_alike_cases()) {
    const std::size_t first_task = tasks_.size();
    add_group(group, question.network.cases() ? networks_.emplace_back(network_in(question.network, *group.in))
                                              : question.network);
    if (question.measure == Measure::kShortfallImportance) share_levels(first_task);
  }
  if (question.network.cases() && question.measure != Measure::kImportance) share_levels(0);
}

std::vector<CaseBreakdown::Group> CaseBreakdown::group_alike_cases() const {
  const Network& network = question_.network;
  const bool merges_demands = follows_demands_of_cases(question_) && !network.traffic();
  const auto is_alike = [&](const Case& a, const Case& b) {
    return a.capacities == b.capacities && a.fails == b.fails && a.risks == b.risks &&
           (merges_demands || (a.demands == b.demands && a.factor == b.factor));
  };
  std::vector<Group> groups;
  std::unordered_multimap<std::uint64_t, std::size_t> known;
  for (const Case& in : cases_or_unchanged(network)) {
    control_.check();
    if (in.probability.is_zero()) continue;
    const std::uint64_t hash = hash_of_changes(in, !merges_demands);
    const auto [first, end] = known.equal_range(hash);
    auto same = std::find_if(first, end, [&](const auto& entry) { return is_alike(*groups[entry.second].in, in); });
    if (same == end) {
      same = known.emplace(hash, groups.size());
      groups.push_back({&in, 0, merges_demands ? std::vector<DemandCase>() : demand_in(question_, in)});
    }
    Group& group = groups[same->second];
    group.probability += in.probability;
    if (!merges_demands) continue;
    DemandCase& demand = group.demand.emplace_back(DemandCase{demand_in(question_, in).front().amount, in.probability});
    for (const Sink& sink : network.sinks()) demand.of_sinks.push_back(sink.demand.value_or(0));
    for (const auto& [sink, amount] : in.demands) demand.of_sinks[sink] = amount.to_int64().value_or(0);
  }
  for (Group& group : groups) {
    for (DemandCase& demand : group.demand) demand.probability /= merges_demands ? group.probability : 1;
  }
  return groups;
}

std::vector<Formula> CaseBreakdown::add_part(const Group& group, const Network& network, Measure measure) {
  Question& question = questions_.emplace_back(question_.on(network));
  question.measure = measure;
  question.demand = group.demand;
  if (&network != &question_.network) question.check();
  const Breakdown& part = parts_.emplace_back(question, method_, control_);
  const std::size_t first_task = tasks_.size();
  for (const Task& task : part.tasks()) tasks_.push_back(task);
  levels_of_tasks_.resize(tasks_.size(), nullptr);
  for (const Breakdown::FixedRisk& fixed : part.fixed_risks()) {
    add_gain(network.components().size() + fixed.risk, shifted_formula(fixed.spared, first_task, group.probability),
             shifted_formula(fixed.struck, first_task, group.probability), network.risks()[fixed.risk].probability);
  }
  std::vector<Formula> numbers;
  for (const Formula& number : part.numbers())
    numbers.push_back(shifted_formula(number, first_task, group.probability));
  return numbers;
}

Formula CaseBreakdown::add_variant(const Group& group, const Network& network, Measure measure, std::size_t input,
                                   Capacity level) {
  Network& variant = networks_.emplace_back(network);
  if (input < network.components().size()) {
    variant.set_capacity(input, level);
  } else {
    std::vector<Risk> risks = network.risks();
    risks[input - network.components().size()].probability = level == 0 ? 1 : 0;
    variant = network.with_risks(std::move(risks));
  }
  return add_part(group, variant, measure).front();
}

void CaseBreakdown::add_gain(std::size_t input, const Formula& more, const Formula& less,
                             const Rational& share_to_improve) {
  Gain& gain = gains_[input];
  gain.birnbaum.add(more, 1);
  gain.birnbaum.add(less, -1);
  if (share_to_improve.is_zero()) return;
  gain.improvement.add(more, share_to_improve);
  gain.improvement.add(less, -share_to_improve);
}

void CaseBreakdown::add_group(const Group& group, const Network& network) {
  const bool is_by_shortfall = question_.measure == Measure::kShortfallImportance;
  const std::vector<Formula> own =
      add_part(group, network, is_by_shortfall ? Measure::kExpectedShortfall : question_.measure);
  numbers_.resize(own.size());
  for (std::size_t i = 0; i < own.size(); ++i) numbers_[i].add(own[i], 1);
  if (is_by_shortfall) add_shortfall_gains(group, network, own.front());
  if (question_.measure != Measure::kImportance) return;
  // No conditional tells of the highest level of a component that is sure to fail.
  for (const auto& [component, fails] : group.in->fails) {
    const Capacity highest = capacity_before_fails(question_.network, *group.in, component).max();
    if (fails == 1 && highest > 0)
      add_gain(component, add_variant(group, network, Measure::kReliability, component, highest), own.front(), 1);
  }
}

void CaseBreakdown::add_shortfall_gains(const Group& group, const Network& network, const Formula& shortfall) {
  const std::size_t components = network.components().size();
  for (std::size_t input = 0; input < components + network.risks().size(); ++input) {
    const bool is_risk = input >= components;
    const Rational strikes = is_risk ? network.risks()[input - components].probability : 0;
    const Distribution levels =
        is_risk ? Distribution({{0, strikes}, {1, 1 - strikes}}) : network.components()[input].capacity;
    const Capacity lowest = is_risk ? 0 : levels.min();
    const Capacity highest = is_risk ? 1 : capacity_before_fails(question_.network, *group.in, input).max();
    if (lowest == highest) continue;
    const auto at = [&](Capacity level) {
      return levels == Distribution(level) ? shortfall
                                           : add_variant(group, network, Measure::kExpectedShortfall, input, level);
    };
    const Formula at_highest = at(highest);
    // With two levels the improvement is a share of Birnbaum's measure, which gives it closer bounds.
    add_gain(input, at(lowest), at_highest, levels.size() <= 2 ? levels.at_most(lowest) : 0);
    if (levels.size() <= 2) continue;
    gains_[input].improvement.add(shortfall, 1);
    gains_[input].improvement.add(at_highest, -1);
  }
}

void CaseBreakdown::share_levels(std::size_t first_task) {
  if (tasks_.size() < first_task + 3 || !tasks_.back().traits().can_be_swept) return;
  Levels all(question_.network.components().size());
  std::vector<std::size_t> most_of_one(all.size(), 0);
  std::size_t most_uncertain = 0;
  for (std::size_t task = first_task; task < tasks_.size(); ++task) {
    std::size_t uncertain = 0;
    for (std::size_t i = 0; i < all.size(); ++i) {
      const Distribution& capacity = tasks_[task].network.components()[i].capacity;
      for (const Outcome& outcome : capacity) all[i].insert(outcome.level);
      most_of_one[i] = std::max(most_of_one[i], capacity.size());
      if (all[i].size() > most_of_one[i] + 1) return;
      uncertain += capacity.is_certain() ? 0 : 1;
    }
    most_uncertain = std::max(most_uncertain, uncertain);
  }
  // Earthquakes that each shake another district leave little to sweep, but all of them together may leave too much.
  const std::size_t uncertain =
      std::count_if(all.begin(), all.end(), [](const auto& levels) { return levels.size() > 1; });
  if (2 * uncertain > 3 * most_uncertain + 4) return;
  std::fill(levels_of_tasks_.begin() + static_cast<std::ptrdiff_t>(first_task), levels_of_tasks_.end(),
            &levels_.emplace_back(std::move(all)));
}

std::optional<frontier::CapacityPool> CaseBreakdown::shared_pool(std::size_t task) const {
  if (levels_of_tasks_[task] == nullptr || method_ != Method::kAuto) return std::nullopt;
  const Levels& all = *levels_of_tasks_[task];
  frontier::CapacityPool pool(tasks_[task].network, tasks_[task].window.cap, frontier::CapacityPool::History::kForget);
  for (frontier::CapacityId id = 0; id < std::ssize(all); ++id) {
    if (all[id].size() == tasks_[task].network.components()[id].capacity.size()) continue;
    RandomLevel value = pool[id].value;
    for (const Capacity level : all[id]) {
      const Capacity capped = std::min(level, pool.own_cap(id));
      const auto at = std::lower_bound(value.levels.begin(), value.levels.end(), capped);
      if (at != value.levels.end() && *at == capped) continue;
      value.weights.emplace(value.weights.begin() + (at - value.levels.begin()), 0);
      value.levels.insert(at, capped);
    }
    pool.replace(id, std::move(value));
  }
  return pool;
}

}  // namespace flowrel
