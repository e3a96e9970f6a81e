// Stores in files, in print and in pictures, and the queries that cannot take them.

#include "tests/interpreter/checks.hpp"

namespace flowrel::testing {
namespace {

const std::string kStoredTown = R"(
  network bare {
    source plant; sink town demand 1
    arc main: plant -> town capacity updown(2, 0.9) cost 1 lead 1
    store "old tank" at town energy 10 / 3 power 1.5 efficiency 0.9 start 1
    store 7 at plant energy 2
  }
  let g = with(bare, cases: [{"month": month} for month in ["May", "June"], hour in 1..4])
)";

Finished run_in_workspace(const Workspace& folder, const std::string& statements) {
  return run_flowrel({{"-e", kStoredTown + statements}, "", folder.path()});
}

TEST(Stores, AreSavedByTheFormatsThatCanHoldThem) {
  const Workspace folder;
  const Finished saved = run_in_workspace(folder, R"(
    for one in [bare, g], ending in ["sfn", "json", "graphml", "dot"] {
      let path = "town{len(cases(one))}.{ending}"
      save(one, path)
      assert load(path) == one, path
    })");
  EXPECT_EQ(saved.status, 0) << saved.err;
  EXPECT_TRUE(mentions(run_in_workspace(folder, R"(save(bare, "town.csv"))").err, "would lose the stores"));
}

TEST(Stores, FaultInAFileNamesTheStore) {
  const Workspace folder;
  folder.write("town.dot", R"(digraph { stores="[{\"name\": \"tank\", \"at\": \"x\", \"energy\": 1}]"; s -> t })");
  const Finished loaded = run_in_workspace(folder, R"(load("town.dot", source: "s", sink: "t", capacity: 1))");
  EXPECT_TRUE(mentions(loaded.err, "store 1: it is at 'x', but no node has that name"));
}

TEST(Stores, ArePrintedWithTheirNetwork) {
  for (const char* format : {"text", "json", "csv", "html"})
    EXPECT_TRUE(mentions(run_text(kStoredTown + "query g", {"--format", format}).out, "old tank")) << format;
}

TEST(Stores, RiskIsPlottedByTheTagsOfTheSteps) {
  const Workspace folder;
  const Finished plotted = run_in_workspace(folder, R"(
    plot(simulate(g, 5, period: 4, relative: 0.5, by: ["month", "hour"]), "map.svg")
    plot(simulate(g, 5, relative: 0.5, by: "step"), "curve.svg", by: "shortfall")
    plot(simulate(g, 5, relative: 0.5), "none.svg"))");
  EXPECT_TRUE(mentions(plotted.err, "plotted by one or two tags"));
  for (const char* text : {">June<", ">month<", ">hour<", "short_steps"})
    EXPECT_TRUE(mentions(folder.read("map.svg"), text));
  for (const char* text : {">step<", ">shortfall<"}) EXPECT_TRUE(mentions(folder.read("curve.svg"), text));
}

TEST(Stores, EveryOtherProbabilityAndMeanRefusesThem) {
  std::string calls;
  std::size_t count = 0;
  for (const char* call :
       {"reliability(x)",
        R"(reliability(x, method: "d_mcs"))",
        R"(reliability(x, method: "enumeration"))",
        "reliability(x, budget: 5)",
        "flow_distribution(x)",
        "expected_flow(x)",
        "performance_index(x, 1)",
        "performance_index(x, 1, 5)",
        "connectivity(x)",
        "connected(x)",
        "expected_shortfall(x)",
        "sink_shortfalls(x)",
        "max_demand(x, 0.5)",
        "failure_scenarios(x)",
        "pr_above(x, [[1]])",
        "pr_below(x, [[1]])",
        "probability(x, fn(s) = s[1] > 0)",
        "quickest_reliability(x, 1, 5)",
        "importance(x)",
        "outages(x, repair: 5)",
        R"(best_upgrades(x, 1, [{"component": "main", "capacity": 2, "price": 1}]))",
        R"(best_upgrades(x, 1, [{"component": "main", "capacity": 2, "price": 1}], minimize: expected_shortfall))",
        "bounds(x)",
        "estimate(x)",
        "service(x)",
        "bounds(x, of: service)",
        "estimate(x, of: service)",
        "shortfall_importance(x)",
        "study(x)"}) {
    for (const char* network : {"bare", "g"}) {
      calls += std::string("(fn(x) = ") + call + ")(" + network + ")\n";
      ++count;
    }
  }
  // The REPL goes on after an error.
  const Finished run = run_flowrel({{"-i", "-e", kStoredTown}, calls});
  std::size_t refusals = 0;
  for (const std::string& line : lines_of(run.err)) refusals += mentions(line, "error: the network has stores") ? 1 : 0;
  EXPECT_EQ(refusals, count) << run.out << run.err;
}

}  // namespace
}  // namespace flowrel::testing
