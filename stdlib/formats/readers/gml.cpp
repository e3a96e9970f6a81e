// GML: nested lists of keys and values (Himsolt, "GML: A portable Graph File Format", 1997).

#include <fmt/format.h>

#include <charconv>

#include "stdlib/formats/readers/cursor.hpp"
#include "stdlib/formats/readers/drawn_arrows.hpp"
#include "stdlib/formats/readers/readers.hpp"
#include "stdlib/formats/text/encoding.hpp"

namespace flowrel::formats {
namespace {

std::optional<char32_t> entity_code(std::string_view name) {
  static constexpr std::pair<std::string_view, char32_t> kXml[] = {{"amp", '&'}, {"quot", '"'},  {"lt", '<'},
                                                                   {"gt", '>'},  {"apos", '\''}, {"nbsp", 0xA0}};
  // GML spells the letters of Latin-1 by name. These are U+00C0 onward.
  static const std::vector<std::string_view> kLatin = split_words(
      "Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml "
      "ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig "
      "agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml "
      "eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml");
  if (name.starts_with('#')) {
    const bool hex = name.starts_with("#x") || name.starts_with("#X");
    name.remove_prefix(hex ? 2 : 1);
    std::uint32_t code = 0;
    const char* end = std::from_chars(name.data(), name.data() + name.size(), code, hex ? 16 : 10).ptr;
    return code != 0 && end == name.data() + name.size() ? std::optional<char32_t>(code) : std::nullopt;
  }
  for (const auto& [known, code] : kXml) {
    if (name == known) return code;
  }
  const auto latin = std::find(kLatin.begin(), kLatin.end(), name);
  return latin == kLatin.end() ? std::nullopt : std::optional<char32_t>(0xC0 + (latin - kLatin.begin()));
}

std::string decode_entities(std::string_view text) {
  constexpr std::size_t kLongestEntity = 10;
  std::string decoded;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::size_t length = text[i] == '&' ? text.substr(i + 1, kLongestEntity).find(';') : std::string_view::npos;
    if (const auto code = length == std::string_view::npos ? std::nullopt : entity_code(text.substr(i + 1, length))) {
      append_utf8(decoded, *code);
      i += length + 1;
    } else {
      decoded += text[i];
    }
  }
  return decoded;
}

class GmlReader {
 public:
  explicit GmlReader(Source& source) : source_(source), cursor_(source.text()), graph_(source.new_graph()) {}

  GraphData read() {
    bool found = false;
    for (cursor_.skip_blanks_and_comments(); !cursor_.at_end(); cursor_.skip_blanks_and_comments()) {
      const std::string name = key();
      if (lowercase(name) != "graph") {
        const Data data = value(name, 0);
        if (lowercase(name) == "creator") is_from_yed_ = text_of(data) == "yFiles";
        continue;
      }
      if (found) source_.fail(cursor_.line(), "the file holds a second graph", "keep one graph in a file");
      found = true;
      read_graph_list();
    }
    if (!found) source_.fail(0, "there is no 'graph [ ... ]' in this GML file");
    connect_edges();
    return std::move(graph_);
  }

 private:
  std::string_view word() {
    return cursor_.take_while([](char c) { return !is_blank(c) && c != '[' && c != ']' && c != '"'; });
  }

  std::string key() {
    source_.checkpoint();
    const std::string_view ahead = cursor_.rest();
    const std::string_view name = word();
    if (name.empty() || !(is_letter(name[0]) || name[0] == '_' || !is_ascii(name[0]))) {
      source_.fail(cursor_.line(),
                   fmt::format("expected a key, found {}", in_quotes(ahead.substr(0, ahead.find('\n')))),
                   "GML holds pairs such as: label \"New York\"; a value or a quote may be missing before this");
    }
    cursor_.skip_blanks_and_comments();
    return std::string(name);
  }

  /// Calls `visit` with each key of the list that comes next, to read its value.
  template <class Visit>
  void for_each_key(const std::string& name, Visit visit) {
    const std::size_t line = cursor_.line();
    if (!cursor_.accept("[")) source_.fail(line, fmt::format("expected '[' after {}", in_quotes(name)));
    for (cursor_.skip_blanks_and_comments(); !cursor_.accept("]"); cursor_.skip_blanks_and_comments()) {
      if (cursor_.at_end()) {
        source_.fail(line, fmt::format("the '[' after {} is never closed", in_quotes(name)), "is the file cut short?");
      }
      visit(key());
    }
  }

