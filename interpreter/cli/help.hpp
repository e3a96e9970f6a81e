#pragma once

#include <string>

#include "interpreter/builtins/library.hpp"

namespace flowrel {

/// The names of the functions, group by group, in lines of at most `columns`.
std::string function_index(const Library& library, std::size_t columns);
/// Signature, meaning, methods and example.
std::string function_help(const HelpEntry& entry, std::size_t columns);
/// How to write the statement that starts with `word`, or nothing if none does.
std::string_view statement_help(std::string_view word);
/// The manual's page of all functions, in Markdown.
std::string function_reference(const Library& library);

}  // namespace flowrel
