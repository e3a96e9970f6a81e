#include "stdlib/solver/model/threads.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <future>
#include <map>
#include <vector>

namespace flowrel {
namespace {

#ifdef __SANITIZE_THREAD__
// The race detector cannot see into a packaged oneTBB, and would report every hand-over as a race.
void spread_over_threads(std::size_t count, int threads, const std::function<void(std::size_t)>& work) {
  const auto share = [&](std::size_t first) {
    for (std::size_t i = first; i < count; i += threads) work(i);
  };
  std::vector<std::future<void>> others;
  for (int thread = 1; thread < threads; ++thread) others.push_back(std::async(std::launch::async, share, thread));
  share(0);
  for (std::future<void>& other : others) other.get();
}
#else
void spread_over_threads(std::size_t count, int threads, const std::function<void(std::size_t)>& work) {
  // A sweep comes here thousands of times a second, so the arenas and their waiting workers are kept.
  static const int cores = tbb::info::default_concurrency();
  thread_local std::map<int, tbb::task_arena> arenas;
  const int size = std::min(threads, cores);
  arenas.try_emplace(size, size).first->second.execute([&] {
    // The static partitioner gives an index to the same thread each time, whose cache still holds its data.
    tbb::parallel_for(std::size_t{0}, count, work, tbb::static_partitioner());
  });
}
#endif

}  // namespace

void for_each_index(std::size_t count, int threads, const std::function<void(std::size_t)>& work) {
  if (threads <= 1 || count <= 1) {
    for (std::size_t i = 0; i < count; ++i) work(i);
    return;
  }
  spread_over_threads(count, threads, work);
}

}  // namespace flowrel
