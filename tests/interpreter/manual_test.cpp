// Holds the manual, the examples and the help to what the program does.
//
// In README.md and docs/, a ```sfn fence is a model that must run. `sfn continued` runs after the page's earlier
// models, `sfn error` must fail, and `sfn file NAME` is also written to NAME. A ```text fence right after one is its
// output. In a ```console fence, `$ flowrel ...` and `flowrel> ...` lines are run, and the lines below each are its
// output. A line `...` in any output stands for any number of lines.

#include <fmt/format.h>
#include <wordexp.h>

#include <filesystem>
#include <span>

#include "grammar/parser.hpp"
#include "interpreter/builtins/library.hpp"
#include "tests/interpreter/checks.hpp"

namespace flowrel::testing {
namespace {

const std::string kRoot = FLOWREL_SOURCE_DIR "/";

struct Fence {
  std::string kind;
  std::string text;
  std::size_t line = 0;
  bool follows_a_fence = false;
};

std::vector<Fence> fences_of(const std::string& page) {
  std::vector<Fence> fences;
  bool is_inside = false;
  bool follows = false;
  std::size_t number = 0;
  for (const std::string& line : lines_of(page)) {
    ++number;
    if (line.starts_with("```")) {
      if (!is_inside) fences.push_back({line.substr(3), "", number, follows});
      is_inside = !is_inside;
      follows = true;
    } else if (is_inside) {
      fences.back().text += line + '\n';
    } else if (!line.empty()) {
      follows = false;
    }
  }
  return fences;
}

bool lines_match(std::span<const std::string> shown, std::span<const std::string> actual) {
  if (shown.empty()) return actual.empty();
  if (trim_blanks(shown[0]) != "...")
    return !actual.empty() && shown[0] == actual[0] && lines_match(shown.subspan(1), actual.subspan(1));
  for (std::size_t skipped = 0; skipped <= actual.size(); ++skipped) {
    if (lines_match(shown.subspan(1), actual.subspan(skipped))) return true;
  }
  return false;
}

void expect_shown(const std::string& shown, const std::string& actual) {
  EXPECT_TRUE(lines_match(lines_of(shown), lines_of(actual))) << "the page shows:\n"
                                                              << shown << "but the program prints:\n"
                                                              << actual;
}

std::vector<std::string> shell_words(const std::string& command) {
  wordexp_t words{};
  if (wordexp(command.substr(0, command.find("  #")).c_str(), &words, WRDE_NOCMD) != 0)
    throw std::runtime_error("not a plain command: " + command);
  std::vector<std::string> arguments(words.we_wordv + 1, words.we_wordv + words.we_wordc);
  wordfree(&words);
  return arguments;
}

/// Runs one page's snippets in a folder of their own, where `examples/` is a copy of the project's.
class PageRunner {
 public:
  PageRunner() {
    std::filesystem::copy(kRoot + "examples", folder_.path() + "/examples", std::filesystem::copy_options::recursive);
  }

  void run_model(const Fence& model, const Fence* output) {
    const bool must_fail = model.kind.find("error") != std::string::npos;
    if (model.kind.find("continued") == std::string::npos && !must_fail) earlier_ = earlier_output_ = "";
    if (model.kind.starts_with("sfn file ")) folder_.write(model.kind.substr(9), model.text);
    const bool goes_on = model.kind.find("continued") != std::string::npos;
    folder_.write("model.sfn", (goes_on ? earlier_ : "") + model.text);
    const Finished run = run_flowrel({.arguments = {"model.sfn"}, .folder = folder_.path()});
    EXPECT_EQ(run.status != 0, must_fail) << run.err;
    if (output != nullptr)
      expect_shown(output->text,
                   must_fail ? run.err : run.out.substr(std::min(earlier_output_.size(), run.out.size())));
    if (must_fail) return;
    earlier_ += model.text;
    earlier_output_ = run.out;
  }

  void run_console(const std::string& text) {
    std::optional<Invocation> command;
    std::string shown;
    const auto finish = [&] {
      if (command) {
        command->folder = folder_.path();
        const Finished run = run_flowrel(*command);
        // A command that is shown without its output only has to succeed.
        if (!shown.empty()) expect_shown(shown, run.out + run.err);
        EXPECT_TRUE(run.status == 0 || !shown.empty()) << run.err;
      }
      command.reset();
      shown.clear();
    };
    for (const std::string& line : lines_of(text)) {
      if (line.starts_with("$ ")) {
        finish();
        if (line.starts_with("$ flowrel") || line.starts_with("$ build/flowrel"))
          command = {shell_words(line.substr(2))};
      } else if (line.starts_with("flowrel> ") ||
                 (line.starts_with("     ... ") && command && !command->input.empty())) {
        if (!command) command = Invocation();
        if (command->input.empty()) command->arguments.emplace_back("-i");
        command->input += line.substr(9) + '\n';
      } else {
        shown += line + '\n';
      }
    }
    finish();
  }

