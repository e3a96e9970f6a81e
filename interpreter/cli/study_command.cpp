#include "interpreter/cli/study_command.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "interpreter/builtins/model_file.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/output/spelling.hpp"

namespace flowrel {
namespace {

namespace fs = std::filesystem;

/// A model writes only inside one folder, but these paths were typed in person and may lead anywhere.
void settle_output_paths(Options& options) {
  formats::StudyRequest& request = *options.study;
  std::vector<std::string*> paths;
  if (request.report) paths.push_back(&*request.report);
  if (request.save) paths.push_back(&*request.save);
  bool leaves_folder = false;
  for (const std::string* path : paths) {
    const fs::path given(*path);
    leaves_folder = leaves_folder || given.is_absolute() || std::count(given.begin(), given.end(), "..") > 0;
    for (const std::string& input : {request.path, request.traffic.value_or("")}) {
      if (std::error_code absent; fs::equivalent(options.out_dir / given, input, absent))
        throw InputError(fmt::format("the results would be written over {}", input), "give them a file of their own");
    }
  }
  if (!leaves_folder || options.out_dir != ".") return;
  for (std::string* path : paths) *path = fs::weakly_canonical(fs::absolute(*path));
  fs::path folder = fs::path(*paths.front()).parent_path();
  while (*fs::path(*paths.back()).lexically_relative(folder).begin() == "..") folder = folder.parent_path();
  options.out_dir = folder;
}

std::string node_listing(const formats::FileSurvey& survey) {
  constexpr std::size_t kMostNodes = 500;
  constexpr std::size_t kWidth = 100;
  std::string text;
  std::size_t column = kWidth;
  for (const std::string& node : std::span(survey.nodes).first(std::min(kMostNodes, survey.nodes.size()))) {
    const std::string word = "  " + formats::shell_word(node);
    if (column + display_width(word) > kWidth) {
      text += '\n';
      column = 0;
    }
    text += word;
    column += display_width(word);
  }
  return survey.nodes.size() > kMostNodes ? fmt::format("{}\n  and {} more", text, survey.nodes.size() - kMostNodes)
                                          : text;
}

/// The nodes, and the command again with an example of each thing that it lacks.
std::string how_to_ask(formats::StudyRequest request, const formats::FileSurvey& survey,
                       std::span<const char* const> words, const Control& control) {
  std::string command = "flowrel";
  for (const char* word : words.subspan(1)) command += ' ' + formats::shell_word(word);
  const auto add = [&command](const char* option, std::vector<std::string>& field, const std::string& example) {
    if (!field.empty()) return;
    field.push_back(example);
    command += fmt::format(" {}{}{}", option, example.starts_with('-') ? '=' : ' ', formats::shell_word(example));
  };
  const bool is_reversed = std::count(request.from.begin(), request.from.end(), survey.sink) > 0 ||
                           std::count(request.to.begin(), request.to.end(), survey.source) > 0;
  if (!survey.has_sources) add("--from", request.from, is_reversed ? survey.sink : survey.source);
  if (!survey.has_sinks) add("--to", request.to, is_reversed ? survey.source : survey.sink);
  if (request.to.empty() || request.to[0].find('=') == std::string::npos) add("--demand", request.demands, "1");
  std::string text = fmt::format(
      "{} has {} between {}:{}\n\nSay where the flow starts and ends, and how much must arrive, as in:\n  {}\n",
      request.path, counted(survey.edges, "arc"), counted(survey.nodes.size(), "node"), node_listing(survey), command);
  try {
    formats::study_model(request, control);
  } catch (const InputError& error) {
    text += formats::with_options_for_arguments(
        fmt::format("\nThis is still open: {}\n  hint: {}\n", error.what(), error.hint()));
  }
  return text;
}

}  // namespace

void settle_study(Options& options) {
  if (!options.study && options.file && is_data_file(*options.file)) options.study.emplace();
  if (!options.study) return;
  formats::StudyRequest& request = *options.study;
  // In `flowrel --traffic net.txt`, the option has taken FILE for its own value.
  if (!options.file && request.traffic && !request.traffic->empty()) options.file = std::exchange(*request.traffic, "");
  if (!options.file || options.file == "-")
    throw InputError("a study needs the name of a file",
                     "as in: flowrel pipes.xlsx --from Plant --to Town --demand 50");
  if (options.format == Format::kHtml)
    throw InputError("a study has its own report", "pass --report with the name of an .html file");
  request.path = *options.file;
  request.gives_record = options.format != Format::kText;
  settle_output_paths(options);
}

std::optional<std::string> start_study(const Options& options, std::span<const char* const> words,
                                       const Control& control, Console& console) {
  const formats::StudyRequest& request = *options.study;
  if (!request.traffic && (request.from.empty() || request.to.empty())) {
    const formats::FileSurvey survey = formats::survey_file(request, control);
    if ((request.from.empty() && !survey.has_sources) || (request.to.empty() && !survey.has_sinks)) {
      console.explain(how_to_ask(request, survey, words, control));
      return std::nullopt;
    }
  }
  const formats::StudyModel model = formats::study_model(request, control);
  std::string readings = fmt::format("How {} is read:\n", request.path);
  for (const std::string& reading : model.readings) readings += fmt::format("  {}\n", reading);
  if (!options.check) console.explain(readings + '\n');
  if (options.shows_model) console.say(harmless_text(model.text + '\n'));
  return model.text;
}

}  // namespace flowrel
