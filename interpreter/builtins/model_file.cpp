#include "interpreter/builtins/model_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <flowrel/errors.hpp>

#include "grammar/parser.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/limits.hpp"
#include "stdlib/formats/readers/readers.hpp"
#include "stdlib/formats/tables/tables.hpp"
#include "stdlib/formats/text/input_file.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel {
namespace {

bool shows_a_format_of_data(const Source& file) {
  using enum formats::Format;
  const Control control;
  const formats::Source source(file.name, file.text, control);
  const formats::Format format = formats::detect_format(source);
  // Almost any text passes for a table or a list of edges.
  return format == kTable ? formats::has_arc_header(source) : format != kEdgeList && format != kModel;
}

}  // namespace

bool is_data_file(const std::string& path) {
  static const std::vector<std::string_view> kEndings = formats::split_words(
      ".csv .tsv .gml .graphml .xml .dot .gv .tntp .json .max .dimacs .m .inp .net .mtx .edgelist");
  const std::string ending = formats::file_ending(path);
  if (ending == ".xlsx" || ending == ".xlsm") return true;
  const bool may_be_either = ending == ".txt" || ending == ".dat";
  if (!may_be_either && std::count(kEndings.begin(), kEndings.end(), ending) == 0) return false;
  // A pipe could not be read again.
  if (std::error_code absent; !std::filesystem::is_regular_file(path, absent)) return false;
  try {
    const Source model{path, formats::read_text_file(path, limits::kModelBytes)};
    return !parse(model).errors.empty() && (!may_be_either || shows_a_format_of_data(model));
  } catch (const Error&) {
    return !may_be_either;
  }
}

std::string read_model_file(const std::string& path) {
  if (is_data_file(path)) {
    throw InputError(fmt::format("{} is a data file, not a model", path),
                     fmt::format("a model reads it: let g = load({}, source: ..., sink: ...)", literal_text(path)));
  }
  return formats::read_text_file(path, limits::kModelBytes);
}

}  // namespace flowrel
