#include "stdlib/solver/sampling/batches.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stdlib/solver/model/threads.hpp"

namespace flowrel::sampling {

std::vector<std::vector<Tally>> Batches::gathered(std::vector<std::vector<Tally>> own, std::uint64_t count,
                                                  std::size_t tallies) const {
  if (team_ == nullptr) return own;
  MessageWriter write;
  for (std::vector<Tally>& result : own) {
    for (Tally& tally : result) tally.carry(write);
  }
  team_->out.assign(team_->count(), write.take());
  team_->exchange();
  std::vector<MessageReader> from(team_->in.begin(), team_->in.end());
  std::vector<std::vector<Tally>> all(count, std::vector<Tally>(tallies));
  for (std::uint64_t batch = 0; batch < count; ++batch) {
    for (Tally& tally : all[batch]) tally.carry(from[batch % from.size()]);
  }
  return all;
}

void Batches::add(std::uint64_t first, std::uint64_t end, const Run& run, Tally& total, std::string_view what,
                  int threads) const {
  add_to_each(
      first, end, [&](std::uint64_t index) { return std::vector{run(index)}; }, {&total, 1}, what, threads);
}

void Batches::add_to_each(std::uint64_t first, std::uint64_t end, const RunForEach& run, std::span<Tally> totals,
                          std::string_view what, int threads) const {
  // Enough for all to finish a wave at about the same time, and few enough to hold their results.
  constexpr std::uint64_t kBatchesForThread = 16;
  const std::uint64_t processes = team_ != nullptr ? team_->count() : 1;
  const std::uint64_t own = team_ != nullptr ? team_->own() : 0;
  std::uint64_t most_threads = threads;
  if (team_ != nullptr) {
    if (std::ranges::count(team_->exchange(end), end) != static_cast<std::ptrdiff_t>(processes)) throw out_of_step();
    most_threads = std::ranges::max(team_->exchange(threads));
  }
  for (std::uint64_t done = first; done < end;) {
    const std::uint64_t wave = std::min(kBatchesForThread * processes * most_threads, end - done);
    std::vector<std::vector<Tally>> results((wave + processes - 1 - own) / processes);
    for_each_index(results.size(), threads, [&](std::size_t i) {
      control_.check();
      results[i] = run(done + i * processes + own);
    });
    for (const std::vector<Tally>& result : gathered(std::move(results), wave, totals.size())) {
      for (std::size_t i = 0; i < totals.size(); ++i) totals[i].add(result[i]);
    }
    done += wave;
    if (control_.progress_due())
      control_.progress(fmt::format("estimate: {}, {}%", what, 100 * (done - first) / (end - first)));
  }
}

}  // namespace flowrel::sampling
