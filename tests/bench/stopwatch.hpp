#pragma once

#include <chrono>
#include <ctime>

namespace flowrel::bench {

/// The seconds that `work` takes: the mean of as many runs as fill `at_least` seconds.
template <class Work>
double seconds_for(Work work, double at_least = 0) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point start = Clock::now();
  for (int runs = 1;; ++runs) {
    work();
    const double elapsed = std::chrono::duration<double>(Clock::now() - start).count();
    if (elapsed >= at_least) return elapsed / runs;
  }
}

/// The same in processor time, which other programs disturb less. For work on one thread.
template <class Work>
double cpu_seconds_for(Work work, double at_least = 0) {
  const std::clock_t start = std::clock();
  for (int runs = 1;; ++runs) {
    work();
    const double used = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    if (used >= at_least) return used / runs;
  }
}

}  // namespace flowrel::bench
