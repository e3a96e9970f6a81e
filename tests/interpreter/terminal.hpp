#pragma once

#include "tests/interpreter/checks.hpp"

namespace flowrel::testing {

/// The program on a pseudo-terminal, driven as a person would drive it.
class Terminal {
 public:
  /// The program works, and keeps its history, in `folder`.
  explicit Terminal(const Workspace& folder, std::vector<std::string> arguments = {},
                    std::vector<std::string> environment = {"NO_COLOR=1"});
  ~Terminal();
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;

  void type(std::string_view keys) const;
  /// Waits for the text, and gives all that has appeared up to its end. Throws if it never comes.
  std::string read_until(std::string_view text);
  /// Types the keys and Enter, and gives what appears before the next prompt.
  std::string enter(const std::string& keys);
  /// Waits for the program to end, and gives its status.
  int status();

 private:
  bool read_more();

  int descriptor_ = -1;
  pid_t process_;
  std::string unread_;
};

inline constexpr std::string_view kPrompt = "flowrel> ";

}  // namespace flowrel::testing
