#include <fmt/format.h>

#include <algorithm>

#include "stdlib/formats/readers/foreign.hpp"
#include "stdlib/formats/readers/readers.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {
namespace {

constexpr const char* kNodeLinkHint =
    "load takes NetworkX's node-link JSON, or a list of edges with 'from' and 'to'; for other JSON, use read(...) and "
    "build the network in the model, or pass layout: \"matrix\" for a list of rows";

/// The records in a list, or in an object, whose keys then become the field `key_name`.
std::vector<Record> take_records(const Source& source, Data& container, const char* what, const char* key_name) {
  std::vector<Record> records;
  const auto take = [&](Data& item) {
    auto* record = item.as<Record>();
    if (record == nullptr) {
      source.fail(0, fmt::format("{} {} is {}, not an object", what, records.size() + 1, in_quotes(text_of(item))),
                  kNodeLinkHint);
    }
    records.push_back(std::move(*record));
  };
  if (auto* list = container.as<List>()) {
    for (Data& item : *list) take(item);
  } else if (auto* object = container.as<Record>()) {
    for (Field& field : *object) {
      take(field.data);
      if (find_field(records.back(), key_name) == nullptr) records.back().push_back({key_name, field.name});
    }
  } else {
    source.fail(0, fmt::format("expected a list of {}s", what), kNodeLinkHint);
  }
  return records;
}

Data* member(Data& document, std::string_view name) {
  if (auto* record = document.as<Record>()) {
    for (Field& field : *record) {
      if (field.name == name) return &field.data;
    }
  }
  return nullptr;
}

std::optional<bool> stated_direction(const Source& source, const Data* given, std::optional<bool> otherwise) {
  if (given == nullptr || given->as<Missing>() != nullptr) return otherwise;
  if (const auto truth = truth_of(*given)) return truth;
  source.fail(0, fmt::format("'directed' is {}", in_quotes(text_of(*given))), "write true or false");
}

/// Python writes a whole number as 1.0 once it has passed through a table.
std::string json_id(const Data& data) {
  const auto* number = data.as<Number>();
  return number != nullptr ? number->value.to_string() : text_of(data);
}

/// The list of edges, or null. A saved file has it under two names, for old and new versions of NetworkX.
Data* edge_container(const Source& source, Data& document) {
  Data* links = nullptr;
  for (const char* name : {"links", "edges", "arcs"}) {
    Data* found = member(document, name);
    if (found == nullptr) continue;
    if (links != nullptr && *links != *found) {
      source.fail(0, "the file has two lists of edges, which differ", "keep one of the two");
    }
    links = found;
  }
  return links;
}

class NodeLinkReader {
 public:
  explicit NodeLinkReader(Source& source) : source_(source), document_(read_json(source)), graph_(source.new_graph()) {}

  GraphData read() {
    Data* links = edge_container(source_, document_);
    Data* nodes = member(document_, "nodes");
    if (links == nullptr || nodes == nullptr) refuse_foreign_json(source_, document_);
    if (links == nullptr && nodes != nullptr) {
      source_.fail(0, "the file has 'nodes' but no 'links' or 'edges'", kNodeLinkHint);
    }
    directed_ = stated_direction(source_, member(document_, "directed"), std::nullopt);
    if (Data* own = links != nullptr ? member(document_, "graph") : nullptr; own != nullptr && own->as<Record>()) {
      graph_.attributes = std::move(*own->as<Record>());
    }
    if (nodes != nullptr) nodes_ = take_records(source_, *nodes, "node", "id");
    edges_ = take_records(source_, links != nullptr ? *links : document_, "edge", attribute::kName);
    if (names_nodes_by("key")) flatten_gephi();
    declare_nodes(names_nodes_by("name") ? "name" : "id");
    const bool by_position = gives_ends_by_position();
    for (Record& fields : edges_) add_edge(fields, by_position);
    return std::move(graph_);
  }

 private:
  [[nodiscard]] const Data* end_of(const Record& edge, bool is_start) const {
    const auto& columns = source_.options().columns;
    if (const auto given = columns.find(is_start ? "from" : "to"); given != columns.end())
      return find_field(edge, given->second);
    const bool by_target = find_field(edge, "source") != nullptr && find_field(edge, "target") != nullptr;
    return find_field(edge, by_target ? (is_start ? "source" : "target") : (is_start ? "from" : "to"));
  }

  /// Whether the nodes have that field in place of an id, and the edges refer to it.
  bool names_nodes_by(const char* field) {
    if (nodes_.empty() || find_field(nodes_[0], "id") != nullptr || find_field(nodes_[0], field) == nullptr)
      return false;
    const Data* end = edges_.empty() ? nullptr : end_of(edges_[0], true);
    if (end == nullptr) return true;
    return std::any_of(nodes_.begin(), nodes_.end(), [&](const Record& node) {
      const Data* name = find_field(node, field);
      return name != nullptr && *name == *end && (end->as<Number>() == nullptr || member(document_, "options"));
    });
  }

