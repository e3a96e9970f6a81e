// GraphML, with the labels that yEd keeps in its own elements. Nested graphs are flattened.

#include <fmt/format.h>

#include <algorithm>

#include "stdlib/formats/readers/drawn_arrows.hpp"
#include "stdlib/formats/readers/foreign.hpp"
#include "stdlib/formats/readers/readers.hpp"
#include "stdlib/formats/text/encoding.hpp"
#include "stdlib/formats/text/strings.hpp"
#include "stdlib/formats/text/xml.hpp"

namespace flowrel::formats {
namespace {

class GraphMlReader {
 public:
  explicit GraphMlReader(Source& source) : source_(source), graph_(source.new_graph()) {
    const std::string_view text = source.text();
    for (std::size_t at = 0; (at = text.find('\n', at)) != std::string_view::npos; ++at) line_ends_.push_back(at);
  }

  GraphData read() {
    const pugi::xml_node root = parse();
    pugi::xml_node top;
    for (const pugi::xml_node child : root.children()) {
      if (local_name(child) == "key") declare_key(child);
      if (local_name(child) != "graph") continue;
      if (top) source_.fail(line_of(child), "the file holds a second graph", "keep one graph in a file");
      top = child;
    }
    if (!top) source_.fail(line_of(root), "there is no <graph> in this GraphML file");
    graph_.attributes = attributes_of(top, {});
    read_nodes(top, std::nullopt, 0);
    for (const auto& [element, directed] : edges_) read_edge(element, directed);
    compare_with_drawing(source_, graph_, drawn_);
    return std::move(graph_);
  }

 private:
  struct Key {
    std::string name;
    std::string type;
    bool holds_drawing = false;
  };

  std::size_t line_at(std::ptrdiff_t offset) const {
    const auto place = static_cast<std::size_t>(std::max<std::ptrdiff_t>(offset, 0));
    return 1 + (std::lower_bound(line_ends_.begin(), line_ends_.end(), place) - line_ends_.begin());
  }
  std::size_t line_of(pugi::xml_node element) const { return line_at(element.offset_debug()); }

  pugi::xml_node parse() {
    const pugi::xml_parse_result result = document_.load_buffer(
        source_.text().data(), source_.text().size(),
        pugi::parse_default | pugi::parse_doctype | pugi::parse_ws_pcdata_single, pugi::encoding_utf8);
    if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
    if (!result) {
      source_.fail(line_at(result.offset),
                   fmt::format("this is not well-formed XML: {}", lowercase(result.description())),
                   "check the tags here; is the file cut short?");
    }
    for (const pugi::xml_node child : document_.children()) {
      // pugixml expands no declared entity, so its uses would be misread as plain text.
      if (child.type() == pugi::node_doctype && std::string_view(child.value()).find("<!ENTITY") != std::string::npos) {
        source_.fail(line_of(child), "the file declares XML entities, which are never expanded",
                     "write their text in place, and remove the DOCTYPE");
      }
      if (child.type() == pugi::node_element && child != document_.document_element()) {
        source_.fail(line_of(child), "a second XML document starts here", "keep one graph in a file");
      }
    }
    const pugi::xml_node root = document_.document_element();
    if (local_name(root) != "graphml") refuse_foreign_xml(source_, local_name(root), line_of(root));
    return root;
  }

  /// A character reference can spell what is no character.
  std::string checked(std::string text, pugi::xml_node element) const {
    if (!is_valid_utf8(text)) source_.fail(line_of(element), "a reference such as &#...; here names no character");
    return text;
  }

  std::string required(pugi::xml_node element, const char* name) const {
    const pugi::xml_attribute found = element.attribute(name);
    if (!found) source_.fail(line_of(element), fmt::format("this <{}> has no '{}'", local_name(element), name));
    return checked(found.value(), element);
  }

  std::string text_inside(pugi::xml_node element) const {
    std::string text;
    bool is_indented = false;
    for (const pugi::xml_node part : element.children()) {
      if (part.type() != pugi::node_pcdata && part.type() != pugi::node_cdata) continue;
      is_indented = is_indented || (text.empty() && part.value()[0] == '\n');
      text += part.value();
    }
    return checked(is_indented ? std::string(trimmed(text)) : text, element);
  }

  Data typed_value(const Key& key, pugi::xml_node element) const {
    std::string text = text_inside(element);
    if (key.type == "string") return text;
    const std::string bare(trimmed(text));
    const std::string lower = lowercase(bare);
    if (bare.empty() || lower == "nan") return {};
    if (key.type == "boolean") {
      if (const auto truth = truth_of(bare)) return *truth;
    } else if (key.type.empty() || lower.ends_with("inf") || lower.ends_with("infinity")) {
      return infer_data(bare);
    } else if (const auto number = parse_number(bare)) {
      return Number{*number, bare};
    }
    // Not what its key declares, such as NA for a number. That is an error only where a number is needed.
    return bare;
  }

