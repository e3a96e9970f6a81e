// What `read` makes of tables whose first or last rows are not what they seem.

#include "stdlib/formats/tables/tables.hpp"
#include "tests/formats/loading.hpp"

namespace flowrel::formats {
namespace {

const ReadOptions kNoHeader{.has_header = false};

/// The data as text, then any warnings; or the error.
std::string outcome_of(const std::string& name, const std::string& text, const ReadOptions& options = {}) {
  TestFile file(name, text, options);
  std::string data;
  const std::string error = error_of([&] { data = text_of(file.data()); });
  return error == "no error" ? data + file.warnings() : error;
}

TEST(PlainTables, UnitsNotesAndWideDigitsArePointedOut) {
  const std::string rows = "1,40\n2,60\n3,55\n";
  EXPECT_TRUE(mentions(outcome_of("a.csv", "hour,load\nh,MW\n" + rows), "a.csv:2: this row has no number"));
  EXPECT_TRUE(
      mentions(outcome_of("a.csv", "hour,load\n" + rows + "Source: a meter\n"), "a.csv:5: this row has no number"));
  EXPECT_TRUE(mentions(outcome_of("a.csv", "hour,load\n" + rows + "4,\uFF14\uFF11\n"), "with the digits 0 to 9"));
}

TEST(PlainTables, ARowOfTotalsIsPointedOut) {
  for (const char* last :
       {"Total,150", "TOTAL:,150", "Grand Total,150", "Average,50", "Summe,150", ",150", "Yhteensä,150"}) {
    const std::string outcome = outcome_of("a.csv", std::string("hour,load\n1,40\n2,60\n3,50\n") + last);
    EXPECT_TRUE(mentions(outcome, "a.csv:5: this row looks like a total")) << last;
  }
  EXPECT_TRUE(
      mentions(outcome_of("a.csv", "area,load\na,1\nNorth total,1\nb,2\n"), "a.csv:3: this row looks like a total"));
  EXPECT_TRUE(mentions(outcome_of("a.csv", "area,load\nTotal,3\na,1\nb,2\n"), "a.csv:2: this row looks like a total"));
  EXPECT_EQ(outcome_of("a.csv", "n,x\na,1\nb,2\nc,3\n"), "[{n: a, x: 1}, {n: b, x: 2}, {n: c, x: 3}]");
  EXPECT_EQ(outcome_of("a.csv", "n,x\n1,1\n2,2\n3,3\n"), "[{n: 1, x: 1}, {n: 2, x: 2}, {n: 3, x: 3}]");
}

TEST(PlainTables, ARowOfTotalsIsDroppedOrKeptAsAsked) {
  for (const auto& [totals, rows] : {std::pair(TotalRows::kDrop, 2U), std::pair(TotalRows::kKeep, 3U)}) {
    Source source("a.csv", "hour,load\n1,40\n2,60\nTotal,100\n", test_control());
    EXPECT_EQ(read_table_data(source, totals).as<List>()->size(), rows);
    EXPECT_TRUE(source.warnings().empty());
  }
}

TEST(PlainTables, AFirstRowOfDataIsNeverLostInSilence) {
  for (const char* text : {"2024-03-01 00:00,7\n2024-03-01 01:00,8\n", "01.03.2024;7,5\n02.03.2024;8\n",
                           "00:00,7,7\n01:00,8,9\n", "7,,9\n1,2,3\n", "2024-03-01,NA\n2024-03-02,8\n",
                           "north,7\nsouth,8\n", "1 Mar,7,ok\n2 Mar,8,ok\n", ",7,3\n1,2,3\n4,5,6\n7,8,9\n"}) {
    EXPECT_TRUE(mentions(outcome_of("a.csv", text), "pass header: false if it is data")) << text;
  }
  const Case headers[] = {{"a.csv", "area,2023,2024\nnorth,7,8\n", "[{area: north, 2023: 7, 2024: 8}]"},
                          {"a.csv", "hour,2030\n1,7\n", "[{hour: 1, 2030: 7}]"},
                          {"a.csv", "2024-03-01,2024-03-02\n7,8\n", "[{2024-03-01: 7, 2024-03-02: 8}]"},
                          {"a.csv", "from,to,0,5\na,b,0.1,0.9\n", "[{from: a, to: b, 0: 0.1, 5: 0.9}]"}};
  for (const Case& each : headers) EXPECT_EQ(outcome_of(each.name, each.text), each.expected);
}

TEST(PlainTables, AFirstRowWithGapsIsNoTitle) {
  EXPECT_EQ(outcome_of("a.csv", "00:00,,\n01:00,8,2\n", kNoHeader), "[[00:00, , ], [01:00, 8, 2]]");
  EXPECT_EQ(outcome_of("a.csv", "1,7,,\n2,8,2,3\n", kNoHeader), "[[1, 7, , ], [2, 8, 2, 3]]");
  EXPECT_EQ(outcome_of("a.csv", "Loads,,\n1,8,2\n", kNoHeader), "[[1, 8, 2]]");
  EXPECT_TRUE(
      mentions(outcome_of("a.csv", "north,,\nsouth,8,2\n", kNoHeader), "a.csv:1: this line is taken for a title"));
}

TEST(PlainTables, ATextFileIsAGraphOnlyIfItLooksLikeOne) {
  EXPECT_EQ(outcome_of("a.txt", "hour\tload\n1\t7\n2\t8\n"), "[{hour: 1, load: 7}, {hour: 2, load: 8}]");
  for (const std::string title : {"Hourly loads\n\n", "Loads, by the hour, in 2023\n", "# MW\n"})
    EXPECT_EQ(outcome_of("a.txt", title + "hour load\n1 410\n2 388\n"), "[{hour: 1, load: 410}, {hour: 2, load: 388}]");
  EXPECT_EQ(outcome_of("a.dat", "time load\n01:00 7.5\n"), "[{time: 01:00, load: 7.5}]");
  EXPECT_TRUE(mentions(outcome_of("a.txt", "41 39 40\n38 37 36\n"), "may be a table or edges | pass header: false"));
  EXPECT_EQ(outcome_of("a.txt", "41 39 40\n38 37 36\n", kNoHeader), "[[41, 39, 40], [38, 37, 36]]");
  for (const char* edges : {"1 5 9\n5 7 9\n", "1 5\n5 7\n2 3\n"})
    EXPECT_TRUE(mentions(outcome_of("a.txt", edges), "read as edges, but may be a table"));
  for (const std::string& outcome :
       {outcome_of("a.txt", "s m 3\nm t 4\n"), outcome_of("a.edgelist", "1 5\n6 7\n"),
        outcome_of("a.txt", "1 -> 5\n6 -> 7\n"), outcome_of("a.txt", "1 5\n6 7\n", {.layout = Layout::kEdges})}) {
    EXPECT_TRUE(outcome.starts_with("{nodes: ") && outcome.ends_with("attributes: {}}")) << outcome;
  }
}

TEST(PlainTables, ADecimalCommaSplitsNoCell) {
  const auto numbers = [](const std::string& name, const std::string& text, const ReadOptions& options) {
    std::string all;
    const Data rows = TestFile(name, text, options).data();
    for (const Data& row : *rows.as<List>()) {
      if (const auto* record = row.as<Record>()) all += number_of(record->back().data)->to_string();
      for (const Data& cell : row.as<List>() != nullptr ? *row.as<List>() : List())
        all += number_of(cell)->to_string() + ' ';
      all += '|';
    }
    return all;
  };
  const ReadOptions bare_with_comma{.decimal_mark = ',', .has_header = false};
  EXPECT_EQ(numbers("a.csv", "7,5\n8,25\n", bare_with_comma), "7.5 |8.25 |");
  EXPECT_EQ(numbers("a.txt", "7\n1.008,25\n", bare_with_comma), "7 |1008.25 |");
  EXPECT_EQ(numbers("a.txt", "7,5 1,5\n8,25 2,5\n", bare_with_comma), "7.5 1.5 |8.25 2.5 |");
  EXPECT_EQ(numbers("a.csv", "\"7,5\",1\n8,2\n", bare_with_comma), "7.5 1 |8 2 |");
  EXPECT_EQ(numbers("a.csv", "hour,load\n1,40\n", {.decimal_mark = ','}), "40|");
  EXPECT_EQ(numbers("a.txt", "hour load\n1 410,5\n2 388,25\n", {}), "410.5|388.25|");
  EXPECT_EQ(numbers("a.csv", "load\n7\n8,25\n", {}), "7|8.25|");
  EXPECT_TRUE(mentions(outcome_of("a.csv", "7,5\n8\n9,5\n", kNoHeader),
                       "a.csv:2: this row has one number where others have two"));
}

TEST(PlainTables, AnErrorValueStartsNoComment) {
  EXPECT_EQ(outcome_of("a.csv", "x,y\n#N/A,1\n#DIV/0!,2\n# why?\n"), "[{x: #N/A, y: 1}, {x: #DIV/0!, y: 2}]");
}

TEST(PlainTables, AnAssumedEncodingIsSaid) {
  const std::string text = "town,x\n\xA3\xF3\x64\xBC,5\n";
  EXPECT_TRUE(mentions(outcome_of("a.csv", text), "a.csv:2: the file is not UTF-8, so it is read as Windows-1252"));
  EXPECT_EQ(outcome_of("a.csv", text, {.encoding = "latin2"}), "[{town: Łódź, x: 5}]");
}

TEST(PivotTables, NeedALayoutAndThenHaveANodeForEachLabel) {
  const Case cases[] = {{"a.csv", "from,b,c\na,5,2\nb,,3\n", "a?b a?c b?c"},
                        {"a.csv", ",t,m,n\nm,1,,4\nn,2,3,\ns,,5,6\n", "m>t m>n n>t n>m s>m s>n"},
                        {"a.csv", "from,2,3,4\n1,9,8,0\n2,0,4,7\n3,3,0,5\n", "1>2 1>3 2>3 2>4 3>2 3>4"},
                        {"a.csv", "x,a,b\na,0,1\nb,2,0\nTotal,2,1\n", "a>b b>a"},
                        {"a.csv", "x,b,c,Total\na,5,2,7\nb,,3,3\nTotal,5,5,10\n", "a?b a?c b?c"}};
  for (const Case& each : cases) {
    EXPECT_TRUE(mentions(error_of([&] { edges_of(each.name, each.text); }), "rows and columns have different labels"))
        << each.text;
    EXPECT_EQ(edges_of(each.name, each.text, {.layout = Layout::kMatrix}), each.expected);
  }
}

TEST(ArcTables, ARowOfTotalsWithoutEndsIsNoArc) {
  EXPECT_EQ(edges_of("a.csv", "pipe,from,to,capacity\nx,a,b,1\nTotal,,,1\n"), "a?b");
}

TEST(ArcNames, ARepeatedNameGivesWayToAnIdOrToNumbers) {
  TestFile with_ids("a.csv", "link_id,name,from,to,capacity\n7,High St,1,2,9\n8,High St,2,3,7\n");
  EXPECT_EQ(with_ids.network(between("1", "3")).components()[1].name, "8");
  EXPECT_EQ(with_ids.warnings(), "");
  TestFile without("a.csv", "name,from,to,capacity\nHigh St,1,2,9\nHigh St,2,3,7\n");
  EXPECT_EQ(without.network(between("1", "3")).components()[1].name, "a2");
  EXPECT_TRUE(mentions(without.warnings(), "the name 'High St' is used in row 2 too"));
}

}  // namespace
}  // namespace flowrel::formats
