#pragma once

// The short model behind `flowrel pipes.xlsx --from Plant --to Town --demand 50`.

#include <flowrel/control.hpp>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace flowrel::formats {

/// What a user asks of a file, as it was typed. Each field is the option of the same name.
struct StudyRequest {
  std::string path{};
  std::vector<std::string> from{};  // each a node, or NODE=SUPPLY, or several of them between commas
  std::vector<std::string> to{};    // the same, with NODE=DEMAND
  std::vector<std::string> demands{};
  std::optional<std::string> traffic{};  // a path; empty for the file's own
  bool duplex = false;
  std::optional<bool> directed{};
  std::map<std::string, std::string> columns{};  // from meanings to headings
  std::optional<std::string> capacity{};         // a number for every arc, or a heading
  std::optional<std::string> availability{};     // the same
  /// Arguments of `load` that are handed on: sheet, decimal, encoding, layout, header, merge_opposite, normalize,
  /// routing.
  std::map<std::string, std::string> passed_on{};
  std::optional<std::string> seconds{};
  std::optional<std::string> title{};
  std::optional<std::string> report{};  // the path of an HTML page
  std::optional<std::string> save{};    // the path of a table of results
  bool gives_record = false;            // the model's query is the study's record, in place of its text
};

struct StudyModel {
  std::vector<std::string> readings;  // sentences that say what was taken to mean what
  std::string text;                   // defines the network `g` and the study `s`
};

/// Throws InputError where the file and the request leave something open. See `with_options_for_arguments`.
StudyModel study_model(const StudyRequest& request, const Control& control);

/// What a user needs to know of a file to make a request.
struct FileSurvey {
  std::vector<std::string> nodes;  // each by its label if that finds it, else by its id
  std::vector<std::string> headings;
  std::size_t edges = 0;
  /// A pair to show in an example.
  std::string source;
  std::string sink;
  bool has_sources = false;  // of its own, which a model always has
  bool has_sinks = false;
};

FileSurvey survey_file(const StudyRequest& request, const Control& control);

/// A message or a hint of `load`, with options in the place of its arguments: `--decimal ,` for `decimal: ","`.
std::string with_options_for_arguments(std::string_view text);
/// The text as one word of a shell's command.
std::string shell_word(std::string_view text);

}  // namespace flowrel::formats
