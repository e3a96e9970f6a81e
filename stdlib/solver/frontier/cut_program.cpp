#include "stdlib/solver/frontier/cut_program.hpp"

namespace flowrel::frontier {
namespace {

constexpr std::uint32_t kAbsent = ~std::uint32_t{0};

std::vector<std::uint32_t> entry_by_pattern(const TableFormat& format) {
  std::vector<std::uint32_t> index(std::size_t{1} << format.scope.size(), kAbsent);
  for (std::uint32_t i = 0; i < format.entries.size(); ++i) index[format.entries[i].pattern] = i;
  return index;
}

Capacity shortfall(Capacity wanted, Capacity given) { return std::max<Capacity>(wanted - given, 0); }

Capacity greatest_least(const Dominance& rule, const std::vector<Capacity>& table, Capacity cap) {
  Capacity greatest = 0;
  for (const Islands& group : rule.groups) {
    Capacity least = cap;
    for (const Pattern other : group) least = std::min(least, table[other]);
    greatest = std::max(greatest, least);
  }
  return greatest;
}

}  // namespace

unsigned cell_bits_for(Capacity cap) { return cap < 128 ? 8 : cap < 32768 ? 16 : 64; }

CutProgram::CutProgram(const TableFormat& previous, const TableFormat& added, const Outlook& outlook, FlowWindow flows)
    : window(flows), previous_layout(previous.layout), result{outlook.scope, {}, KeyLayout(cell_bits_for(flows.cap))} {
  const Capacity cap = window.cap;
  const CutRange& future = outlook.future;
  const std::size_t count = future.low.size();

  // The range of each new entry follows from running the transition on the ranges of the old ones.
  CutRange range{std::vector(count, cap), std::vector(count, cap)};
  const auto can_matter = [&](Pattern pattern, Capacity lowest) { return lowest + future.low[pattern] < cap; };
  const auto lower = [&](Pattern pattern, Capacity lowest, Capacity highest) {
    if (!can_matter(pattern, lowest)) return false;
    range.low[pattern] = std::min(range.low[pattern], lowest);
    range.high[pattern] = std::min(range.high[pattern], highest);
    return true;
  };

  std::vector<std::pair<Pattern, Sum>> terms;
  const auto in_previous = entry_by_pattern(previous);
  const auto in_added = entry_by_pattern(added);
  for (const auto& reading : JointPatterns(previous.scope, added.scope, outlook.scope).readings) {
    const Sum sum{in_previous[reading.previous], in_added[reading.added]};
    if (sum.previous == kAbsent || sum.added == kAbsent) continue;
    const TableFormat::Entry& a = previous.entries[sum.previous];
    const TableFormat::Entry& b = added.entries[sum.added];
    if (lower(reading.result, a.lowest + b.lowest, a.highest + b.highest)) terms.emplace_back(reading.result, sum);
  }
  std::stable_sort(terms.begin(), terms.end(), [](const auto& a, const auto& b) { return a.first < b.first; });

  Dominances dominances = find_dominances(outlook, cap);
  std::vector<const Dominance*> useful;
  for (const Dominance& rule : dominances.rules) {
    const Capacity lowest = greatest_least(rule, range.low, cap) + rule.extra;
    const Capacity highest = greatest_least(rule, range.high, cap) + rule.extra;
    if (lowest < range.high[rule.pattern] && lower(rule.pattern, lowest, highest)) useful.push_back(&rule);
  }

  std::vector<std::uint32_t> row_of(count, kAbsent);
  for (Pattern pattern = 0; pattern < count; ++pattern) {
    if (!can_matter(pattern, range.low[pattern])) continue;
    while (sums.size() < terms.size() && terms[sums.size()].first == pattern) sums.push_back(terms[sums.size()].second);
    row_of[pattern] = static_cast<std::uint32_t>(rows.size());
    rows.push_back({static_cast<std::uint32_t>(sums.size()), future.high[pattern]});

    // With a certain future and one demand, the entry either fails the state now or never will.
    const bool is_settled = window.floor == cap && future.low[pattern] == future.high[pattern];
    if (is_settled || dominances.is_copy[pattern]) continue;
    const Capacity lowest = std::max(std::min(range.low[pattern], shortfall(window.floor, future.low[pattern])),
                                     shortfall(window.floor, future.high[pattern]));
    const Capacity highest = std::max(lowest, std::min(range.high[pattern], cap - future.low[pattern]));
    stored.push_back({row_of[pattern], future.low[pattern]});
    result.entries.push_back({pattern, lowest, highest});
    result.layout.add(lowest, highest);
  }
  for (const Dominance* rule : useful) {
    for (const Islands& group : rule->groups) {
      for (const Pattern other : group) {
        if (row_of[other] != kAbsent) group_rows.push_back(row_of[other]);
      }
      group_ends.push_back(static_cast<std::uint32_t>(group_rows.size()));
    }
    lowerings.push_back({row_of[rule->pattern], static_cast<std::uint32_t>(group_ends.size()), rule->extra});
  }
}

}  // namespace flowrel::frontier
