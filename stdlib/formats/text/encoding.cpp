#include "stdlib/formats/text/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdlib>
#include <flowrel/errors.hpp>
#include <memory>

#include "stdlib/formats/text/binary_formats.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";
constexpr const char* kWestern = "windows-1252";

constexpr std::pair<std::string_view, const char*> kByteOrderMarks[] = {{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                                        {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                                        {"\xFF\xFE", "UTF-16LE"},
                                                                        {"\xFE\xFF", "UTF-16BE"},
                                                                        {kUtf8Mark, "UTF-8"}};

/// Spellings of Python and Graphviz that iconv lacks.
constexpr std::pair<std::string_view, const char*> kEncodingAliases[] = {
    {"latin-1", "latin1"}, {"latin_1", "latin1"},     {"utf-8-sig", "utf-8"},
    {"utf_8", "utf-8"},    {"macroman", "macintosh"}, {"mac_roman", "macintosh"}};

bool is_encoding_name_part(char c) { return is_letter(c) || is_digit(c) || c == '-' || c == '_' || c == '.'; }

/// The word after `key =`, which may be in quotes.
std::string encoding_after(std::string_view text, std::string_view key) {
  for (std::size_t at = 0; (at = text.find(key)) != std::string_view::npos;) {
    text.remove_prefix(at + key.size());
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t\"")));
    if (!text.starts_with('=')) continue;
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t\"'", 1)));
    return lowercase({text.begin(), std::find_if_not(text.begin(), text.end(), is_encoding_name_part)});
  }
  return "";
}

/// What an XML declaration or the `charset` of a DOT graph names, in lower case; empty if there is none.
std::string declared_encoding(std::string_view bytes) {
  if (trimmed(bytes).starts_with("<?xml")) return encoding_after(bytes.substr(0, bytes.find("?>")), "encoding");
  const std::size_t brace = bytes.find('{');
  const bool is_dot =
      brace != std::string_view::npos && lowercase(bytes.substr(0, brace)).find("graph") != std::string::npos;
  return is_dot ? encoding_after(bytes.substr(brace), "charset") : "";
}

using Converter = std::unique_ptr<void, decltype([](void* converter) { ::iconv_close(converter); })>;

Converter open_converter(const std::string& encoding, const std::string& file) {
  const char* name = encoding.c_str();
  for (const auto& [alias, known] : kEncodingAliases) {
    if (lowercase(encoding) == alias) name = known;
  }
  // A suffix such as //IGNORE would drop characters.
  if (std::all_of(encoding.begin(), encoding.end(), is_encoding_name_part)) {
    iconv_t converter = ::iconv_open("UTF-8", name);
    if (reinterpret_cast<std::intptr_t>(converter) != -1) return Converter(converter);
  }
  throw InputError(fmt::format("{}: the encoding {} is not known", file, in_quotes(encoding)),
                   "pass encoding: with a name that `iconv --list` shows, such as \"windows-1251\" or \"gbk\"");
}

std::size_t last_line_of(std::string_view text) { return 1 + std::count(text.begin(), text.end(), '\n'); }

std::string convert_to_utf8(std::string_view bytes, const std::string& encoding, const std::string& file) {
  const Converter converter = open_converter(encoding, file);
  std::string text;
  std::array<char, 1 << 14> block{};
  char* input = const_cast<char*>(bytes.data());  // iconv only reads it
  std::size_t left = bytes.size();
  for (bool is_flushed = false; !is_flushed;) {
    char* output = block.data();
    std::size_t room = block.size();
    // A last call without input gives up a letter that was held back for a possible accent.
    is_flushed = left == 0;
    const std::size_t result = ::iconv(converter.get(), is_flushed ? nullptr : &input, &left, &output, &room);
    const bool has_failed = result == static_cast<std::size_t>(-1) && errno != E2BIG;
    text.append(block.data(), output);
    // glibc lets through numbers beyond Unicode's last.
    if (!has_failed && is_valid_utf8({block.data(), output})) continue;
    throw InputError(
        fmt::format("{}:{}: the text here is not in the encoding {}", file, last_line_of(text), in_quotes(encoding)),
        "save it again as UTF-8, or pass encoding: with the one that it was saved in, such as \"windows-1251\"");
  }
  return text;
}