  void declare_key(pugi::xml_node element) {
    const std::string id = required(element, "id");
    Key key{element.attribute("attr.name") ? required(element, "attr.name") : id,
            lowercase(element.attribute("attr.type").value()), !element.attribute("yfiles.type").empty()};
    const std::vector<std::string_view> known = {"", "boolean", "int", "integer", "long", "float", "double"};
    if (std::find(known.begin(), known.end(), key.type) == known.end()) key.type = "string";
    const std::string domain = element.attribute("for").as_string("all");
    for (const char* kind : {"graph", "node", "edge"}) {
      if (domain != kind && domain != "all") continue;
      keys_[kind][id] = key;
      const pugi::xml_node fallback = descendant(element, "default");
      if (fallback && !key.holds_drawing) defaults_[kind].push_back({key.name, typed_value(key, fallback)});
    }
  }

  /// `fields`, then the declared defaults, then the element's own data: the last of a name counts.
  Record attributes_of(pugi::xml_node element, Record fields) {
    source_.checkpoint();
    const std::string kind(local_name(element));
    const auto& keys = keys_[kind];
    const Record& defaults = defaults_[kind];
    fields.insert(fields.end(), defaults.begin(), defaults.end());
    for (const pugi::xml_node data : element.children()) {
      if (local_name(data) != "data") continue;
      const std::string id = required(data, "key");
      const auto declared = keys.find(id);
      // Gephi and hand-written files use keys that they never declare.
      const Key key = declared == keys.end() ? Key{id, ""} : declared->second;
      if (!key.holds_drawing) {
        Data value = typed_value(key, data);
        if (value.as<Missing>() == nullptr) fields.push_back({key.name, std::move(value)});
      } else if (const pugi::xml_node label = descendant(data, kind == "node" ? "NodeLabel" : "EdgeLabel")) {
        fields.insert(fields.begin(), {attribute::kLabel, std::string(trimmed(text_inside(label)))});
      }
    }
    merge_repeated_fields(fields, Repeats::kKeepLast);
    return fields;
  }

  std::optional<bool> direction_of(pugi::xml_node element, const char* name, std::optional<bool> otherwise) const {
    const pugi::xml_attribute given = element.attribute(name);
    if (!given) return otherwise;
    if (const auto truth = truth_of(std::string(given.value()))) return truth;
    source_.fail(line_of(element), fmt::format("'{}' cannot be {}", name, in_quotes(given.value())),
                 "edgedefault is directed or undirected, and an edge's directed is true or false");
  }

  void read_nodes(pugi::xml_node graph, std::optional<bool> directed, int depth) {
    source_.check_depth(depth, line_of(graph));
    directed = direction_of(graph, "edgedefault", directed);
    for (const pugi::xml_node child : graph.children()) {
      const std::string_view kind = local_name(child);
      if (kind == "hyperedge") {
        source_.fail(line_of(child), "a hyperedge has no meaning in a flow network",
                     "replace it by a node with an edge to each of its ends");
      }
      if (kind == "node") {
        source_.declare_node(graph_, required(child, "id"), line_of(child)).attributes = attributes_of(child, {});
      } else if (kind == "edge") {
        edges_.emplace_back(child, direction_of(child, "directed", directed));
      } else {
        continue;
      }
      for (const pugi::xml_node inner : child.children()) {
        if (local_name(inner) == "graph") read_nodes(inner, directed, depth + 1);
      }
    }
  }

  void read_edge(pugi::xml_node element, std::optional<bool> directed) {
    const std::size_t line = line_of(element);
    Record identity;
    if (element.attribute("id")) identity.push_back({"id", required(element, "id")});
    const pugi::xml_node arrows = descendant(element, "Arrows");
    const auto shows = [&](const char* end) {
      return std::string_view(arrows.attribute(end).as_string("none")) != "none";
    };
    drawn_.push_back(arrows ? std::optional(DrawnArrows{shows("source"), shows("target")}) : std::nullopt);
    graph_.add_edge({.from = source_.declared_node(graph_, required(element, "source"), line),
                     .to = source_.declared_node(graph_, required(element, "target"), line),
                     .directed = directed,
                     .attributes = attributes_of(element, std::move(identity)),
                     .line = line});
  }

  Source& source_;
  GraphData graph_;
  pugi::xml_document document_;
  std::vector<std::size_t> line_ends_;
  // By the kind of element, since some programs give a node's key and an edge's the same id.
  std::unordered_map<std::string, std::unordered_map<std::string, Key>> keys_;
  std::unordered_map<std::string, Record> defaults_;
  std::vector<std::pair<pugi::xml_node, std::optional<bool>>> edges_;
  std::vector<std::optional<DrawnArrows>> drawn_;
};

}  // namespace

GraphData read_graphml(Source& source) { return GraphMlReader(source).read(); }

}  // namespace flowrel::formats
