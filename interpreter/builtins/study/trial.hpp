#pragma once

#include "interpreter/builtins/builtin.hpp"
#include "interpreter/eval/evaluator.hpp"

namespace flowrel {

/// Calls of the language's functions under a time limit of their own, for a caller that has another way if they fail.
/// Their warnings go to the caller's call.
class Trial final : public Listener {
 public:
  /// The call's own limits still hold.
  Trial(const Call& call, double seconds);

  /// Throws what the function throws. After a LimitError, the call goes on only if its own time is not up.
  Value run(const Value& function, std::vector<Passed> arguments = {});
  /// The SVG of the last picture that was drawn.
  [[nodiscard]] const std::string& last_picture() const { return picture_; }

  /// Whether this call is part of a trial, so that no one will read how near it came to an answer.
  static bool includes(const Call& call);

 private:
  void warning(const Diagnostic& warning) override { call_.warn(warning.message, warning.hint); }
  [[nodiscard]] bool shows_pictures() const override { return true; }
  void picture(const std::string& svg) override { picture_ = svg; }

  const Call& call_;
  Control control_;
  std::string picture_;
};

/// A function of the standard library.
const Value& library_function(std::string_view name);

}  // namespace flowrel
