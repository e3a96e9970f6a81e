#pragma once

#include <cstddef>

/// The evaluator's limits. Each is far above real use, and turns a crash or a hang into a message.
namespace flowrel::limits {

/// Calls under way at once: each takes room on the machine's stack.
inline constexpr std::size_t kCallDepth = 5'000;
/// Items in a list or a map: ten million values are 480 MB.
inline constexpr std::size_t kListLength = 10'000'000;
/// Lists, maps and functions inside one another: comparing, printing and freeing them recurse.
inline constexpr std::size_t kValueDepth = 500;
/// Values inside one value, counting a shared part each time: doubling a list forty times must not stall `==`.
inline constexpr std::size_t kValueWeight = 100'000'000;
/// Levels in a list of state vectors that is held in memory: 800 MB. A list that is only printed has no limit.
inline constexpr std::size_t kHeldLevels = 100'000'000;
/// Bytes in a string.
inline constexpr std::size_t kStringLength = 100'000'000;
/// Bytes in a model file: its syntax tree is some twenty times larger.
inline constexpr std::size_t kModelBytes = std::size_t{64} << 20U;
/// Files importing one another in a chain.
inline constexpr std::size_t kImportDepth = 100;

}  // namespace flowrel::limits
