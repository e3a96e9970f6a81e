#pragma once

#include <string>

namespace flowrel {

/// Whether the file is named as a table or a graph is, and is no model.
bool is_data_file(const std::string& path);
/// The text of a model's file, for Settings::read_model. Throws InputError if it cannot be read or is a data file.
std::string read_model_file(const std::string& path);

}  // namespace flowrel
