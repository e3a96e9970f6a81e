// The less usual parts of formats, as the programs that own them read them.

#include <fmt/format.h>

#include "stdlib/formats/text/strings.hpp"
#include "tests/formats/loading.hpp"
#include "tests/formats/workbooks.hpp"

namespace flowrel::formats {
namespace {

std::string fields_of(const Data& data, const char* table, const char* field) {
  std::string all;
  for (const Data& row : *find_field(*data.as<Record>(), table)->as<List>()) {
    const Data* given = find_field(*row.as<Record>(), field);
    all += (all.empty() ? "" : " ") + (given != nullptr ? text_of(*given) : "-");
  }
  return all;
}

std::string water_network(const std::string& pump, const std::string& more) {
  return fmt::format(
      "[JUNCTIONS]\nA 0 5\nB 0 10 day\n[RESERVOIRS]\nR 50\n[PIPES]\n10 A B 1 1 1\n[PUMPS]\n9 R A HEAD c {}\n"
      "[VALVES]\nV A B 1 TCV 1\n[PATTERNS]\nnight 0 0\nnight 1\nnever 0 0\n{}\n[END]\n",
      pump, more);
}

TEST(Epanet, ListedDemandsReplaceAJunctionsOwn) {
  const Data data = TestFile("a.inp", water_network("", "[DEMANDS]\nB 30 night ;homes\nB 1.5\nR 4")).data();
  EXPECT_EQ(fields_of(data, "nodes", "Demand"), "5 31.5 -");
  EXPECT_EQ(fields_of(data, "junctions", "Demand"), "5 31.5");
  EXPECT_EQ(fields_of(data, "nodes", "Pattern"), "- night -");
}

TEST(Epanet, ALinkIsClosedOnlyIfNothingCanOpenIt) {
  const std::string closed = "[STATUS]\n9 Closed\n10 Closed\nV Closed\n";
  const std::string rule = closed + "[RULES]\nRULE 1\nIF PUMP 9 STATUS IS OPEN\nTHEN ";
  const Case cases[] = {
      // the pump's parameters, more sections, and whether the pipe, the pump and the valve are open
      {"", "", "111"},
      {"", closed, "000"},
      {"SPEED 0", "", "101"},
      {"PATTERN night", closed, "010"},
      {"PATTERN never", "[STATUS]\n9 Open", "101"},
      {"PATTERN never", "[CONTROLS]\nLINK 9 1.2 AT TIME 3", "111"},
      {"", closed + "[CONTROLS]\nLINK 9 0 AT TIME 1\nLINK 10 0.0 AT TIME 1\nLINK V 0 AT TIME 1", "001"},
      {"", closed + "[CONTROLS]\nLINK 9 OPEN AT TIME 1 DISABLED", "000"},
      {"", rule + "PIPE 10 STATUS IS OPEN\nAND PUMP 9 SETTING IS 0", "100"},
      {"", rule + "PUMP 9 STATUS IS OPEN\nPRIORITY 1\nDISABLED\nRULE 2\nIF SYSTEM TIME > 1\nTHEN VALVE V SETTING IS 2",
       "001"},
      {"", "[STATUS]\n2 10 Closed", "001"},
      {"", "[STATUS]\nU W Closed", "110"},
      {"", closed + "10 5", "000"}};
  for (const Case& each : cases) {
    std::string open;
    for (const EdgeData& edge : TestFile("a.inp", water_network(each.name, each.text)).graph().edges)
      open += edge.is_closed ? '0' : '1';
    EXPECT_EQ(open, each.expected) << each.name << '\n' << each.text;
  }
}

TEST(Epanet, SectionsMayBeShortAndTheFilePadded) {
  const std::string whole = water_network("", "");
  EXPECT_EQ(edges_of("a.inp", replace_all(whole, "[PUMPS]", "[PUMP]")), "A-B R>A A-B");
  EXPECT_EQ(edges_of("a.inp", whole + std::string(40, '\0')), "A-B R>A A-B");
  EXPECT_TRUE(mentions(error_of([&] { edges_of("a.inp", whole.substr(0, 60) + std::string(9, '\0')); }), "zero byte"));
  TestFile misspelt("a.inp", replace_all(whole, "[PUMPS]", "[PUMSP]"));
  misspelt.graph();
  EXPECT_TRUE(mentions(misspelt.warnings(), "EPANET has no section '[PUMSP]'"));
}

TEST(Matpower, SwitchesAreEdges) {
  TestFile file(
      "a.m", "mpc.bus = [1 3; 2 1; 3 1];\nmpc.branch = [1 2 0 0 0 9];\nmpc.switch = [2 3 0 0 1 8 1; 1 3 0 0 0 7 1];\n");
  EXPECT_EQ(arcs_of(file.network(between("1", "3", std::nullopt))), "1-2:9 2-3:8 1-3:0");
}

TEST(Matpower, Version1HasNoAngleLimits) {
  const std::string tables =
      "bus = [1 3; 2 1];\ngen = [1 9 0 0 0 1 1 1 9 0 3 0 0 0];\nbranch = [1 2 0 0 0 9 9 9 0 0 1 7 3 -7 -3 0 0];\n";
  const Data old = TestFile("a.m", tables).data();
  EXPECT_EQ(fields_of(old, "branch", "Pf") + fields_of(old, "branch", "angmin") + fields_of(old, "gen", "mu_Pmax"),
            "7-3");
  EXPECT_EQ(fields_of(TestFile("a.m", "version = '2';\n" + tables).data(), "branch", "angmin"), "7");
}

TEST(Tntp, NodesAndTripsAreTables) {
  EXPECT_EQ(text_of(TestFile("a.tntp", "Node \tX \tY \t;\n1  \t1.5 \t \t2\t \t; \n").data()),
            "[{Node: 1, X: 1.5, Y: 2}]");
  const std::string start =
      "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 12.5\n<END OF METADATA>\n\nOrigin 1\n 1 : 0.0; 2 : 10.0;\n";
  TestFile whole("a.tntp", start + "~ a note\nOrigin\t2\n1:2.5;\n");
  EXPECT_EQ(text_of(whole.data()), "[{from: 1, to: 2, demand: 10}, {from: 2, to: 1, demand: 2.5}]");
  EXPECT_EQ(whole.warnings(), "");
  TestFile cut("a.tntp", start);
  cut.data();
  EXPECT_TRUE(mentions(cut.warnings(), "the trips add up to 10"));
  EXPECT_TRUE(mentions(error_of([&] { TestFile("a.tntp", start + "3 :").data(); }), "a.tntp:7: expected"));
  EXPECT_TRUE(mentions(error_of([&] { whole.graph(); }), "a table of trips, not a network"));
}

TEST(Dialects, OfJsonPajekAndGml) {
  EXPECT_EQ(edges_of("a.json", R"([{"bus0": "s", "bus1": "t"}])", {.columns = {{"from", "bus0"}, {"to", "bus1"}}}),
            "s?t");
  EXPECT_EQ(edges_of("a.txt", "Two depots\n\n*Vertices 2\n*Arcs\n1 2 3\n"), "1>2");
  EXPECT_EQ(edges_of("a.gml", "graph [ node [ id +2 ] node [ id 3 ] edge [ source 2 target +3 ] ]"), "2-3");
  const std::string by_place =
      R"({"graph": [], "nodes": [{"id": 1}, {"id": 0}], "links": [{"source": 0, "target": 1}]})";
  EXPECT_EQ(edges_of("a.json", by_place), "1?0");
  TestFile file("a.json", by_place);
  file.graph();
  EXPECT_TRUE(mentions(file.warnings(), "as NetworkX 1 wrote it"));
}

TEST(Xml, HoldsNoNoncharacter) { EXPECT_EQ(xml_escaped("a\xEF\xBF\xBE\xEF\xBF\xBF"), "a\uFFFD\uFFFD"); }

/// The first cell below a header, in a workbook whose parts have unusual places. Its style has the number format given.
std::string first_cell(const std::string& cell, const std::string& format = "General") {
  const auto relationship = [](const char* id, const char* type, const char* target) {
    return fmt::format("<Relationship Id='{}' Type='relationships/{}' Target='{}'/>", id, type, target);
  };
  const std::string book = zipped(
      {{"_rels/.rels", "<Relationships>" + relationship("b", "officeDocument", "/in/book.xml") + "</Relationships>"},
       {"in/_rels/book.xml.rels", "<Relationships>" + relationship("s", "worksheet", "../one.xml") +
                                      relationship("t", "styles", "./looks.xml") + "</Relationships>"},
       {"in/book.xml", "<workbook><sheets><sheet name='S' r:id='s'/></sheets></workbook>"},
       {"in/looks.xml", "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='" + format +
                            "'/></numFmts><cellXfs><xf numFmtId='164'/></cellXfs></styleSheet>"},
       {"one.xml", "<worksheet><sheetData><row><c t='str'><v>x</v></c><c t='str'><v>y</v></c></row><row>" + cell +
                       "<c><v>1</v></c></row></sheetData></worksheet>"}});
  const Data rows = TestFile("a.xlsx", book).data();
  return text_of(rows.as<List>()->at(0).as<Record>()->at(0).data);
}

TEST(WorkbookCells, DurationsAndDatesHaveOneForm) {
  for (const char* format : {"[h]", "[hh]:mm:ss", "[m]", "h:mm"})
    EXPECT_EQ(first_cell("<c><v>1.5</v></c>", format), "36:00:00") << format;
  EXPECT_EQ(first_cell("<c><v>45322.5</v></c>", "h:mm"), "2024-01-31 12:00:00");
  EXPECT_EQ(first_cell("<c><v>1.5</v></c>", "[Magenta]0.0"), "1.5");
  EXPECT_EQ(first_cell("<c t='d'><v>2024-01-31T00:00:00</v></c>"), "2024-01-31");
  EXPECT_EQ(first_cell("<c t='d'><v>2024-01-31T08:30:00.000Z</v></c>"), "2024-01-31 08:30:00");
}

TEST(WorkbookCells, EscapesAndErrorsStayApart) {
  EXPECT_EQ(first_cell("<c t='str'><v>_xD842__xDFB7_</v></c>"), "\U00020BB7");
  EXPECT_EQ(first_cell("<c t='str'><v>_xD842_a</v></c>"), "_xD842_a");
  EXPECT_EQ(first_cell("<c t='e'><v>#BLOCKED!</v></c>"), "#BLOCKED!");
  EXPECT_EQ(first_cell("<c t='e'><v>#odd</v></c>"), "#ERROR!");
}

}  // namespace
}  // namespace flowrel::formats
