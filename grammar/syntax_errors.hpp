#pragma once

#include <optional>
#include <string_view>

#include "grammar/source.hpp"

namespace flowrel::grammar {

/// The error for finding something else than `expected` at byte `at`, with help for the usual slips.
/// `open_bracket` is the place of the innermost bracket that is open there.
Diagnostic explain_syntax_error(const Source& source, std::uint32_t at, std::string_view expected,
                                std::optional<std::uint32_t> open_bracket);

/// Whether the text starts as only a statement can.
bool begins_statement(std::string_view text);

}  // namespace flowrel::grammar
