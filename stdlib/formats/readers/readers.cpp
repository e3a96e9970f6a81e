// Tells a file's format and hands it to its reader.

#include "stdlib/formats/readers/readers.hpp"

#include "stdlib/formats/readers/cursor.hpp"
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

std::optional<Format> format_by_content(const Source& source) {
  Cursor start(source.text());
  start.skip_blanks_and_comments();
  const std::string head = lowercase(start.rest().substr(0, 4096));
  const auto holds = [&head](std::string_view part) { return head.find(part) != std::string::npos; };
  if (head.starts_with("*vertices") || head.starts_with("*network") || head.starts_with("%%matrixmarket")) {
    source.fail(0, "Pajek and Matrix Market files are not read", "export the network as GraphML, GML or an edge list");
  }
  if (head.starts_with("version https://git-lfs")) {
    source.fail(0, "this is a Git LFS pointer, not the file itself", "fetch the file with: git lfs pull");
  }
  if ((head.starts_with('<') || head.starts_with('~')) && (holds("<number of") || holds("<end of metadata>"))) {
    return Format::kTntp;
  }
  if (head.starts_with("<?xml") || head.starts_with("<!") || head.starts_with("<graphml")) return Format::kGraphMl;
  if (starts_like_json(start)) return Format::kJson;
  if (starts_like_dot(start)) return Format::kDot;
  if (starts_like_gml(start)) return Format::kGml;
  if (starts_like_model(start)) return Format::kModel;
  if (starts_like_dimacs(source.text())) return Format::kDimacs;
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
      {".json", "[", Format::kJson},        {".sfn", "{", Format::kModel},   {".sfn", "=", Format::kModel}};
  const std::string ending = file_ending(source.name());
  for (const Ending& known : kEndings) {
    if (ending == known.ending && source.text().find(known.sign) != std::string_view::npos) return known.format;
  }
  // JSON can be a single number or text.
  if (ending == ".json" && trimmed(source.text()).find('\n') == std::string_view::npos) return Format::kJson;
  return std::nullopt;
}

}  // namespace

Format detect_format(const Source& source) {
  if (trimmed(source.text()).empty()) source.fail(0, "the file is empty");
  if (const auto format = format_by_content(source)) return *format;
  if (has_arc_header(source.text())) return Format::kTable;
  if (const auto format = format_by_ending(source)) return *format;
  const std::string ending = file_ending(source.name());
  return ending != ".csv" && ending != ".tsv" && is_edge_list(source.text()) ? Format::kEdgeList : Format::kTable;
}

GraphData read_graph(Source& source, Format format) {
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
    case Format::kTable:
      return read_arc_table(source);
    case Format::kEdgeList:
      return read_edge_list(source);
    case Format::kModel:
      break;
  }
  source.fail(0, "this is a model, not data", "use import for its definitions, or load for its network");
}

bool is_read_as_table(const Source& source, Format format) {
  return format == Format::kTable || (format == Format::kEdgeList && source.options().has_header);
}

Data read_data(Source& source, Format format) {
  if (format == Format::kJson) return read_json(source);
  return is_read_as_table(source, format) ? read_table_data(source) : read_graph(source, format).to_data();
}

}  // namespace flowrel::formats
