#include "stdlib/formats/tables/arc_columns.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stdlib/formats/tables/cell_reader.hpp"
#include "stdlib/formats/text/encoding.hpp"

namespace flowrel::formats {
namespace {

using Headings = std::vector<std::string>;

/// In order of preference, since a table with from and to may have a `source` that means something else.
constexpr std::pair<std::string_view, std::string_view> kEndNames[] = {
    {"from", "to"},     {"source", "target"},      {"tail", "head"},   {"source", "destination"},
    {"source", "dest"}, {"source", "sink"},        {"src", "dst"},     {"src", "dest"},
    {"src", "tgt"},     {"origin", "destination"}, {"origin", "dest"}, {"init", "term"},
    {"fbus", "tbus"},   {"bus0", "bus1"},          {"bus1", "bus2"},   {"node1", "node2"},
    {"nodea", "nodeb"}, {"start", "end"},          {"u", "v"},         {"i", "j"}};

/// Tried only in a table that has none of those, since beside them a `from_city` only describes a node.
constexpr std::pair<std::string_view, std::string_view> kLooserEndNames[] = {
    {"from", "to"},     {"source", "target"},       {"source", "destination"}, {"origin", "destination"},
    {"start", "end"},   {"upstream", "downstream"}, {"sitea", "siteb"},        {"sitea", "sitez"},
    {"nodea", "nodez"}, {"aend", "bend"},           {"aend", "zend"},          {"enda", "endb"}};

/// By its heading as it is written, or else folded.
ArcColumns::Column column_headed(const Row& row, const std::string& heading) {
  auto found = std::find(row.cells.begin(), row.cells.end(), heading);
  if (const std::string name = folded_heading(heading); found == row.cells.end() && !name.empty()) {
    found = std::find_if(row.cells.begin(), row.cells.end(),
                         [&](const std::string& cell) { return folded_heading(cell) == name; });
  }
  return found == row.cells.end() ? std::nullopt : ArcColumns::Column(found - row.cells.begin());
}

/// A column that the options give a meaning is named by it, and no other column is.
Headings folded_headings(const Row& row, const ReadOptions& options) {
  Headings names;
  for (const std::string& cell : row.cells) names.push_back(folded_heading(cell));
  for (const auto& [meaning, heading] : options.columns)
    std::replace(names.begin(), names.end(), folded_heading(meaning), std::string());
  for (const auto& [meaning, heading] : options.columns) {
    if (const auto column = column_headed(row, heading)) names[*column] = folded_heading(meaning);
  }
  return names;
}

void check_given_columns(const Source& source, const Row& header) {
  std::set<std::size_t> taken;
  for (const auto& [meaning, heading] : source.options().columns) {
    const ArcColumns::Column column = column_headed(header, heading);
    if (!column) {
      source.fail(header.line, fmt::format("the table has no column {}", in_quotes(heading)),
                  "its columns are " + listed(header.cells, 30));
    }
    if (!taken.insert(*column).second) {
      source.fail(header.line, fmt::format("the column {} is given two meanings", in_quotes(heading)),
                  "give the second as a function, as in cost: fn(e) = e.lead");
    }
  }
}

ArcColumns::Column column_named(const Headings& names, std::string_view wanted) {
  const auto found = std::find(names.begin(), names.end(), wanted);
  return found == names.end() ? std::nullopt : ArcColumns::Column(found - names.begin());
}

/// Each pair of columns that could be the ends, the likeliest first.
std::vector<std::pair<std::size_t, std::size_t>> end_columns(const Headings& names) {
  std::vector<std::pair<std::size_t, std::size_t>> pairs;
  const auto add = [&](const auto& stems, std::initializer_list<const char*> suffixes) {
    for (const auto& [from_name, to_name] : stems) {
      const auto starts_so = [stem = from_name](const std::string& name) { return name.starts_with(stem); };
      if (std::none_of(names.begin(), names.end(), starts_so)) continue;
      for (const char* suffix : suffixes) {
        const auto from = column_named(names, std::string(from_name) + suffix);
        const auto to = from ? column_named(names, std::string(to_name) + suffix) : std::nullopt;
        if (to) pairs.emplace_back(*from, *to);
      }
    }
  };
  add(kEndNames, {"", "node", "bus", "id", "nodeid", "busid", "busnumber", "vertex"});
  if (pairs.empty())
    add(kLooserEndNames,
        {"", "node", "nodeid", "site", "station", "substation", "junction", "manhole", "city", "location"});
  return pairs;
}

/// The capacity that a heading such as 2, p2, P_2 or Pr(2) stands for.
std::optional<Rational> level_of_heading(std::string_view heading) {
  std::string name = lowercase(heading);
  std::erase_if(name, [](char c) { return std::string_view(" _()[]=%").find(c) != std::string_view::npos; });
  for (const std::string_view prefix : {"", "p", "pr", "prob", "probability", "px", "prx"}) {
    if (!name.starts_with(prefix) || name.find('/') != std::string::npos || spells_infinity(name)) continue;
    if (auto level = parse_capacity(std::string_view(name).substr(prefix.size()))) return level;
  }
  return std::nullopt;
}

template <class Predicate>
bool all_filled_cells(const Table& table, std::size_t column, Predicate predicate) {
  return std::all_of(table.rows.begin(), table.rows.end(),
                     [&](const Row& row) { return row.cell(column).empty() || predicate(row.cell(column)); });
}

}  // namespace

std::string folded_heading(std::string_view heading) {
  std::string name = lowercase(unified_spelling(heading));
  name.erase(std::min(name.size(), name.find_first_of("([", 1)));
  std::erase_if(name, [](char c) { return is_ascii(c) && !is_letter(c) && !is_digit(c); });
  return name;
}

ArcColumns::ArcColumns(Source& source, const Table& table) {
  const std::vector<std::string>& headings = table.header.cells;
  check_given_columns(source, table.header);
  const Headings names = folded_headings(table.header, source.options());
  const auto only = [&](std::size_t column) {
    const auto twin = std::find(names.begin() + column + 1, names.end(), names[column]);
    if (twin != names.end()) {
      source.fail(table.header.line,
                  fmt::format("the columns {} and {} mean the same", in_quotes(headings[column]),
                              in_quotes(headings[twin - names.begin()])),
                  "rename or remove one");
    }
    return column;
  };
  const auto first_of = [&](std::initializer_list<std::string_view> synonyms) -> Column {
    for (const std::string_view synonym : synonyms) {
      if (const Column column = column_named(names, synonym)) return only(*column);
    }
    return std::nullopt;
  };

  const auto ends = end_columns(names);
  if (ends.empty()) source.fail(table.header.line, "no two columns are left for the ends", "name them in columns:");
  from = only(ends.front().first);
  to = only(ends.front().second);
  if (ends.size() > 1 && names[from] != "from") {
    source.warn(table.header.line,
                fmt::format("the arcs are taken to run from {} to {}, not from {} to {}; name two columns from and to "
                            "to choose",
                            in_quotes(headings[from]), in_quotes(headings[to]), in_quotes(headings[ends[1].first]),
                            in_quotes(headings[ends[1].second])));
  }
  name = first_of({"name", "arc", "arcname", "arcid", "edge", "edgename", "edgeid", "link", "linkname", "linkid", "id",
                   "uid", "component"});
  name_is_certain = name && names[*name] == "name";
  for (const char* synonym : {"id", "uid", "arcid", "edgeid", "linkid"}) {
    if (!id && !source.options().columns.contains("name")) id = column_named(names, synonym);
  }
  cost = first_of({"cost", "unitcost", "costperunit"});
  lead = first_of({"lead", "leadtime"});
  capacity = first_of({"capacity", "cap"});
  probability = first_of({"probability", "prob", "pr", "probabilities", "stateprobability", "likelihood"});
  if (probability && !capacity) capacity = first_of({"level", "state"});
  if (capacity && !probability) probability = first_of({"p"});
  directed = first_of({"directed", "isdirected"});
  // Gephi's tables say it in a column named Type.
  for (const char* synonym : {"type", "direction"}) {
    const Column column = column_named(names, synonym);
    const auto says_direction = [](std::string_view cell) { return lowercase(cell).ends_with("directed"); };
    if (!directed && column && all_filled_cells(table, *column, says_direction)) directed = column;
  }

  for (std::size_t column = 0; column < names.size(); ++column) {
    source.checkpoint();
    const auto is_text = [](std::string_view cell) { return is_letter(cell[0]); };
    const auto is_nothing = [](std::string_view /*cell*/) { return false; };
    // A column p1 that holds only words is no level, but perhaps a port.
    if (const auto level = level_of_heading(headings[column]);
        level && names[column] == folded_heading(headings[column]) &&
        (!all_filled_cells(table, column, is_text) || all_filled_cells(table, column, is_nothing))) {
      levels.push_back({column, *level});
    }
    for (const char* attribute : attribute::kOfNodes) {
      if (names[column] == "from" + folded_heading(attribute)) of_nodes.push_back({column, true, attribute});
      if (names[column] == "to" + folded_heading(attribute)) of_nodes.push_back({column, false, attribute});
    }
  }
  if (!levels.empty() && capacity && probability) {
    source.fail(table.header.line,
                fmt::format("the table has both layouts: a column a level, such as {}, and the columns {} and {}",
                            in_quotes(headings[levels[0].column]), in_quotes(headings[*capacity]),
                            in_quotes(headings[*probability])),
                "keep one layout, and rename the other columns");
  }
}

std::set<std::size_t> ArcColumns::text_columns() const {
  std::set<std::size_t> columns = {from, to};
  if (name) columns.insert(*name);
  for (const NodeColumn& each : of_nodes) {
    if (std::string_view(each.attribute) == attribute::kLabel) columns.insert(each.column);
  }
  return columns;
}

std::pair<std::map<std::string, std::string>, std::vector<std::string>> ArcColumns::described(const Row& header) const {
  std::vector<std::pair<const char*, Column>> meant = {
      {"from", from}, {"to", to},     {"name", name},         {"directed", directed},
      {"cost", cost}, {"lead", lead}, {"capacity", capacity}, {"probability", capacity ? probability : std::nullopt}};
  for (const LevelColumn& each : levels) meant.emplace_back("levels", each.column);
  for (const NodeColumn& each : of_nodes) meant.emplace_back("nodes", each.column);
  std::map<std::string, std::string> meanings;
  std::vector<std::string> spare = header.cells;
  for (const auto& [meaning, column] : meant) {
    if (!column) continue;
    meanings.try_emplace(meaning, header.cells[*column]);
    std::erase(spare, header.cells[*column]);
  }
  return {meanings, spare};
}

bool names_both_ends(const Row& row, const ReadOptions& options) {
  const Headings names = folded_headings(row, options);
  const auto ends = end_columns(names);
  if (ends.empty()) return false;
  // "source sink 3" is an edge between nodes of those names, while a wide header has several levels.
  return names[ends.front().first] == "from" ||
         std::count_if(row.cells.begin(), row.cells.end(), looks_like_number) != 1;
}

}  // namespace flowrel::formats
