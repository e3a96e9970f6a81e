#pragma once

#include <flowrel/control.hpp>
#include <string>

#include "interpreter/eval/failure.hpp"

/// What goes to standard error, as text or as one line of JSON. A diagnostic whose status is kDone is a warning.
namespace flowrel {

std::string diagnostic_text(const Diagnostic& diagnostic, Status status, bool colour);
std::string diagnostic_json(const Diagnostic& diagnostic, Status status);

std::string statistics_text(Span statement, const Control::Statistics& statistics);
std::string statistics_json(Span statement, const Control::Statistics& statistics);

}  // namespace flowrel
