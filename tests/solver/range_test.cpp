// The range lemma: what a compiled step says of its entries, against every table that the step can meet.

#include <gtest/gtest.h>

#include <algorithm>
#include <array>

#include "stdlib/solver/frontier/cut_tables/cut_program.hpp"
#include "tests/support/networks.hpp"

namespace flowrel::frontier {
namespace {

/// The past has the nodes 2 and 3, and the step adds the last factor of node 3. Node 2 may be weak in the future.
struct RandomStep {
  using Table = std::array<Capacity, 2>;

  explicit RandomStep(testing::Dice dice) {
    const int cap = dice.between(2, 9);
    window = {dice.between(1, cap), cap};
    const auto format = [&](const Scope& scope) {
      TableFormat made;
      made.scope = scope;
      for (Sides sides = 0; sides <= all_of(scope); ++sides) {
        const int lowest = dice.between(0, cap / 2);
        made.entries.push_back({sides, lowest, std::min(lowest + dice.between(0, 2), cap)});
      }
      return made;
    };
    previous = format({2, 3});
    added = format({3});
    const int least = dice.between(0, cap / 2);
    std::vector<Capacity>& low = future.cuts.low = {least, dice.between(0, cap / 2)};
    std::vector<Capacity>& high = future.cuts.high = low;
    for (Capacity& entry : high) entry += dice.between(0, cap / 2);
    future.scope = {2};
    future.clusters = {{1, true, false}, {1, false, true}};
    future.capacity_at = {std::max(std::abs(low[0] - low[1]), std::abs(high[0] - high[1])) + dice.between(0, 3)};
  }

  /// Calls `visit` with the new table before clipping and after it, for all old tables that do not fail.
  template <class Visit>
  void for_each_result(const Visit& visit, std::vector<Capacity> values = {}) const {
    if (const std::size_t next = values.size(); next < 6) {
      const TableFormat::Entry& entry = next < 4 ? previous.entries[next] : added.entries[next - 4];
      for (values.push_back(entry.lowest); values.back() <= entry.highest; ++values.back())
        for_each_result(visit, values);
      return;
    }
    Table table{};
    for (const int side : {0, 1})
      table[side] = std::min({values[side] + values[4], values[side + 2] + values[5], window.cap});
    const Capacity most = std::min({table[0] + future.cuts.high[0], table[1] + future.cuts.high[1], window.cap});
    if (most < window.floor) return;
    for (const int side : {0, 1}) table[side] = std::min(table[side], table[1 - side] + future.capacity_at[0]);
    Table clipped{};
    for (const int side : {0, 1})
      clipped[side] = std::min(table[side], std::max<Capacity>(most - future.cuts.low[side], 0));
    visit(table, clipped);
  }

  FlowWindow window{};
  TableFormat previous;
  TableFormat added;
  Future future;
};

TEST(Range, HoldsEveryEntryThatAStepCanStore) {
  int entries = 0;
  int tight = 0;
  int lowered_by_clipping = 0;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    const RandomStep step{testing::Dice(seed)};
    const CutProgram program = compile_step(step.previous, step.added, step.future, step.window);
    for (const TableFormat::Entry& entry : program.result.entries) {
      Capacity least_unclipped = step.window.cap;
      Capacity least = step.window.cap;
      Capacity greatest = -1;
      step.for_each_result([&](const RandomStep::Table& unclipped, const RandomStep::Table& stored) {
        least_unclipped = std::min(least_unclipped, unclipped[entry.sides]);
        least = std::min(least, stored[entry.sides]);
        greatest = std::max(greatest, stored[entry.sides]);
      });
      if (greatest < 0) continue;
      ASSERT_GE(least, entry.lowest) << "seed " << seed;
      ASSERT_LE(greatest, entry.highest) << "seed " << seed;
      ++entries;
      tight += least == entry.lowest && greatest == entry.highest ? 1 : 0;
      lowered_by_clipping += least < least_unclipped ? 1 : 0;
    }
  }
  EXPECT_GT(tight, entries / 2);
  EXPECT_GT(lowered_by_clipping, 10);
}

}  // namespace
}  // namespace flowrel::frontier
