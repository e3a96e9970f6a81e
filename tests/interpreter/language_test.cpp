// Runs the programs under tests/language/. Comments in each say what must happen:
//
//   # expect: LINE     the next line of standard output; there may be no others
//   # error: TEXT      an error on this line, whose message holds TEXT; `warning:` likewise
//   # also: TEXT       standard error holds TEXT, such as a hint
//   # status: N        the exit status, if not 0 without errors or 2 with them
//   # options: WORDS   put before the file's name
//
// Files in a folder named `parts` are only imported.

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <sstream>

#include "tests/interpreter/checks.hpp"

namespace flowrel::testing {
namespace {

const std::string kLanguageFolder = FLOWREL_SOURCE_DIR "/tests/language/";

struct Expectations {
  std::string out;
  std::vector<std::pair<std::string, std::string>> diagnostics;  // the start of the place, and the text
  std::vector<std::string> also;
  std::vector<std::string> options;
  int status = 0;
};

Expectations read_expectations(const std::string& name, const std::string& program) {
  Expectations wanted;
  std::optional<int> status;
  int number = 0;
  for (const std::string& line : lines_of(program)) {
    ++number;
    const auto after = [&line](const std::string& mark) -> std::optional<std::string> {
      const std::size_t place = line.find("# " + mark + ':');
      if (place == std::string::npos) return std::nullopt;
      return line.substr(std::min(place + mark.size() + 4, line.size()));
    };
    if (const auto text = after("expect")) wanted.out += *text + '\n';
    for (const std::string kind : {"error", "warning"}) {
      if (const auto text = after(kind)) wanted.diagnostics.emplace_back(fmt::format("{}:{}:", name, number), *text);
    }
    if (after("error")) wanted.status = 2;
    if (const auto text = after("also")) wanted.also.push_back(*text);
    if (const auto text = after("status")) status = std::stoi(*text);
    std::istringstream options(after("options").value_or(""));
    for (std::string word; options >> word;) wanted.options.push_back(word);
  }
  wanted.status = status.value_or(wanted.status);
  return wanted;
}

std::vector<std::string> language_programs() {
  std::vector<std::string> names;
  for (const std::string& path : files_under(kLanguageFolder, ".sfn")) {
    if (path.find("/parts/", kLanguageFolder.size()) == std::string::npos)
      names.push_back(path.substr(kLanguageFolder.size()));
  }
  return names;
}

/// `queries/grid.sfn` is the test `queries_grid`.
std::string name_of_program_test(const ::testing::TestParamInfo<std::string>& program) {
  std::string name = program.param.substr(0, program.param.rfind('.'));
  std::replace_if(
      name.begin(), name.end(), [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
  return name;
}

class LanguageProgram : public ::testing::TestWithParam<std::string> {};

TEST_P(LanguageProgram, DoesWhatItsCommentsSay) {
  const std::string& name = GetParam();
  Expectations wanted = read_expectations(name, file_content(kLanguageFolder + name));
  wanted.options.push_back(name);
  const Finished run = run_flowrel({.arguments = wanted.options, .folder = kLanguageFolder});
  EXPECT_EQ(run.status, wanted.status) << run.err;
  EXPECT_EQ(run.out, wanted.out);
  for (const std::string& text : wanted.also) EXPECT_TRUE(mentions(run.err, text));
  if (wanted.diagnostics.empty() && wanted.also.empty()) {
    EXPECT_EQ(run.err, "");
  }
  std::vector<std::string> headlines = lines_of(run.err);
  std::erase_if(headlines, [&name](const std::string& line) { return !line.starts_with(name); });
  ASSERT_EQ(headlines.size(), wanted.diagnostics.size()) << run.err;
  for (std::size_t i = 0; i < headlines.size(); ++i) {
    EXPECT_TRUE(mentions(headlines[i], wanted.diagnostics[i].first));
    EXPECT_TRUE(mentions(headlines[i], wanted.diagnostics[i].second));
  }
}

INSTANTIATE_TEST_SUITE_P(Language, LanguageProgram, ::testing::ValuesIn(language_programs()), name_of_program_test);

}  // namespace
}  // namespace flowrel::testing
