#include <filesystem>

#include "stdlib/formats/text/strings.hpp"
#include "stdlib/formats/writers/writers.hpp"
#include "tests/formats/loading.hpp"

namespace flowrel::formats {
namespace {

/// What the fixtures wide.csv, long.csv, spreadsheet.csv and supply.* all hold.
constexpr const char* kSupplyModel = R"(network g {
  source Plant
  sink City
  arc north: Plant -> "Nîmes" capacity {0: 0.05, 1: 0.25, 2: 0.7} cost 1.5 lead 2
  arc south: Plant -> "Sète" capacity {0: 0.1, 2: 0.9} cost 2 lead 1
  arc cross: "Nîmes" -> "Sète" capacity {0: 0.125, 1: 0.875}
  arc east: "Nîmes" -> City capacity {0: 0.2, 1: 0.3, 2: 0.5} cost 3 lead 1
  arc coast: "Sète" -> City capacity 2 cost 1200 lead 4
}
)";

TEST(Readers, EveryFormatGivesTheSameNetworkWhateverItsEnding) {
  for (const char* name : {"wide.csv", "long.csv", "spreadsheet.csv", "supply.graphml", "supply.gml", "supply.dot",
                           "supply.json", "supply.edgelist"}) {
    for (const char* disguise : {name, "net.txt", "net.gml", "net"}) {
      EXPECT_EQ(write_sfn(TestFile(disguise, fixture(name)).network(between("Plant", "City")), "g"), kSupplyModel)
          << name << " as " << disguise;
    }
  }
  const Network diamond = TestFile("a.dat", fixture("diamond.max")).network();
  EXPECT_EQ(diamond.max_state(), (State{4, 2, 1, 2, 30}));
  EXPECT_EQ(TestFile("a.txt", fixture("diamond.tntp")).network(between("1", "4", std::nullopt)), diamond);
  EXPECT_EQ(TestFile("a.txt", fixture("diamond.txt")).network(between("1", "4")), diamond);
}

TEST(Readers, KeepEveryEdge) {
  const Case cases[] = {
      {"a.gml", "graph[node[id 1]node[id 2]edge[source 1 target 2]edge[source 1 target 2]edge[source 2 target 2]]",
       "1-2 1-2 2-2"},
      {"a.dot", "graph { a -- b -- a; b -- b [dir=forward] }", "a-b b-a b>b"},
      {"a.dot", "DiGraph { {a b} -> {c; d} [dir=none]; -1.5 -> \"x \\\"y\\\"\" }", "a-c a-d b-c b-d -1.5>x \"y\""},
      {"a.dot", "digraph { subgraph s { a -> b } c -> subgraph s }", "a>b c>a c>b"},
      {"a.dot", "digraph { subgraph s { edge [dir=none] } a -> b; subgraph s { b -> c } }", "a>b b-c"},
      {"a.dot", "strict graph { a -- b; b -- a }", "a-b"},
      {"a.json", R"({"nodes": [{"id": [0, 1]}, {"id": 2}], "edges": [{"source": [0, 1], "target": 2.0}]})", "[0, 1]?2"},
      {"a.json", R"({"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0, "w": NaN}]})",
       "1?0"},
      {"a.json", R"({"e1": {"from": "a", "to": "b", "directed": false}})", "a-b"},
      {"a.txt", "a -> b\nb -- c # spare\n", "a>b b-c"},
      {"a.txt", "New York\tLos Angeles\t2\n", "New York?Los Angeles"},
      {"a.txt", "u v 3\nv w 1\n", "u?v v?w"},
      {"a.txt", "source a\na sink\nsource sink\n", "source?a a?sink source?sink"},
      {"a.txt", "src a\nsrc dst\na dst\n# from to\n", "src?a src?dst a?dst"},
      {"a.txt", "# From\tTo\n1\t2\n", "1?2"},
      {"a.txt", "from to capacity\n1 2 3\n", "1?2"},
      {"a.csv", "1,2,5\n2,3,1\n", "1?2 2?3"},
      {"a.csv", "Source,Target,Type\n007,7,Undirected\n7.0,1e3,Directed\n", "007-7 7>1e3"},
      {"a.csv", "sep=|\ntail|head|directed\n\"a|b\"|\"c\"\"\"|WAHR\ntail|head|directed\n# note\n", "a|b>c\""}};
  for (const Case& each : cases) EXPECT_EQ(edges_of(each.name, each.text), each.expected) << each.text;
}

