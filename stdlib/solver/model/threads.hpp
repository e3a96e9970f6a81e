#pragma once

#include <cstddef>
#include <functional>

namespace flowrel {

/// Calls `work` for each index below `count`, on at most `threads` threads, and passes on the first exception.
void for_each_index(std::size_t count, int threads, const std::function<void(std::size_t)>& work);

}  // namespace flowrel
