#include "stdlib/formats/text/binary_formats.hpp"

#include <fmt/format.h>

#include <flowrel/errors.hpp>

namespace flowrel::formats {
namespace {

constexpr std::string_view kZipStart = "PK\x03\x04";

struct BinaryFormat {
  std::string_view start;
  std::string_view part;  // that it holds somewhere
  const char* what;
  const char* hint;
};

constexpr const char* kSaveAsWorkbook = "save it as CSV, or as an .xlsx workbook without a password";
constexpr const char* kCopyItsText = "copy its text into a plain text file";

constexpr BinaryFormat kBinaryFormats[] = {
    {kZipStart, "xl/workbook.bin", "a binary Excel workbook (.xlsb)", kSaveAsWorkbook},
    {kZipStart, "xl/workbook.xml", "an Excel workbook (.xlsx)", "give it to load(...) or read(...) in a model"},
    {kZipStart, "opendocument.spreadsheet", "an OpenDocument spreadsheet (.ods)", kSaveAsWorkbook},
    {kZipStart, "Index/Document.iwa", "a Numbers spreadsheet", kSaveAsWorkbook},
    {kZipStart, "word/", "a Word document", kCopyItsText},
    {kZipStart, "Workspace_", "a Gephi project", "in Gephi, export the graph as GraphML"},
    {kZipStart, "", "a ZIP archive", "unpack it first; if it is a workbook, it is damaged or cut short"},
    {"\xD0\xCF\x11\xE0", "", "an old Excel workbook (.xls), one with a password, or another Office file",
     kSaveAsWorkbook},
    {"\x1F\x8B", "", "compressed with gzip", "unpack it first, with gunzip"},
    {"BZh", "1AY&SY", "compressed with bzip2", "unpack it first, with bunzip2"},
    {"\xFD\x37zXZ", "", "compressed with xz", "unpack it first, with unxz"},
    {"\x28\xB5\x2F\xFD", "", "compressed with Zstandard", "unpack it first, with unzstd"},
    {"7z\xBC\xAF", "", "a 7-Zip archive", "unpack it first"},
    {"MATLAB ", "MAT-file, Platform", "a MATLAB data file (.mat)",
     "in MATLAB, write a matrix with writematrix, or a MATPOWER case with savecase('case.m', mpc)"},
    {"\x93NUMPY", "", "a NumPy array (.npy)", "write it with numpy.savetxt"},
    {"\x80\x04\x95", "", "a Python pickle", "write the graph with networkx.write_graphml"},
    {"\x80\x05\x95", "", "a Python pickle", "write the graph with networkx.write_graphml"},
    {"\x89HDF", "", "an HDF5 or netCDF file", "export its table of links as CSV"},
    {"PAR1\x15", "", "a Parquet table", "export it as CSV"},
    {"SQLite format 3", "", "an SQLite database or a GeoPackage", "export its table of links as CSV"},
    {std::string_view("\0\0\x27\x0A", 4), "", "a shapefile",
     "export its attribute table as CSV, as with ogr2ogr -f CSV"},
    {"%PDF-", "", "a PDF document", kCopyItsText},
    {"{\\rtf", "", "a rich-text document", kCopyItsText}};

}  // namespace

bool is_workbook(std::string_view bytes) {
  if (!bytes.starts_with(kZipStart)) return false;
  const auto holds = [bytes](std::string_view name) { return bytes.find(name) != std::string_view::npos; };
  // The parts may have any names, which _rels/.rels gives. Other Office files have such a list too.
  return holds("xl/workbook.xml") ||
         (holds("_rels/.rels") && !holds("xl/workbook.bin") && !holds("word/document") && !holds("ppt/presentation"));
}

void refuse_binary_formats(std::string_view bytes, const std::string& name) {
  for (const BinaryFormat& format : kBinaryFormats) {
    if (!bytes.starts_with(format.start) || bytes.find(format.part) == std::string_view::npos) continue;
    throw InputError(fmt::format("{} is {}, not a text file", name, format.what), format.hint);
  }
}

}  // namespace flowrel::formats
