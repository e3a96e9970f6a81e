#pragma once

#include <string>
#include <string_view>

namespace flowrel::formats {

/// Writes to a temporary name and then renames, so that a failure leaves the old file whole. For paths that the user
/// gave in person; a model's paths go through `write_file_inside`. Throws InputError if the file cannot be written.
void write_file(const std::string& path, std::string_view content);

/// As `write_file`, for a `path` that is relative to `folder` and must stay inside it: `..`, a link that leads out and
/// an absolute path to elsewhere are refused. Creates the folders that are missing.
void write_file_inside(const std::string& folder, const std::string& path, std::string_view content);

}  // namespace flowrel::formats
