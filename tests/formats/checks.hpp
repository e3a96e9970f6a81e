#pragma once

#include <gtest/gtest.h>

#include <flowrel/errors.hpp>
#include <string>

namespace flowrel::formats {

/// The cause and the hint of the error that `action` throws, or "no error".
template <class Expected = InputError, class Action>
std::string error_of(Action action) {
  try {
    action();
  } catch (const Expected& error) {
    return std::string(error.what()) + " | " + error.hint();
  }
  return "no error";
}

inline ::testing::AssertionResult mentions(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << "'" << part << "' is not in: " << text;
}

}  // namespace flowrel::formats
