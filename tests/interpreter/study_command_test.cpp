// flowrel FILE --from ... --to ... --demand ...

#include <fmt/format.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "tests/interpreter/checks.hpp"

namespace flowrel::testing {
namespace {

using Words = std::vector<std::string>;

/// Two mains to Hill, of which the second is written backwards, and one on to Town.
std::string mains(const std::string& headings, const std::string& cells) {
  return fmt::format("Main,From,To,Capacity (l/s){0}\nM1,Works,Hill,12.5{1}\nM2,Hill,Works,10{1}\nM3,Hill,Town,20{1}\n",
                     headings, cells);
}

class StudyCommand : public ::testing::Test {
 protected:
  Finished run(const Words& words) const { return run_flowrel({.arguments = words, .folder = folder_.path()}); }

  Finished study(const std::string& table, const Words& more = {}) const {
    folder_.write("a.csv", table);
    Words words = {"a.csv", "--from", "Works", "--to", "Town", "--demand", "10"};
    words.insert(words.end(), more.begin(), more.end());
    return run(words);
  }

  /// The exact reliability, or else the error.
  static std::string reliability_in(const Finished& run) {
    return run.status != 0 ? run.err : nlohmann::json::parse(run.out)["exact"]["reliability"].get<std::string>();
  }
  std::string reliability_of(const std::string& table, Words more = {}) const {
    more.insert(more.end(), {"--format", "json"});
    return reliability_in(study(table, more));
  }

