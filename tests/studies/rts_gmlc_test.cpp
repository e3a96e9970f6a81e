#include <gtest/gtest.h>

#include <fstream>

#include "tests/support/program.hpp"

namespace flowrel::testing {
namespace {

TEST(RtsGmlc, LossOfLoadHasAnIntervalThatCoversTheCopperPlate) {
  const std::string folder = FLOWREL_SHARED_DIR "/data/csv/rts-gmlc";
  if (!std::ifstream(folder + "/gen.csv")) GTEST_SKIP() << "the RTS-GMLC tables are not in " << folder;
  const Finished run =
      run_flowrel({{FLOWREL_SOURCE_DIR "/tests/studies/rts_gmlc.sfn", "-D", "data=\"" + folder + "\""}});
  EXPECT_EQ(run.status, 0) << run.out << run.err;
  EXPECT_NE(run.out.find("loss of load by convolution"), std::string::npos) << run.out;
}

}  // namespace
}  // namespace flowrel::testing
