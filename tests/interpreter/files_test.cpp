// The functions that write files, which the programs under tests/language/ cannot use.

#include <filesystem>

#include "tests/interpreter/checks.hpp"

namespace flowrel::testing {
namespace {

constexpr const char* kAwkwardNetwork = R"(network g {
  sink "t, \"2\"" demand 1
  arc "=1+1": in -> capacity capacity {0: 1/3, 400000000000: 2/3} cost 1/7 lead 2.5
  source in capacity updown(5, 1 - 1e-30) cost 2
  node in capacity 4
  node capacity capacity updown(2, 0.9) lead 1 label "Zürich \{x}"
  arc capacity -- "t, \"2\"" capacity 2
  arc v[1, 2] -> "007" capacity 0
  arc v[1, 2] -- v[1, 2] capacity 1
  source 7
  arc 7 -> "007" capacity 1
  sink "007"
})";

TEST(FileFunctions, EveryFormatGivesTheNetworkBack) {
  const Workspace folder;
  const Finished run = run_flowrel({.arguments = {"-e", kAwkwardNetwork, "-e", R"(
    for ending in ["sfn", "graphml", "dot", "json", "csv", "tsv"] {
      save(g, "out/copy.{ending}")
      assert load("out/copy.{ending}") == g, ending
    })"},
                                    .folder = folder.path()});
  EXPECT_EQ(run.status, 0);
  EXPECT_TRUE(mentions(run.err, "out/copy.graphml mixes directed and undirected arcs"));
  EXPECT_TRUE(folder.read("out/copy.sfn").starts_with("network copy {"));
}

TEST(FileFunctions, RisksAndUnlimitedCapacitiesComeBack) {
  const Workspace folder;
  const Finished run = run_flowrel({.arguments = {"-e", R"(network g {
      source s; sink t
      arc north: s -> m capacity inf
      arc "to t": m -> t capacity {0: 0.1, inf: 0.9}
      node m capacity 4
      risk flood[2] probability 1/3 leaves 1/2 hits north, "to t", m
      risk idle probability 1% hits ([])
    }
    for ending in ["sfn", "graphml", "dot", "json"] {
      save(g, "copy.{ending}")
      assert load("copy.{ending}") == g and len(risks(load("copy.{ending}"))) == 2, ending
    })"},
                                    .folder = folder.path()});
  EXPECT_EQ(run.status, 0);
  EXPECT_EQ(run.err, "");
}

TEST(FileFunctions, SavingAnApproximateNetworkSaysSo) {
  const Workspace folder;
  const Finished run =
      run_flowrel({.arguments = {"-e", R"(save(bridge(updown(1, exp(-1))), "g.dot"))"}, .folder = folder.path()});
  EXPECT_EQ(run.status, 0);
  EXPECT_TRUE(mentions(run.err, "will load as exact"));
}

TEST(FileFunctions, ReadBesideTheModelAndWriteInTheOutputFolder) {
  const Workspace folder;
  folder.write("models/links.txt", "s t 3\n");
  folder.write("models/m.sfn", R"(let g = load("links.txt", source: "s", sink: "t", directed: true)
    save(g, "g.json"); draw(g, "g.dot"); plot({1: 2}, "g.svg"))");
  const std::string reload = R"(import "models/m.sfn"; assert load("g.json") == g)";
  EXPECT_EQ(run_flowrel({.arguments = {"--check", "--out-dir", "out", "models/m.sfn"}, .folder = folder.path()}).status,
            0);
  EXPECT_FALSE(std::filesystem::exists(folder.path() + "/out"));
  EXPECT_EQ(run_flowrel({.arguments = {"--out-dir", "out", "-e", reload}, .folder = folder.path()}).status, 0);
  EXPECT_EQ(files_under(folder.path() + "/out", "").size(), 3);
  EXPECT_EQ(files_under(folder.path(), "").size(), 5);
}

TEST(FileFunctions, ADataFileImportedAsAModelPointsToLoad) {
  const Workspace folder;
  folder.write("links.csv", "from,to,capacity\ns,t,3\n");
  const Finished run = run_flowrel({{folder.write("model.sfn", "import \"links.csv\"\n")}});
  EXPECT_EQ(run.status, 2);
  EXPECT_TRUE(mentions(run.err, "let g = load("));
}

TEST(FileFunctions, PicturesTakeWhatQueriesGive) {
  const std::pair<const char*, const char*> cases[] = {
      {R"(plot(flow_distribution(g), "p.svg"))", ">maximum flow<"},
      {R"(plot(importance(g, 1), "p.svg"))", ">Birnbaum importance<"},
      {R"(plot(importance(g, 1), "p.svg", by: "criticality", log: true))", ">criticality<"},
      {R"(plot([[d, reliability(g, d)] for d in 0..2], "p.svg"))", ">0.8<"},
      {R"(plot({"low <&>": [1, 2, 4], "high": {1: 3, 2: 9}}, "p.svg"))", ">low &lt;&amp;&gt;<"},
      {R"(plot({d: estimate(g, d, samples: 100) for d in 1..2}, "p.svg"))", ">estimate<"},
      {R"(plot(bounds(g, 1), "p.svg"))", ">bounds<"},
      {R"(plot(bounds(g, 1, of: importance), "p.svg", top: 2))", "(the 2 largest of 5)<"},
      {R"(plot({"x": {"lower": 0.1, "upper": 0.3}}, "p.svg"))", ">[0.1, 0.3]<"},
      {R"(plot({"a": {"b": 7}, "b": {"a": 8}}, "p.svg"))", ">b, a: 8<"},
      {R"(plot([[1, 2], [3, 4]], "p.svg", kind: "heat"))", ">2, 1: 3<"},
      {R"(draw(g, "p.svg", shade: bounds(g, 1, of: sink_shortfalls)))", ">sink: 0.0215<"},
      {R"(draw(g, "p.svg", shade: estimate(g, 1)))", ">the network<"},
      {R"(draw(g, "p.svg", positions: [{"id": "s", "lon": 9, "lat": 60}, {"id": "t", "lon": 11, "lat": 61}]))", ">u<"},
      {R"(draw(g, "p.svg", highlight: failure_scenarios(g, 1)[1]))", ": 0/1<"},
      {R"(draw(with(g, risks: {"dig": {"probability": 0.1, "hits": "a2"}}), "p.svg", highlight: "dig"))", ">a2: dig<"},
      {R"(draw(g, "p.svg", shade: importance(g, 1)))", ">a3: 0.0162<"},
      {R"(draw(g, "p.svg", highlight: [1, 0, 1, 1, 1]))", ">a2: 0/1<"}};
  for (const auto& [call, part] : cases) {
    const Workspace folder;
    const Finished run =
        run_flowrel({.arguments = {"-e", "let g = bridge(updown(1, 0.9))", "-e", call}, .folder = folder.path()});
    if (mentions(run.err, "needs Graphviz")) GTEST_SKIP() << "Graphviz is not installed";
    ASSERT_EQ(run.status, 0) << run.err;
    EXPECT_TRUE(mentions(folder.read("p.svg"), part)) << call;
  }
}

}  // namespace
}  // namespace flowrel::testing
