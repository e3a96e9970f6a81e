#include "stdlib/solver/cases/look_ups.hpp"

#include <cassert>
#include <numeric>

#include "stdlib/solver/model/threads.hpp"

namespace flowrel {

/// The refinement of one situation. It keeps the needs of each stage's cuts.
class LookUps::Search {
 public:
  Search(const LookUps& owner, std::size_t situation, double tolerance, const Control* control)
      : owner_(owner),
        tables_(owner.tables_[owner.situations_.all()[situation].profile]),
        is_shortfall_(owner.loss_ == Loss::kShortfall),
        tolerance_(tolerance),
        needs_(tolerance < 1 ? owner.stages_.size() : 1) {
    if (control != nullptr) checkpoint_.emplace(*control);
    needs_[0].assign(owner.stages_[0].cuts.size(), 0);
    for (std::size_t cut = 0; cut < owner.cuts_.size(); ++cut) {
      Capacity& need = needs_[0][owner.first_stage_of_[cut]];
      need = std::max(need, owner.cuts_.need(situation, cut));
    }
  }

  /// What the cut with no supplies needs is lost for sure, and only what the others lack beyond that adds to it.
  Range loss_at(std::size_t stage) {
    State& needs = needs_[stage];
    const Capacity sure = needs.front();
    if (sure > 0 && !is_shortfall_) return {1, 1};
    for (Capacity& need : needs) need = std::max<Capacity>(need - sure, 0);
    Range range;
    const std::vector<Stage::Cut>& cuts = owner_.stages_[stage].cuts;
    for (std::size_t i = 1; i < cuts.size(); ++i) {
      const SupplyTable& table = tables_[cuts[i].table];
      const double own = loss_of(table, table.split(needs[i]));
      range = {std::max(range.lower, own), range.upper + own};
    }
    if (!is_shortfall_) range.upper = std::min(range.upper, 1.0);
    const auto beside = static_cast<double>(sure);
    if (stage + 1 < needs_.size() && range.upper - range.lower > tolerance_ * (range.upper + beside) / 4) {
      const Range closer = stage + 2 == needs_.size() ? of_two_supplies(stage) : over_first_supply(stage, range.upper);
      range = {std::max(range.lower, closer.lower), std::min(range.upper, closer.upper)};
    }
    return {range.lower + beside, range.upper + beside};
  }

 private:
  struct Point {
    std::int64_t steps;
    Range loss;
  };

  [[nodiscard]] double loss_of(const SupplyTable& table, SupplyTable::Amount need) const {
    return is_shortfall_ ? table.deficit(need) : table.below(need);
  }

  /// With the supplies X and Y, the cuts need X >= a, Y >= b and X + Y >= c. Between a and c - b the need of Y moves
  /// with X, and outside it stands still.
  Range of_two_supplies(std::size_t stage) {
    if (checkpoint_) (*checkpoint_)();
    Capacity a = 0;
    Capacity b = 0;
    Capacity c = 0;
    const std::vector<Stage::Cut>& cuts = owner_.stages_[stage].cuts;
    for (std::size_t i = 1; i < cuts.size(); ++i)
      (cuts[i].supplies.size() == 2 ? c : cuts[i].has_first ? a : b) = needs_[stage][i];
    const SupplyTable& x = tables_[owner_.stages_[stage].first_table];
    const SupplyTable& y = tables_[owner_.stages_[stage + 1].first_table];
    const auto first_from = [&](Capacity amount) { return -x.split(-amount).steps; };
    const std::int64_t low = first_from(is_shortfall_ ? std::min(a, c - b) : a);
    const std::int64_t high = first_from(std::max(a, c - b));
    double loss =
        loss_of(x, x.split(a)) + std::max(x.below(x.most() + 1) - x.below(high), 0.0) * loss_of(y, y.split(b));
    if (is_shortfall_) loss += x.below(low) * y.deficit(y.split(c - a));
    const bool rises = c - b < a;
    const SupplyTable::Amount need = y.split(rises ? b - a : c);
    const std::int64_t slope = rises ? 1 : -1;
    const std::int64_t end = std::min(high, x.most() + 1);
    if (is_shortfall_) {
      for (std::int64_t k = std::max(low, x.least()); k < end; ++k)
        loss += x.at(k) * y.deficit({need.steps + slope * k, need.rest});
    } else {
      const std::int64_t steps = need.steps + (need.rest > 0 ? 1 : 0);
      for (std::int64_t k = std::max(low, x.least()); k < end; ++k) loss += x.at(k) * y.below(steps - k);
    }
    return {loss, loss};
  }

