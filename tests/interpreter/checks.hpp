#pragma once

#include <gtest/gtest.h>

#include "tests/support/program.hpp"

namespace flowrel::testing {

inline ::testing::AssertionResult mentions(const std::string& text, std::string_view part) {
  if (text.find(part) != std::string::npos) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << "no \"" << part << "\" in:\n" << text.substr(0, 4000);
}

/// Runs the text with -e, after the options.
inline Finished run_text(const std::string& text, std::vector<std::string> options = {}) {
  options.insert(options.end(), {"-e", text});
  return run_flowrel({options});
}

/// A loop that takes hours, and no memory.
inline const std::string kEndlessLoop = "for i in 1..10^6, j in 1..10^6 { let k = i + j }";

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
inline constexpr bool kIsSanitized = true;
#elif defined(__has_feature)
inline constexpr bool kIsSanitized = __has_feature(address_sanitizer) || __has_feature(thread_sanitizer);
#else
inline constexpr bool kIsSanitized = false;
#endif

}  // namespace flowrel::testing