TEST(Readers, ErrorsNameThePlaceAndTheCause) {
  const Case cases[] = {
      {"a.csv", " \n", "a.csv: the file is empty"},
      {"a.gml", "graph [\n node [ id 1 ]\n node [ id 1 ] ]",
       "a.gml:3: two nodes have the id '1'; the other is in line 2"},
      {"a.gml", "graph [\n edge [ source 1 target 2 ] ]", "a.gml:2: edge 1 ends at '1', but no node has that id"},
      {"a.gml", "graph [\n node [ id 1", "a.gml:2: the '[' after 'node' is never closed"},
      {"a.gml", "graph [ ]\ngraph [ ]", "a.gml:2: the file holds a second graph"},
      {"a.graphml", "<graphml>\n<graph>\n</graphml>", "a.graphml:3: this is not well-formed XML"},
      {"a.graphml", "<!DOCTYPE g [<!ENTITY x SYSTEM \"other.txt\">]><graphml/>", "entities, which are never expanded"},
      {"a.graphml", "<graphml><graph>\n<hyperedge/></graph></graphml>", "a.graphml:2: a hyperedge"},
      {"a.graphml", "<graphml><graph><node id='&#xD800;'/></graph></graphml>", "names no character"},
      {"a.gexf", "<?xml version='1.0'?><gexf/>", "in the GEXF format"},
      {"a.xml", "<?xml version='1.0'?><svg/>", "holds 'svg', not GraphML"},
      {"a.dot", "graph {\n a -> b }", "a.dot:2: a graph cannot hold '->'"},
      {"a.dot", "graph {\n a [label=\"x ] }", "a.dot:2: the text that starts here has no closing quote"},
      {"a.max", "p max 2 2\na 1 2 1\n", "a.max:1: this line declares 2 arcs, but the file has 1"},
      {"a.max", "p max 2 1\na 1 3 1\n", "a.max:2: there is no node 3"},
      {"a.min", "p min 2 1\n", "only max-flow is read"},
      {"a.tntp", "<NUMBER OF LINKS> 2\n1 2 3 4;\n1 2 3;\n", "a.tntp:3: this link has 3 values"},
      {"a.json", "{\n\"a\": [1,]\n}", "a.json:2: this is not valid JSON"},
      {"a.json", R"({"a": 1, "a": 2})", "the key 'a' stands twice"},
      {"a.json", R"({"a": 1})", "use read(...)"},
      {"a.txt", "4 5\n1 2 3\n", "a.txt:2: this line has 3 values, but line 1 has 2"},
      {"a.txt", "left right\n1 2\n", "a.txt:1: this line looks like a header"},
      {"a.csv", "source,target,1\ns,t,1\n", "a.csv:1: this line looks like a header"},
      {"a.csv", "left,right\na,b\n", "no columns 'from' and 'to'; its first row holds 'left' and 'right'"},
      {"a.csv", "from,to,p0,p1\na,b,0,1,0,9\n", "a.csv:2: this row has 6 cells"},
      {"a.csv", "from,to,p0,p1\na,b,01-Feb,0.5\n", "'01-Feb' in row 2, column 'p0', is not a number"},
      {"a.csv", "from;to;capacity\na;b;1.250\n", "'1.250' in the column 'capacity' could mean 1.250 or 1250"},
      {"a.csv", "from,to,capacity\na,b,\"1,250\"\n", "could mean 1250 or 1.250"},
      {"a.csv", "from,to,FROM\na,b,c\n", "the columns 'from' and 'FROM' mean the same"},
      {"a.csv", "from,to\n\"a,b\nc,d\n", "a.csv:2: a quoted cell in this row is not closed"},
      {"a.csv", "from,to,capacity\na,b,1\nTotal,,1\n", "row 3 has no node in the column 'to'"},
      {"a.csv", "name,from,to\nx,a,b\nx,a,b\n", "the name 'x' is used in row 2 too"},
      {"a.csv", "name,from,to,capacity,probability\nx,a,b,0,0.5\nx,a,c,1,0.5\n", "its 'to' is 'b' in one and 'c'"},
      {"a.csv", "from,to,capacity,probability,p0\na,b,1,1,1\n", "both layouts"},
      {"a.csv", "from,to,directed\na,b,perhaps\n", "neither yes nor no"}};
  for (const Case& each : cases) {
    EXPECT_TRUE(mentions(error_of([&] { TestFile(each.name, each.text).graph(); }), each.expected));
  }
}

