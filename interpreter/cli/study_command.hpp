#pragma once

#include <optional>
#include <span>
#include <string>

#include "interpreter/cli/console.hpp"

namespace flowrel {

/// Makes the options those of a study if any of them asks for one or FILE is data, and completes its request.
void settle_study(Options& options);

/// Says how the file is read, and gives the model to run. If the request lacks a source or a sink, it lists the nodes
/// and a command, made from the `words` of this one, and gives nothing.
std::optional<std::string> start_study(const Options& options, std::span<const char* const> words,
                                       const Control& control, Console& console);

}  // namespace flowrel
