#pragma once

#include <cstdlib>

namespace flowrel::testing {

/// A count of seeds, or of cases that they must yield, scaled by the percentage in FLOWREL_SEED_PERCENT. A sanitizer
/// makes each seed many times slower, and finds what it can in the first few.
template <class Count>
Count scaled(Count count) {
  static const char* const percent = std::getenv("FLOWREL_SEED_PERCENT");
  return percent == nullptr ? count : count * static_cast<Count>(std::atoi(percent)) / 100;
}

}  // namespace flowrel::testing
