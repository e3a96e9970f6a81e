// Tells a file's format and hands it to its reader.

#include "stdlib/formats/readers/readers.hpp"

#include <fmt/format.h>

#include "stdlib/formats/readers/cursor.hpp"
#include "stdlib/formats/readers/foreign.hpp"
#include "stdlib/formats/readers/matlab_script.hpp"
#include "stdlib/formats/tables/matrix.hpp"
#include "stdlib/formats/tables/tables.hpp"

namespace flowrel::formats {
namespace {

std::string take_keyword(Cursor& cursor) {
  std::string word = lowercase(cursor.take_while([](char c) { return is_letter(c) || is_digit(c) || c == '_'; }));
  cursor.skip_blanks_and_comments();
  return word;
}

void skip_name_or_value(Cursor& cursor) {
  if (cursor.accept("\"")) {
    cursor.take_until("\"");
    cursor.take(1);
  } else {
    cursor.take_while([](char c) { return !is_blank(c) && c != '{' && c != '['; });
  }
  cursor.skip_blanks_and_comments();
}

bool starts_like_dot(Cursor cursor) {
  std::string word = take_keyword(cursor);
  if (word == "strict") word = take_keyword(cursor);
  skip_name_or_value(cursor);
  return (word == "graph" || word == "digraph") && cursor.peek() == '{';
}

bool starts_like_gml(Cursor cursor) {
  // Pairs such as Creator and Version may come first.
  for (int pairs = 0; pairs < 8; ++pairs) {
    if (take_keyword(cursor) == "graph") return cursor.peek() == '[';
    skip_name_or_value(cursor);
  }
  return false;
}

bool starts_like_dimacs(std::string_view text) {
  while (!text.empty()) {
    const std::vector<std::string_view> words = split_words(trimmed(take_line(text)));
    const std::string kind = words.empty() ? "c" : lowercase(words[0]);
    if (kind[0] == 'c' || kind[0] == '#') continue;
    return kind == "p" && words.size() == 4 && is_letter(words[1][0]) && words[1].size() > 1 && all_digits(words[2]);
  }
  return false;
}

bool starts_like_json(Cursor cursor) {
  const bool is_list = cursor.accept("[");
  if (!is_list && !cursor.accept("{")) return false;
  cursor.skip_blanks_and_comments();
  // A table's title may start with a bracket too.
  const std::string word = take_keyword(cursor);
  return word.empty() || (is_list && (is_digit(word[0]) || word == "true" || word == "false" || word == "null"));
}

bool starts_like_model(Cursor cursor) {
  return take_keyword(cursor) == "network" && !take_keyword(cursor).empty() && cursor.peek() == '{';
}

/// In lower case. `comment_marks` are the characters that start a comment.
std::string first_statement(std::string_view text, std::string_view comment_marks) {
  while (!text.empty()) {
    const std::string_view line = trimmed(take_line(text));
    if (!line.empty() && comment_marks.find(line[0]) == std::string_view::npos) return lowercase(line.substr(0, 80));
  }
  return "";
}

bool starts_like_pajek(std::string_view text) {
  // A title may come first.
  constexpr int kMostTitleLines = 5;
  for (int skipped = 0; skipped <= kMostTitleLines; ++skipped, take_line(text)) {
    const std::string line = first_statement(text, "%#");
    if (line.starts_with("*vertices") || (skipped == 0 && line.starts_with("*network"))) return true;
  }
  return false;
}

bool starts_like_sndlib(Cursor cursor) {
  if (cursor.accept("?SNDlib")) return true;
  const std::string section = take_keyword(cursor);
  return (section == "nodes" || section == "meta") && cursor.accept("(") &&
         cursor.rest().find("LINKS") != std::string_view::npos;
}

bool starts_like_epanet(std::string_view text) {
  const std::string line = first_statement(text, ";");
  if (line.size() < 2 || line[0] != '[' || !is_letter(line[1])) return false;
  const std::string lower = lowercase(text);
  return lower.find("[junc") != std::string::npos || lower.find("[pipes]") != std::string::npos;
}

/// A model may set a name to a list too, but only after `let`.
bool starts_like_matlab(const Source& source) {
  return file_ending(source.name()) != ".sfn" && looks_like_matlab(source.text());
}

std::optional<Format> format_by_content(const Source& source) {
  Cursor start(source.text());
  start.skip_blanks_and_comments();
  const std::string head = lowercase(start.rest().substr(0, 4096));
  const auto holds = [&head](std::string_view part) { return head.find(part) != std::string::npos; };
  if (head.starts_with("%%matrixmarket") || head.starts_with("%matrixmarket")) return Format::kMatrixMarket;
  if (starts_like_pajek(source.text())) return Format::kPajek;
  if (starts_like_sndlib(start)) return Format::kSndlib;
  if (starts_like_epanet(source.text())) return Format::kEpanet;
  if (head.starts_with("version https://git-lfs")) {
    source.fail(0, "this is a Git LFS pointer, not the file itself", "fetch the file with: git lfs pull");
  }
  if ((head.starts_with('<') || head.starts_with('~')) && (holds("<number of") || holds("<end of metadata>"))) {
    return Format::kTntp;
  }
  if (head.starts_with("<?xml") || head.starts_with("<!") || head.starts_with("<graphml")) return Format::kGraphMl;
  if (starts_like_json(start))
    return start.peek() == '[' && looks_like_matlab(start.rest()) && file_ending(source.name()) != ".json"
               ? Format::kMatlab
               : Format::kJson;
  if (starts_like_dot(start)) return Format::kDot;
  if (starts_like_gml(start)) return Format::kGml;
  if (starts_like_model(start)) return Format::kModel;
  if (starts_like_dimacs(source.text())) return Format::kDimacs;
  if (starts_like_matlab(source)) return Format::kMatlab;
  return std::nullopt;
}

/// A damaged file goes to the reader that its ending names, which can say what is wrong, provided it shows a sign of
/// that format.
std::optional<Format> format_by_ending(const Source& source) {
  struct Ending {
    std::string_view ending;
    std::string_view sign;
    Format format;
  };
  static constexpr Ending kEndings[] = {
      {".graphml", "<", Format::kGraphMl},  {".xml", "<", Format::kGraphMl}, {".gml", "[", Format::kGml},
      {".dot", "{", Format::kDot},          {".gv", "{", Format::kDot},      {".max", "\na ", Format::kDimacs},
      {".dimacs", "\na ", Format::kDimacs}, {".tntp", "~", Format::kTntp},   {".json", "{", Format::kJson},
      {".json", "[", Format::kJson},        {".sfn", "{", Format::kModel},   {".sfn", "=", Format::kModel},
      {".m", "[", Format::kMatlab},         {".inp", "[", Format::kEpanet},  {".net", "*", Format::kPajek}};
  const std::string ending = file_ending(source.name());
  for (const Ending& known : kEndings) {
    if (ending == known.ending && source.text().find(known.sign) != std::string_view::npos) return known.format;
  }
  // JSON can be a single number or text.
  if (ending == ".json" && trimmed(source.text()).find('\n') == std::string_view::npos) return Format::kJson;
  return std::nullopt;
}

GraphData read_as_written(Source& source, Format format) {
  switch (format) {
    case Format::kGraphMl:
      return read_graphml(source);
    case Format::kGml:
      return read_gml(source);
    case Format::kDot:
      return read_dot(source);
    case Format::kDimacs:
      return read_dimacs(source);
    case Format::kTntp:
      return read_tntp(source);
    case Format::kJson:
      return read_node_link(source);
    case Format::kPajek:
      return read_pajek(source);
    case Format::kMatrixMarket:
      return read_matrix_market(source);
    case Format::kMatlab:
      return read_matlab(source);
    case Format::kEpanet:
      return read_epanet(source);
    case Format::kSndlib:
      return read_sndlib(source);
    case Format::kTable:
      if (!has_arc_header(source)) refuse_foreign_text(source);
      return read_arc_table(source);
    case Format::kEdgeList:
      refuse_foreign_text(source);
      return source.options().columns.contains("from") || has_arc_header(source) ? read_arc_table(source)
                                                                                 : read_edge_list(source);
    case Format::kMatrix:
      return read_matrix(source);
    case Format::kModel:
      break;
  }
  source.fail(0, "this is a model, not data", "use import for its definitions, or load for its network");
}

/// What `columns` does for a table, for a format whose edges have named attributes.
void rename_attributes(Source& source, GraphData& graph, Format format) {
  for (const auto& [meaning, name] : source.options().columns) {
    const bool is_end = meaning == "from" || meaning == "to";
    if (is_end && format == Format::kJson) continue;
    if (is_end || meaning == "probability") {
      source.fail(0, fmt::format("only a table has a column for {}", in_quotes(meaning)), "leave it out of columns:");
    }
    bool is_found = false;
    for (EdgeData& edge : graph.edges) {
      source.checkpoint();
      const Data* given = find_field(edge.attributes, name);
      if (given == nullptr) given = find_field(edge.attributes, lowercase(name));
      is_found = is_found || given != nullptr;
      if (meaning == "directed") edge.directed = given != nullptr ? truth_of(*given) : std::nullopt;
      Field renamed{meaning, given != nullptr ? *given : Data()};
      edge.attributes.push_back(std::move(renamed));
      merge_repeated_fields(edge.attributes, Repeats::kKeepLast);
    }
    if (!is_found)
      source.fail(0, fmt::format("no edge has the attribute {}", in_quotes(name)), "read(...) shows what they have");
  }
}

}  // namespace

Format detect_format(const Source& source) {
  if (trimmed(source.text()).empty()) source.fail(0, "the file is empty");
  if (const auto format = format_by_content(source)) return *format;
  if (has_arc_header(source)) return Format::kTable;
  if (const auto format = format_by_ending(source)) return *format;
  const std::string ending = file_ending(source.name());
  return ending != ".csv" && ending != ".tsv" && is_edge_list(source) ? Format::kEdgeList : Format::kTable;
}

GraphData read_graph(Source& source, Format format) {
  GraphData graph = read_as_written(source, format);
  if (format != Format::kTable && format != Format::kEdgeList) rename_attributes(source, graph, format);
  return graph;
}

Data read_data(Source& source, Format format) {
  if (format == Format::kJson) return read_json(source);
  if (format == Format::kMatlab) return read_matlab_data(source);
  if (format == Format::kTntp && is_tntp_trips(source)) return read_tntp_trips(source);
  return format == Format::kTable ? read_table_data(source) : read_graph(source, format).to_data();
}

}  // namespace flowrel::formats
