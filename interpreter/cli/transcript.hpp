#pragma once

#include <string>

#include "interpreter/eval/session.hpp"

namespace flowrel {

/// All that the session has run, as one model to be kept at `path`. Imports are written out in place, overridden params
/// take the values that they had, and the paths of data files are restated from the model's new folder.
std::string transcript(const Session& session, const std::string& path);

}  // namespace flowrel