  Workspace folder_;
};

// Each arc works 9/10 of the time, so R = (1 - 1/100) * 9/10.
constexpr const char* kRight = "891/1000";

TEST_F(StudyCommand, FindsHowArcsFailFromTheHeadings) {
  const char* cases[][3] = {
      {",Availability", ",90%", "'Availability' is the share of the time that an arc works."},
      {",Annual availability", ",0.9", "'Annual availability' is the share"},
      {",Uptime [%]", ",90", "that an arc works, in percent."},
      {",Forced outage rate", ",0.1", "'Forced outage rate' is the share of the time that an arc is out."},
      {",MTBF (days),MTTR (h)", ",9,24", "'MTBF (days)' is the mean time that an arc works between failures, in days."},
      {",Failures/yr,Repair time,Material", ",10/9,876,PVC", "'Material' is not used."}};
  for (const auto& [headings, cells, reading] : cases) {
    EXPECT_EQ(reliability_of(mains(headings, cells)), kRight) << headings;
    const Finished text = study(mains(headings, cells));
    EXPECT_TRUE(text.out.starts_with("How a.csv is read:\n")) << text.out;
    for (const char* part : {reading, "Every arc is two-way.", "deliver 10 l/s", "M3 (Hill – Town)"})
      EXPECT_TRUE(mentions(text.out, part));
    EXPECT_TRUE(mentions(text.err, "if they are one link, pass --merge-opposite\n"));
  }
}

TEST_F(StudyCommand, AsksWhereItWouldHaveToGuess) {
  struct Asked {
    std::string table;
    std::string option;  // which the hint must offer, and which then gives the right answer
    std::string value;
  };
  const Asked cases[] = {{mains("", ""), "--availability", "90%"},
                         {mains(",Probability", ",0.9"), "--column", "availability=Probability"},
                         {mains(",OutageRate", ",0.1"), "--column", "unavailability=OutageRate"},
                         {mains(",FOR,MTTF,MTTR", ",0.1,5,5"), "--column", "unavailability=FOR"},
                         {"from,to,SummerMW,WinterMW,FOR\nWorks,Town,5,10,0.109\n", "--capacity", "WinterMW"},
                         {"from,to,Size,FOR\nWorks,Town,10,0.109\n", "--capacity", "Size"},
                         {"from;to;capacity;availability\nWorks;Town;1.000;891/1000\n", "--decimal", ","}};
  for (const Asked& each : cases) {
    const Finished asked = study(each.table);
    EXPECT_EQ(asked.status, 2) << each.table;
    EXPECT_TRUE(mentions(asked.err, each.option == "--column" ? "--column " + each.value : each.option));
    EXPECT_FALSE(mentions(asked.err, "load("));
    EXPECT_EQ(reliability_of(each.table, {each.option, each.value}), kRight) << each.table;
  }
}

TEST_F(StudyCommand, TakesNoHeadingForOneThatItOnlyResembles) {
  EXPECT_EQ(reliability_of(mains(",Non-availability", ",0.1")), kRight);
  for (const char* headings :
       {"Failures per kilometre per year,Repair (h)", "Bursts/m/year,Repair (h)", "Failure rate (1e-6/h),MTTR (h)",
        "MTBF (thousands of hours),MTTR (h)", "Unavailability (ppm),Age", "Unavailability (‰),Age",
        "Failures per year,Year of last repair", "Failures per year,Repairs"})
    EXPECT_EQ(study(mains(fmt::format(",{}", headings), ",0.5,10")).status, 2) << headings;
}

TEST_F(StudyCommand, TakesDirectionsAndServiceFromTheFileOrTheOptions) {
  const std::string table = mains(",Availability", ",0.9");
  EXPECT_EQ(reliability_of(table, {"--directed"}), "81/100");
  EXPECT_EQ(reliability_of(mains(",Availability,One-way", ",0.9,yes")), "81/100");
  EXPECT_EQ(reliability_of(mains(",Availability,Directed", ",0.9,yes"), {"--two-way"}), kRight);
  EXPECT_EQ(reliability_of(mains(",Availability,Directed", ",0.9,") + "M4,Town,Works,50,0.9,yes\n"), kRight);
  EXPECT_EQ(reliability_of(mains(",Availability,In service", ",0.9,TRUE") + "M4,Works,Town,50,0.9,FALSE\n"), kRight);
}

TEST_F(StudyCommand, FollowsOrAsksAboutOtherColumnsOfDirections) {
  for (const auto& [heading, two_way, one_way] :
       {std::tuple("Direction", "Two way", "one-way"), {"Bidirectional?", "Y", "N"}, {"Two-way", "1", "0"}}) {
    const std::string table = mains(fmt::format(",Availability,{}", heading), fmt::format(",0.9,{}", two_way));
    EXPECT_EQ(reliability_of(fmt::format("{}M4,Town,Works,50,0.9,{}\n", table, one_way)), kRight) << heading;
  }
  const std::string table = mains(",Availability,Direction", ",0.9,north");
  EXPECT_TRUE(mentions(reliability_of(table), "pass --two-way or --directed"));
  EXPECT_EQ(reliability_of(table, {"--two-way"}), kRight);
}

TEST_F(StudyCommand, TakesTablesAsEngineersWriteThem) {
  for (const char* ends :
       {"Upstream Node,Downstream Node", "From Substation,To Substation", "A End,Z End", "Site A,Site B"})
    EXPECT_EQ(reliability_of(fmt::format("{},Capacity,FOR\nWorks,Town,10,0.109\n", ends)), kRight) << ends;
  EXPECT_EQ(reliability_of("source,target,from city,to city,Capacity,FOR\nWorks,Town,a,b,10,0.109\n"), kRight);
  const std::string priced = mains(",Availability,Cost,Lead time", ",0.9,\"$1,200\",6 weeks");
  EXPECT_EQ(reliability_of(priced), kRight);
  EXPECT_TRUE(mentions(study(priced).out, "'Cost' and 'Lead time' are not used."));
  const std::string quotients =
      mains(",Availability", ",0.9") + "M4,Hill,X,16666.6666666667,1\nM5,X,Y,0.00333333333333333,1\n";
  EXPECT_EQ(reliability_of(quotients), kRight);
  EXPECT_TRUE(mentions(study(quotients).out, "The capacities are rounded to"));
  EXPECT_TRUE(mentions(study("Link,From,To,Capacity,FOR\nL,Works,X,10,0.1\nL,X,Town,10,0.1\n").out,
                       "'Link' does not name the arcs"));
  EXPECT_TRUE(mentions(reliability_of("From,To,Capacity,FOR\nWorks,Town,0,0.1\n"), "every arc has the capacity 0"));
}

TEST_F(StudyCommand, StudiesConnectionWithoutCapacities) {
  folder_.write("a.csv", "from,to,availability\nA,B,0.5\nB,X,0.5\nB,Y,0.5\n");
  EXPECT_EQ(reliability_in(run({"a.csv", "--from", "A", "--to", "X,Y", "--format", "json"})), "1/8");
  const std::string text = run({"a.csv", "--from", "A", "--to", "X,Y", "--report", "a.html"}).out;
  EXPECT_TRUE(mentions(text, "can keep up a connection from A to X and Y for 12.50% of the time"));
  EXPECT_FALSE(mentions(text, "hortfall"));
  EXPECT_TRUE(mentions(run({"a.csv", "--from", "A", "--to", "X=2"}).err, "pass --capacity"));
}

TEST_F(StudyCommand, WarnsOnceThoughItReadsTheFileForTheMapToo) {
  folder_.write("a.gml",
                "graph [ node [ id 1 x 0 y 0 label \"K\xF6ln\" ] node [ id 2 x 1 y 1 ] edge [ source 1 target 2 ] ]");
  const std::string said =
      run({"a.gml", "--from", "1", "--to", "2", "--availability", "0.7", "--report", "a.html"}).err;
  EXPECT_TRUE(mentions(said, "is not UTF-8"));
  EXPECT_EQ(said.find("is not UTF-8"), said.rfind("is not UTF-8"));
}

TEST_F(StudyCommand, TakesSeveralSourcesAndSinks) {
  folder_.write("a.csv", "from,to,capacity,availability\nA,X,5,0.5\nB,X,5,0.5\nB,\"Y, east\",5,0.5\n");
  const std::pair<Words, const char*> cases[] = {
      {{"--from", "A,B", "--to", "X", "--demand", "5"}, "3/4"},
      {{"--from", "A", "--from", "B=2", "--to", "X", "--demand", "5"}, "1/2"},
      {{"--from", "A,B", "--to", "X=5", "--to", "Y, east=5"}, "3/8"},
      {{"--from", "A,B", "--to", "X", "--to", "Y, east", "--demand", "10,5"}, "1/8"},
      {{"--from", "A,B", "--to", "X", "--to", "Y, east", "--demand", "5"}, "7/8"}};
  for (auto [words, right] : cases) {
    words.insert(words.end(), {"a.csv", "--format", "json"});
    EXPECT_EQ(reliability_in(run(words)), right);
  }
  EXPECT_TRUE(mentions(run({"a.csv", "--from", "A", "--to", "X"}).err, "pass --demand"));
  EXPECT_TRUE(mentions(run({"a.csv", "--from", "A", "--to", "X", "--demand", "1,5"}).err, "with a decimal point"));
}

TEST_F(StudyCommand, CarriesTraffic) {
  folder_.write("a.csv", "from,to,capacity,availability\nA,B,5,0.5\nA,B,5,0.5\n");
  folder_.write("d.csv", "from,to,demand\nA,B,4\nB,A,4\n");
  EXPECT_EQ(reliability_in(run({"a.csv", "--traffic", "d.csv", "--format", "json"})), "1/4");
  EXPECT_EQ(reliability_in(run({"a.csv", "--traffic", "d.csv", "--duplex", "--format", "json"})), "3/4");
  EXPECT_EQ(reliability_in(run({"a.csv", "--traffic", "d.csv", "--demand", "0.5", "--format", "json"})), "3/4");
  folder_.write("b.txt",
                "?SNDlib native format; type: network\nNODES (\nA\nB\n)\nLINKS (\nL ( A B ) 5 0 0 0 ( )\n)\n"
                "DEMANDS (\nD ( A B ) 1 4 UNLIMITED\n)\n");
  EXPECT_EQ(reliability_in(run({"b.txt", "--traffic", "--availability", "0.7", "--format", "json"})), "7/10");
  EXPECT_EQ(reliability_in(run({"--traffic", "b.txt", "--availability", "0.7", "--format", "json"})), "7/10");
  EXPECT_TRUE(mentions(run({"b.txt"}).out, "between 2 nodes"));
}

TEST_F(StudyCommand, TakesOtherFormatsAndWhatTheySayThemselves) {
  ASSERT_EQ(run({"-e", R"(for e in ["graphml", "sfn", "csv"] { save(bridge(updown(1, 0.9)), "b.{e}") })"}).status, 0);
  for (const char* file : {"b.graphml", "b.sfn", "b.csv"})
    EXPECT_EQ(reliability_in(run({file, "--demand", "1", "--format", "json"})), "12231/12500") << file;
  folder_.write("c.gml", "graph [ node [ id 1 label \"Ayr\" ] node [ id 2 ] edge [ source 2 target 1 ] ]");
  EXPECT_EQ(reliability_in(run({"c.gml", "--from", "Ayr", "--to", "2", "--availability", "0.7", "--format", "json"})),
            "7/10");
}

TEST_F(StudyCommand, ListsTheNodesAndACommandWithoutASource) {
  folder_.write("my mains.csv", "from,to,capacity,FOR\nOld Works,Hill,1,0.1\nHill,Town,1,0.1\n");
  const Finished listed = run({"my mains.csv"});
  EXPECT_EQ(listed.status, 0);
  EXPECT_TRUE(mentions(listed.out, "3 nodes:\n  'Old Works'  Hill  Town\n"));
  EXPECT_TRUE(mentions(listed.out, "\n  flowrel 'my mains.csv' --from 'Old Works' --to Town --demand 1\n"));
}

TEST_F(StudyCommand, ShowsAModelThatGivesTheSameFindings) {
  const std::string table =
      "Pipe,From,To,\"Capacity (\"\"{x}\\)\",MTBF,MTTR\n\"a\"\"{1}\",Works,Town,10,90,10\nb,Works,Town,10,80,20\n";
  const Finished shown = study(table, {"--show-model"});
  ASSERT_EQ(shown.status, 0) << shown.err;
  folder_.write("shown.sfn", shown.out);
  // Both are out 1/10 * 1/5 of the time, which ends at the rate of 1/10 + 1/20 an hour.
  const Finished again = run({"shown.sfn", "-e", "assert s.reliability == 0.98 and s.outages.duration == 20/3"});
  EXPECT_EQ(again.status, 0) << again.err;
  EXPECT_TRUE(mentions(again.out, "98.00% of the time") && mentions(shown.out, "98.00% of the time"));
}

TEST_F(StudyCommand, WritesWhereItIsToldButNeverOverItsInput) {
  const std::string table = mains(",Availability", ",0.9");
  const Workspace other;
  EXPECT_EQ(study(table, {"--report", other.path() + "/out/a.html", "--save", "a.xlsx", "--title", "<Water>"}).status,
            0);
  EXPECT_TRUE(mentions(other.read("out/a.html"), "&lt;Water&gt;"));
  EXPECT_TRUE(mentions(other.read("out/a.html"), "Every arc is two-way."));
  EXPECT_EQ(run({"-e", R"(assert read("a.xlsx", sheet: "ranking")[1].to == "Town")"}).status, 0);
  EXPECT_TRUE(mentions(study(table, {"--save", "./a.csv"}).err, "would be written over a.csv"));
  EXPECT_EQ(folder_.read("a.csv"), table);
  EXPECT_EQ(study(table, {"--check", "--report", "b.html"}).out, "");
  EXPECT_FALSE(std::filesystem::exists(folder_.path() + "/b.html"));
}

}  // namespace
}  // namespace flowrel::testing
