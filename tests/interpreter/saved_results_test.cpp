// `save` of results, as a spreadsheet and `read` get them back.

#include "tests/interpreter/checks.hpp"

namespace flowrel::testing {
namespace {

class SavedResults : public ::testing::Test {
 protected:
  Finished run(const std::string& text) const {
    return run_flowrel({.arguments = {"-e", R"(network g {
      source s; sink t
      arc "=1+1": s -> "007" capacity updown(1, 0.5)
      arc "1/2": "007" -- t capacity updown(1, 0.25)
      node t label "Tönning"
    })",
                                      "-e", text},
                        .folder = folder_.path()});
  }

  Workspace folder_;
};

TEST_F(SavedResults, HaveARowAnArcWithItsEnds) {
  const Finished saved = run(R"(for path in ["r.csv", "r.tsv", "r.xlsx"] {
      save(importance(g, 1), path)
      let rows = read(path, text: ["name"])
      assert [[r.name, r.from, r.to, r.to_label, r.birnbaum] for r in rows] ==
             [["1/2", "007", "t", "Tönning", 0.5], ["=1+1", "s", "007", "007", 0.25]], path
    })");
  EXPECT_EQ(saved.status, 0) << saved.err;
  EXPECT_TRUE(mentions(folder_.read("r.csv"), "\n'=1+1,s,\"=\"\"007\"\"\","));
}

TEST_F(SavedResults, TakeTheEndsOfPlainNamesFromANetwork) {
  const Finished saved = run(R"(save({"=1+1": 5}, "r.csv", of: g); assert read("r.csv")[1].from == "s")");
  EXPECT_EQ(saved.status, 0) << saved.err;
}

TEST_F(SavedResults, KeepTextAsItIs) {
  const Finished saved =
      run("let texts = [\"@SUM(A1)\", \"a,\\\"b\\\";c\", \"_x0041_\", \"a\xEF\xBF\xBE\", \"#1\", \"1-2\"]\n"
          R"(
    for path in ["r.csv", "r.xlsx"] {
      save([{"=x": text, "n": 1} for text in texts], path)
      assert [r["=x"] for r in read(path)] == texts, path
    })");
  EXPECT_EQ(saved.status, 0) << saved.err;
}

TEST_F(SavedResults, ShowWhatIsNotExact) {
  const Finished saved = run(R"(
    save({"exact": 1/4, "root": sqrt(2), "sampled": estimate(grid(3, 3, updown(1, 0.5)), 1, 100)}, "r.csv")
    let rows = read("r.csv")
    assert [r.accuracy for r in rows] == ["", "approximate", "an estimate"] and rows[1].value == 0.25
    assert rows[3]["value.lower"] < rows[3].value and rows[3].value < rows[3]["value.upper"])");
  EXPECT_EQ(saved.status, 0) << saved.err;
}

TEST_F(SavedResults, OfSeveralTablesNeedAWorkbook) {
  const Finished saved = run(R"(save(study(g, 1), "r.xlsx")
    assert {r.name: r.value for r in read("r.xlsx", sheet: "summary")}.reliability == 0.125
    assert read("r.xlsx", sheet: "failures")[1].levels == "1/2 (007 -- Tönning): 0"
    save([], "none.csv"); save([1, inf], "list.xlsx"); save(d_mps(g, 1), "points.csv")
    assert read("points.csv", header: true) == [{"=1+1": 1, "1/2": 1}])");
  EXPECT_EQ(saved.status, 0) << saved.err;
  EXPECT_TRUE(mentions(run(R"(save(study(g, 1), "r.csv"))").err, "save them as .xlsx"));
  EXPECT_TRUE(mentions(run(R"(save([1], "r.gml"))").err, ".csv, .tsv or .xlsx"));
  EXPECT_TRUE(mentions(run(R"(save(1, "r.csv"))").err, "a network, or a list or a map of results"));
}

}  // namespace
}  // namespace flowrel::testing
