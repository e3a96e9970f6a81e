// What the page asks of a file that was dropped on it.

#include <emscripten.h>

#include "interpreter/builtins/model_file.hpp"
#include "interpreter/cli/study_command.hpp"
#include "interpreter/output/spelling.hpp"
#include "interpreter/web/answers.hpp"

namespace flowrel {
namespace {

/// An Outcome: the JSON that `work` gives, or why it failed, in the words of the command line's options.
template <class Work>
const char* outcome_of(const Work& work) {
  try {
    return answer_to_page(fmt::format(R"({{"value":{}}})", work()));
  } catch (const std::exception&) {
    const Diagnostic why = Failure::from_current_exception().diagnostics.front();
    return answer_to_page(fmt::format(R"({{"message":{},"hint":{}}})",
                                      json_string(formats::with_options_for_arguments(why.message)),
                                      json_string(formats::with_options_for_arguments(why.hint))));
  }
}

/// The words of the command line are in `lines`, each with a line end after it.
formats::StudyRequest study_request(const char* path, std::string lines) {
  std::vector<const char*> words{"flowrel", "--report=report.html"};
  for (std::size_t start = 0, end = 0; (end = lines.find('\n', start)) != std::string::npos; start = end + 1) {
    lines[end] = '\0';
    words.push_back(&lines[start]);
  }
  Options options;
  read_options(static_cast<int>(words.size()), words.data(), options);
  if (!options.reply.empty()) throw InputError(options.reply);  // to --help or --version
  options.file = path;
  settle_study(options);
  return *options.study;
}

}  // namespace

extern "C" {

/// The text of a model's file, in whatever encoding it was saved.
EMSCRIPTEN_KEEPALIVE const char* flowrel_read_model(const char* path) {
  return outcome_of([&] { return json_string(read_model_file(path)); });
}

EMSCRIPTEN_KEEPALIVE const char* flowrel_survey(const char* path) {
  return outcome_of([&] {
    const formats::FileSurvey survey = formats::survey_file({.path = path}, Control());
    return fmt::format(R"({{"nodes":{},"headings":{}}})", json_list(survey.nodes, json_string),
                       json_list(survey.headings, json_string));
  });
}

EMSCRIPTEN_KEEPALIVE const char* flowrel_study(const char* path, const char* options) {
  return outcome_of([&] { return json_string(formats::study_model(study_request(path, options), Control()).text); });
}

}  // extern "C"

}  // namespace flowrel
