// What `load` says of columns that tell how arcs fail, and what comes of doing as its hints say.

#include <fmt/format.h>

#include "tests/interpreter/checks.hpp"

namespace flowrel::testing {
namespace {

/// Loads the file from s to t as `g`, with more arguments, and runs the statement.
Finished run_on_file(const std::string& name, const std::string& content, const std::string& arguments,
                     const std::string& statement) {
  const Workspace folder;
  folder.write(name, content);
  const std::string model =
      fmt::format(R"(let g = load("{}", source: "s", sink: "t"{}); {})", name, arguments, statement);
  return run_flowrel({.arguments = {"-e", model}, .folder = folder.path()});
}

struct Hinted {
  const char* content;
  const char* advice;  // which must be in the message, and is then passed word for word
  const char* right;
  const char* arguments = ", directed: true";
  const char* name = "a.csv";
};

TEST(LoadHints, GiveTheRightAnswerWhenFollowed) {
  const Hinted cases[] = {
      {"from,to,capacity,FOR\ns,t,9,0.02\n", R"(columns: {"unavailability": "FOR"})", "reliability(g, 9) == 0.98"},
      {"from,to,capacity,EFORd (%)\ns,t,9,2\n", R"x(columns: {"unavailability": "EFORd (%)"})x",
       "reliability(g, 9) == 0.98"},
      {"from,to,capacity,Availability %\ns,t,9.5,99\n", R"(columns: {"availability": "Availability %"})",
       "reliability(g, 9.5) == 0.99"},
      {"from,to,capacity,Failures per year,Repair hours\ns,t,9,0.5,24\n",
       R"(columns: {"failures": "Failures per year", "repair": "Repair hours"})", "reliability(g, 9) == 17520 / 17544"},
      {"from,to,capacity,MTBF (years),MTTR (days)\ns,t,9,2,5\n",
       R"x(columns: {"mttf": "MTBF (years)", "mttr": "MTTR (days)"})x", "reliability(g, 9) == 730 / 735"},
      {"from,to,capacity,Outage rate,Duration\ns,t,9,0.5,24\n",
       R"(columns: {"failures": "Outage rate", "repair": "Duration"})", "reliability(g, 9) == 17520 / 17544"},
      {"from,to,capacity,Outage rate\ns,t,9,0.25\n", R"(columns: {"unavailability": "Outage rate"})",
       "reliability(g, 9) == 0.75"},
      {"from,to,capacity,Outage hours per year\ns,t,9,876\n", R"(columns: {"unavailability": "Outage hours per year"})",
       "reliability(g, 9) == 0.9"},
      {"from,to,capacity,q\ns,t,9,0.25\n", R"(columns: {"unavailability": "q"})", "reliability(g, 9) == 0.75"},
      {"from,to,capacity,Availability\ns,t,9.5,0.9\n", R"(columns: {"availability": "Availability"})",
       "reliability(g, 9) == 0.9", ", directed: true, capacity: fn(e) = floor(e.capacity)"},
      {"from,to,capacity,probability\ns,t,9,0.9\n", "capacity: fn(e) = updown(e.capacity, e.probability)",
       "reliability(g, 9) == 0.9"},
      {"from,to,capacity,p0,p1\ns,t,9,0.1,0.9\n", "capacity: fn(e) = updown(e.capacity, e.p1)",
       "reliability(g, 9) == 0.9"},
      {"from,to,p0,p1\ns,t,10,90\n", "normalize: true", "reliability(g, 1) == 0.9"},
      {"from,to,p0,p1,p2\ns,t,0.33,0.33,0.33\n", "normalize: true", "reliability(g, 1) == 2/3"},
      {"from,to,MW\ns,t,9\n", R"(columns: {"capacity": "MW"})", "max_flow(g) == 9"},
      {"A,B,capacity,x\ns,t,9,y\n", R"(columns: {"from": "A", "to": "B"})", "max_flow(g) == 9"},
      {"from,to,capacity\nt,s,9\n", "directed: false", "max_flow(g) == 9", ""},
      {"from,to,p0,p1\ns,t,0.1,0.9\nt,s,0.1,0.9\n", "merge_opposite: true", "reliability(g, 1) == 0.9",
       ", directed: false"},
      {"from,to,p0,p1,cost\ns,m,0,1,2\nm,t,0,1,\n", R"(cost: fn(e) = get(e, "cost", 0))",
       "reliability(g, 1, budget: 2) == 1"},
      {"from;to;capacity\ns;t;1.250\n", R"(decimal: ",")", "max_flow(g) == 1250"},
      {"from,to,capacity\ns,\xE9,9\n\xE9,t,9\n", R"(encoding: "windows-1252")", R"("é" in nodes(g))"},
      {"x,m,t\ns,5,2\nm,,3\n", R"(layout: "matrix")", "max_flow(g) == 5", ", directed: true"},
      {"s,t\ns,m\nm,t\n", "header: false", "max_flow(g) == 2", ", capacity: 1, directed: true"},
      {"digraph { t -> s [capacity=9, arrowhead=none] }", "directed: fn(e) = e.arrowheads == 1", "max_flow(g) == 9", "",
       "a.dot"}};
  for (const Hinted& each : cases) {
    EXPECT_TRUE(mentions(run_on_file(each.name, each.content, each.arguments, "").err, each.advice)) << each.content;
    const Finished followed = run_on_file(each.name, each.content, fmt::format("{}, {}", each.arguments, each.advice),
                                          fmt::format("assert {}", each.right));
    EXPECT_EQ(followed.status, 0) << each.content << followed.err;
    EXPECT_FALSE(mentions(followed.err, "pass ")) << each.content << followed.err;
  }
}

TEST(LoadHints, OfferNoRateAsAProbabilityOfWorking) {
  for (const char* heading :
       {"Failures per year", "Breaks/km/yr", "Failure rate", "MTBF", "Annual failure probability"}) {
    const Finished run =
        run_on_file("a.csv", fmt::format("from,to,capacity,{}\ns,t,9,0.2\n", heading), ", directed: true", "");
    EXPECT_TRUE(mentions(run.err, fmt::format("no arc can fail, since '{}' is not used", heading)));
    EXPECT_FALSE(mentions(run.err, "\"availability\"")) << run.err;
  }
}

Finished run_with_columns(const std::string& table, const std::string& columns, const std::string& statement = "") {
  return run_on_file("a.csv", "from,to,capacity," + table, ", directed: true, columns: " + columns, statement);
}

TEST(FailureColumns, AreReadInTheUnitsOfTheirHeadings) {
  const char* cases[][3] = {
      {"up,down\ns,t,9,99,1\n", R"({"mttf": "up", "mttr": "down"})", "{0: 0.01, 9: 0.99}"},
      {"MTBF_h,MTTR (min)\ns,t,9,99,60\n", R"({"mttf": "mtbf_h", "mttr": "MTTR"})", "{0: 0.01, 9: 0.99}"},
      {"up (h),down\ns,t,9,148.5,01:30:00\n", R"({"mttf": "up", "mttr": "down"})", "{0: 0.01, 9: 0.99}"},
      {"up,down\ns,t,9,99 days,24 h\n", R"({"mttf": "up", "mttr": "down"})", "{0: 0.01, 9: 0.99}"},
      {"a （％）\ns,t,9,99\n", R"({"availability": "a"})", "{0: 0.01, 9: 0.99}"},
      {"up,down\ns,t,9,inf,1\n", R"({"mttf": "up", "mttr": "down"})", "{9: 1}"},
      {"n/month,fix (d)\ns,t,9,2,1\n", R"({"failures": "n/month", "repair": "fix"})", "updown(9, 365 / 389)"},
      {"n,fix\ns,t,9,0,\n", R"({"failures": "n", "repair": "fix"})", "{9: 1}"},
      {"Probability\ns,t,9,90%\n", R"({"availability": "Probability"})", "{0: 0.1, 9: 0.9}"},
      {"p1\ns,t,9,0.9\n", R"({"availability": "p1"})", "{0: 0.1, 9: 0.9}"},
      {"a\ns,t,\"{0: 0.5, 9: 0.5}\",0.5\n", R"({"availability": "a"})", "{0: 0.75, 9: 0.25}"},
      {"on\ns,t,9,False\n", R"({"in_service": "on"})", "{0: 1}"}};
  for (const auto& [table, columns, right] : cases) {
    const Finished run = run_with_columns(table, columns, fmt::format("assert flow_distribution(g) == {}", right));
    EXPECT_EQ(run.status, 0) << table << run.err;
  }
}

TEST(FailureColumns, AreRefusedWhereTheyLeaveDoubt) {
  const char* cases[][3] = {
      {"a\ns,t,9,99.5\n", R"({"availability": "a"})", "a.csv:2: the arc from 's' to 't' in row 2: its 'a' is '99.5'"},
      {"a\ns,t,9,0.9\ns,t,9,\n", R"({"availability": "a"})", "in row 3: its 'a' is empty"},
      {"a (%)\ns,t,9,0.99\n", R"({"availability": "a"})", "take the unit out of the heading"},
      {"a\ns,t,9,-1\n", R"({"unavailability": "a"})", "write a number from 0 up"},
      {"a\ns,t,9,1\n", R"({"mttf": "a"})", "or mttf with mttr"},
      {"a,b\ns,t,9,1,0\n", R"({"availability": "a", "unavailability": "b"})", "in one way"},
      {"a (days),b\ns,t,9,1,1\n", R"({"mttf": "a", "mttr": "b"})", "only one of 'a (days)' and 'b' has a unit"},
      {"n per km,b\ns,t,9,1,1\n", R"({"failures": "n per km", "repair": "b"})", "is not for one whole arc"},
      {"a\ns,t,9,1\n", R"({"availability": "b"})", "the table has no column 'b'"}};
  for (const auto& [table, columns, message] : cases) {
    const Finished run = run_with_columns(table, columns);
    EXPECT_EQ(run.status, 2) << table;
    EXPECT_TRUE(mentions(run.err, message));
  }
}

TEST(Load, ALimitedSourceMayShareItsIdWithALink) {
  const Workspace folder;
  folder.write("a.inp", "[JUNCTIONS]\n1 0\n[RESERVOIRS]\n9 50\n[PUMPS]\n9 9 1 HEAD c\n");
  const Finished run = run_flowrel({.arguments = {"-e", R"(
      let g = load("a.inp", source: {"9": 15}, sink: 1, capacity: 20)
      assert max_flow(g) == 15 and components(g) == ["9", "9 supply"]
      for path in ["g.sfn", "g.json", "g.csv"] { save(g, path); assert load(path) == g })"},
                                    .folder = folder.path()});
  EXPECT_EQ(run.status, 0) << run.err;
}

}  // namespace
}  // namespace flowrel::testing
