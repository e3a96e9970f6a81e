#pragma once

#include <string>
#include <string_view>

namespace flowrel::formats {

struct Encoding {
  std::string name;         // as iconv knows it; empty for bytes that are UTF-8 already
  bool is_assumed = false;  // nothing in the file shows it
};

/// The encoding that a file's byte-order mark or declaration names. With neither, it is UTF-16 or UTF-8 if its bytes
/// show that, and is otherwise assumed to be Windows-1252.
Encoding encoding_of(std::string_view bytes);

/// The text of a file as valid UTF-8 with "\n" line ends and no byte-order mark. It is read in `encoding`, or else in
/// `encoding_of` it. Throws InputError, naming the file `name`, for binary data and for bytes that the encoding lacks.
std::string decode_text(std::string_view bytes, const std::string& name, const std::string& encoding = {});

/// Appends a code point as UTF-8; one that Unicode does not allow becomes U+FFFD.
void append_utf8(std::string& text, char32_t code);
/// The length of the well-formed UTF-8 character that `text` starts with, or 0 if there is none.
std::size_t utf8_length(std::string_view text);
bool is_valid_utf8(std::string_view bytes);
/// With one spelling for characters that look alike, such as a full-width A and A: Unicode's form NFKC.
std::string unified_spelling(std::string_view written);

}  // namespace flowrel::formats
