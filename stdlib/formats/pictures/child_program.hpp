#pragma once

#include <flowrel/control.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace flowrel::formats {

/// The path of an installed program: in PATH, or else in the system's usual folders. A relative folder in PATH is
/// passed over, so that a file that came with a model is never run.
std::optional<std::string> find_program(std::string_view name);

struct ProgramOutput {
  std::string out;
  std::string errors;
};

/// Runs the program at the path `command[0]`, with no shell, and gives what it printed for `input`. It is killed when
/// `control` stops the work and, on Linux, when this process dies. Throws LimitError if it cannot be started.
ProgramOutput run_child_program(const std::vector<std::string>& command, std::string_view input,
                                const Control& control);

}  // namespace flowrel::formats
