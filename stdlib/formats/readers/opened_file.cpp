#include "stdlib/formats/readers/opened_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stdlib/formats/tables/matrix.hpp"
#include "stdlib/formats/tables/tables.hpp"
#include "stdlib/formats/text/binary_formats.hpp"
#include "stdlib/formats/text/encoding.hpp"
#include "stdlib/formats/workbook/workbook.hpp"

namespace flowrel::formats {
namespace {

/// Some editors of EPANET files leave zero bytes after [END]. Anywhere else they are a sign of damage.
std::string_view without_epanet_padding(std::string_view bytes) {
  const std::string_view text = bytes.substr(0, bytes.find('\0'));
  return text.size() < bytes.size() && lowercase(text).find("[end]") != std::string::npos ? text : bytes;
}

/// Such as TNTP's table of nodes: it has no metadata, and its rows have blanks between cells and a semicolon at the
/// end.
bool is_tntp_table(const std::string& name, std::string_view text) {
  if (file_ending(name) != ".tntp" || text.find_first_of("<~") != std::string_view::npos) return false;
  text = trimmed(text);
  const std::string header = replace_all(take_line(text), ";", "");
  const std::string row = replace_all(take_line(text), ";", "");
  return split_words(row).size() > 1 && split_words(header).size() == split_words(row).size();
}

/// Shows the first word that depends on the encoding, so that the reader can judge it.
void warn_of_assumed_encoding(Source& source) {
  const std::string_view text = source.text();
  const std::size_t first = std::find_if_not(text.begin(), text.end(), is_ascii) - text.begin();
  constexpr const char* kWordEnds = " \t\n,;\"<>";
  const std::size_t start = text.find_last_of(kWordEnds, first) + 1;
  source.warn(
      1 + std::count(text.begin(), text.begin() + first, '\n'),
      fmt::format("the file is not UTF-8, so it is read as Windows-1252, which gives {}; if that is right, pass "
                  "encoding: \"windows-1252\", and otherwise its own, such as \"windows-1250\"",
                  in_quotes(text.substr(start, text.find_first_of(kWordEnds, first) - start))));
}

}  // namespace

OpenedFile::OpenedFile(const std::string& name, std::string_view bytes, ReadOptions options, Purpose purpose,
                       const Control& control) {
  const bool has_sheets = is_workbook(bytes);
  if (has_sheets) {
    Source workbook(name, bytes, control, options);
    SheetText sheet = read_sheet(workbook, purpose == Purpose::kNetwork);
    text_ = std::move(sheet.text);
    if (text_.empty()) workbook.part("", {}, sheet.name).fail(0, "the sheet is empty");
    options.delimiter = kSheetDelimiter;
    source_.emplace(sheet.name, text_, control, std::move(options));
    source_->add_warnings(sheet.warnings);
  } else {
    bytes = without_epanet_padding(bytes);
    const bool is_assumed = options.encoding.empty() && encoding_of(bytes).is_assumed;
    text_ = decode_text(bytes, name, options.encoding);
    if (is_tntp_table(name, text_)) {
      text_ = replace_all(text_, ";", "");
      options.delimiter = kBlanks;
    }
    source_.emplace(name, text_, control, std::move(options));
    if (is_assumed) warn_of_assumed_encoding(*source_);
  }
  format_ = has_sheets ? Format::kTable : detect_format(*source_);

  const ReadOptions& given = source_->options();
  const bool is_rows = format_ == Format::kTable || format_ == Format::kEdgeList;
  if (given.sheet && !has_sheets && format_ != Format::kMatlab)
    source_->fail(0, "the file has no sheets", "leave out sheet:, which is for workbooks");
  if (given.layout == Layout::kMatrix && format_ == Format::kJson) {
    format_ = Format::kMatlab;  // which reads a list of lists too
  } else if (given.layout && !is_rows && format_ != Format::kMatlab && format_ != Format::kMatrixMarket &&
             format_ != Format::kPajek) {
    source_->fail(0, "the file's own format says what it holds", "leave out layout:, which is for rows of numbers");
  } else if (is_rows && purpose == Purpose::kNetwork) {
    if (given.layout ? given.layout == Layout::kMatrix : given.has_header != false && is_labelled_matrix(*source_))
      format_ = Format::kMatrix;
  } else if (is_rows && given.layout == Layout::kEdges) {
    format_ = Format::kEdgeList;
  } else if (format_ == Format::kEdgeList && is_table_rather_than_edges(*source_)) {
    format_ = Format::kTable;
  }
}

}  // namespace flowrel::formats
