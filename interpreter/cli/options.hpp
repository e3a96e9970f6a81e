#pragma once

#include <optional>
#include <string>
#include <vector>

#include "interpreter/output/printer.hpp"
#include "stdlib/formats/study/study_model.hpp"

namespace flowrel {

inline constexpr int kMostDigits = 10'000;

/// The command line.
struct Options {
  std::optional<std::string> file;  // "-" is standard input
  std::vector<std::string> texts;
  std::vector<std::string> params;
  bool interactive = false;
  bool check = false;
  bool stats = false;
  bool reference = false;
  Format format = Format::kText;
  int digits = kDefaultDigits;
  std::optional<int> threads;
  std::optional<double> time_limit;
  std::optional<std::size_t> memory_limit;
  std::string out_dir = ".";
  std::optional<formats::StudyRequest> study;  // if FILE is data to study, and no model
  bool shows_model = false;
  std::string reply;  // the text of --help or --version, when that is all there is to do
};

/// Throws InputError for a wrong call, having set `format` first so that the error can be shown in it.
void read_options(int count, const char* const* words, Options& options);

}  // namespace flowrel