 private:
  Workspace folder_;
  std::string earlier_;
  std::string earlier_output_;
};

TEST(Manual, EverySnippetRunsAndPrintsWhatIsShown) {
  std::vector<std::string> pages = files_under(kRoot + "docs", ".md");
  pages.push_back(kRoot + "README.md");
  std::size_t models = 0;
  for (const std::string& page : pages) {
    const std::vector<Fence> fences = fences_of(file_content(page));
    PageRunner runner;
    for (std::size_t i = 0; i < fences.size(); ++i) {
      SCOPED_TRACE(fmt::format("{}:{}", page, fences[i].line));
      if (fences[i].kind == "console") runner.run_console(fences[i].text);
      if (!fences[i].kind.starts_with("sfn")) continue;
      const bool has_output = i + 1 < fences.size() && fences[i + 1].kind == "text" && fences[i + 1].follows_a_fence;
      runner.run_model(fences[i], has_output ? &fences[i + 1] : nullptr);
      ++models;
    }
  }
  EXPECT_GT(models, 0U);
}

TEST(Manual, EveryExampleRunsFromAnEmptyFolderWithoutWarnings) {
  const std::vector<std::string> examples = files_under(kRoot + "examples", ".sfn");
  ASSERT_FALSE(examples.empty());
  for (const std::string& example : examples) {
    const Workspace folder;
    for (const std::vector<std::string>& arguments : {std::vector{example}, {"--check", example}}) {
      const Finished run = run_flowrel({.arguments = arguments, .folder = folder.path()});
      EXPECT_EQ(run.status, 0) << example << '\n' << run.err;
      EXPECT_EQ(run.err.find(": warning: the node"), std::string::npos) << run.err;
    }
  }
}

TEST(Manual, EveryFunctionHasHelpAndAnExampleThatHolds) {
  for (const HelpEntry& entry : Library::standard().entries()) {
    SCOPED_TRACE(entry.example);
    EXPECT_EQ(Library::standard().find(entry.name), &entry) << "two functions share the name " << entry.name;
    EXPECT_TRUE(entry.help.ends_with('.')) << entry.name;
    EXPECT_TRUE(mentions(entry.example, entry.signature == entry.name ? entry.name : entry.name + '('));
    const Workspace folder;
    const Finished run = run_flowrel({.arguments = {"-e", entry.example}, .folder = folder.path()});
    EXPECT_EQ(run.status, 0) << run.err;
    EXPECT_FALSE(run.out.ends_with(" = false\n"));
  }
}

TEST(Manual, TheFunctionReferenceIsCurrent) {
  EXPECT_TRUE(run_flowrel({{"--reference"}}).out == file_content(kRoot + "docs/functions.md"))
      << "run: build/flowrel --reference > docs/functions.md";
}

TEST(Manual, EveryOptionIsInThePagesAndTheShellCompletions) {
  std::vector<std::string> options;
  for (const std::string& line : lines_of(run_flowrel({{"--help"}}).out)) {
    if (line.starts_with("  -") && !line.starts_with("  -h,")) options.push_back(line.substr(2, line.find(' ', 2) - 2));
  }
  ASSERT_FALSE(options.empty());
  for (const char* file :
       {"docs/cli.md", "docs/flowrel.1", "interpreter/cli/shell/flowrel.bash", "interpreter/cli/shell/_flowrel"}) {
    std::string text = file_content(kRoot + file);
    std::erase(text, '\\');
    for (const std::string& option : options) EXPECT_TRUE(mentions(text, option)) << file;
  }
}

TEST(Manual, TheEditorGrammarKnowsEveryKeyword) {
  const std::string grammar = file_content(kRoot + "docs/editors/flowrel.tmLanguage.json");
  for (const std::string_view word : keywords()) {
    EXPECT_TRUE(mentions(grammar, fmt::format("{}|", word)) || mentions(grammar, fmt::format("{})", word))) << word;
  }
}

class SharedCase : public ::testing::TestWithParam<std::string> {};

TEST_P(SharedCase, Passes) {
  const std::string path = FLOWREL_SHARED_DIR "/cases/" + GetParam() + ".sfn";
  if (!std::filesystem::exists(path)) GTEST_SKIP() << "there is no " << path;
  const Finished run = run_flowrel({{path}});
  EXPECT_EQ(run.status, 0) << run.err;
}

INSTANTIATE_TEST_SUITE_P(Outside, SharedCase,
                         ::testing::Values("formats", "core", "points", "files", "decisions", "risks", "adequacy",
                                           "literature", "traffic"),
                         [](const auto& info) { return info.param; });

}  // namespace
}  // namespace flowrel::testing
