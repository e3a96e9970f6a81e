#pragma once

#include <chrono>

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

}  // namespace flowrel::bench
