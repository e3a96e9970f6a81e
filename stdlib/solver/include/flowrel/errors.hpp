#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace flowrel {

/// A failure to show to the user: `what()` is the cause and `hint()`, when not empty, the fix.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& cause, std::string hint = {}) : std::runtime_error(cause), hint_(std::move(hint)) {}
  [[nodiscard]] const std::string& hint() const { return hint_; }

 private:
  std::string hint_;
};

/// The model, a file or the call is wrong.
class InputError : public Error {
 public:
  using Error::Error;
};

/// The question is sound, but a limit on time, memory or size stopped the work.
class LimitError : public Error {
 public:
  using Error::Error;
};

/// The user asked the work to stop.
class Interrupted : public Error {
 public:
  Interrupted() : Error("interrupted") {}
};

}  // namespace flowrel