  Point given(std::size_t stage, std::int64_t steps) {
    if (checkpoint_) (*checkpoint_)();
    const std::vector<Stage::Cut>& cuts = owner_.stages_[stage].cuts;
    State& next = needs_[stage + 1];
    next.assign(owner_.stages_[stage + 1].cuts.size(), 0);
    for (std::size_t i = 0; i < cuts.size(); ++i) {
      next[cuts[i].next] =
          std::max(next[cuts[i].next], needs_[stage][i] - (cuts[i].has_first ? steps * owner_.step_ : 0));
    }
    return {steps, loss_at(stage + 1)};
  }

  /// The loss falls as the supply rises, so over a range of levels it lies between its values at the two ends. Ranges
  /// are halved until they leave less than `enough` open.
  void add_levels_between(std::size_t stage, const Point& low, const Point& high, double enough, Range& sum) {
    const SupplyTable& supply = tables_[owner_.stages_[stage].first_table];
    const double mass = supply.below(high.steps) - supply.below(low.steps + 1);
    if (mass <= 0) return;
    if (mass * (low.loss.lower + low.loss.upper - high.loss.lower - high.loss.upper) <= 2 * enough)
      return add(mass, {high.loss.lower, low.loss.upper}, sum);
    const Point middle = given(stage, std::midpoint(low.steps, high.steps));
    add_level(supply, middle, sum);
    add_levels_between(stage, low, middle, enough, sum);
    add_levels_between(stage, middle, high, enough, sum);
  }

  Range over_first_supply(std::size_t stage, double at_most) {
    const SupplyTable& supply = tables_[owner_.stages_[stage].first_table];
    const std::vector<Stage::Cut>& cuts = owner_.stages_[stage].cuts;
    // Below this level the worst cut always has the supply in it, so each unit less of it is a unit more of shortfall.
    State with(owner_.stages_[stage + 1].cuts.size(), 0);
    for (std::size_t i = 0; i < cuts.size(); ++i)
      with[cuts[i].next] += cuts[i].has_first ? needs_[stage][i] : -needs_[stage][i];
    const Capacity binding = is_shortfall_ ? *std::min_element(with.begin(), with.end()) : with.front();
    const Point low = given(stage, std::clamp(supply.split(binding).steps, supply.least(), supply.most()));
    Range sum;
    const double under = loss_of(supply, {low.steps, 0});
    add(1, {under, under}, sum);
    if (is_shortfall_) add(supply.below(low.steps), low.loss, sum);
    add_level(supply, low, sum);
    if (low.steps == supply.most()) return sum;
    const Point high = given(stage, supply.most());
    add_level(supply, high, sum);
    add_levels_between(stage, low, high, tolerance_ * tolerance_ * at_most / 8, sum);
    return sum;
  }

  // A mass is always a difference of the one running total, so its rounding errors cancel as the loss falls.
  static void add_level(const SupplyTable& supply, const Point& point, Range& sum) {
    add(supply.below(point.steps + 1) - supply.below(point.steps), point.loss, sum);
  }
  static void add(double mass, const Range& loss, Range& sum) {
    sum = {sum.lower + mass * loss.lower, sum.upper + mass * loss.upper};
  }

