#include "interpreter/builtins/model_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <flowrel/errors.hpp>

#include "grammar/parser.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/limits.hpp"
#include "stdlib/formats/text/input_file.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel {

bool is_data_file(const std::string& path) {
  static const std::vector<std::string_view> kEndings = formats::split_words(
      ".csv .tsv .gml .graphml .xml .dot .gv .tntp .json .max .dimacs .m .inp .net .mtx .edgelist");
  const std::string ending = formats::file_ending(path);
  if (ending == ".xlsx" || ending == ".xlsm") return true;
  std::error_code absent;
  // A pipe could not be read again.
  if (std::count(kEndings.begin(), kEndings.end(), ending) == 0 || !std::filesystem::is_regular_file(path, absent))
    return false;
  try {
    return !parse(Source{path, formats::read_text_file(path, limits::kModelBytes)}).errors.empty();
  } catch (const Error&) {
    return true;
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
