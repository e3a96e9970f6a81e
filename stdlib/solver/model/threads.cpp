#include "stdlib/solver/model/threads.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <map>

namespace flowrel {

void for_each_index(std::size_t count, int threads, const std::function<void(std::size_t)>& work) {
  if (threads <= 1 || count <= 1) {
    for (std::size_t i = 0; i < count; ++i) work(i);
    return;
  }
  // A sweep comes here thousands of times a second, so the arenas and their waiting workers are kept.
  static const int cores = tbb::info::default_concurrency();
  thread_local std::map<int, tbb::task_arena> arenas;
  const int size = std::min(threads, cores);
  arenas.try_emplace(size, size).first->second.execute([&] {
    // The static partitioner gives an index to the same thread each time, whose cache still holds its data.
    tbb::parallel_for(std::size_t{0}, count, work, tbb::static_partitioner());
  });
}

}  // namespace flowrel