TEST(Readers, RefuseWhatWouldExhaustTheMachine) {
  const auto repeated = [](const std::string& part) { return replace_all(std::string(100'000, '.'), ".", part); };
  const Case cases[] = {{"a.json", repeated("["), "levels of nesting"},
                        {"a.gml", "graph [" + repeated("a ["), "levels of nesting"},
                        {"a.dot", "graph" + repeated("{"), "levels of nesting"},
                        {"a.csv", "from,to\n" + repeated("a,"), "a.csv:2: the row passes the limit of 16384 columns"},
                        {"a.max", "p max 99999999999 0", "limit of 2000000 nodes"}};
  for (const Case& each : cases) {
    EXPECT_TRUE(mentions(error_of<LimitError>([&] { TestFile(each.name, each.text).graph(); }), each.expected));
  }
}

TEST(Readers, PlainDataIsExact) {
  const Data json = TestFile("a.json", "[0.05, 1e10, 123456789012345678901234567890, -0.1e-2]").data();
  const List& numbers = *json.as<List>();
  EXPECT_EQ(number_of(numbers[0]), Rational(1, 20));
  EXPECT_EQ(number_of(numbers[1]), Rational(10'000'000'000));
  EXPECT_EQ(number_of(numbers[2])->to_string(), "123456789012345678901234567890");
  EXPECT_EQ(number_of(numbers[3]), Rational(-1, 1000));
}

/// The cells of a table, row after row, with texts in quotes.
std::string cells_of(const std::string& text, ReadOptions options = {}) {
  const Data table = TestFile("a.csv", text, std::move(options)).data();
  std::string all;
  for (const Data& row : *table.as<List>()) {
    for (const auto& [name, data] : *row.as<Record>()) {
      all +=
          name + '=' + (data.as<Number>() != nullptr ? number_of(data)->to_string() : in_quotes(text_of(data))) + ' ';
    }
  }
  return all;
}

TEST(Readers, TablesAsPeopleSaveThem) {
  for (const char* text :
       {"unit,MW,rate\nG1,1200,0.02\nG2,NA,\n", "Units, 2024\n\nunit,MW,rate\nG1,\"1,200\",0.02\nG2,NA\n",
        "Units;;\nunit;MW;rate;;\nG1;1.200;0,02;;\n;;;;\nG2;NA;;;\n", "unit\tMW\trate\nG1\t1 200\t2%\nG2\tNA\t",
        "# units\n\"unit\",\"MW\",\"rate\"\n\"G1\",\"1200\",\"0,02\"\n\"G2\",\"NA\",\"\"\n"}) {
    EXPECT_EQ(cells_of(text), "unit='G1' MW=1200 rate=0.02 unit='G2' MW='NA' rate='' ") << text;
  }
  EXPECT_EQ(cells_of("p\n0,5\n0,25\n"), "p=0.5 p=0.25 ");
  EXPECT_EQ(cells_of("a;b\n007;1.250\n", {.decimal_mark = ','}), "a='007' b=1250 ");
  EXPECT_EQ(cells_of("0,1\n0.5,0.5\n", {.has_header = true}), "0=0.5 1=0.5 ");
  EXPECT_TRUE(mentions(error_of([] { cells_of("0,1\n0.5,0.5\n"); }), "may be a header or data"));
  EXPECT_TRUE(mentions(error_of([] { cells_of("a\tb\nx\t500\ny\t1.000\n"); }), "could mean 1.000 or 1000"));
  EXPECT_EQ(cells_of("a\tb\nx\t2\ny\t1.125\n"), "a='x' b=2 a='y' b=1.125 ");
  EXPECT_TRUE(mentions(error_of([] { cells_of("a,b\n1,2\n", {.text_columns = {"c"}}); }), "no column 'c'"));
  EXPECT_EQ(cells_of("ID,id\n1.10,2.20\n", {.text_columns = {"id"}}), "ID=1.1 id='2.20' ");
}

TEST(Loading, ErrorsNameTheArcAndTheFix) {
  const Case cases[] = {
      {"a.csv", "name,from,to,p0,p1,p2\n\nx,s,t,0.333,0.333,0.333\n",
       "a.csv:3: the arc 'x' from 's' to 't' in row 3: the probabilities sum to 0.999, not 1 (0.001 short) | correct "
       "them, or pass normalize: true"},
      {"a.csv", "from,to,capacity,probability\ns,t,3,0.9\n", "updown(e.capacity, e.probability)"},
      {"a.csv", "from,to,capacity\ns,t,-2.5\n", "the capacity -2.5 is negative"},
      {"a.csv", "from,to,0,1,2 units\ns,t,.1,.2,.7\n", "(0.7 short) | correct them; in a table with a column"},
      {"a.csv", "from,to,capacity,2019,2020\ns,t,3,5,6\n", "no other column has a number as its heading"},
      {"a.csv", "from,to,capacity,cost\ns,t,2,dear\n", "its cost is 'dear', not a number"},
      {"a.csv", "from,to,speed\ns,t,2\n", "it has no capacity; its attributes are 'speed', 'from' and 'to'"},
      {"a.csv", "from,to,capacity\ns,T,2\n", "no node has the id or label 't', given as the sink | did you mean 'T'?"}};
  for (const Case& each : cases) {
    EXPECT_TRUE(mentions(error_of([&] { TestFile(each.name, each.text).network(between("s", "t")); }), each.expected));
  }
  TestFile table("a.csv", fixture("wide.csv"));
  EXPECT_TRUE(mentions(error_of([&] { table.network(between("Plant", "City", std::nullopt)); }), "pass directed:"));
  EXPECT_TRUE(mentions(error_of([&] { table.network(); }), "does not say which node is the source"));
}

TEST(Loading, WarnsOfWhatMayBeMisread) {
  const Case cases[] = {{"a.csv", "from,to\nNew York,b\nnew  york.,c\n", "look like one name"},
                        {"a.csv", "from,to\nS\u00E8te,b\nSe\u0300te,c\n", "look like one name"},
                        {"a.csv", "from,to\nHub,b\n\uFF28\uFF55b,c\n", "look like one name"},
                        {"a.csv", "from,to\ns,Alder\ns,Aldre\nAlder,t\n", "a.csv:3: the node 'Aldre' occurs only once"},
                        {"a.csv", "from,to\na,b\n#b,c\n", "a.csv:3: this row starts with #"},
                        {"a.csv", "source,target,u,v\na,b,c,d\n", "not from 'u' to 'v'"},
                        {"a.txt", "source sink\nsource a\na sink\n", "pass header: false"}};
  for (const Case& each : cases) {
    TestFile file(each.name, each.text);
    const GraphData graph = file.graph();
    file.network(with_unit_capacities(between(graph.nodes.front().id, graph.nodes.back().id)));
    EXPECT_TRUE(mentions(file.warnings(), each.expected));
  }
}

TEST(Loading, RescalesOnlyOnRequest) {
  LoadOptions options = between("s", "t");
  options.normalize = true;
  const Network network = TestFile("a.csv", "from,to,0,1,2\ns,t,0.333,0.333,0.333\n").network(options);
  EXPECT_EQ(network.components()[0].capacity.at_least(2), Rational(1, 3));
}

TEST(Loading, APercentSignMayStandInTheHeading) {
  const Network network = TestFile("a.csv", "from,to,P0 (%),P1 (%)\ns,t,5,95%\n").network(between("s", "t"));
  EXPECT_EQ(network.components()[0].capacity.at_least(1), Rational(19, 20));
}

TEST(Loading, WarnsOfNodesThatDifferOnlyInCase) {
  TestFile file("a.csv", "from,to,capacity\ns,m,1\nM,t,1\n");
  EXPECT_EQ(file.network(between("s", "t")).nodes().size(), 4);
  EXPECT_TRUE(mentions(file.warnings(), "'m' and 'M' differ only in case"));
}

TEST(Loading, WarnsWhenAnIdIsAnotherNodesLabel) {
  TestFile file("a.gml", R"(graph [ node [ id 0 label "1" ] node [ id 1 label "2" ] node [ id 2 label "3" ] ])");
  EXPECT_EQ(file.network(between("1", "3")).sources(), std::vector<NodeId>{1});
  EXPECT_TRUE(mentions(file.warnings(), "not the one with that label, whose id is '0'"));
}

TEST(Loading, WarnsOfAttributesThatLookMeantButAreNotUsed) {
  TestFile file("a.dot", "digraph { s [capacity=2]; s -> t [capacity=3, reliability=0.9] }");
  EXPECT_EQ(file.network(between("s", "t")).max_state(), State{3});
  EXPECT_TRUE(mentions(file.warnings(), "name the attribute node_capacity"));
  EXPECT_TRUE(mentions(file.warnings(), R"({"availability": "reliability"})"));
}

TEST(Loading, WarnsOfColumnsThatWouldChangeTheCapacities) {
  const Case cases[] = {
      {"a.csv", "from,to,capacity,Failure probability\ns,t,3,1%\n", R"({"unavailability": "Failure probability"})"},
      {"a.csv", "from,to,capacity,propability\ns,t,0,0.1\ns,t,3,0.9\n", "'propability' is not used"},
      {"a.csv", "from,to,capacity,p0,p1\ns,t,10,0.1,0.9\n", "the column 'capacity' is not used"}};
  for (const Case& each : cases) {
    TestFile file(each.name, each.text);
    file.network(between("s", "t"));
    EXPECT_TRUE(mentions(file.warnings(), each.expected));
  }
  for (const char* text : {"from,to,capacity,cost\ns,t,3,0.5\n", "from,to,capacity,p0,p1\ns,t,1,0.1,0.9\n",
                           "from,to,capacity,State probability\ns,t,0,0.1\ns,t,3,0.9\n"}) {
    TestFile file("a.csv", text);
    EXPECT_EQ(file.network(between("s", "t")).components().size(), 1);
    EXPECT_EQ(file.warnings(), "");
  }
}

TEST(Loading, UnnamedRowsAreOneArcOnlyIfTheyMakeADistribution) {
  const std::string header = "from,to,capacity,probability\n";
  EXPECT_EQ(edges_of("a.csv", header + "s,t,0,0.1\ns,t,2,0.9\n"), "s?t");
  EXPECT_EQ(edges_of("a.csv", header + "s,t,1,0.9\ns,t,2,0.9\n"), "s?t s?t");
  EXPECT_EQ(edges_of("a.csv", header + "s,t,0,0.1\n,,2,0.9\ns,t,0,0.1\n,,2,0.9\n"), "s?t s?t");
}

TEST(Loading, FindsNodesByIdAndThenByLabel) {
  TestFile drawing("a.graphml", fixture("drawn.graphml"));
  const auto load = [&](const char* source, const char* sink) {
    LoadOptions options = between(source, sink, std::nullopt);
    options.capacity = [](const EdgeData& edge) {
      return Levels{{*truth_of(*find_field(edge.attributes, "spare")) ? 1 : 5, 1}};
    };
    return drawing.network(options);
  };
  const Network network = load("Depot", "n1::n1");
  EXPECT_EQ(network.nodes().size(), 4);
  EXPECT_EQ(network.nodes()[network.sources()[0]].name, "n0");
  EXPECT_EQ(network.max_state(), (State{5, 1}));
  EXPECT_TRUE(mentions(drawing.warnings(), "draws 1 of 2 without arrows"));
  EXPECT_TRUE(mentions(error_of([&] { load("Depot", "Shop"); }), "names 2 nodes, with the ids 'n1::n0' and 'n1::n1'"));
  EXPECT_TRUE(mentions(error_of([&] { load("depott", "n1"); }), "did you mean 'Depot'?"));
}

TEST(Loading, NoFlowPassesThroughAZone) {
  TestFile roads("a.tntp", replace_all(fixture("diamond.tntp"), "THRU NODE> 1", "THRU NODE> 3"));
  EXPECT_EQ(roads.network(between("1", "4")).max_state(), (State{4, 2, 0, 0, 30}));
  EXPECT_TRUE(mentions(roads.warnings(), "FIRST THRU NODE"));
}

/// The table of the outside data gives each file's nodes and edges as other programs counted them.
TEST(RealFiles, HaveTheirPublishedCounts) {
  const std::string folder = FLOWREL_SHARED_DIR "/data/";
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << "the outside data is absent: " << folder;
  const std::string table = read_text_file(folder + "SOURCES.md");
  int files = 0;
  for (std::string_view rest = table; !rest.empty();) {
    const std::string lines = replace_all(take_line(rest), "|", "\n");
    std::vector<std::string> cells;
    for (std::string_view row = lines; !row.empty();) cells.emplace_back(trimmed(take_line(row)));
    if (cells.size() < 8 || !all_digits(cells[5]) || !all_digits(cells[6])) continue;
    const std::string path = folder + replace_all(cells[1], "`", "");
    const GraphData graph = TestFile(path, read_text_file(path)).graph();
    EXPECT_EQ(std::to_string(graph.nodes.size()), cells[5]) << path;
    EXPECT_EQ(std::to_string(graph.edges.size()), cells[6]) << path;
    if (cells[7] != "not stated") {
      EXPECT_EQ(graph.edges[0].directed, cells[7] == "yes") << path;
    }
    ++files;
  }
  EXPECT_GE(files, 40);
}

}  // namespace
}  // namespace flowrel::formats
