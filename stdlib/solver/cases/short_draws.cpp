#include "stdlib/solver/cases/short_draws.hpp"

#include <cassert>
#include <numeric>

namespace flowrel {

std::unique_ptr<ShortDraws> ShortDraws::of(const Situations& situations, const Cuts& cuts, Emphasis emphasis,
                                           const Control& control) {
  constexpr double kAllCells = 6e6;      // of all tables together, for their memory
  constexpr double kFewestCells = 64;    // coarser tables draw too many states that are not short
  constexpr double kMostCells = 16'384;  // of one table; a finer one takes longer to fill than it saves
  double rows = 0;
  for (std::size_t cut = 0; cut < cuts.size(); ++cut) {
    const auto components = static_cast<double>(cuts.random_part(cut).size());
    if (components * static_cast<double>(situations.largest_demand()) > static_cast<double>(kMaxCapacity))
      return nullptr;
    rows += (components + 1) * static_cast<double>(situations.profiles().size());
  }
  if (rows * kFewestCells > kAllCells) return nullptr;
  std::unique_ptr<ShortDraws> draws(new ShortDraws(situations, cuts, emphasis));
  for (const Profile& profile : situations.profiles()) {
    for (std::size_t cut = 0; cut < cuts.size(); ++cut) {
      control.check();
      draws->tables_.push_back(
          draws->table_of(profile, cut, static_cast<std::int64_t>(std::min(kAllCells / rows, kMostCells))));
    }
  }
  double total = 0;
  for (std::size_t i = 0; i < situations.all().size(); ++i) {
    for (std::size_t cut = 0; cut < cuts.size(); ++cut) {
      const Table& table = draws->table(i, cut);
      const double scale = emphasis == Emphasis::kShortfall ? static_cast<double>(table.step) : 1;
      total += situations.all()[i].probability * scale * draws->beyond(table, 0, draws->slack_of(i, cut));
      draws->running_total_.push_back(total);
    }
  }
  return draws;
}

ShortDraws::Table ShortDraws::table_of(const Profile& profile, std::size_t cut, std::int64_t most_cells) const {
  const std::vector<std::size_t>& places = cuts_.random_part(cut);
  Table table;
  Capacity common = 0;
  Capacity range = 0;
  for (const std::size_t place : places) {
    const std::vector<Capacity>& levels = profile.odds[place]->levels;
    table.top += capped(levels.back());
    range += capped(levels.back()) - capped(levels.front());
    for (const Capacity level : levels) common = std::gcd(common, capped(levels.back()) - capped(level));
  }
  common = std::max<Capacity>(common, 1);
  table.step = common * (range / common / most_cells + 1);
  for (const std::size_t place : places) {
    const std::vector<Capacity>& levels = profile.odds[place]->levels;
    std::vector<std::int64_t>& losses = table.losses.emplace_back();
    for (const Capacity level : levels)
      losses.push_back((capped(levels.back()) - capped(level) + table.step - 1) / table.step);
    table.cells += losses.front();
  }
  table.beyond.assign((places.size() + 1) * table.cells, 0);
  table.mean_loss.assign(places.size() + 1, 0);
  std::int64_t most_loss = 0;
  for (std::size_t i = places.size(); i-- > 0;) {
    const Odds& odds = *profile.odds[places[i]];
    most_loss += table.losses[i].front();
    table.mean_loss[i] = table.mean_loss[i + 1];
    double* const row = table.beyond.data() + i * table.cells;
    for (std::size_t rank = 0; rank < odds.levels.size(); ++rank) {
      const std::int64_t loss = table.losses[i][rank];
      table.mean_loss[i] += odds.probabilities[rank] * static_cast<double>(loss);
      for (std::int64_t slack = 0; slack < most_loss; ++slack)
        row[slack] += odds.probabilities[rank] * beyond(table, i + 1, slack - loss);
    }
  }
  return table;
}

// The cut is short when its loss passes top - need, and a whole number of steps does so when it passes the floor.
std::int64_t ShortDraws::slack_of(std::size_t situation, std::size_t cut) const {
  const Table& own = table(situation, cut);
  const Capacity need = cuts_.need(situation, cut);
  if (need == 0) return own.cells;
  const Capacity slack = own.top - need;
  if (own.step == 1) return slack;
  return slack >= 0 ? slack / own.step : -((own.step - 1 - slack) / own.step);
}

double ShortDraws::beyond(const Table& table, std::size_t first, std::int64_t slack) const {
  if (slack >= table.cells) return 0;
  if (slack >= 0) return table.beyond[first * table.cells + slack];
  return emphasis_ == Emphasis::kProbability ? 1 : table.mean_loss[first] - static_cast<double>(slack);
}

std::size_t ShortDraws::draw(Random& random, State& levels) const {
  assert(total() > 0);
  const std::size_t pair =
      std::lower_bound(running_total_.begin(), running_total_.end(), random.unit() * total()) - running_total_.begin();
  const std::size_t index = pair / cuts_.size();
  const std::size_t cut = pair % cuts_.size();
  const Situation& situation = situations_.all()[index];
  const Profile& profile = situations_.profiles()[situation.profile];
  const std::vector<std::size_t>& places = cuts_.random_part(cut);
  const Table& own = table(index, cut);
  situations_.set_levels(situation, levels);
  std::int64_t slack = slack_of(index, cut);
  std::size_t next = 0;
  for (std::size_t place = 0; place < profile.odds.size(); ++place) {
    const Odds& odds = *profile.odds[place];
    Capacity& level = levels[situations_.random_components()[place]];
    if (next == places.size() || places[next] != place) {
      level = odds.draw(random);
      continue;
    }
    const std::vector<std::int64_t>& losses = own.losses[next];
    double unit = random.unit() * beyond(own, next++, slack);
    std::size_t rank = 0;
    // Rounding must not carry the draw on to a level at which the cut cannot be short.
    while (rank + 1 < losses.size() &&
           (unit -= odds.probabilities[rank] * beyond(own, next, slack - losses[rank])) > 0 &&
           beyond(own, next, slack - losses[rank + 1]) > 0) {
      ++rank;
    }
    level = odds.levels[rank];
    slack -= losses[rank];
  }
  return index;
}

double ShortDraws::emphasis_of(std::size_t situation, const State& levels) const {
  const Profile& profile = situations_.profiles()[situations_.all()[situation].profile];
  // Few components are below their highest, so the cuts are searched for those.
  thread_local std::vector<std::pair<std::size_t, Capacity>> lowered;
  lowered.clear();
  for (std::size_t place = 0; place < profile.odds.size(); ++place) {
    const Capacity loss =
        capped(profile.odds[place]->levels.back()) - capped(levels[situations_.random_components()[place]]);
    if (loss > 0) lowered.emplace_back(place, loss);
  }
  double emphasis = 0;
  for (std::size_t cut = 0; cut < cuts_.size(); ++cut) {
    const Table& own = table(situation, cut);
    std::int64_t excess = -slack_of(situation, cut);
    if (excess + own.cells <= 0) continue;
    const std::vector<std::size_t>& places = cuts_.random_part(cut);
    auto next = places.begin();
    for (const auto& [place, loss] : lowered) {
      while (next != places.end() && *next < place) ++next;
      if (next != places.end() && *next == place) excess += own.step == 1 ? loss : (loss + own.step - 1) / own.step;
    }
    if (excess > 0)
      emphasis += emphasis_ == Emphasis::kProbability ? 1 : static_cast<double>(excess) * static_cast<double>(own.step);
  }
  return emphasis;
}

}  // namespace flowrel
