// In place of interpreter/eval/stack.cpp. A call uses two stacks: the module's own, for variables whose address is
// taken, and the JavaScript engine's, whose size only trying can tell.

#include "interpreter/eval/stack.hpp"

#include <emscripten.h>
#include <emscripten/stack.h>

#include <algorithm>

// clang-format off
// The arguments of a call go on the engine's stack, and these take about 128 KiB.
EM_JS(bool, engine_stack_has_room, (), {
  try {
    Module.stackProbe ||= new Array(16384).fill(1);
    return Reflect.apply(Math.max, null, Module.stackProbe);
  } catch (error) {
    return false;
  }
});
// clang-format on

namespace flowrel {
namespace {

/// What is kept back of the module's stack, for the solver, the parser and printing.
constexpr std::size_t kReserveOfOwnStack = std::size_t{4} << 20U;
/// Trying the engine's stack takes microseconds, so it is done only when the module's has grown by this much.
constexpr std::size_t kGrowthBetweenProbes = std::size_t{16} << 10U;

}  // namespace

void enlarge_stack() {}

bool stack_has_room() {
  static std::size_t free_at_last_probe = 0;
  const std::size_t free = emscripten_stack_get_free();
  free_at_last_probe = std::max(free_at_last_probe, free);
  if (free_at_last_probe - free < kGrowthBetweenProbes) return true;
  if (free < kReserveOfOwnStack || !engine_stack_has_room()) return false;
  free_at_last_probe = free;
  return true;
}

}  // namespace flowrel