  Record record(const std::string& name, int depth) {
    source_.check_depth(depth, cursor_.line());
    Record fields;
    for_each_key(name, [&](const std::string& inner) { fields.push_back({inner, value(inner, depth + 1)}); });
    merge_repeated_fields(fields, Repeats::kMakeList);
    return fields;
  }

  Data value(const std::string& name, int depth) {
    const std::size_t line = cursor_.line();
    if (cursor_.peek() == '[') return record(name, depth);
    if (cursor_.accept("\"")) {
      const std::string_view text = cursor_.take_until("\"");
      if (!cursor_.accept("\"")) source_.fail(line, "the text that starts here has no closing quote");
      return decode_entities(text);
    }
    const std::string_view text = word();
    if (text.empty()) source_.fail(line, fmt::format("{} has no value", in_quotes(name)));
    if (const auto number = parse_number(text)) return Number{*number, std::string(text)};
    return lowercase(text) == "nan" ? Data() : Data(std::string(text));
  }

  void read_graph_list() {
    for_each_key("graph", [&](const std::string& name) {
      const std::size_t line = cursor_.line();
      const std::string kind = lowercase(name);
      if (kind == "node") {
        Record fields = record(name, 1);
        const std::string id = required(fields, "id", "node", line);
        source_.declare_node(graph_, id, line).attributes = std::move(fields);
      } else if (kind == "edge") {
        edges_.push_back({.attributes = record(name, 1), .line = line});
      } else {
        graph_.attributes.push_back({name, value(name, 1)});
      }
    });
    merge_repeated_fields(graph_.attributes, Repeats::kMakeList);
  }

  std::string required(const Record& fields, const char* name, const char* owner, std::size_t line) const {
    const Data* data = find_field(fields, name);
    if (data == nullptr) source_.fail(line, fmt::format("this {} has no '{}'", owner, name));
    if (data->as<List>() != nullptr) source_.fail(line, fmt::format("this {} has more than one '{}'", owner, name));
    const std::string text = text_of(*data);
    return data->as<Number>() != nullptr && text.starts_with('+') ? text.substr(1) : text;
  }

  bool is_directed(const Record& fields, bool otherwise, std::size_t line) const {
    const Data* data = find_field(fields, "directed");
    if (data == nullptr) return otherwise;
    if (const auto truth = truth_of(*data)) return *truth;
    source_.fail(line, fmt::format("'directed' is {}", in_quotes(text_of(*data))), "write 0 or 1");
  }

  /// yEd writes nothing for an end without an arrow; other programs write no arrows at all.
  [[nodiscard]] std::optional<DrawnArrows> drawn_arrows(const EdgeData& edge) const {
    const Data* graphics = find_field(edge.attributes, "graphics");
    const Record* style = graphics != nullptr ? graphics->as<Record>() : nullptr;
    if (style == nullptr) return std::nullopt;
    const auto setting = [style](const char* name) {
      const Data* given = find_field(*style, name);
      return given != nullptr ? text_of(*given) : "";
    };
    const std::string ends = setting("arrow");
    const std::string at_source = setting("sourcearrow");
    const std::string at_target = setting("targetarrow");
    if (!is_from_yed_ && ends.empty() && at_source.empty() && at_target.empty()) return std::nullopt;
    const auto shows = [](const std::string& shape) { return !shape.empty() && shape != "none" && shape != "0"; };
    return DrawnArrows{ends == "first" || ends == "both" || shows(at_source),
                       ends == "last" || ends == "both" || shows(at_target)};
  }

  /// Last, since `directed` and the nodes may follow the edges.
  void connect_edges() {
    const bool directed = is_directed(graph_.attributes, false, 0);
    std::vector<std::optional<DrawnArrows>> drawn;
    for (EdgeData& edge : edges_) {
      source_.checkpoint();
      edge.from = source_.declared_node(graph_, required(edge.attributes, "source", "edge", edge.line), edge.line);
      edge.to = source_.declared_node(graph_, required(edge.attributes, "target", "edge", edge.line), edge.line);
      edge.directed = is_directed(edge.attributes, directed, edge.line);
      drawn.push_back(drawn_arrows(edge));
      graph_.add_edge(std::move(edge));
    }
    compare_with_drawing(source_, graph_, drawn);
  }

  Source& source_;
  Cursor cursor_;
  GraphData graph_;
  std::vector<EdgeData> edges_;
  bool is_from_yed_ = false;
};

}  // namespace

GraphData read_gml(Source& source) { return GmlReader(source).read(); }

}  // namespace flowrel::formats