  /// Gephi and graphology call an id `key`, keep all else in `attributes`, and mark the undirected edges.
  void flatten_gephi() {
    const auto flatten = [](Record& fields) {
      Record flat;
      if (const Data* inner = find_field(fields, "attributes"); inner != nullptr && inner->as<Record>()) {
        flat = *inner->as<Record>();
      }
      for (Field& field : fields) {
        if (field.name != "attributes")
          flat.push_back({field.name == "key" ? "id" : field.name, std::move(field.data)});
      }
      merge_repeated_fields(flat, Repeats::kKeepLast);
      fields = std::move(flat);
    };
    std::for_each(nodes_.begin(), nodes_.end(), flatten);
    Data* options = member(document_, "options");
    const Data* type = options != nullptr ? member(*options, "type") : nullptr;
    directed_ = type == nullptr || text_of(*type) != "undirected";
    for (Record& edge : edges_) {
      source_.checkpoint();
      const bool is_undirected = stated_direction(source_, find_field(edge, "undirected"), false) == true;
      if (is_undirected) edge.push_back({"directed", false});
      flatten(edge);
    }
    if (Data* own = member(document_, "attributes"); own != nullptr && own->as<Record>()) {
      graph_.attributes = std::move(*own->as<Record>());
    }
  }

  void declare_nodes(const char* id_field) {
    for (Record& fields : nodes_) {
      source_.checkpoint();
      // D3's files give no ids, and their links count the nodes from 0.
      const Data* id = find_field(fields, id_field);
      const std::string name = id != nullptr ? json_id(*id) : std::to_string(graph_.nodes.size());
      has_numeric_ids_ = has_numeric_ids_ || all_digits(name);
      source_.declare_node(graph_, name, 0).attributes = std::move(fields);
    }
  }

  [[nodiscard]] std::optional<std::size_t> position_of(const Data* end) const {
    const Number* number = end != nullptr ? end->as<Number>() : nullptr;
    const std::int64_t place = number != nullptr ? number->value.to_int64().value_or(-1) : -1;
    return place >= 0 && place < std::ssize(nodes_) ? std::optional<std::size_t>(place) : std::nullopt;
  }

  /// NetworkX 1 gives its nodes ids, but counts them from 0 in its links. Its early versions write `graph` as a list.
  bool gives_ends_by_position() {
    bool are_all_ids = true;
    for (const Record& edge : edges_) {
      for (const Data* end : {end_of(edge, true), end_of(edge, false)}) {
        if (!position_of(end)) return false;
        are_all_ids = are_all_ids && graph_.find_node(json_id(*end));
      }
    }
    const bool is_from_networkx = member(document_, "multigraph") != nullptr;
    const Data* own = member(document_, "graph");
    if (own != nullptr && own->as<List>() != nullptr) {
      if (are_all_ids && !is_from_networkx) {
        source_.warn(
            0,
            "\"graph\" is a list, as NetworkX 1 wrote it, so the ends of edges are read as places in the list of "
            "nodes, counted from 0; if they are ids, write \"graph\": {}");
      }
      return true;
    }
    if (are_all_ids || !has_numeric_ids_) return !are_all_ids;
    if (is_from_networkx) {
      source_.warn(0,
                   "some ends of edges are no node's id, so all are read as places in the list of nodes, counted from "
                   "0, as NetworkX 1 wrote them");
    }
    return is_from_networkx;
  }

  void add_edge(Record& fields, bool by_position) {
    source_.checkpoint();
    const auto end = [&](bool is_start) {
      const Data* id = end_of(fields, is_start);
      if (id == nullptr) {
        source_.fail(0, fmt::format("edge {} lacks 'source' and 'target', or 'from' and 'to'", graph_.edges.size() + 1),
                     fmt::format("name the fields of its ends, as in columns: {{\"from\": \"A\", \"to\": \"B\"}}; {}",
                                 kNodeLinkHint));
      }
      if (by_position) return *position_of(id);
      return nodes_.empty() ? graph_.node(json_id(*id)) : source_.declared_node(graph_, json_id(*id), 0);
    };
    EdgeData edge{.from = end(true),
                  .to = end(false),
                  .directed = stated_direction(source_, find_field(fields, "directed"), directed_)};
    edge.attributes = std::move(fields);
    graph_.add_edge(std::move(edge));
  }

  Source& source_;
  Data document_;
  GraphData graph_;
  std::vector<Record> nodes_;
  std::vector<Record> edges_;
  std::optional<bool> directed_;
  bool has_numeric_ids_ = false;
};

}  // namespace

GraphData read_node_link(Source& source) { return NodeLinkReader(source).read(); }

}  // namespace flowrel::formats
