// In place of stdlib/solver/model/threads.cpp. Threads would need headers that a host of static files does not send.

#include "stdlib/solver/model/threads.hpp"

namespace flowrel {

void for_each_index(std::size_t count, int /*threads*/, const std::function<void(std::size_t)>& work) {
  for (std::size_t i = 0; i < count; ++i) work(i);
}

}  // namespace flowrel
