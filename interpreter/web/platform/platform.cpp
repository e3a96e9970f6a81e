// In place of stdlib/solver/model/platform.cpp: one thread, and one heap that grows and never shrinks.

#include "stdlib/solver/model/platform.hpp"

#include <emscripten/heap.h>
#include <emscripten/stack.h>
#include <malloc.h>
#include <unistd.h>

#include <chrono>

namespace flowrel::platform {
namespace {

/// Counting what is allocated walks the whole heap, so it may take only one part in this many of the time.
constexpr int kTimeForEachCount = 50;

std::chrono::steady_clock::time_point next_heap_count;
std::size_t free_bytes_in_heap = 0;

}  // namespace

std::size_t resident_bytes(const std::string& /*root*/) {
  if (const auto start = std::chrono::steady_clock::now(); start >= next_heap_count) {
    free_bytes_in_heap = mallinfo().fordblks;
    next_heap_count = start + kTimeForEachCount * (std::chrono::steady_clock::now() - start);
  }
  return reinterpret_cast<std::uintptr_t>(sbrk(0)) - emscripten_stack_get_base() - free_bytes_in_heap;
}

std::size_t available_bytes(const std::string& /*root*/) { return emscripten_get_heap_max(); }

void release_freed_memory() { next_heap_count = {}; }

std::optional<int> cpu_quota(const std::string& /*root*/) { return std::nullopt; }

int usable_cores() { return 1; }

Stack stack_of_this_thread() {
  return {emscripten_stack_get_base(), emscripten_stack_get_base() - emscripten_stack_get_end()};
}

}  // namespace flowrel::platform
