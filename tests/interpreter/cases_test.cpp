// Cases in saved files.

#include <gtest/gtest.h>

#include <filesystem>

#include "tests/support/program.hpp"

namespace flowrel::testing {
namespace {

const std::string kCaseParts = FLOWREL_SOURCE_DIR "/tests/language/cases/parts/";

TEST(SavedCases, ComeBackWhole) {
  const Workspace folder;
  const Finished run = run_flowrel({.arguments = {kCaseParts + "saving.sfn"}, .folder = folder.path()});
  EXPECT_EQ(run.status, 0) << run.err;
}

TEST(SavedCases, AreRefusedByATableOfArcs) {
  const Workspace folder;
  const Finished run = run_flowrel(
      {.arguments = {"-e", R"(save(with(series(2, 1), cases: [{"demand": 1}]), "g.csv"))"}, .folder = folder.path()});
  EXPECT_NE(run.err.find("a table of arcs would lose the cases"), std::string::npos) << run.err;
  EXPECT_FALSE(std::filesystem::exists(folder.path() + "/g.csv"));
}

}  // namespace
}  // namespace flowrel::testing