  const LookUps& owner_;
  const std::vector<SupplyTable>& tables_;
  bool is_shortfall_;
  double tolerance_;
  std::vector<State> needs_;
  std::optional<PeriodicCheck> checkpoint_;
};

LookUps::Range LookUps::refine(std::size_t situation, double tolerance, const Control* control) const {
  return Search(*this, situation, tolerance, control).loss_at(0);
}

std::unique_ptr<LookUps> LookUps::of(const Situations& situations, const Cuts& cuts, Loss loss,
                                     const Control& control) {
  constexpr std::size_t kMostSupplies = 24;
  if (loss == Loss::kShortfall && !situations.are_demands_whole()) return nullptr;
  std::unique_ptr<LookUps> look_ups(new LookUps(situations, cuts, loss));
  const std::vector<std::vector<std::size_t>> of_cuts = look_ups->find_supplies();
  look_ups->make_stages(of_cuts, cuts.are_complete() && look_ups->supplies_.size() <= kMostSupplies);
  if (!look_ups->do_tables_fit()) look_ups->make_stages(of_cuts, false);
  if (!look_ups->do_tables_fit()) return nullptr;
  look_ups->make_tables(control);
  return look_ups;
}

std::vector<std::vector<std::size_t>> LookUps::find_supplies() {
  const std::size_t count = situations_.random_components().size();
  const Capacity demand = situations_.largest_demand();
  for (const Profile& profile : situations_.profiles()) {
    for (const Odds* odds : profile.odds) {
      for (const Capacity level : odds->levels) step_ = level < demand ? std::gcd(step_, level) : step_;
    }
  }
  if (step_ == 0) step_ = std::max<Capacity>(demand, 1);
  const SupplyTable empty(step_, demand);
  cells_of_components_.assign(count, 0);
  std::vector<std::vector<std::size_t>> cuts_of(count);
  for (std::size_t cut = 0; cut < cuts_.size(); ++cut) {
    for (const std::size_t place : cuts_.random_part(cut)) cuts_of[place].push_back(cut);
  }
  std::map<std::vector<std::size_t>, std::vector<std::size_t>> by_cuts;
  for (std::size_t place = 0; place < count; ++place) {
    for (const Profile& profile : situations_.profiles()) {
      const std::int64_t steps = empty.steps_of(profile.odds[place]->levels.back());
      cells_of_components_[place] = std::max(cells_of_components_[place], static_cast<double>(steps));
    }
    if (!cuts_of[place].empty()) by_cuts[cuts_of[place]].push_back(place);
  }
  for (auto& [cuts, places] : by_cuts) supplies_.push_back(std::move(places));
  // Those with few levels, such as ties, are given first, and the long ones are left to the one sum.
  std::stable_sort(supplies_.begin(), supplies_.end(),
                   [](const auto& a, const auto& b) { return a.size() < b.size(); });
  std::vector<std::vector<std::size_t>> of_cuts(cuts_.size());
  for (std::size_t supply = 0; supply < supplies_.size(); ++supply) {
    for (const std::size_t cut : cuts_of[supplies_[supply].front()]) of_cuts[cut].push_back(supply);
  }
  return of_cuts;
}

std::size_t LookUps::table_for(const std::vector<std::size_t>& supplies) {
  return table_numbers_.try_emplace(supplies, table_numbers_.size()).first->second;
}

void LookUps::make_stages(const std::vector<std::vector<std::size_t>>& of_cuts, bool can_condition) {
  table_numbers_.clear();
  first_stage_of_.clear();
  stages_.assign(can_condition ? std::max<std::size_t>(supplies_.size(), 1) : 1, {{{{}, table_for({})}}});
  const auto place_in = [&](Stage& stage, const std::vector<std::size_t>& supplies) -> std::size_t {
    const auto found =
        std::find_if(stage.cuts.begin(), stage.cuts.end(), [&](const auto& cut) { return cut.supplies == supplies; });
    if (found != stage.cuts.end()) return found - stage.cuts.begin();
    stage.cuts.push_back({supplies, table_for(supplies)});
    return stage.cuts.size() - 1;
  };
  for (const std::vector<std::size_t>& supplies : of_cuts) first_stage_of_.push_back(place_in(stages_[0], supplies));
  for (std::size_t first = 0; stages_.size() > 1 && first < stages_.size(); ++first) {
    stages_[first].first_table = table_for({first});
    if (first + 1 == stages_.size()) break;
    for (Stage::Cut& cut : stages_[first].cuts) {
      cut.has_first = !cut.supplies.empty() && cut.supplies.front() == first;
      cut.next = place_in(stages_[first + 1], {cut.supplies.begin() + (cut.has_first ? 1 : 0), cut.supplies.end()});
    }
  }
}

double LookUps::cells_of(const std::vector<std::size_t>& supplies) const {
  double cells = 1;
  for (const std::size_t supply : supplies) {
    for (const std::size_t place : supplies_[supply]) cells += cells_of_components_[place];
  }
  return cells;
}

bool LookUps::do_tables_fit() const {
  constexpr double kMostCellsOfOne = 1e6;  // these two keep the tables within about a hundred megabytes
  constexpr double kMostCells = 8e6;
  constexpr double kCellsForOverhead = 20;  // so that many tiny tables count too
  double all = 0;
  for (const auto& [supplies, number] : table_numbers_) {
    const double cells = cells_of(supplies);
    if (cells > kMostCellsOfOne || cells * static_cast<double>(step_) > static_cast<double>(kMaxCapacity)) return false;
    all += cells + kCellsForOverhead;
  }
  return all * static_cast<double>(situations_.profiles().size()) <= kMostCells;
}

void LookUps::make_tables(const Control& control) {
  std::vector<std::pair<std::vector<std::size_t>, std::size_t>> shortest_first(table_numbers_.begin(),
                                                                               table_numbers_.end());
  std::stable_sort(shortest_first.begin(), shortest_first.end(),
                   [](const auto& a, const auto& b) { return a.first.size() < b.first.size(); });
  tables_.assign(situations_.profiles().size(),
                 std::vector(table_numbers_.size(), SupplyTable(step_, situations_.largest_demand())));
  for_each_index(tables_.size(), control.threads(), [&](std::size_t profile) {
    for (const auto& [supplies, number] : shortest_first) {
      control.check();
      // It starts from the table of as many of its last supplies as have one.
      std::vector<std::size_t> rest = supplies;
      std::vector<std::size_t> places;
      while (!rest.empty() && (places.empty() || !table_numbers_.contains(rest))) {
        places.insert(places.end(), supplies_[rest.front()].begin(), supplies_[rest.front()].end());
        rest.erase(rest.begin());
      }
      tables_[profile][number] =
          tables_[profile][table_numbers_.at(rest)].plus(situations_.profiles()[profile], places);
    }
  });
}

}  // namespace flowrel
