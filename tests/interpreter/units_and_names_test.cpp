// What only files show of fractional capacities, and of nodes and arcs that share a name.

#include "tests/interpreter/checks.hpp"

namespace flowrel::testing {
namespace {

Finished run_in(const Workspace& folder, const std::string& text) {
  return run_flowrel({.arguments = {"-e", text}, .folder = folder.path()});
}

TEST(Fractions, SurviveEveryFormatThatIsSaved) {
  const Workspace folder;
  const Finished run = run_in(folder, R"(network g {
      source s capacity updown(7.25, 0.9); sink t demand 1/3; node m capacity 0.5
      arc s -> m capacity {0: 0.1, 1/7: 0.2, 12.5: 0.7}; arc m -- t capacity updown(inf, 0.5)
      risk heat probability 0.1 leaves 1/3 hits m
    }
    for ending in ["sfn", "json", "graphml", "dot", "csv", "tsv"] {
      let h = if ending in ["csv", "tsv"] then with(g, risks: {}) else g
      save(h, "net.{ending}")
      assert load("net.{ending}") == h, ending
    })");
  EXPECT_EQ(run.status, 0) << run.err;
}

TEST(Fractions, AreDrawnInTheUsersUnits) {
  const Workspace folder;
  const Finished run = run_in(folder, R"(let g = with(series(1, updown(12.5, 0.9)), demand: 0.25)
    draw(g, "levels.dot", labels: "capacities"); draw(g, "state.dot", state: [2.5]))");
  EXPECT_EQ(run.status, 0) << run.err;
  EXPECT_TRUE(mentions(file_content(folder.path() + "/levels.dot"), "a1: 12.5"));
  EXPECT_TRUE(mentions(file_content(folder.path() + "/levels.dot"), "sink, demand 0.25"));
  EXPECT_TRUE(mentions(file_content(folder.path() + "/state.dot"), "a1: 2.5/12.5"));
}

TEST(Namesakes, AResultShadesWhatItsKeysAre) {
  const Workspace folder;
  const Finished run = run_in(folder, R"(network g { source s; sink 1 demand 1; sink 2 demand 1
      arc 2: s -> 1 capacity updown(2, 0.99); arc 1: 1 -> 2 capacity updown(1, 0.5) }
    draw(g, "nodes.dot", shade: sink_shortfalls(g)); draw(g, "arcs.dot", shade: importance(g)))");
  EXPECT_EQ(run.status, 0) << run.err;
  EXPECT_TRUE(mentions(file_content(folder.path() + "/nodes.dot"), "sink, demand 1: 0.505"));
  EXPECT_FALSE(mentions(file_content(folder.path() + "/nodes.dot"), "label=\"2: 0.505\""));
  EXPECT_TRUE(mentions(file_content(folder.path() + "/arcs.dot"), "label=\"1: 0.99\""));
}

}  // namespace
}  // namespace flowrel::testing