/// Also drops byte-order marks at line starts, which joining files leaves, and the end-of-file mark of DOS.
void normalize_lines(std::string& text) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == kUtf8Mark[0] && (kept == 0 || text[kept - 1] == '\n') && text.compare(i, 3, kUtf8Mark) == 0) {
      i += 2;
    } else if (text[i] == '\r') {
      // Python's csv module writes CR CR LF on Windows.
      i += text.compare(i, 3, "\r\r\n") == 0 ? 2 : text.compare(i, 2, "\r\n") == 0 ? 1 : 0;
      text[kept++] = '\n';
    } else {
      text[kept++] = text[i];
    }
  }
  text.resize(kept > 0 && text[kept - 1] == '\x1A' ? kept - 1 : kept);
}

const utf8proc_uint8_t* unsigned_bytes(const char* text) { return reinterpret_cast<const utf8proc_uint8_t*>(text); }

}  // namespace

Encoding encoding_of(std::string_view bytes) {
  for (const auto& [mark, name] : kByteOrderMarks) {
    if (bytes.starts_with(mark)) return {name};
  }
  // UTF-16 puts a zero byte beside each ASCII character.
  const std::size_t units = std::min<std::size_t>(bytes.size() / 2, 2048);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < 2 * units; ++i) zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
  if (2 * zeros[1] > units && 8 * zeros[0] < units) return {"UTF-16LE"};
  if (2 * zeros[0] > units && 8 * zeros[1] < units) return {"UTF-16BE"};

  // An editor that saves a file as UTF-8 leaves its declaration as it was. Other text is hardly ever valid UTF-8 by
  // chance, unless its encoding uses ASCII bytes alone.
  const std::string declared = declared_encoding(bytes);
  if (is_valid_utf8(bytes) && !declared.starts_with("iso-2022")) return {};
  for (const std::string_view refuted : {"utf", "ucs", "unicode", "ascii", "us-ascii"}) {
    if (declared.empty() || declared.starts_with(refuted)) return {kWestern, true};
  }
  // Programs on Windows say Latin-1 and mean its superset.
  for (const std::string_view latin : {"latin1", "latin-1", "l1", "iso-8859-1", "iso8859-1", "iso_8859-1"}) {
    if (declared == latin) return {kWestern};
  }
  return {declared};
}

std::string decode_text(std::string_view bytes, const std::string& name, const std::string& encoding) {
  refuse_binary_formats(bytes, name);
  const std::string chosen = encoding.empty() ? encoding_of(bytes).name : encoding;
  std::string text = chosen.empty() ? std::string(bytes) : convert_to_utf8(bytes, chosen, name);
  normalize_lines(text);
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    throw InputError(
        fmt::format("{}:{}: this is not a text file: it holds a zero byte", name, last_line_of(text.substr(0, zero))),
        "save it again as UTF-8 text");
  }
  return text;
}

void append_utf8(std::string& text, char32_t code) {
  const auto point = static_cast<utf8proc_int32_t>(code);
  std::array<utf8proc_uint8_t, 4> bytes{};
  const auto length = utf8proc_encode_char(utf8proc_codepoint_valid(point) ? point : 0xFFFD, bytes.data());
  text.append(bytes.begin(), bytes.begin() + length);
}

std::size_t utf8_length(std::string_view text) {
  utf8proc_int32_t code = 0;
  return std::max<utf8proc_ssize_t>(utf8proc_iterate(unsigned_bytes(text.data()), std::ssize(text), &code), 0);
}

bool is_valid_utf8(std::string_view bytes) {
  for (std::size_t length = 0; !bytes.empty(); bytes.remove_prefix(length)) {
    length = is_ascii(bytes[0]) ? 1 : utf8_length(bytes);
    if (length == 0) return false;
  }
  return true;
}

std::string unified_spelling(std::string_view written) {
  std::string text(written);
  if (std::all_of(text.begin(), text.end(), is_ascii)) return text;
  const std::unique_ptr<utf8proc_uint8_t, decltype([](void* bytes) { std::free(bytes); })> unified(
      utf8proc_NFKC(unsigned_bytes(text.c_str())));
  return unified ? reinterpret_cast<const char*>(unified.get()) : text;
}

}  // namespace flowrel::formats
