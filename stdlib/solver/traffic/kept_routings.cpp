#include "stdlib/solver/traffic/kept_routings.hpp"

#include <algorithm>
#include <array>
#include <mutex>

#include "stdlib/solver/model/random.hpp"

namespace flowrel::traffic {
namespace {

/// A state's key is the sum of these, so that of any subset is quick to find.
std::uint64_t key_of(const Fall& fall) { return scramble(scramble(fall.component) + fall.level); }

std::uint64_t key_of(const Falls& falls) {
  std::uint64_t key = 0;
  for (const Fall& fall : falls) key += key_of(fall);
  return key;
}

}  // namespace

bool has_all(const State& levels, const Falls& falls) {
  return std::all_of(falls.begin(), falls.end(),
                     [&](const Fall& fall) { return levels[fall.component] <= fall.level; });
}

void KeptRoutings::keep(Entry entry, const Control& control) {
  constexpr std::size_t kBytesBetweenLooks = std::size_t{4} << 20U;
  constexpr std::size_t kOverhead = 160;
  const std::unique_lock lock(mutex_);
  if (entry.flows && bytes_of_flows_ + entry.flows->bytes() > bytes_left_) entry.flows = nullptr;
  const std::size_t of_flows = entry.flows ? entry.flows->bytes() : 0;
  const std::size_t bytes =
      kOverhead + sizeof(Fall) * entry.falls.size() + sizeof(Amount) * entry.loads.size() + of_flows;
  const std::uint64_t key = key_of(entry.falls);
  if (bytes > bytes_left_ || !entries_.try_emplace(key, std::move(entry)).second) return;
  // Other factors and other work fill the memory too.
  const bool looks = bytes_left_ % kBytesBetweenLooks < bytes;
  bytes_left_ -= bytes;
  if (looks && control.room() < control.memory_limit() / 3) bytes_left_ = 0;
  bytes_of_flows_ += of_flows;
}

void KeptRoutings::find_within(const State& levels, const Falls& falls, std::vector<const Entry*>& found) const {
  constexpr std::size_t kMostForAllSubsets = 7;
  constexpr std::size_t kMostForPairs = 32;
  found.clear();
  const std::shared_lock lock(mutex_);
  const auto look_up = [&](std::uint64_t key) {
    const auto place = entries_.find(key);
    if (place != entries_.end() && has_all(levels, place->second.falls)) found.push_back(&place->second);
  };
  if (falls.size() <= kMostForAllSubsets) {
    std::array<std::uint64_t, 1U << kMostForAllSubsets> keys{};
    for (std::size_t i = 0; i < falls.size(); ++i) {
      const std::uint64_t own = key_of(falls[i]);
      for (std::size_t subset = 0; subset < 1U << i; ++subset) keys[(1U << i) + subset] = keys[subset] + own;
    }
    std::for_each_n(keys.begin(), 1U << falls.size(), look_up);
  } else {
    look_up(0);
    look_up(key_of(falls));
    for (std::size_t i = 0; i < falls.size(); ++i) {
      look_up(key_of(falls[i]));
      for (std::size_t j = 0; j < i && falls.size() <= kMostForPairs; ++j) look_up(key_of(falls[i]) + key_of(falls[j]));
    }
  }
  std::sort(found.begin(), found.end(),
            [](const Entry* a, const Entry* b) { return a->falls.size() > b->falls.size(); });
}

}  // namespace flowrel::traffic
