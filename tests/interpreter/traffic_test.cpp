#include "tests/interpreter/checks.hpp"

namespace flowrel::testing {
namespace {

TEST(Traffic, ComesBackWholeFromEveryFormatThatCanHoldIt) {
  const Workspace folder;
  const std::string model = FLOWREL_SOURCE_DIR "/tests/language/traffic/parts/saving.sfn";
  const Finished run =
      run_flowrel({.arguments = {model, "-e", R"(save(with(g, risks: {}), "kept.csv"))"}, .folder = folder.path()});
  EXPECT_EQ(run.status, 2);
  EXPECT_NE(run.err.find("a table of arcs would lose the traffic"), std::string::npos) << run.err;
}

}  // namespace
}  // namespace flowrel::testing
